"""Taking the ink that lies inside each box of a page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ocrtool.image.lighting import even_out, is_bilevel
from ocrtool.layout.ink.panels import invert_panels
from ocrtool.page import Box
from ocrtool.support.arrays import Gray, Ink

_RIM = 2  # pixels round a box that show the paper, and which ink goes on beyond the box
_WINDOW = 1.6  # box heights over which the paper is evened out
_SMALL_HEIGHT = 15  # pixels; a threshold alone would cost a lower grey glyph its shape
_ENLARGED_HEIGHT = 28
_MOST_PIXELS_ENLARGED = 1 << 22
_BOXES_SAMPLED = 64


@dataclass(frozen=True, eq=False)
class InkPage:
    ink: Ink
    scale: int  # how many times larger than the image it is

    def scaled(self, box: Box) -> Box:
        return Box(*(edge * self.scale for edge in box))


def find_ink(gray: Gray, boxes: Sequence[Box], *, enlarge: bool = True) -> InkPage:
    """Binarize as recognition does, but let the boxes, which lie on the page, settle the doubts."""
    gray = np.ascontiguousarray(~gray if _is_light_ink(gray, boxes) else gray)
    scale, height = 1, float(np.median([box.height for box in boxes]))
    if _has_reversed_print(gray, boxes) and (turned := invert_panels(gray, height)) is not None:
        gray = turned
    if not is_bilevel(gray):
        gray = even_out(gray, max(_WINDOW * height, 15))
        if enlarge and height < _SMALL_HEIGHT and gray.size < _MOST_PIXELS_ENLARGED:
            scale = min(round(_ENLARGED_HEIGHT / height), 4)
            gray = np.asarray(cv2.resize(gray, None, None, scale, scale, cv2.INTER_CUBIC), np.uint8)
    return InkPage((gray < 128).view(np.uint8), scale)


def _is_light_ink(gray: Gray, boxes: Sequence[Box]) -> bool:
    """Whether the boxes are lighter than the paper round them."""
    areas = [_cut(gray, _widened(box, gray)) for box in boxes[:: 1 + len(boxes) // _BOXES_SAMPLED]]
    rims = (np.concatenate([area[0], area[-1], area[:, 0], area[:, -1]]) for area in areas)
    return bool(sum(a.mean() - rim.mean() for a, rim in zip(areas, rims, strict=True)) > 0)


def _has_reversed_print(gray: Gray, boxes: Sequence[Box]) -> bool:
    """Whether the paper is dark at all four corners of several boxes."""
    height, width = gray.shape
    edges = np.clip(np.add(boxes, (-_RIM, -_RIM, _RIM, _RIM)), 0, (width - 1, height - 1) * 2)
    paper = gray[edges[:, [1, 1, 3, 3]], edges[:, [0, 2, 0, 2]]].max(axis=1)
    return bool(np.count_nonzero(paper < 0.5 * np.median(paper)) >= 3)


def _cut(image: Gray, box: Box) -> Gray:
    return image[box.top : box.bottom, box.left : box.right]


def _widened(box: Box, image: Gray) -> Box:
    height, width = image.shape
    left, top = max(box.left - _RIM, 0), max(box.top - _RIM, 0)
    return Box(left, top, min(box.right + _RIM, width), min(box.bottom + _RIM, height))


def inks_in(ink: Ink, boxes: Sequence[Box]) -> Iterator[tuple[Ink, Box] | None]:
    """Each box's own ink, and the tight box round that; None for a box without any."""
    for box, neighbours in zip(boxes, overlaps(boxes), strict=True):
        own = _cut(ink, box)
        if neighbours:
            own = _without_neighbours(ink, box, [boxes[index] for index in neighbours])
        left, top, width, height = cv2.boundingRect(own)
        tight = Box(box.left + left, box.top + top, box.left + left + width, box.top + top + height)
        yield (own[top : top + height, left : left + width].copy(), tight) if width else None


def overlaps(boxes: Sequence[Box]) -> list[list[int]]:
    """For each box, the others that share a pixel with it."""
    edges = np.array(boxes).reshape(-1, 4)
    order = np.argsort(edges[:, 1], kind="stable")
    left, top, right, bottom = edges[order].T
    found: list[list[int]] = [[] for _ in boxes]
    for first, end in enumerate(np.asarray(np.searchsorted(top, bottom)).tolist()):
        later = slice(first + 1, end)
        for second in order[later][(left[later] < right[first]) & (right[later] > left[first])]:
            found[order[first]].append(int(second))
            found[second].append(int(order[first]))
    return found


def _without_neighbours(ink: Ink, box: Box, neighbours: Sequence[Box]) -> Ink:
    """Leave out the hook of an italic f that hangs into this box, and the stop tucked under a T.

    Such a piece lies wholly in a neighbour's box, and either goes on outside this box or fits the
    neighbour better. A box never loses its largest piece.
    """
    wide = _widened(box, ink)
    inner = Box(box.left - wide.left, box.top - wide.top, *np.subtract(box[2:], wide[:2]).tolist())
    count, labels, stats, _ = cv2.connectedComponentsWithStats(_cut(ink, wide))
    if count <= 2:
        return _cut(ink, box)
    own = np.asarray(labels, np.int32)[inner.top : inner.bottom, inner.left : inner.right]
    areas = np.bincount(own.ravel(), minlength=count)
    kept = np.arange(count) > 0
    for other in neighbours:
        outside = own.copy()
        rows = slice(max(other.top - box.top, 0), other.bottom - box.top)
        outside[rows, max(other.left - box.left, 0) : other.right - box.left] = 0
        shared = np.bincount(outside.ravel(), minlength=count) == 0
        smaller = other.width * other.height < box.width * box.height
        kept &= ~(shared & (smaller | (stats[:, cv2.CC_STAT_AREA] > areas)))
    kept[1 + areas[1:].argmax()] = True
    return kept[own].view(np.uint8)
