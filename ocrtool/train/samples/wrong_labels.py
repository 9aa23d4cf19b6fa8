"""Finding the samples whose labels are likely to be wrong."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ocrtool.engines.classic.features import FeatureSets, histograms
from ocrtool.formats.tr import Sample
from ocrtool.support.arrays import Floats
from ocrtool.train.align.baselines import Indices

_SIZE_WEIGHTS = (2.5, 0, 3.0, 3.0)  # bring height and spreads to the scale of a histogram
_MOST_EXAMINED = 2000
_NEIGHBOURS = 3
_NOISE = 0.02  # a squared distance that means nothing
_ALIKE = 0.12  # and one that may lie between two prints of one glyph
_LEAST_ODDS = 1.8  # how many times nearer the other label must be


class Doubt(NamedTuple):
    sample: int
    likely: str  # the label of the samples that it looks like
    odds: float


def find_doubts(samples: Sequence[Sample]) -> list[Doubt]:
    """The samples that are far more like those of another label than their own; surest first."""
    labels, ids = np.unique([sample.label for sample in samples], return_inverse=True)
    if len(labels) < 2:
        return []
    rows = _vectors(samples)
    squares = np.square(rows).sum(axis=1)
    doubts = []
    for index in _outsiders(rows, ids).tolist():
        distances = squares - 2 * (rows @ rows[index]) + squares[index] + _NOISE
        distances[index] = np.inf
        own = ids == ids[index]
        rival = ids[np.where(own, np.inf, distances).argmin()]
        theirs = np.sort(distances[ids == rival])[:_NEIGHBOURS]
        if own.sum() > 1:
            odds = (
                np.median(np.sort(distances[own])[: min(own.sum() - 1, _NEIGHBOURS)]) / theirs[-1]
            )
        else:  # a label used once may be a slip of the finger, if its glyph is a common one
            peers = rows[ids == rival]
            spread = np.square(peers - peers.mean(axis=0)).sum(axis=1).mean() + _NOISE
            odds = (2 * spread + _ALIKE) / theirs[-1] * (len(peers) >= _NEIGHBOURS)
        # One sample outvotes only one: of two that disagree, each would accuse the other.
        if odds >= _LEAST_ODDS and len(theirs) > 1:
            doubts.append(Doubt(index, str(labels[rival]), float(odds)))
    return sorted(doubts, key=lambda doubt: -doubt.odds)


def typicality(samples: Sequence[Sample]) -> Floats:
    """How much nearer each sample is to its own label than to the next; below 0 if it is not."""
    _, ids = np.unique([sample.label for sample in samples], return_inverse=True)
    return _margins(_vectors(samples), ids) if ids.any() else np.zeros(len(ids), np.float32)


def _vectors(samples: Sequence[Sample]) -> Floats:
    shapes = histograms(FeatureSets.join([sample.features.points for sample in samples]))
    sizes = np.array([sample.features.size for sample in samples]) * _SIZE_WEIGHTS
    return np.hstack([shapes, sizes], dtype=np.float32)


def _outsiders(rows: Floats, ids: Indices) -> Indices:
    margin = _margins(rows, ids)
    return np.argsort(margin, kind="stable")[: min(np.count_nonzero(margin < 0), _MOST_EXAMINED)]


def _margins(rows: Floats, ids: Indices) -> Floats:
    """The distance to another label's mean, less that to the mean of the rest of the row's own."""
    counts = np.bincount(ids)
    order = np.argsort(ids, kind="stable")
    means = np.add.reduceat(rows[order], np.cumsum(counts) - counts) / counts[:, None].astype("f")
    margins = []
    for part in np.array_split(np.arange(len(rows)), 1 + len(rows) * len(means) // 4_000_000):
        distances = np.square(means).sum(axis=1) - 2 * rows[part] @ means.T
        distances += np.square(rows[part]).sum(axis=1, keepdims=True)
        own, count = (np.arange(len(part)), ids[part]), counts[ids[part]]
        without = np.where(count > 1, distances[own] * (count / np.maximum(count - 1, 1)) ** 2, 1)
        distances[own] = np.inf
        margins.append(distances.min(axis=1) - without)
    return np.concatenate(margins)
