"""Baselines: a least-median-of-squares line, bent into a spline where the text is curved.

After Smith, 2007, section 3. Descenders and punctuation are the outliers that the fit ignores.
"""

from typing import NamedTuple

import numpy as np

from ocrtool.layout.boxes import Array, median
from ocrtool.support._fitting import inlier_moments, least_median, running_rank, spline_basis

_TOLERANCE = 0.11  # of a letter's height: feet this near the line stand on it
_TRIAL_SLOPES = 12
_OWN_SLOPE = (6, 5.0)  # feet, and span in letter heights, that a line needs for a slope of its own
_SPLINE_FEET = 14
_SPLINE_SEGMENT = 12.0  # letter heights
_STIFFNESS = 0.1  # of the spline, against the pull of one foot
_WINDOW = 9  # feet in the running estimate of a curve


class Baseline(NamedTuple):
    """A polyline; level beyond its ends."""

    xs: Array
    ys: Array

    def at(self, x: Array) -> Array:
        return np.asarray(np.interp(x, self.xs, self.ys))


def fit_baseline(x: Array, y: Array, height: float, slope: float) -> Baseline:
    """Fit the feet of a line's letters, sorted by x. `slope` is that of the page."""
    tolerance = max(_TOLERANCE * height, 1.0)
    slope, offset = _straight(x, y, height, slope, tolerance)
    knots = np.array([x[0] - 4 * height, x[-1] + 4 * height])
    if len(x) >= _SPLINE_FEET and x[-1] - x[0] > _SPLINE_SEGMENT * height:
        bend = _bend(x, y - (slope * x + offset), height, tolerance)
        if bend is not None:
            knots = np.concatenate([knots[:1], bend.xs, knots[1:]])
            return Baseline(knots, slope * knots + offset + bend.at(knots))
    return Baseline(knots, slope * knots + offset)


def _straight(
    x: Array, y: Array, height: float, slope: float, tolerance: float
) -> tuple[float, float]:
    slopes = [slope]
    free = len(x) >= _OWN_SLOPE[0] and x[-1] - x[0] > _OWN_SLOPE[1] * height
    if free:
        half = len(x) // 2
        pairs = slice(None, half, max(1, half // _TRIAL_SLOPES))
        trials = (y[half:][pairs] - y[pairs]) / np.maximum(x[half:][pairs] - x[pairs], 1)
        slopes += (trial for trial in trials.tolist() if abs(trial - slope) < 0.12)
    mean_x, mean_y, xx, xy = inlier_moments(x, y, *least_median(x, y, slopes), tolerance)
    if free:  # least squares on the inliers, held towards the page's slope where they are few
        hold = 10 * height**2
        slope = (xy + hold * slope) / (xx + hold)
    return slope, mean_y - slope * mean_x


def _bend(x: Array, residuals: Array, height: float, tolerance: float) -> Baseline | None:
    """A quadratic spline through the residuals of the straight fit, if it fits clearly better."""
    curve = running_rank(residuals, _WINDOW, _WINDOW // 2 - 1)
    curve -= middle if abs(middle := median(curve)) < tolerance / 2 else 0
    if np.count_nonzero(np.abs(curve) > 0.45 * tolerance) < 4:
        return None

    segments = int((x[-1] - x[0]) / (_SPLINE_SEGMENT * height)) + 1
    segments = min(segments, len(x) // 5, 64)
    basis = spline_basis((x - x[0]) / (x[-1] - x[0]), segments)
    bends = np.diff(np.eye(segments + 2), 2, axis=0)
    stiffness = _STIFFNESS * bends.T @ bends + 1e-4 * np.eye(segments + 2)
    for slack in (1.5, 1.3, 1.0, 1.0):
        inside = np.abs(residuals - curve) <= slack * tolerance
        rows = basis[inside]
        weights = np.linalg.solve(rows.T @ rows + stiffness, rows.T @ residuals[inside])
        curve = basis @ weights

    bent, straight = (np.minimum(np.abs(r), tolerance) ** 2 for r in (residuals - curve, residuals))
    if straight.sum() - bent.sum() < (0.25 * segments + 0.5) * tolerance**2:
        return None
    steps = np.linspace(0, 1, 6 * segments + 1)
    return Baseline(x[0] + steps * (x[-1] - x[0]), spline_basis(steps, segments) @ weights)
