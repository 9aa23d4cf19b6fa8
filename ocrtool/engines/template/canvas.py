"""Glyphs drawn with their centroids on one spot, and the averages of such drawings."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ocrtool.engines.template import _correlation
from ocrtool.errors import LimitError
from ocrtool.formats.templates import Bitmaps
from ocrtool.support.arrays import Bytes, Floats, Ints

Words = NDArray[np.uint64]

SCALED_HEIGHT = 32  # enough for the gap in a `G`; the work grows with its square
BATCH = 256  # glyphs drawn at once, which keeps them in the cache
_SCALED_WIDTH = 48
_COVER = 0.45  # of a pixel, that makes it ink; under a half, so that thin strokes survive
_MOST_PIXELS = 1 << 29  # in the drawings of a model's samples

# The chances of ink that part the weights 0, 1, 2 and 3 of a grey template, or 0 and 1 of a plain.
GRAY_LEVELS = (1 / 6, 1 / 2, 5 / 6)
PLAIN_LEVELS = (1 / 2,)


def fitting_scales(bitmaps: Bitmaps) -> Floats:
    """What brings each picture to the standard height, or a flat one to the standard width."""
    limits = np.array([SCALED_HEIGHT, _SCALED_WIDTH], np.float32)
    return np.asarray((limits / bitmaps.shapes).min(axis=1), np.float32)


@dataclass(frozen=True)
class Canvas:
    rows: int
    columns: int
    centre: tuple[int, int]  # the y and x on which centroids fall

    @staticmethod
    def around(bitmaps: Bitmaps, scales: Floats) -> "Canvas":
        """The least that holds them all, with a blank rim so that no shift carries ink round."""
        before = _reaches(bitmaps, scales)
        after = np.ceil(bitmaps.shapes * scales[:, None]).astype(np.int32) - before
        centre = before.max(axis=0) + 1
        rows, columns = (centre + after.max(axis=0) + 1).tolist()
        if rows * columns * max(len(bitmaps), BATCH) > _MOST_PIXELS:
            raise LimitError("too many templates of this size; train with a lower --max-configs")
        return Canvas(rows, columns, tuple(centre.tolist()))

    def draw(self, bitmaps: Bitmaps, scales: Floats) -> tuple[Bytes, Ints]:
        """(N, rows, columns) drawings, and the ink of each, with what fell off the canvas."""
        corners = np.array(self.centre, np.int32) - _reaches(bitmaps, scales)
        return _correlation.draw(
            bitmaps.pixels, bitmaps.shapes, scales, corners, self.rows, self.columns, _COVER
        )


def _reaches(bitmaps: Bitmaps, scales: Floats) -> Ints:
    """(N, 2): whole pixels from each scaled picture's corner to its centroid."""
    centroids = _correlation.centroids(bitmaps.pixels, bitmaps.shapes)
    return (centroids * scales[:, None]).astype(np.int32)


def resized(ink: Bytes, scale: float) -> Bytes:
    """One picture, resampled as templates are."""
    bitmaps, scales = Bitmaps.of([ink]), np.array([scale], np.float32)
    rows, columns = np.ceil(bitmaps.shapes[0].astype(np.float32) * scales).astype(int).tolist()
    corner = np.zeros((1, 2), np.int32)
    drawn, _ = _correlation.draw(
        bitmaps.pixels, bitmaps.shapes, scales, corner, rows, columns, _COVER
    )
    return np.asarray(drawn[0])


def averages(drawings: Bytes, classes: Ints) -> Floats:
    """(C, rows, columns): each pixel's chance of ink. Every class from 0 up must have a drawing."""
    means = [drawings[classes == index].mean(axis=0) for index in range(classes.max() + 1)]
    return np.array(means, np.float32)


def planes_of(chances: Floats, levels: tuple[float, ...]) -> Bytes:
    """(C, L, rows, columns): the pixels that reach each level."""
    return np.stack([chances >= level for level in levels], axis=1).view(np.uint8)


def packed(bits: Bytes) -> Words:
    """The last axis as 64-bit words, lowest bit first."""
    octets = np.packbits(bits, axis=-1, bitorder="little")
    padded = np.zeros((*octets.shape[:-1], -(-octets.shape[-1] // 8) * 8), np.uint8)
    padded[..., : octets.shape[-1]] = octets
    return padded.view("<u8").astype(np.uint64, copy=False)
