"""The work of `cntraining`: clustering each character's heights and spreads."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ocrtool.formats.normproto import SizeGroups
from ocrtool.formats.tr import Sample
from ocrtool.support.arrays import Floats
from ocrtool.train import clustering

_LEAST_VARIANCE = 0.0004  # as in stock models; one sample must not give a group of no width
_WEIGHTS = np.sqrt([1, 0, 1, 0.125], dtype=np.float32)  # of the columns in the size penalty
# Halves of one bell curve lie 2.7 of their own deviations apart, and those of a flat spread 3.5.
_DISTINCT = 4.0
_LEAST_SHARE = 0.01  # a smaller cluster is taken for badly framed samples
_MAX_DEPTH = 3


def train_sizes(samples: Sequence[Sample]) -> SizeGroups:
    """A character gets several groups where it comes in distinct sizes, as old-style digits do."""
    by_label = defaultdict(list)
    for sample in samples:
        by_label[sample.label].append(sample.features.size)
    groups = [
        (label, group)
        for label, sizes in by_label.items()
        for group in _clusters(np.array(sizes), _LEAST_SHARE * len(sizes), _MAX_DEPTH)
    ]
    return SizeGroups(
        tuple(label for label, _ in groups),
        np.array([len(group) for _, group in groups], np.int32),
        np.array([group.mean(axis=0) for _, group in groups]),
        np.array([np.maximum(group.var(axis=0), _LEAST_VARIANCE) for _, group in groups]),
    )


def _clusters(sizes: Floats, least: float, depth: int) -> list[Floats]:
    rows = sizes * _WEIGHTS
    side = clustering.two_means(rows)
    if not depth or min(side.sum(), (~side).sum()) <= least:
        return [sizes]
    axis = rows[side].mean(axis=0) - rows[~side].mean(axis=0)
    gap = float(np.linalg.norm(axis))
    places = rows @ axis / gap
    within = np.mean([max(places[half].var(), _LEAST_VARIANCE) for half in (side, ~side)])
    if gap < _DISTINCT * np.sqrt(within):
        return [sizes]
    return [part for half in (side, ~side) for part in _clusters(sizes[half], least, depth - 1)]
