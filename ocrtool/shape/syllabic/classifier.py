"""Ranks thousands of symbols: by their clusters' means first, then the nearest few in full."""

import numpy as np

from ocrtool.arrays import Flags, Floats, Ints
from ocrtool.errors import InputError
from ocrtool.formats.syllables import Setting, Shapes
from ocrtool.shape.discriminant import Discriminant
from ocrtool.shape.syllabic.edges import stood_up

CHOICES, STRICT_CHOICES = 10, 48
_CLUSTERS_PER_CHOICE = 4
_BATCH = 256  # so that the table of distances from the means stays in the cache
_LEAST_SQUARE = 0.2


class Classifier:
    def __init__(self, shapes: Shapes, allowed: Flags, square: Flags, choices: int) -> None:
        """`square` flags the symbols that stand upright in a column and never lie along it."""
        gaussians = shapes.gaussians
        if not allowed[gaussians.unichars].any():
            raise InputError("the whitelist and blacklist leave none of the model's characters")
        self.choices = choices
        self._all = Discriminant(gaussians, allowed, shapes.scales)
        self._turnable = None
        if shapes.setting == Setting.SQUARE and (allowed & ~square)[gaussians.unichars].any():
            self._turnable = Discriminant(gaussians, allowed & ~square, shapes.scales)

    def rank(self, vectors: Floats, *, vertical: bool = False) -> tuple[Ints, Floats]:
        """(S, choices) unichars, best first, then -1; and their misfits (see `costs`).

        In a column, syllables stand upright, but brackets and the words of alphabets lie along it.
        """
        if not vertical:
            return self._rank(self._all, vectors)
        upright = self._rank(self._all, stood_up(vectors))
        if not self._turnable:
            return upright
        lying = self._rank(self._turnable, vectors)
        unichars, misfits = (np.hstack(pair) for pair in zip(upright, lying, strict=True))
        order = np.argsort(misfits, axis=1, kind="stable")[:, : self.choices]
        return np.take_along_axis(unichars, order, 1), np.take_along_axis(misfits, order, 1)

    def _rank(self, ranker: Discriminant, vectors: Floats) -> tuple[Ints, Floats]:
        projected, tried = ranker.project(vectors), _CLUSTERS_PER_CHOICE * self.choices
        batches = np.split(projected, range(_BATCH, len(projected), _BATCH))
        ranked = [
            ranker.nearest(part, ranker.coarse(part), tried, self.choices) for part in batches
        ]
        unichars, squares = (np.concatenate(parts) for parts in zip(*ranked, strict=True))
        return unichars, np.log(np.maximum(squares, _LEAST_SQUARE))
