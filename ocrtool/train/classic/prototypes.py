"""Protos: the sides that the samples of one variant of a character have in common.

A side is a row of its two ends, (x0, y0, x1, y1) in unit coordinates, in the outline's direction.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ocrtool.support.arrays import Flags, Floats

STEP = 0.05  # the length of a short feature
_LONGEST = 24 * STEP  # the matcher credits no proto with more features
_SHORTEST = STEP / 2  # a shorter side yields no feature

_TURN_WEIGHT = 0.1  # so that 30 degrees between two sides count like one step between their ends
_SAME_SIDE = 0.14  # the distance within which the sides of two samples are one side
_SHARED = 0.065  # the distance within which two configs make do with one proto
_NOISE_LENGTH = 2 * STEP  # a shorter side that most samples lack is a flaw of the one that has it
_NOISE_SUPPORT = 0.3
_PASSES = 2


def sides_of(micro: Floats) -> Floats:
    """Micro-features (x, y, length, direction in turns) -> sides."""
    angles = 2 * np.pi * micro[:, 3]
    halves = micro[:, 2:3] / 2 * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    return np.hstack([micro[:, :2] - halves, micro[:, :2] + halves])


def protos_of(sides: Floats) -> Floats:
    """The inverse of `sides_of`."""
    along = sides[:, 2:] - sides[:, :2]
    turns = np.arctan2(along[:, 1], along[:, 0]) / (2 * np.pi) % 1
    return np.column_stack([(sides[:, :2] + sides[:, 2:]) / 2, _lengths(sides), turns])


def _lengths(sides: Floats) -> Floats:
    return np.asarray(np.hypot(sides[:, 2] - sides[:, 0], sides[:, 3] - sides[:, 1]))


def _distances(first: Floats, second: Floats) -> Floats:
    """Squared, between the ends and the directions of every pair of sides."""
    a, b = (
        np.hstack([s, (s[:, 2:] - s[:, :2]) * (_TURN_WEIGHT / (_lengths(s) + 1e-6))[:, None]])
        for s in (first, second)
    )
    return np.asarray(np.square(a).sum(axis=1)[:, None] + np.square(b).sum(axis=1) - 2 * a @ b.T)


def cluster_sides(micro: Sequence[Floats], most: int) -> Floats:
    """One config from the micro-features of like samples: at most `most` sides, and at least one.

    This is k-means, started from the first and most typical sample. A config has to trace the
    outline once, and that start keeps it so where samples divide a curve at different places.
    """
    centres = sides_of(micro[0])
    if len(micro) > 1:
        sides = sides_of(np.concatenate(micro))
        for _ in range(_PASSES):
            centres, counts = _recentred(centres, sides)
        real = (counts >= _NOISE_SUPPORT * len(micro)) | (_lengths(centres) > _NOISE_LENGTH)
        centres = centres[real] if real.any() else centres
    centres = _cut_long(centres)
    lengths = _lengths(centres)
    count = np.clip(np.count_nonzero(lengths >= _SHORTEST), 1, most)
    return centres[np.sort(np.argsort(-lengths, kind="stable")[:count])]


def _recentred(centres: Floats, sides: Floats) -> tuple[Floats, NDArray[np.intp]]:
    distances = _distances(centres, sides)
    belongs = (distances == distances.min(axis=0)) & (distances < _SAME_SIDE**2)
    counts = belongs.sum(axis=1)
    means = belongs.astype(np.float32) @ sides / np.maximum(counts, 1)[:, None]
    return np.where(counts[:, None] > 0, means, centres).astype(np.float32), counts


def _cut_long(sides: Floats) -> Floats:
    while (long := _lengths(sides) > _LONGEST).any():
        starts, ends = sides[long, :2], sides[long, 2:]
        middles = (starts + ends) / 2
        sides = np.vstack([sides[~long], np.hstack([starts, middles]), np.hstack([middles, ends])])
    return sides


def share_sides(configs: Sequence[Floats]) -> tuple[Floats, Flags]:
    """The pool of protos for one class, and (configs, protos): which of them each config uses."""
    sums, counts = configs[0].copy(), np.ones(len(configs[0]), np.float32)
    chosen = [np.arange(len(sums))]
    for sides in configs[1:]:
        distances = _distances(sides, sums / counts[:, None])
        places = distances.argmin(axis=1)
        rows = np.arange(len(sides))
        # Only mutual nearest neighbours merge, so no two sides of a config become one.
        shared = (distances[rows, places] < _SHARED**2) & (distances.argmin(axis=0)[places] == rows)
        sums[places[shared]] += sides[shared]
        counts[places[shared]] += 1
        places[~shared] = len(sums) + np.arange(np.count_nonzero(~shared))
        sums = np.vstack([sums, sides[~shared]])
        counts = np.append(counts, np.ones(len(sums) - len(counts), np.float32))
        chosen.append(places)
    uses = np.zeros((len(configs), len(sums)), bool)
    for config, places in enumerate(chosen):
        uses[config, places] = True
    return sums / counts[:, None], uses
