from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

_Values = NDArray[np.float64]

def least_median(x: _Values, y: _Values, slopes: Iterable[float]) -> tuple[float, float]:
    """Of lines with these slopes, the (slope, offset) with the least median squared residual.

    For a given slope that line runs along the middle of the narrowest band holding half the points.
    Of equal bands it takes the first slope's with the least y.
    """

def inlier_moments(
    x: _Values, y: _Values, slope: float, offset: float, tolerance: float
) -> tuple[float, float, float, float]:
    """Of the points so near a line, or else the nearest: mean x and y, and the sums xx and xy."""

def running_rank(values: _Values, window: int, rank: int) -> _Values:
    """For each value, the one of that rank, from 0, in the window round it."""

def spline_basis(shares: _Values, segments: int) -> _Values:
    """(N, segments + 2): uniform quadratic B-splines at positions from 0 to 1."""

def two_modes(
    values: _Values,
    width: float,
    least_width: float,
    ratios: tuple[float, float],
    least_share: float,
    fewest: int,
) -> tuple[float, float]:
    """The commonest value, and the commonest that is lower by one of these ratios, or else itself.

    A value is supported by those within the share `width` of it, or within `least_width`. The
    lower one needs `least_share` of the other's support, and `fewest` values.
    """
