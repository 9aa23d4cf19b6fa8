"""Finding figures: drawings and photographs, with the words that label them.

Marks that belong to no word are grouped into graphics. A graphic is a figure if a caption says so,
or if it has curves or filled areas and little text, unlike a table's rules or a note's frame.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import compress
from typing import Literal

import cv2
import numpy as np

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.structure.chunks import Chunk, text_boxes
from ocrtool.structure.paragraphs import Passage
from ocrtool.structure.pixels import PageImage
from ocrtool.support.arrays import Flags

_WORKING_SIZE = 6  # pixels to a size
_EDGE = 80  # the least response of a Sobel filter, which is four times the contrast
# In sizes:
_SMALLEST, _SMALLEST_CAPTIONED = 6.0, 2.5
_LABEL_REACH = 2.5
_PANEL_REACH = 8.0
_CAPTION_REACH = 7.0


@dataclass(eq=False)
class Figure:
    """A figure or a displayed formula."""

    kind: Literal["figure", "formula"]
    box: Array  # (4,) in the view, with its labels and without its caption
    labels: list[Chunk]
    caption: list[Passage] = field(default_factory=list)


def prose_lines(chunks: Sequence[Chunk]) -> Flags:
    """Which chunks are running text: long lines of words, and the lines that continue them."""
    text, sizes = text_boxes(chunks), np.array([chunk.size for chunk in chunks])
    letters = np.array([cues.letter_count(chunk.text) for chunk in chunks])
    wordy = letters > 0.6 * np.array([len(chunk.text) for chunk in chunks])
    prose: Flags = wordy & (letters > 22) & (bx.widths(text) > 16 * sizes)
    above, below = bx.intersecting(text[:, [0, 3, 2, 3]] + sizes[:, None] * (0, 0.1, 0, 2.4), text)
    flush = abs(text[below, 0] - text[above, 0]) < 3.5 * sizes[below]
    small = np.array([cues.starts_small(chunk.text) for chunk in chunks])
    prose[above[flush & small[below] & wordy[above] & (letters[above] > 16)]] = True
    prose[below[flush & prose[above]]] = True
    return prose


def find_figures(
    chunks: Sequence[Chunk], pictures: Array, pixels: PageImage, size: float
) -> list[Figure]:
    """The page's figures. `pictures` are the (N, 4) boxes that layout already took for pictures."""
    graphics = _Graphics(chunks, pixels, size)
    boxes = np.vstack([graphics.boxes, pictures])
    boxes = boxes[np.minimum(bx.widths(boxes), bx.heights(boxes)) > _SMALLEST_CAPTIONED * size]
    if not len(boxes):
        return []
    page = _PageText(chunks, size)
    boxes = boxes[[page.is_sparse(box, 0.2) for box in boxes]]
    found = page.captioned(boxes)
    for box in boxes[np.argsort(-bx.widths(boxes) * bx.heights(boxes))]:
        if graphics.is_drawing(box, page.cover(box)) and page.is_sparse(box, 0.08):
            found.append(box)
    merged = bx.merged(np.array(found).reshape(-1, 4), size)
    figures = [page.labelled(box) for box in merged if page.is_sparse(box, 0.2)]
    # A photograph of a sign or a poster is the page itself.
    labels = sum(len(label.text) for figure in figures for label in figure.labels)
    is_page = 2 * labels > sum(len(chunk.text) for chunk in chunks) and not page.captions.any()
    return [] if is_page else figures


class _Graphics:
    """The page's graphics: groups of edges that belong to no word, found on a reduced copy."""

    def __init__(self, chunks: Sequence[Chunk], pixels: PageImage, size: float) -> None:
        self._size, self._step = size, max(int(size / _WORKING_SIZE), 1)
        self._gray, self._page = pixels.reduced(self._step)
        words = np.array([(s.left, p.top, s.right, p.baseline) for p in chunks for s in p.spans])
        words = bx.padded(words, 0.3 * bx.heights(words), 0.45 * bx.heights(words))
        free = np.full(self._gray.shape, 255, np.uint8)
        for left, top, right, bottom in self._cells(bx.padded(words, self._step, self._step)):
            free[top:bottom, left:right] = 0
        across, down = (cv2.convertScaleAbs(d, alpha=0.25) for d in cv2.spatialGradient(self._gray))
        self._strong, self._weak = (
            cv2.bitwise_and(cv2.max(across, down), free),
            cv2.min(across, down),
        )
        edges = (self._strong > _EDGE / 4).view(np.uint8)
        reach = int(size / self._step / 2) + 1
        blobs = Blobs.of_ink(cv2.dilate(edges, np.ones((2 * reach + 1,) * 2)) > 0)
        # A photograph may touch the rules round it, so filled areas are looked for by themselves.
        self._filled = (
            cv2.absdiff(self._gray, np.full_like(self._gray, np.median(self._gray[::8, ::8]))) > 30
        )
        filled = (self._filled.view(np.uint8) | edges) & free
        filled = cv2.morphologyEx(filled, cv2.MORPH_CLOSE, np.ones((3, 3)))
        areas = Blobs.of_ink(
            cv2.morphologyEx(filled, cv2.MORPH_OPEN, np.ones((4 * reach + 1,) * 2)) > 0
        )
        boxes = np.vstack(
            [bx.padded(blobs.boxes, -reach, -reach), *map(partial(_trimmed, filled), areas.boxes)]
        )
        self.boxes = boxes * self._step + np.tile(self._page[:2], 2)

    def _cells(self, boxes: Array) -> list[list[int]]:
        cells = np.rint((boxes - np.tile(self._page[:2], 2)) / self._step).clip(0).astype(int)
        return list(cells.tolist())

    def is_drawing(self, box: Array, cover: float) -> bool:
        """Whether a graphic is large, within the page, and has curves or filled areas.

        `cover` is the share of it that text takes. What runs off the page is mostly ornament.
        """
        width, height = box[2:] - box[:2]
        margins = np.abs(box - self._page) < 1.5 * self._size
        is_large = width * height > 0.08 * np.prod(self._page[2:] - self._page[:2])
        if min(width, height) < _SMALLEST * self._size or margins.sum() > 2 * is_large:
            return False
        ((left, top, right, bottom),) = self._cells(box[None])
        strong, weak, filled = (
            a[top:bottom, left:right] for a in (self._strong, self._weak, self._filled)
        )
        edges = strong > _EDGE / 4
        oblique = np.count_nonzero(weak[edges] > 0.35 * strong[edges])
        is_curved = oblique > max(0.15 * np.count_nonzero(edges), 10 * self._size / self._step)
        return bool(is_curved or (0.12 < filled.mean() < 0.8 and cover < 0.02))


class _PageText:
    """The page's chunks, for finding the captions and labels of graphics."""

    def __init__(self, chunks: Sequence[Chunk], size: float) -> None:
        self._chunks, self._size, self._boxes = chunks, size, text_boxes(chunks)
        self.captions = np.array([cues.is_figure_caption(chunk.text) for chunk in chunks])
        self._prose = prose_lines(chunks) | [cues.is_caption(chunk.text) for chunk in chunks]
        self._free = np.ones(len(chunks), np.bool_)

    def _within(self, box: Array) -> Flags:
        within: Flags = bx.containing(box[None], *bx.centres(self._boxes)) == 0
        return within

    def cover(self, box: Array) -> float:
        """The share of the box that text takes."""
        return float(self._overlaps(box).sum() / np.prod(box[2:] - box[:2]))

    def _overlaps(self, box: Array) -> Array:
        """The area that each chunk shares with the box."""
        across, down = (bx.overlap(self._boxes, box, axis).clip(0) for axis in (0, 1))
        areas: Array = across * down
        return areas

    def is_sparse(self, box: Array, most: float) -> bool:
        """Whether a box has no running text, and text takes less than the share `most` of it."""
        prose = self._prose & self._within(box)
        full_size = prose & (bx.heights(self._boxes) > 0.9 * self._size)
        is_slight = full_size.sum() < 2 and prose.sum() < 6 and not self.captions[prose].any()
        return bool(is_slight and self.cover(box) < most)

    def _is_clear(self, whole: Array, parts: Sequence[Array]) -> bool:
        """Whether no running text stands between the parts of a whole."""
        between = self._overlaps(whole) - sum(map(self._overlaps, parts))
        return bool(between[self._prose].sum() < self._size**2)

    def captioned(self, graphics: Array) -> list[Array]:
        """The box of each caption's figure: the graphics above it, or else those beneath it."""
        found, taken = list[Array](), np.zeros(len(graphics), np.bool_)
        for caption in self._boxes[self.captions]:
            over = bx.overlap(graphics, caption, 0) > 0
            up, down = caption[1] - graphics[:, 3], graphics[:, 1] - caption[3]
            for gaps in (up, down):
                near = over & ~taken & (gaps > -self._size) & (gaps < _CAPTION_REACH * self._size)
                if near.any():
                    box = graphics[best := np.flatnonzero(near)[gaps[near].argmin()]]
                    reach = np.r_[box[:3], caption[1]] if gaps is up else box
                    if self._is_clear(reach, [box]):
                        taken[best] = True
                        found.append(reach)
                        break
        for index, box in enumerate(found):  # the other panels of each
            for other in graphics[~taken][np.argsort(_gaps(graphics[~taken], box))]:
                whole = _around(box, other)
                is_near = _gaps(other, box) < _PANEL_REACH * self._size
                if is_near and self._is_clear(whole, [box, other]):
                    found[index] = box = whole
        return found

    def labelled(self, box: Array) -> Figure:
        """The figure in this box, labelled by the text inside it and by short chunks around it.

        A chunk is no label if taking it would stretch the figure over running text.
        """
        text, size = self._boxes, self._size
        own = self._within(box) & self._free
        modest = self._free & ~self._prose & (bx.heights(text) < 1.15 * size)
        for _ in range(2):
            x, y = bx.centres(text)
            beside = (y > box[1] - size / 2) & (y < box[3] + size / 2)
            is_small = bx.heights(text) < 0.92 * size
            inner = (text[:, 0] > box[0] - size) & (text[:, 2] < box[2] + size)
            is_centred = abs(x - (box[0] + box[2]) / 2) < 0.1 * (box[2] - box[0])
            is_tick = np.array([cues.is_number(chunk.text) for chunk in self._chunks])
            placed = beside | (inner & (is_small | is_centred | is_tick))
            near = modest & placed & (_gaps(text, box) < _LABEL_REACH * size)
            for index in np.flatnonzero(near & ~own):
                own[index] = self._is_clear(_around(box, text[index]), [box])
            box = _around(box, text[own])
        self._free &= ~own
        return Figure("figure", box, list(compress(self._chunks, own)))


def _trimmed(filled: Array, box: Array) -> Array:
    """A box without its mostly empty rows, as where a small picture hangs on a large one."""
    left, top, right, bottom = box
    shares = (filled[top:bottom, left:right] > 0).mean(axis=1)
    rows = np.flatnonzero(shares >= 0.5 * shares.max())
    return np.array([left, top + rows[0], right, top + rows[-1] + 1])


def _around(box: Array, others: Array) -> Array:
    return np.array(bx.around(np.vstack([box, others])), float)


def _gaps(boxes: Array, box: Array) -> Array:
    gaps: Array = -np.minimum(bx.overlap(boxes, box, 0), bx.overlap(boxes, box, 1))
    return gaps
