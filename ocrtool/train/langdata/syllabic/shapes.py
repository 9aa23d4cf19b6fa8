"""Fits the discriminant of a model of syllables. Its samples are many, and kept as half floats."""

import numpy as np

from ocrtool.formats.discriminant import AXES, Gaussians
from ocrtool.formats.syllables import Setting, Shapes
from ocrtool.support.arrays import Floats, Ints
from ocrtool.train.classic.discriminant import Groups, fit_clusters, projection_of
from ocrtool.train.clustering import k_means

DIMENSIONS = 128
_SAMPLES_PER_CLUSTER = 200
_MOST_CLUSTERS = 6
_SCATTER_SAMPLES = 120_000  # more no longer change the pooled covariance
_EMPHASIS = 4.0
_LENIENCE = 0.5  # the power of its own scatter that a cluster's distances are divided by


def train_shapes(vectors: Floats, unichars: Ints, setting: Setting) -> Shapes:
    owners, members = _clusters(vectors, unichars)
    means = np.array([vectors[group].mean(axis=0, dtype=np.float32) for group in members])
    step = 1 + len(vectors) // _SCATTER_SAMPLES
    scatter = np.concatenate(
        [vectors[g[::step]] - mean for g, mean in zip(members, means, strict=True)]
    )
    centre = means.mean(axis=0)
    projection = projection_of(scatter, means - centre, _EMPHASIS, DIMENSIONS)
    parts = np.array_split(vectors, 1 + len(vectors) // 20_000)
    projected = np.concatenate([(part - centre) @ projection for part in parts])
    means, offsets, axes = fit_clusters(projected, members)
    spreads = np.array(
        [
            _mean_square(projected[group] - mean, own) + offset
            for group, mean, own, offset in zip(members, means, axes, offsets, strict=True)
        ]
    )
    usual = np.median(spreads)
    scales = DIMENSIONS / usual * (usual / np.maximum(spreads, AXES)) ** _LENIENCE
    gaussians = Gaussians(1.0, centre, projection, owners, means, offsets, axes)
    return Shapes(setting, gaussians, scales.astype(np.float32))


def _mean_square(spread: Floats, axes: Floats) -> float:
    return float(np.square(spread).sum() - np.square(spread @ axes).sum()) / len(spread)


def _clusters(vectors: Floats, unichars: Ints) -> tuple[Ints, Groups]:
    order = np.argsort(unichars, kind="stable")
    members: Groups = []
    for group in np.split(order, np.flatnonzero(np.diff(unichars[order])) + 1):
        count = min(_MOST_CLUSTERS, len(group) // _SAMPLES_PER_CLUSTER)
        if count < 2:
            members.append(group)
            continue
        group = group[:: 1 + len(group) // (2 * _MOST_CLUSTERS * _SAMPLES_PER_CLUSTER)]
        labels = k_means(vectors[group].astype(np.float32), count)
        members += [group[labels == label] for label in np.unique(labels)]
    return unichars[[group[0] for group in members]], members
