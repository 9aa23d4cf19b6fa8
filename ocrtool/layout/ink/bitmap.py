"""A picture of ink that is drawn only where it is looked at.

One blob can span a whole sheet, as a drawing or a grid does. Its runs take little memory, but its
box as pixels would take as much as the page.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.layout.blobs import Blobs, ink_runs
from ocrtool.page import Box
from ocrtool.support.arrays import Gray, Ink, Ints
from ocrtool.support.bands import bands


class Bitmap(NamedTuple):
    width: int
    height: int
    draw: Callable[[Box], Ink]  # a new array of the pixels in a box

    @staticmethod
    def of(blobs: Blobs, chosen: Ints | list[int], box: Box) -> Bitmap:
        """The part of the page in `box`, showing only the blobs with these indices."""

        def draw(part: Box) -> Ink:
            left, top = box.left + part.left, box.top + part.top
            return blobs.ink(chosen, Box(left, top, left + part.width, top + part.height))

        return Bitmap(box.width, box.height, draw)

    def showing(self, blobs: Blobs) -> Bitmap:
        """A picture of the same size, of other blobs."""
        every = np.arange(len(blobs), dtype=np.int32)
        return Bitmap(self.width, self.height, lambda part: blobs.ink(every, part))

    def transposed(self) -> Bitmap:
        def draw(box: Box) -> Ink:
            ink = self.draw(Box(box.top, box.left, box.bottom, box.right))
            return np.asarray(cv2.transpose(ink), np.uint8)

        return Bitmap(self.height, self.width, draw)

    def without(self, other: Bitmap) -> Bitmap:
        def draw(box: Box) -> Ink:
            return np.greater(self.draw(box), other.draw(box)).view(np.uint8)

        return Bitmap(self.width, self.height, draw)

    def inverted(self) -> Bitmap:
        return Bitmap(self.width, self.height, lambda box: self.draw(box) ^ np.uint8(1))

    def thickened(self) -> Bitmap:
        """With ink under each pixel of ink."""

        def draw(box: Box) -> Ink:
            ink = self.draw(box._replace(top=box.top - 1))
            return ink[1:] | ink[:-1]

        return Bitmap(self.width, self.height, draw)

    def runs(self) -> Ints:
        """(R, 3) as y, left, right, in raster order."""
        parts = []
        for top, bottom in bands(self.height, self.width):
            parts.append(ink_runs(self.draw(Box(0, top, self.width, bottom))))
            parts[-1][:, 0] += top
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def blobs(self) -> Blobs:
        return Blobs.of_runs(self.runs())


def page_of_blobs(blobs: Blobs, shape: tuple[int, ...]) -> Gray:
    """All of them in black on a white page of these rows and columns."""
    page = np.full(shape, 255, np.uint8)
    blobs.paint(np.arange(len(blobs)), page, 0)
    return page
