"""Several discriminants, each with its own view of a glyph, whose distances are averaged.

The matcher has no say: on handwriting, any share of it in the distance adds mistakes.
"""

import numpy as np

from ocrtool.engines.classic import views
from ocrtool.engines.classic.discriminant import Discriminant, clusters_tried, on_matchers_scale
from ocrtool.engines.classic.features import FeatureSets
from ocrtool.formats.committee import Committee
from ocrtool.support.arrays import Flags, Floats, Ints

SIZE_SHARE = 0.15  # of the weight that a glyph's size has in print; hands keep to no size


class Panel:
    """A committee, ready to rank the allowed unichars."""

    def __init__(self, committee: Committee, allowed: Flags) -> None:
        self._members = [(view, Discriminant(gaussians, allowed)) for view, gaussians in committee]

    def rank(self, features: FeatureSets, sizes: Floats, length: int) -> tuple[Ints, Floats]:
        """As `Discriminant.rank`."""
        strokes, tried = views.Strokes.of(features, sizes), clusters_tried(length)
        seen = [(one, one.project(views.inputs(strokes, view))) for view, one in self._members]
        # With one shortlist for all, each member rates the same unichars, in its own order.
        coarse = np.sum([one.coarse(projected) for one, projected in seen], axis=0)
        squares = np.zeros((len(features), tried), np.float32)
        for one, projected in seen:
            unichars, own = one.nearest(projected, coarse, tried, tried)
            order = np.argsort(unichars, axis=1)
            squares += np.take_along_axis(own, order, 1) / len(seen)
        best = np.argsort(squares, axis=1, kind="stable")[:, :length]
        unichars = np.take_along_axis(np.sort(unichars, axis=1), best, 1)
        return unichars, on_matchers_scale(np.take_along_axis(squares, best, 1))
