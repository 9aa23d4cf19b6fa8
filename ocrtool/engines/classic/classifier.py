"""The static classifier: a shortlist, the prototype matcher, the discriminant and glyph size.

A distance runs from 0, a perfect match, to 1. Shape and size are rated apart, so that a line can
be rated again at another x-height without being matched again.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from numpy.typing import NDArray

from ocrtool.engines.classic import _pruner
from ocrtool.engines.classic._matcher import Matcher
from ocrtool.engines.classic.committee import SIZE_SHARE, Panel
from ocrtool.engines.classic.costs import COSTS
from ocrtool.engines.classic.discriminant import Discriminant, inputs
from ocrtool.engines.classic.features import FeatureSets
from ocrtool.engines.classic.model import ClassicModel
from ocrtool.errors import InputError
from ocrtool.formats.tr import Features
from ocrtool.formats.unicharset import OPEN_RANGE, Unichar
from ocrtool.language.charfilter import allowed_unichars
from ocrtool.settings import PageMode, Settings
from ocrtool.support import simd
from ocrtool.support.arrays import Floats, Ints, starts_of

CHOICES = 8  # kept for each glyph
_STRICT_CHOICES = 48
_STEPS_PER_LENGTH = 200  # `cn` gives outline length in units of 2560; a step is 12.8
_PRUNER_THRESHOLD = 0.85  # of the best class's score
_UNMATCHED = 0.55  # of the limit: where the discriminant alone shows a glyph to be hopeless
_UNMATCHED_EXCESS = 0.04  # how much more the matcher would then say
_STRANGEST = 0.08  # how far a glyph's best fused distance may exceed the matcher's
_MATCHED_MARGIN = 0.012  # behind the discriminant's best, beyond which the matcher is not asked
# Tesseract's tools leave the ranges open, but in any font a comma descends and a stop does not.
_USUAL_BOTTOMS = {",": (0, 44), ";": (0, 44), ".": (56, 255), ":": (56, 255)}


@dataclass(frozen=True, eq=False)
class Choices:
    """(G, K) readings of G glyphs. Unused places have unichar -1 and distance 1."""

    unichars: Ints
    distances: Floats

    def best_first(self) -> "Choices":
        order = np.argsort(self.distances + (self.unichars < 0), axis=1, kind="stable")
        return Choices(
            np.take_along_axis(self.unichars, order, 1),
            np.take_along_axis(self.distances, order, 1),
        )


def least(table: Floats) -> Floats:
    """The least of each row. numpy's own `min` is slow along a short axis."""
    return np.asarray(reduce(np.minimum, table.T))


def outline_steps(sizes: Floats) -> Floats:
    """(G,): outline length in feature steps; a rating is a distance times this."""
    return np.maximum(sizes[:, 1] * _STEPS_PER_LENGTH, 1)


class Classifier:
    def __init__(self, model: ClassicModel, settings: Settings) -> None:
        self.model = model
        self.allowed = allowed_unichars(model.unicharset, settings.language)
        # A strict reading needs every character that its words could want, however poor the match.
        self.exhaustive = settings.language.strict
        self._choices = _STRICT_CHOICES if self.exhaustive else CHOICES
        self._choices = max(self._choices, settings.output.candidates)
        self._threshold = 0.0 if self.exhaustive else _PRUNER_THRESHOLD
        if settings.page_mode == PageMode.SINGLE_CHAR:  # time allows a full list of candidates
            self._threshold = 0.0
        self._size_weight = float(max(settings.classic.size_weight, 0))
        # Masking before the shortlist keeps excluded classes from crowding out allowed ones.
        kept = self.allowed[model.unichars]
        if not kept.any():
            raise InputError("the whitelist and blacklist leave none of the model's characters")
        self._classes, self._unichars = model.classes[kept], model.unichars[kept]
        class_starts = starts_of(np.bincount(self._unichars, minlength=len(model.unicharset)))
        self.matcher = Matcher(model.templates, class_starts, self._classes, simd.level())
        self._sizes = _size_table(model)
        self._discriminant = None
        if model.gaussians and settings.classic.discriminant:
            self._discriminant = Discriminant(model.gaussians, self.allowed)
        self.panel = None
        if model.committee and settings.classic.discriminant:
            self.panel = Panel(model.committee, self.allowed)
            self._size_weight *= SIZE_SHARE

    @property
    def is_fused(self) -> bool:
        """Whether distances are those of matcher and discriminant together."""
        return self._discriminant is not None

    def classify(self, glyphs: Sequence[Features], *, on_line: bool = True) -> Choices:
        """The readings of each glyph, best first. Off a line, height and size are unknown."""
        features = FeatureSets.join([glyph.points for glyph in glyphs])
        sizes = np.array([glyph.size for glyph in glyphs], np.float32).reshape(-1, 4)
        shapes = self.by_shape(features, sizes, on_line=on_line)
        extents = np.array([glyph.extent for glyph in glyphs], np.float32).reshape(-1, 3)
        distances = self.with_size(shapes, sizes, extents if on_line else None)
        return Choices(shapes.unichars, distances).best_first()

    def by_shape(
        self, features: FeatureSets, sizes: Floats, *, on_line: bool = True, limit: float = 1.0
    ) -> Choices:
        """Readings in no set order. Size only helps to draw up the shortlist.

        A glyph whose likeliest readings are all past `limit` is not worth the matching of others.
        """
        if self.panel:
            return Choices(*self.panel.rank(features, sizes, self._choices))
        if self._discriminant:
            return self._fused(self._discriminant, features, sizes, limit)
        unichars = _pruner.shortlist(
            self._pruner_cells, self.model.cutoffs, self._classes, self._unichars, self._sizes,
            features.points, features.starts, sizes, on_line, self._choices, self._threshold,
        )  # fmt: skip
        return Choices(unichars, self._match(features, unichars, limit))

    def _fused(
        self, ranker: Discriminant, features: FeatureSets, sizes: Floats, limit: float
    ) -> Choices:
        """The discriminant's ranking, with the matcher's opinion of the best few."""
        unichars, learnt = ranker.rank(inputs(features, sizes), self._choices)
        best = learnt[:, :1]
        near = learnt <= best + _MATCHED_MARGIN
        if limit < 1:
            near &= best < _UNMATCHED * limit
        matched = self._match(features, np.where(near, unichars, -1))
        # The matcher is taken to agree that the rest are that much worse than the near ones.
        excess = np.where(near[:, :1], least(matched)[:, None] - best, _UNMATCHED_EXCESS)
        opinions = np.where(near, matched, learnt + excess)
        fused = ranker.share * learnt + (1 - ranker.share) * opinions
        # A discriminant made from few samples finds everything strange, small marks above all.
        fused -= np.maximum(fused[:, :1] - matched[:, :1] - _STRANGEST, 0)
        return Choices(unichars, np.where(unichars < 0, 1, np.minimum(fused, 1)))

    def with_size(self, shapes: Choices, sizes: Floats, extents: Floats | None) -> Floats:
        """The distances of `shapes`, blended with how ill each unichar fits the glyph's size.

        `extents` has each glyph's bottom and top, or is None for glyphs that stand on no line.
        """
        penalties = self._sizes.penalties(shapes.unichars, sizes, extents)
        steps, weight = outline_steps(sizes)[:, None], self._size_weight
        # The fewer features a glyph has, the less the matcher is believed; the discriminant has
        # learnt how much small glyphs vary, and needs little such allowance.
        doubt, stress = (COSTS.fused_doubt, COSTS.fused_size) if self.is_fused else (1, 1)
        distances = shapes.distances * (steps / (steps + doubt * weight))
        distances += penalties * (stress * weight / (steps + weight))
        return np.minimum(distances, 1, dtype=np.float32)

    def _match(self, features: FeatureSets, unichars: Ints, limit: float = 1.0) -> Floats:
        limits = np.full(len(features), 1 if self.exhaustive else limit, np.float32)
        distances, misses, _ = self.matcher.match(
            features.points, features.starts, unichars, limits
        )
        return np.minimum(distances + misses.astype(np.float32) / 256, 1)

    @cached_property
    def _pruner_cells(self) -> NDArray[np.uint64]:
        """All classes' levels for one cell lie side by side."""
        return np.ascontiguousarray(self.model.templates.class_pruners.T)


def _size_table(model: ClassicModel) -> _pruner.Sizes:
    groups, ids = model.size_groups, model.unicharset.ids
    owners = np.array([ids.get(text, -1) for text in groups.unichars], np.int32)
    order = np.argsort(owners, kind="stable")[np.count_nonzero(owners < 0) :]
    starts = starts_of(np.bincount(owners[order], minlength=len(model.unicharset)))
    ranges = np.array([(*_bottoms(u), *u.top) for u in model.unicharset], np.float32)
    ranges += COSTS.range_tolerance * np.array([-1, 1, -1, 1], np.float32)
    return _pruner.Sizes(
        starts,
        groups.means[order],
        np.reciprocal(groups.variances[order]),
        ranges,
        COSTS.misplaced,
        COSTS.size_midpoint,
    )


def _bottoms(unichar: Unichar) -> tuple[int, int]:
    if unichar.bottom == OPEN_RANGE:
        return _USUAL_BOTTOMS.get(unichar.text, OPEN_RANGE)
    return unichar.bottom
