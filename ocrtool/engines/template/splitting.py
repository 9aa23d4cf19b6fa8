"""Where touching characters part: by greedy extraction, or by document image decoding.

Both slide every class's average along the ink, at the height of the ink's centroid under it and a
row above and below. Decoding (Kopec and Chou, 1994) finds the row of templates that a noisy channel
most probably turned into this picture.
"""

from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.engines.template import _correlation
from ocrtool.engines.template.canvas import (
    GRAY_LEVELS,
    Canvas,
    averages,
    packed,
    planes_of,
    resized,
)
from ocrtool.engines.template.typeface import Typeface
from ocrtool.support import simd
from ocrtool.support.arrays import Floats, Ink, Ints

_ROWS = 64  # a column is one word
_TALLEST = 36  # rows of the tallest class, which leaves room for descenders and tilt
_WIDEST = 256
_MOST_ENLARGEMENT = 8.0

# The channel: the chance that a pixel is seen as ink on paper, and at each weight of a template.
_INK_CHANCES = np.array([0.04, 0.35, 0.7, 0.93])
_GAINS = np.diff(np.log(_INK_CHANCES / (1 - _INK_CHANCES))).astype(np.float32)
_LOSSES = np.diff(np.log(1 - _INK_CHANCES)).astype(np.float32)

# Log-likelihoods, for the pixels of a template one x-height high.
_PER_GLYPH = 2.5  # so that a letter is not read as its parts, nor a 1 seen where two glyphs meet
_CROWDING = 0.05  # for each column by which a glyph falls short of its set-width

_USUAL_BEARING = 0.07  # x-heights
_MOST_OVERLAP = 0.25  # of its width, that a greedily extracted template may share with another
_LEAST_REST = 0.7  # of the narrowest class; greedy extraction leaves narrower remains alone
_RIM = np.ones((3, 3), np.uint8)  # by which a neighbour's ink may stray from its template


class Placement(NamedTuple):
    """A class's average, laid over the ink. It is measured in pixels of that ink."""

    left: float
    top: float
    right: float
    shape: Ink  # all that may be its ink, at the splitter's own scale
    scale: float  # that scale


class Splitter:
    def __init__(self, face: Typeface) -> None:
        self._x_height = min(_TALLEST / face.heights.max(), _WIDEST / face.widths.max())
        # A sample that is far out of its class's size is held to what a column can take.
        room = (np.array([_ROWS - 4, 2 * _WIDEST]) / face.samples.shapes).min(axis=1)
        scales = np.minimum(self._x_height / face.x_heights, room).astype(np.float32)
        drawings, _ = Canvas.around(face.samples, scales).draw(face.samples, scales)
        chances = averages(drawings, face.classes)
        planes = [_trimmed(one) for one in planes_of(chances, GRAY_LEVELS)]
        self._shapes = [one[0] for one in planes]
        self._widths = np.array([one.shape[2] for one in planes], np.int32)
        stack = np.zeros((len(planes), len(GRAY_LEVELS), self._widths.max(), _ROWS), np.uint8)
        for columns, one in zip(stack, planes, strict=True):
            columns[:, : one.shape[2], : one.shape[1]] = one.transpose(0, 2, 1)
        self._columns = np.ascontiguousarray(packed(stack)[..., 0])
        self._areas = stack.sum(axis=(2, 3), dtype=np.float32)
        self._centroids = stack[:, 1].sum(axis=1) @ np.arange(_ROWS) / self._areas[:, 1].clip(1)
        # Glyphs that touch are set tighter than any sheet; what counts is how the classes differ.
        bearings = np.array([face.lefts, face.rights])
        bearings += _USUAL_BEARING - np.median(bearings, axis=1, keepdims=True)
        self._bearings = np.clip(bearings, -1, 1) * np.float32(self._x_height)
        self._level = simd.level()

    def split(self, ink: Ink, x_height: float, *, greedy: bool = False) -> list[Placement]:
        """The characters in a picture of that x-height, from left to right."""
        scale = min(self._x_height / x_height, (_ROWS - 1) / len(ink), _MOST_ENLARGEMENT)
        margin = 2  # the first template may begin before the ink
        image = np.pad(resized(ink, scale), ((0, 0), (margin, margin)))
        under, drops = self._windows(image)
        columns = np.ascontiguousarray(packed(np.ascontiguousarray(image.T))[:, 0])
        gains = np.array([0, 1, 0], np.float32) if greedy else _GAINS
        overlaps, drops = _correlation.slide(
            columns, self._columns, self._widths, gains, drops, self._level
        )
        if greedy:
            path = self._extract(overlaps**2 / np.maximum(under * self._areas[:, 1:2], 1))
        else:
            decoder = _correlation.Decoder(
                columns, self._columns, self._widths, drops, _GAINS, _LOSSES
            )
            worths = overlaps + (self._areas @ _LOSSES - _PER_GLYPH * self._x_height)[:, None]
            path = decoder.best_path(
                worths.astype(np.float32), self._bearings, _CROWDING * self._x_height
            )
        return [
            Placement(
                (x - margin) / scale,
                int(drops[index, x]) / scale,
                (x - margin + int(self._widths[index])) / scale,
                self._shapes[index],
                scale,
            )
            for index, x in path
        ]

    def _windows(self, image: Ink) -> tuple[Floats, Ints]:
        """(C, X): the ink in each template's window, and the drop that aligns their centroids."""
        sums = np.zeros((2, image.shape[1] + 1))
        sums[:, 1:] = np.cumsum([image.sum(axis=0), np.arange(len(image)) @ image], axis=1)
        starts = np.arange(image.shape[1])
        ends = np.minimum(starts + self._widths[:, None], image.shape[1])
        under, moments = sums[:, ends] - sums[:, None, starts]
        drops = np.rint(moments / np.maximum(under, 1) - self._centroids[:, None])
        return under.astype(np.float32), np.ascontiguousarray(drops, np.int32)

    def _extract(self, scores: Floats) -> list[tuple[int, int]]:
        """Take the best match anywhere, then do the same with what remains on each side."""
        path, remains = [], [(0, scores.shape[1])]
        slack = (_MOST_OVERLAP * self._widths).astype(int)[:, None]
        while remains:
            left, right = remains.pop()
            if right - left < _LEAST_REST * self._widths.min():
                continue
            xs = np.arange(max(left - slack.max(), 0), right)
            fits = (xs >= left - slack) & (xs + self._widths[:, None] <= right + slack)
            # Wide templates go first, or a stem would be taken for the narrowest class.
            worths = scores[:, xs] * fits * self._widths[:, None] ** 0.25
            if not worths.any():
                continue
            index, place = np.unravel_index(worths.argmax(), worths.shape)
            x = int(xs[place])
            path.append((int(index), x))
            remains += [(left, x), (x + int(self._widths[index]), right)]
        return sorted(path, key=lambda step: step[1])


def _trimmed(planes: Ink) -> Ink:
    """(L, rows, columns) cut to the box of the plain average, or else of the faintest plane."""
    body = planes[1] if planes[1].any() else planes[0]
    if not body.any():
        return planes[:, :1, :1]
    rows, columns = (np.flatnonzero(body.any(axis=axis)) for axis in (1, 0))
    return planes[:, rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1][:, :_ROWS]


def share_out(ink: Ink, placements: list[Placement]) -> list[tuple[int, Ink]]:
    """Each placement's part of the ink, and the x at which that part begins.

    Every column goes to someone. Where two templates overlap, each leaves out the pixels that only
    the other accounts for.
    """
    height, width = ink.shape
    lefts = [round(p.left) for p in placements]
    rights = [round(p.right) for p in placements]
    middles = [(right + left) // 2 for right, left in zip(rights, lefts[1:], strict=False)]
    parts = []
    for index, (start, end) in enumerate(zip([0, *middles], [*middles, width], strict=True)):
        start, end = max(min(start, lefts[index]), 0), min(max(end, rights[index]), width)
        part = ink[:, start : max(end, start)].copy()
        for other in (index - 1, index + 1):
            if part.size and 0 <= other < len(placements):
                theirs = cv2.dilate(_covered(placements[other], height, start, end), _RIM)
                part[theirs > _covered(placements[index], height, start, end)] = 0
        parts.append((start, part))
    return parts


def _covered(placement: Placement, height: int, start: int, end: int) -> Ink:
    """The template's pixels in these columns of the ink."""
    shape = np.zeros(np.add(placement.shape.shape, 2), np.uint8)
    shape[1:-1, 1:-1] = placement.shape
    rows = (np.arange(height) + 0.5 - placement.top) * placement.scale + 1
    columns = (np.arange(start, end) + 0.5 - placement.left) * placement.scale + 1
    return shape.take(rows.astype(int), 0, mode="clip").take(columns.astype(int), 1, mode="clip")
