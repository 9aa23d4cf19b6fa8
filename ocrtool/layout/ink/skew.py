"""The tilt of a page's lines, from how sharply the feet of its letters line up."""

import math

import numpy as np

from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array

_MOST_SLOPE = math.tan(math.radians(20))
_MOST_POINTS = 1200
_LEAST_POINTS = 5
_LOCAL = 12  # letter sizes
_LEAST_GAIN = 1.25  # a steep tilt must line the letters up this much better than none at all


def letter_feet(blobs: Blobs, size: float) -> tuple[Array, Array]:
    """The middles of the lower edges of letter-sized blobs; joined letters give several."""
    tall = blobs.heights
    chosen = np.flatnonzero((tall > 0.55 * size) & (tall < 2.5 * size) & (blobs.widths < 20 * size))
    chosen = chosen[:: len(chosen) // _MOST_POINTS + 1]
    slices = blobs.slices(chosen, blobs.widths[chosen] // (1.2 * size))
    return (slices[:, 0] + slices[:, 2]) / 2, slices[:, 3].astype(np.float64)


def find_slope(blobs: Blobs, size: float, usual: float = 0.0) -> float:
    """dy/dx of the text lines; positive where they fall to the right. Too few give `usual`."""
    x, y = letter_feet(blobs, size)
    if len(x) < _LEAST_POINTS or np.ptp(x) < 4 * size:
        return usual
    x -= x.mean()
    step = max(size / np.ptp(x), 0.004) / 2
    reach = max(1, int(_MOST_SLOPE / step))
    slopes = step * np.arange(-reach, reach + 1)
    scores = _sharpness(x, y, slopes, size / 3)
    best = slopes[scores.argmax()]
    # A few letters line up by chance at some angle, so they must gain more to be believed.
    if abs(best) > 0.03 and scores.max() < scores[reach] * (_LEAST_GAIN + 4 / len(x)):
        best = usual
    # So may scattered words, but then the letters within each do not.
    stacked = y + (x // (_LOCAL * size)) * (np.ptp(y) + np.ptp(x))
    if abs(best) > 0.03 and _sharpness(x, stacked, np.array([best, 0]), size / 6).argmax():
        best = usual
    slopes = best + step * np.linspace(-1.5, 1.5, 25)
    scores = _sharpness(x, y, slopes, max(size / 10, 1)) * (1 - 0.1 * np.abs(slopes))
    return float(slopes[scores.argmax()])


def _sharpness(x: Array, y: Array, slopes: Array, bin_height: float) -> Array:
    """For each slope, the energy of the points' projection along it."""
    bins = (y - slopes[:, None] * x) * (2 / bin_height)
    bins = (bins - bins.min()).astype(np.intp)
    length = int(bins.max()) + 2
    bins += length * np.arange(len(slopes))[:, None]
    counts = np.bincount(bins.ravel(), minlength=length * len(slopes)).reshape(-1, length)
    smooth = counts[:, 1:] + counts[:, :-1]  # bins overlap, so that their phase does not matter
    energy: Array = np.einsum("ij,ij->i", smooth, smooth) + counts[:, 0] ** 2
    return energy
