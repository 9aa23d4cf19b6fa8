"""The rest of a page, once its own text is taken out: pictures, outlines and disbelieved words."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.image.content import PdfCharacters
from ocrtool.image.scan import Scan
from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.owntext.visibility import pixel_boxes
from ocrtool.page import Box, Line, Point
from ocrtool.structure import ReadRegion
from ocrtool.support.arrays import Flags, Gray

_HALO = 1.5  # pixels round a glyph's box that its smoothed edge may reach
_FAINTEST = 12  # grey levels
_LEAST_CURVE = 12  # pixels; the corner of a rectangle has fewer
# In heights of the page's capitals:
_MARGIN = 1.5
_LONE_SHAPE = 2.0


class CompactedScan(NamedTuple):
    """The remainder without its empty rows and columns of pixels, which is far quicker to read.

    `box` and `line` map results back to the page.
    """

    scan: Scan
    xs: Array  # on the page, of each of its columns
    ys: Array

    def box(self, box: Box) -> Box:
        left, right = self.xs.take([box.left, box.right - 1], mode="clip").tolist()
        top, bottom = self.ys.take([box.top, box.bottom - 1], mode="clip").tolist()
        return Box(left, top, right + 1, bottom + 1)

    def line(self, line: Line) -> Line:
        words = tuple(
            replace(word, glyphs=tuple(replace(g, box=self.box(g.box)) for g in word.glyphs))
            for word in line.words
        )
        start, end = map(self._point, line.baseline)
        return replace(line, words=words, baseline=(start, end))

    def _point(self, point: Point) -> Point:
        x, y = (
            float(np.interp(value, np.arange(len(places)), places))
            for value, places in zip(point, (self.xs, self.ys), strict=True)
        )
        return x, y


class Remainder:
    """The page with its trusted text erased.

    `gone` marks the characters to erase, and `left` the visible ones that must be recognized.
    """

    def __init__(
        self, scan: Scan, content: PdfCharacters, gone: Flags, left: Flags, size: float
    ) -> None:
        self._scan, self._content, self._size = scan, content, size
        self._left = content.boxes[left]
        self._mask = np.zeros(content.shown.shape, np.uint8)
        taken = content.boxes[gone]
        steps = (taken, _HALO, 1), (self._left, 0, 0), (taken, 0, 1)
        for boxes, margin, value in steps if len(self._left) else steps[:1]:
            for x0, y0, x1, y1 in pixel_boxes(boxes, self._mask.shape, margin).tolist():
                self._mask[y0:y1, x0:x1] = value
        self._gray: Gray = np.asarray(cv2.copyTo(content.ground, self._mask, content.shown.copy()))

    def rules(self) -> Iterator[ReadRegion]:
        blobs = Blobs.of_gray(self._gray, 200)
        thickness, length = np.sort([blobs.widths, blobs.heights], axis=0)
        for box in blobs.boxes[(thickness < self._size / 3) & (length > 3 * self._size)].tolist():
            yield ReadRegion(Box(*box), "rule")

    def compacted(self) -> CompactedScan | None:
        """What is left to recognize, or None if that is nothing but rules, panels and bullets."""
        shapes = bx.merged(self._curves(), self._size / 2)
        shapes = np.vstack([shapes[[*map(self._may_be_text, shapes)]], self._left])
        if not len(shapes):
            return None
        height, width = self._gray.shape
        columns, rows = np.zeros(width, np.bool_), np.zeros(height, np.bool_)
        for x0, y0, x1, y1 in pixel_boxes(shapes, self._gray.shape, _MARGIN * self._size).tolist():
            columns[x0:x1] = rows[y0:y1] = True

        def squeezed(picture: Array) -> Array:
            return picture[rows].compress(columns, axis=1)

        colour, ground = self._scan.colour, self._content.ground_colour
        if colour is not None and ground is not None:
            colour = np.asarray(cv2.copyTo(*map(squeezed, (ground, self._mask, colour))))
        scan = replace(self._scan, gray=squeezed(self._gray), colour=colour, content=None)
        return CompactedScan(scan, np.flatnonzero(columns), np.flatnonzero(rows))

    def _curves(self) -> Array:
        """The boxes of edges that are neither level nor upright."""
        across = cv2.absdiff(self._gray[:, 1:], self._gray[:, :-1])
        both = cv2.absdiff(across[1:], across[:-1])
        blobs = Blobs.of_ink(
            np.asarray(cv2.threshold(both, _FAINTEST, 1, cv2.THRESH_BINARY)[1], np.uint8)
        )
        return blobs.boxes[blobs.areas >= _LEAST_CURVE].astype(np.float32)

    def _may_be_text(self, shape: Array) -> bool:
        """False for a small lone shape that is solid, or is the corner of something larger."""
        if max(shape[2:] - shape[:2]) > _LONE_SHAPE * self._size:
            return True
        x0, y0, x1, y1 = pixel_boxes(shape[None], self._gray.shape, self._size)[0].tolist()
        part = self._gray[y0:y1, x0:x1]
        contrast = np.abs(part - np.median(part))
        blobs = Blobs.of_ink(contrast > contrast.max() / 2)
        inner = (blobs.boxes[:, :2] > 0) & (blobs.boxes[:, 2:] < part.shape[::-1])
        tall = (blobs.heights > 1.2 * blobs.widths) | (blobs.heights > 0.6 * self._size)
        return bool((inner.all(axis=1) & tall & (blobs.fills < 0.72)).any())
