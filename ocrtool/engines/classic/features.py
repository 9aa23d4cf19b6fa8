"""What the classifiers see of a glyph: its size, and short features along its outlines.

Features lie in one of two frames of 256 by 256 units with y up. The glyph frame, which the static
classifier uses, centres the outline and scales each axis by its spread. The line frame keeps size
and height: the baseline is at 64 and the x-height line at 192.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ocrtool.engines.classic import _features
from ocrtool.engines.classic.outlines import Polygons, trace_images
from ocrtool.formats.tr import Features
from ocrtool.support import simd
from ocrtool.support.arrays import Bytes, Floats, Ink, Ints

BASELINE = 64  # in the line frame
X_HEIGHT = 128
STEP = 12.8  # the length of a short feature
SPREAD = 51.2  # one standard deviation of the outline in the glyph frame
MAX_FEATURES = 512  # a dense Han character has about 200

# Columns of `moments`, all in pixels.
CENTRE_X, CENTRE_Y, SPREAD_X, SPREAD_Y, LENGTH = range(5)


@dataclass(frozen=True, eq=False)
class FeatureSets:
    """The short features of many glyphs."""

    points: Bytes  # (F, 3): X, Y and direction in 256ths of a turn
    starts: Ints  # glyph i has the points from entry i up to entry i + 1

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, glyph: int) -> Bytes:
        return self.points[self.starts[glyph] : self.starts[glyph + 1]]

    @staticmethod
    def join(glyphs: Sequence[Bytes]) -> "FeatureSets":
        parts = [np.empty((0, 3), np.uint8), *(points[:MAX_FEATURES] for points in glyphs)]
        starts = np.cumsum([len(part) for part in parts], dtype=np.int32)
        return FeatureSets(np.concatenate(parts), starts)


def moments(polygons: Polygons) -> Floats:
    """(G, 5): centre, spread and length of each glyph's outlines, taken as uniform wires."""
    return _features.moments(polygons.points, polygons.outline_starts, polygons.glyph_starts)


def glyph_frames(wires: Floats) -> Floats:
    """`moments` -> (G, 4): the point that maps to (128, 128), and the scales of x and y."""
    return np.hstack([wires[:, :SPREAD_X], SPREAD / wires[:, SPREAD_X:LENGTH]])


def line_frames(wires: Floats, baselines: Floats, x_heights: Floats) -> Floats:
    """Like `glyph_frames`, for the line frame, in which x is still centred on the glyph."""
    scales = X_HEIGHT / x_heights
    middles = baselines - x_heights / 2
    return np.stack((wires[:, CENTRE_X], middles, scales, scales), axis=1, dtype=np.float32)


def short_features(polygons: Polygons, frames: Floats) -> FeatureSets:
    return FeatureSets(
        *_features.short_features(
            polygons.points, polygons.outline_starts, polygons.glyph_starts, frames, MAX_FEATURES
        )
    )


def sizes(wires: Floats, baselines: Floats, x_heights: Floats) -> Floats:
    """(G, 4), the `cn` feature: centroid height, outline length, spread in y, spread in x."""
    rise = baselines - wires[:, CENTRE_Y]
    pixels = np.stack([rise, wires[:, LENGTH], wires[:, SPREAD_Y], wires[:, SPREAD_X]], axis=1)
    units = np.floor(pixels * (X_HEIGHT / x_heights)[:, None] + 0.5)
    return (units / (256, 2560, 256, 256)).astype(np.float32)


def extents(boxes: Ints, baselines: Floats, x_heights: Floats) -> Floats:
    """(G, 3), the `tb` feature: bottom, top and width in the line frame."""
    left, top, right, bottom = boxes.T
    pixels = np.stack([baselines - bottom, baselines - top, right - left], axis=1)
    units = pixels * (X_HEIGHT / x_heights)[:, None] + (BASELINE, BASELINE, 0)
    return np.asarray(np.floor(units + 0.5), np.float32)


def histograms(features: FeatureSets, extent: float = 232.0) -> Floats:
    """(G, 512): square roots of the share of outline by direction, row and column.

    The 8 by 8 grid covers `extent` units about the frame's centre. Each row has unit length.
    """
    weights = grid_weights(extent)
    return _features.histograms(features.points, features.starts, weights, simd.level())


@cache
def grid_weights(extent: float) -> Floats:
    """(256, 8): a Gaussian about each coordinate, sampled at the cells' centres."""
    cell = extent / 8
    centres = 128 + cell * (np.arange(8) - 3.5)
    places = np.clip(np.arange(256), centres[0], centres[-1])
    weights = np.exp(-0.5 * ((places[:, None] - centres) / (0.5 * cell)) ** 2)
    weights[weights < 0.01] = 0
    return np.asarray(weights / weights.sum(axis=1, keepdims=True), np.float32)


def extract(inks: Sequence[Ink], baselines: ArrayLike, x_heights: ArrayLike) -> list[Features]:
    """All the training features of glyph images; an image without ink gets none.

    A baseline is the y, downwards from the top of that image, of the pixel edge it lies on.
    """
    bases, heights = (
        np.broadcast_to(np.asarray(values, np.float32), len(inks))
        for values in (baselines, x_heights)
    )
    polygons = trace_images(inks)
    wires = moments(polygons)
    frames = glyph_frames(wires)
    short = short_features(polygons, frames)
    micro, micro_starts = _features.micro_features(
        polygons.points, polygons.outline_starts, polygons.glyph_starts, frames
    )
    return [
        Features(micro[start:end], size, short[glyph], tuple(extent))
        for glyph, ((start, end), size, extent) in enumerate(
            zip(
                pairwise(micro_starts.tolist()),
                sizes(wires, bases, heights),
                extents(polygons.boxes, bases, heights).astype(int).tolist(),
                strict=True,
            )
        )
    ]
