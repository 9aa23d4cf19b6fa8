"""What structure measures in the image itself: pale rules, type styles and unread bullets.

All is measured on demand, so a page of plain prose costs next to nothing.
"""

from bisect import bisect
from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.image._statistics import quantiles, stroke_shape
from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import ink_runs
from ocrtool.layout.boxes import Array
from ocrtool.structure.chunks import Chunk, LevelView, text_boxes, usual_size
from ocrtool.support.arrays import Bytes, Gray
from ocrtool.support.bands import bands

_WORKING_SIZE = 11  # pixels to a size, when rules are sought
_FAINTEST = 9  # grey levels between a rule and the paper
_SHORTEST_ACROSS, _SHORTEST_DOWN = 3.0, 1.55  # sizes


class Rules:
    """The (N, 4) boxes in the view of horizontal rules (`across`) and vertical ones (`down`).

    The edge of a shaded area counts as a rule too.
    """

    def __init__(self, across: Array, down: Array) -> None:
        self.across, self.down = across[np.argsort(bx.centres(across)[1])], down
        self.levels: list[float] = bx.centres(self.across)[1].tolist()

    @staticmethod
    def of(boxes: Array) -> "Rules":
        level = bx.widths(boxes) > bx.heights(boxes)
        return Rules(boxes[level], boxes[~level])

    def within(self, left: float, top: float, right: float, bottom: float) -> "Rules":
        frame = np.array([left, top, right, bottom])
        across, down = (
            rules[(bx.overlap(rules, frame, 0) > 0) & (bx.overlap(rules, frame, 1) > 0)]
            for rules in (self.across, self.down)
        )
        return Rules(across, down)

    def separates(self, upper: Chunk, lower: Chunk) -> bool:
        """Whether a rule that is no underline passes under one chunk and over the other."""
        slack = 0.3 * upper.size
        first = bisect(self.levels, upper.baseline - 0.1 * upper.size)
        end = bisect(self.levels, lower.top + 0.3 * lower.size)
        return any(
            left < min(upper.right, lower.right)
            and right > max(upper.left, lower.left)
            and (
                left < upper.left - slack
                or right > upper.right + slack
                or top > upper.baseline + slack
            )
            for left, top, right, _ in self.across[first:end].tolist()
        )


class Appearance(NamedTuple):
    """How a stretch of text looks in the image."""

    stroke_width: float  # the width of strokes, in pixels
    slant: float  # italics have about 0.15 more than upright letters
    ink: Array  # RGB
    background: Array


class PageImage(NamedTuple):
    """The page's image, with the view in which it is measured."""

    gray: Gray
    view: LevelView
    colour: Bytes | None = None

    def reduced(self, step: int) -> tuple[Gray, Array]:
        """The whole page, reduced by a factor of `step`, and its box in the view."""
        height, width = (max(side // step, 1) for side in self.gray.shape)
        whole = self.gray[: height * step, : width * step]
        small = np.asarray(cv2.resize(whole, (width, height), None, 0, 0, cv2.INTER_AREA), np.uint8)
        corners = np.array([(0, 0), (width, 0), (0, height), (width, height)]) @ self.view.matrix.T
        box = np.r_[corners.min(axis=0), corners.max(axis=0)]
        return PageImage(small, self.view)._cut(*box, smooth=True), box * step

    def rules(self, chunks: Sequence[Chunk], known: Array) -> Rules:
        """The rules among and around the chunks, joined with the `known` ones."""
        size, text = usual_size(chunks), text_boxes(chunks)
        left, top, right, bottom = bx.around(bx.padded(text, 4 * size, 3 * size))
        step = max(int(size / _WORKING_SIZE), 1)
        gray = self._cut_reduced(left, top, right + step, bottom + step, step)
        corner, given = np.array([left, top] * 2), Rules.of(known)
        across = _edges(gray, _SHORTEST_ACROSS * size / step) * step + corner
        down = _edges(np.asarray(cv2.transpose(gray)), _SHORTEST_DOWN * size / step)
        down = bx.transposed(down) * step + corner
        letters = np.array(
            [(s.left, p.top, s.right, p.baseline) for p in chunks for s in p.spans], np.float32
        )
        heights = bx.heights(letters)
        across = _clear(across, bx.padded(letters, 0, 0.1 * heights), 0)
        down = _clear(down, bx.padded(letters, 0.08 * heights, 0.35 * heights), 1)
        across = _joined(np.concatenate([across, given.across]), size)
        down = _joined(bx.transposed(np.concatenate([down, given.down])), size)
        return Rules(across, bx.transposed(down))

    def appearance(self, chunk: Chunk, start: float = 0.0, end: float = 1.0) -> Appearance:
        """Measure a chunk's letters between two shares of its length, each from 0 to 1."""
        left, right = (chunk.left + share * chunk.width for share in (start, end))
        box = left - 2, chunk.top - 2, right + 2, chunk.baseline + 2
        gray = self._cut(*box)
        rim, levels = gray[:: len(gray) - 1], np.arange(256, dtype=np.float32)
        paper = sum(quantiles(rim, (0.5 - 0.5 / rim.size, 0.5 + 0.5 / rim.size))) / 2
        deepest = np.float32(max(abs(level - paper) for level in cv2.minMaxLoc(gray)[:2]))
        depths = np.maximum(abs(levels - paper) - 0.15 * deepest, 0)
        ink = np.asarray(cv2.LUT(gray, depths), np.float32)
        weight, slant = stroke_shape(ink)
        shown = gray if self.colour is None else self._cut(*box, picture=self.colour)
        means = (
            cv2.mean(shown, mask.view(np.uint8)) for mask in (ink >= 0.8 * ink.max(), ink == 0)
        )
        letters, ground = (np.array(mean[:3] if shown.ndim > 2 else mean[:1] * 3) for mean in means)
        return Appearance(weight, slant * (1 - 2 * self.view.mirrored), letters, ground)

    def bullet_before(self, chunk: Chunk, x: float) -> float | None:
        """The left edge of a lone, compact mark that stands a little before `x` in its line."""
        size = chunk.size
        left, y = x - 4 * size, chunk.pieces[0].y(x)
        gray = self._cut(left, y - 1.2 * size, x - 0.2 * size, y + 0.3 * size)
        darkest, lightest, *_ = cv2.minMaxLoc(gray)
        if lightest - darkest < 45:
            return None
        contrast = np.abs(gray - np.median(gray[:, -max(int(size), 1) :]))
        ink = contrast > min(0.4 * contrast.max(), 45)
        _, _, stats, _ = cv2.connectedComponentsWithStats(ink.astype(np.uint8))
        at, top, width, height, area = stats[1 + np.argmax(stats[1:, 0] + stats[1:, 2])].tolist()
        alone = not ink[:, max(at - int(0.6 * size), 0) : at].any()
        centred = abs(top + height / 2 - 0.78 * size) < 0.27 * size and at + width < gray.shape[1]
        round_ = 0.2 * size < height < 1.1 * size and 0.6 < width / height < 1.6
        dash = height < 0.2 * size and 0.35 * size < width < 1.5 * size
        return left + at if alone and centred and (round_ or dash) and area > 3 else None

    def _cut_reduced(self, left: int, top: int, right: int, bottom: int, step: int) -> Gray:
        """A part of the view, reduced by a factor of `step`. It is cut in bands to save memory."""
        if step == 1:
            return self._cut(left, top, right, bottom)
        parts = (
            self._cut(left, top + first * step, right, top + last * step)
            for first, last in bands(round((bottom - top) / step), (right - left) * step)
        )
        shrink = 1 / step, 1 / step, cv2.INTER_AREA
        return np.vstack([np.asarray(cv2.resize(p, None, None, *shrink), np.uint8) for p in parts])

    def _cut(
        self,
        left: float,
        top: float,
        right: float,
        bottom: float,
        *,
        picture: Bytes | None = None,
        smooth: bool = False,
    ) -> Gray:
        """The pixels of a rectangle of the view."""
        picture = self.gray if picture is None else picture
        (xx, yx), (xy, yy) = self.view.matrix.tolist()
        x, y = left + 0.5, top + 0.5
        matrix = np.array([[xx, xy, xx * x + xy * y - 0.5], [yx, yy, yx * x + yy * y - 0.5]])
        shape = max(round(right - left), 2), max(round(bottom - top), 2)
        flags = (cv2.INTER_LINEAR if smooth else cv2.INTER_NEAREST) | cv2.WARP_INVERSE_MAP
        return np.asarray(cv2.warpAffine(picture, matrix, shape, None, flags, cv2.BORDER_REPLICATE))


def _edges(gray: Gray, length: float) -> Array:
    """The boxes of the horizontal edges that are at least `length` pixels long."""
    found = [np.empty((0, 4))]
    above, below = gray[:-2], gray[2:]
    for first, second in ((above, below), (below, above)) if len(gray) > 2 else ():
        runs = ink_runs(cv2.subtract(first, second) > _FAINTEST)
        y, left, right = runs[runs[:, 2] - runs[:, 1] >= int(length) | 1].T
        found.append(np.stack([left, y + 1, right, y + 2], axis=1))
    return np.concatenate(found)


def _clear(edges: Array, letters: Array, axis: int) -> Array:
    """The edges that do not run through words for most of their length."""
    edge, word = bx.intersecting(edges, letters)
    covered = np.bincount(edge, bx.overlap(edges[edge], letters[word], axis), len(edges))
    kept: Array = edges[covered < (0.5, 0.72)[axis] * (edges[:, axis + 2] - edges[:, axis])]
    return kept


def _joined(across: Array, size: float) -> Array:
    """One box for both edges of a rule, and for the parts that crossing rules cut it into."""
    if not len(across):
        return across
    y = bx.centres(across)[1]
    thin = np.stack([across[:, 0], y, across[:, 2], y + 0.01], axis=1)
    reach = 0.25 * size, max(0.12 * size, 1.2)
    return bx.padded(bx.merged(bx.padded(thin, *reach), 0), -reach[0], 0.5 - reach[1])
