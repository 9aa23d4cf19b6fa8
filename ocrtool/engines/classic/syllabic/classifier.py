"""Ranks thousands of symbols: by their clusters' means first, then the nearest few in full."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ocrtool.engines.classic.discriminant import Discriminant
from ocrtool.engines.classic.syllabic.edges import at_level, stood_up
from ocrtool.engines.classic.syllabic.symbols import Pose, poses_of
from ocrtool.errors import InputError
from ocrtool.formats.syllables import Shapes
from ocrtool.support.arrays import Flags, Floats, Ints

CHOICES, STRICT_CHOICES = 10, 48
_CLUSTERS_PER_CHOICE = 4
_BATCH = 256  # so that the table of distances from the means stays in the cache
_LEAST_SQUARE = 0.2
_STOP_LEVELS = (0.0, 0.18, 0.36)  # bands under the middle, at which stops stand in a row


class Classifier:
    def __init__(self, shapes: Shapes, texts: Sequence[str], allowed: Flags, choices: int) -> None:
        if not allowed[shapes.gaussians.unichars].any():
            raise InputError("the whitelist and blacklist leave none of the model's characters")
        self.choices, self._shapes, self._texts, self._allowed = choices, shapes, texts, allowed
        self._all = Discriminant(shapes.gaussians, allowed, shapes.scales)

    def rank(self, vectors: Floats, *, vertical: bool = False) -> tuple[Ints, Floats]:
        """(S, choices) unichars, best first, then -1; and their misfits (see `costs`)."""
        if not vertical:
            return self._rank(self._all, vectors)
        upright = stood_up(vectors)
        views = [(Pose.UPRIGHT, upright), (Pose.LYING, vectors)]
        views += [(Pose.STOP, at_level(upright, level)) for level in _STOP_LEVELS]
        ranked = [self._rank(self._posed[p], view) for p, view in views if p in self._posed]
        if not ranked:
            return self._rank(self._all, vectors)
        unichars, misfits = (np.hstack(parts) for parts in zip(*ranked, strict=True))
        order = np.argsort(misfits, axis=1, kind="stable")[:, : self.choices]
        return np.take_along_axis(unichars, order, 1), np.take_along_axis(misfits, order, 1)

    @cached_property
    def _posed(self) -> dict[Pose, Discriminant]:
        """For each way of standing in a column, the symbols that do so."""
        poses, gaussians = np.array(list(map(poses_of, self._texts))), self._shapes.gaussians
        wanted = {pose: self._allowed & (poses & pose > 0) for pose in Pose}
        return {
            pose: Discriminant(gaussians, flags, self._shapes.scales)
            for pose, flags in wanted.items()
            if flags[gaussians.unichars].any()
        }

    def _rank(self, ranker: Discriminant, vectors: Floats) -> tuple[Ints, Floats]:
        projected, tried = ranker.project(vectors), _CLUSTERS_PER_CHOICE * self.choices
        batches = np.split(projected, range(_BATCH, len(projected), _BATCH))
        ranked = [
            ranker.nearest(part, ranker.coarse(part), tried, self.choices) for part in batches
        ]
        unichars, squares = (np.concatenate(parts) for parts in zip(*ranked, strict=True))
        return unichars, np.log(np.maximum(squares, _LEAST_SQUARE))
