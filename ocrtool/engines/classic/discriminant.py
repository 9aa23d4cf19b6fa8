"""A modified quadratic discriminant (Kimura et al., 1987) over direction histograms.

Unlike the matcher, it has learnt which differences between glyphs matter and which do not.
"""

import numpy as np

from ocrtool.engines.classic import _discriminant
from ocrtool.engines.classic.features import FeatureSets, histograms
from ocrtool.formats.discriminant import Gaussians
from ocrtool.support import simd
from ocrtool.support.arrays import Flags, Floats, Ints

ASPECT_WEIGHT = 0.1  # brings the log of width over height to the scale of a histogram's cells
_CLUSTERS_TRIED = 18
TYPICAL_DISTANCE = 0.12  # what the matcher gives a glyph of a font that it was not trained on


def inputs(features: FeatureSets, sizes: Floats) -> Floats:
    """(G, 513): what the discriminant sees. None of it depends on baseline or x-height."""
    spreads = np.maximum(sizes[:, 2:], 1 / 256)
    aspect = ASPECT_WEIGHT * np.log(spreads[:, 1:] / spreads[:, :1])
    return np.hstack([histograms(features), aspect], dtype=np.float32)


class Discriminant:
    def __init__(self, gaussians: Gaussians, allowed: Flags, scales: Floats | None = None) -> None:
        """`scales` multiply the squared distances from each cluster."""
        self.share = gaussians.share
        self._projection = gaussians.projection
        self._origin = gaussians.centre @ gaussians.projection
        wanted = allowed[gaussians.unichars]
        kept = slice(None) if wanted.all() else wanted  # thousands of clusters are slow to copy
        self._scales = (np.ones(len(wanted), np.float32) if scales is None else scales)[kept]
        self._unichars, self._means = gaussians.unichars[kept], gaussians.means[kept]
        self._offsets, self._axes = gaussians.offsets[kept], gaussians.axes[kept]
        self._half_norms = (self._means**2).sum(axis=1) / 2
        self._level = simd.level()

    def rank(self, vectors: Floats, length: int) -> tuple[Ints, Floats]:
        """(G, length) unichars, best first, then -1; and distances on the matcher's scale."""
        projected = self.project(vectors)
        tried = clusters_tried(length)
        unichars, squares = self.nearest(projected, self.coarse(projected), tried, length)
        return unichars, on_matchers_scale(squares)

    def project(self, vectors: Floats) -> Floats:
        return vectors @ self._projection - self._origin

    def coarse(self, projected: Floats) -> Floats:
        """(G, clusters): what orders the clusters by the distance of their means."""
        return np.asarray(self._half_norms - projected @ self._means.T)

    def nearest(
        self, projected: Floats, coarse: Floats, tried: int, length: int
    ) -> tuple[Ints, Floats]:
        """Unichars, and their mean squares, from the `tried` clusters that `coarse` puts first."""
        unichars, squares = _discriminant.rank(
            projected, coarse, self._unichars, self._means, self._offsets, self._scales,
            self._axes, tried, length, self._level,
        )  # fmt: skip
        return unichars, squares / np.float32(projected.shape[1])


def clusters_tried(length: int) -> int:
    """A unichar has several clusters, so a long list of unichars needs a longer one of those."""
    return max(_CLUSTERS_TRIED, 6 * length - 30)


def on_matchers_scale(squares: Floats) -> Floats:
    return np.minimum(TYPICAL_DISTANCE * np.sqrt(np.maximum(squares, 0)), 1)
