from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ocrtool.support.arrays import Bytes, Floats, Gray, Ink, Ints

def quantiles(gray: Gray, shares: Iterable[float]) -> list[int]:
    """The grey levels that have these shares of the pixels at or below them."""

def ranges(picture: Gray, boxes: ArrayLike) -> Ints:
    """(2, N): the darkest and the lightest level in each box; 255 and 0 if it has no pixel."""

def backgrounds(gray: Gray, boxes: ArrayLike, sampled: float) -> NDArray[np.float64]:
    """(3, N), from about `sampled` pixels of each box: the share that has the median grey, the
    share within an eighth of the contrast from it, and the contrast from 0 to 1."""

def colour_scatter(colours: Bytes) -> NDArray[np.float64]:
    """(N, 3) -> (3, 3): N times their covariance."""

def ink_levels(ink: Ink, baseline: Floats) -> tuple[int, float, float, float, float]:
    """The count of ink pixels; and the least, most, mean and deviation of y less the baseline."""

def strip_quantiles(gray: Gray, width: int, low: float, high: float) -> Floats:
    """(2, N): two quantiles of each of the upright strips, about `width` wide, of a picture."""

def direction_cells(strengths: Floats, angles: Floats, cell: int, bins: int) -> Floats:
    """(rows, columns, bins): for each square cell, a histogram of edge directions in radians.

    An edge is shared between its two nearest bins, and blurred by (1, 2, 1) / 4 each way.
    """

def stroke_shape(ink: Floats) -> tuple[float, float]:
    """The strokes' width, as their area over their edges, and their slant, from the gradients."""
