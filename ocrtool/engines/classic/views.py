"""Other normalizations of a glyph than the glyph frame, worked out from its short features alone.

Handwriting varies in slant and in how its parts share the room. No one normalization suits all
characters, but their mistakes differ, so a committee takes several.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ocrtool.engines.classic import _features
from ocrtool.engines.classic.discriminant import ASPECT_WEIGHT
from ocrtool.engines.classic.features import SPREAD, FeatureSets, grid_weights
from ocrtool.formats.committee import View
from ocrtool.support import simd
from ocrtool.support.arrays import Floats, Ints

_LEAST_VARIANCE = 0.01  # as of a straight stroke that is set upright
_MOST_SLANT = 1.0

# Evening out, in standard deviations of the outline.
_BINS = 24
_REACH = 2.4  # of the bins, each way
_EVEN_WIDTH = 3.8  # of a glyph that is wholly even
_STRIP = 1.5  # from the middle to where an outer strip counts most
_STRIP_SHARE = 0.7  # how much it counts there
_ALONG = 0.3  # the density of a stroke that runs along the axis; one across it has 1 more


@dataclass(frozen=True, eq=False)
class Strokes:
    """Short features as real numbers: places in standard deviations, and directions as vectors."""

    x: Floats  # (F,), like the next three
    y: Floats
    dx: Floats
    dy: Floats
    aspects: Floats  # (G,): the log of each glyph's width over its height
    starts: Ints

    @staticmethod
    def of(features: FeatureSets, sizes: Floats) -> "Strokes":
        x, y, turns = np.ascontiguousarray(features.points.T, np.float32)
        angles, spreads = turns * (2 * np.pi / 256), np.maximum(sizes[:, 2:], 1 / 256)
        aspects = np.log(spreads[:, 1] / spreads[:, 0])
        x, y = (x - 128) / SPREAD, (y - 128) / SPREAD
        return Strokes(x, y, np.cos(angles), np.sin(angles), aspects, features.starts)

    def each(self, values: Floats) -> Floats:
        """(G,) -> (F,)."""
        return np.repeat(values.astype(np.float32), np.diff(self.starts))

    def mean(self, values: Floats) -> Floats:
        """(F,) -> (G,). A glyph without features gets a value that nothing will use."""
        sums = np.add.reduceat(np.append(values, np.float32(0)), self.starts[:-1])
        return np.asarray(sums / np.maximum(np.diff(self.starts), 1), np.float32)

    def variance(self, values: Floats) -> Floats:
        return np.maximum(self.mean(values * values), _LEAST_VARIANCE)


def inputs(strokes: Strokes, view: View) -> Floats:
    """(G, 513), like the discriminant's own."""
    s = _standard(_upright(strokes, view.upright) if view.upright else strokes)
    dx = s.dx * s.each(np.exp(view.true * s.aspects))
    x, y = s.x, s.y
    if view.even:
        lengths = np.sqrt(dx * dx + s.dy * s.dy) + 1e-9
        x = x + view.even * (_evened(s, s.x, s.y, np.abs(s.dy) / lengths + _ALONG) - x)
        y = y + view.even * (_evened(s, s.y, s.x, np.abs(dx) / lengths + _ALONG) - y)
    points = np.empty((len(x), 3), np.uint8)
    points[:, 0], points[:, 1] = (np.clip(v * SPREAD + 128.5, 0, 255) for v in (x, y))
    points[:, 2] = (np.arctan2(s.dy, dx) * (128 / np.pi) + 256.5).astype(np.int32)
    cells = _features.histograms(points, s.starts, grid_weights(view.extent), simd.level())
    return np.hstack([cells, ASPECT_WEIGHT * s.aspects[:, None]], dtype=np.float32)


def _upright(s: Strokes, share: float) -> Strokes:
    slants = np.clip(s.mean(s.x * s.y) / s.variance(s.y), -_MOST_SLANT, _MOST_SLANT)
    shear = s.each(share * slants)
    x = s.x - shear * s.y
    aspects = s.aspects + np.log(s.variance(x) / s.variance(s.x)) / 2
    return replace(s, x=x, dx=s.dx - shear * s.dy, aspects=aspects)


def _standard(s: Strokes) -> Strokes:
    """With a standard deviation of 1 each way."""
    across, up = (s.each(s.variance(values) ** -0.5) for values in (s.x, s.y))
    return replace(s, x=s.x * across, y=s.y * up, dx=s.dx * across, dy=s.dy * up)


def _evened(s: Strokes, along: Floats, across: Floats, densities: Floats) -> Floats:
    """Places on one axis at which the strokes would be equally dense, in three soft strips.

    Blending the strips lets the top of a character be spread otherwise than its foot.
    """
    count = len(s.aspects)
    places = np.clip((along + _REACH) * (_BINS / (2 * _REACH)), 0, _BINS - 0.001)
    bins = np.floor(places)
    shares = np.minimum(np.abs(across) / _STRIP, 1) * _STRIP_SHARE
    middle = np.repeat((3 * np.arange(count) + 1) * _BINS, np.diff(s.starts)) + bins.astype(np.intp)
    outer = middle + np.where(across > 0, _BINS, -_BINS)
    size = 3 * count * _BINS
    sums = np.bincount(middle, densities * (1 - shares), size)
    sums += np.bincount(outer, densities * shares, size)
    profiles = sums.reshape(-1, _BINS).astype(np.float32) @ _smoothing() + 1e-3
    profiles /= profiles.sum(axis=1, keepdims=True)
    before, within = (profiles.cumsum(axis=1) - profiles).ravel(), profiles.ravel()
    first, second = (before[i] + (places - bins) * within[i] for i in (middle, outer))
    return np.asarray((first + shares * (second - first) - 0.5) * _EVEN_WIDTH)


@cache
def _smoothing() -> Floats:
    offsets = np.subtract.outer(np.arange(_BINS), np.arange(_BINS))
    return np.asarray(np.exp(-0.5 * (offsets / 1.5) ** 2), np.float32)
