"""Trains the discriminant that `mftraining` appends to the templates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ocrtool.engines.classic.discriminant import inputs
from ocrtool.engines.classic.features import FeatureSets
from ocrtool.formats.discriminant import AXES, Gaussians
from ocrtool.formats.tr import Features
from ocrtool.support.arrays import Floats, Ints
from ocrtool.train.clustering import k_means

Groups = list[NDArray[np.intp]]  # the rows of each cluster

DIMENSIONS = 96
SHARE = 0.8

_SAMPLES_PER_CLUSTER = 150
_MOST_CLUSTERS = 6  # for one unichar: roman, italic, bold, sans and so on
_SHRINKAGE = 0.3  # of the mean variance, added to every direction of the pooled covariance
_LEAST_VARIANCE = 1e-4  # what scanning adds to a cell, even if all the samples are alike
_MINOR_VARIANCE = 0.7  # assumed for a cluster, in whitened space, off its main axes
_PRIOR_SAMPLES = 10  # a cluster with this many samples is believed by half


def train_discriminant(glyphs: Sequence[Features], unichars: ArrayLike) -> Gaussians:
    """`unichars` has the id of each glyph."""
    vectors = _vectors(glyphs)
    owners, members = clusters(vectors, np.asarray(unichars, np.int32))
    return fit_gaussians(vectors, owners, members, SHARE, _MINOR_VARIANCE)


def extend_discriminant(
    base: Gaussians, glyphs: Sequence[Features], unichars: ArrayLike
) -> Gaussians:
    """`base` with further clusters for new fonts or unichars. Its projection stays."""
    vectors = _vectors(glyphs)
    return add_clusters(base, vectors, *clusters(vectors, np.asarray(unichars, np.int32)))


def fit_gaussians(
    vectors: Floats, owners: Ints, members: Groups, share: float, minor: float, emphasis: float = 1
) -> Gaussians:
    """`minor` is the variance assumed off a cluster's axes; see `projection_of` for `emphasis`."""
    centre, projection = _projection(vectors, members, emphasis)
    projection /= np.sqrt(minor)
    return Gaussians(share, centre, projection, owners, *_fit(vectors, members, centre, projection))


def add_clusters(base: Gaussians, vectors: Floats, owners: Ints, members: Groups) -> Gaussians:
    means, offsets, axes = _fit(vectors, members, base.centre, base.projection)
    return replace(
        base,
        unichars=np.concatenate([base.unichars, owners]),
        means=np.concatenate([base.means, means]),
        offsets=np.concatenate([base.offsets, offsets]),
        axes=np.concatenate([base.axes, axes]),
    )


def _vectors(glyphs: Sequence[Features]) -> Floats:
    points = FeatureSets.join([glyph.points for glyph in glyphs])
    return inputs(points, np.array([glyph.size for glyph in glyphs], np.float32))


def clusters(vectors: Floats, ids: Ints) -> tuple[Ints, Groups]:
    """The unichar and the samples of each cluster."""
    order = np.argsort(ids, kind="stable")
    owners, members = [], []
    for group in np.split(order, np.flatnonzero(np.diff(ids[order])) + 1):
        count = min(_MOST_CLUSTERS, max(1, len(group) // _SAMPLES_PER_CLUSTER))
        labels = k_means(vectors[group], count)
        for label in np.unique(labels):
            owners.append(ids[group[0]])
            members.append(group[labels == label])
    return np.array(owners, np.int32), members


def _projection(vectors: Floats, members: Groups, emphasis: float) -> tuple[Floats, Floats]:
    centre = vectors.mean(axis=0)
    means = np.array([vectors[group].mean(axis=0) for group in members])
    scatter = np.concatenate([vectors[g] - mean for g, mean in zip(members, means, strict=True)])
    return centre, projection_of(scatter, means - centre, emphasis, DIMENSIONS)


def projection_of(scatter: Floats, means: Floats, emphasis: float, dimensions: int) -> Floats:
    """Whiten the `scatter` within clusters, then keep the directions of most total scatter.

    In that total, the scatter of the clusters' centred `means` counts `emphasis` times.
    """
    within = (scatter.T @ scatter).astype(np.float64) / len(scatter)
    between = means.T @ means / len(means)
    floor = _SHRINKAGE * np.trace(within) / len(within) + _LEAST_VARIANCE
    whitening = np.linalg.inv(np.linalg.cholesky(within + floor * np.eye(len(within)))).T
    _, directions = np.linalg.eigh(whitening.T @ (within + emphasis * between) @ whitening)
    return np.asarray(whitening @ directions[:, : -dimensions - 1 : -1], np.float32)


def _fit(
    vectors: Floats, members: Groups, centre: Floats, projection: Floats
) -> tuple[Floats, Floats, Floats]:
    return fit_clusters(vectors @ projection - centre @ projection, members)


def fit_clusters(projected: Floats, members: Groups) -> tuple[Floats, Floats, Floats]:
    """Each cluster's mean, offset and axes, in a space where the minor variance is 1."""
    means = np.array([projected[group].mean(axis=0) for group in members])
    offsets = np.zeros(len(members), np.float32)
    axes = np.zeros((*means.shape, AXES), np.float32)
    for cluster, group in enumerate(members):
        spread = (projected[group] - means[cluster]) / np.sqrt(len(group) + _PRIOR_SAMPLES)
        variances, scaled = _main_axes(spread)
        axes[cluster, :, : len(variances)] = scaled / np.sqrt(1 + variances)
        offsets[cluster] = np.log1p(variances).sum()
    return means, offsets, axes


def _main_axes(spread: Floats) -> tuple[Floats, Floats]:
    """The largest eigenvalues of spreadᵀ spread, and their vectors times their square roots."""
    few = len(spread) < spread.shape[1]  # then the samples' own products are the smaller problem
    values, vectors = np.linalg.eigh(spread @ spread.T if few else spread.T @ spread)
    values, vectors = np.maximum(values[-AXES:], 0), vectors[:, -AXES:]
    return values, spread.T @ vectors if few else vectors * np.sqrt(values)
