"""Chooses the cheapest reading of each phrase from the spans classified so far."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ocrtool.engines.classic import _search
from ocrtool.engines.classic.costs import COSTS
from ocrtool.engines.classic.language import Language
from ocrtool.engines.classic.lattice import Indices, Lattice
from ocrtool.language.lexicon import Lexicon
from ocrtool.support.arrays import Flags, Floats, Ints

_BEST_MEDIAN = 0.045  # so that a perfect page does not make every flaw look grave
_WORST_MEDIAN = 0.15  # so that a line of touching characters does not pass for normal


@dataclass(frozen=True, eq=False)
class BestPath:
    """The chosen glyphs of a page, in order."""

    rows: Indices  # of the lattice's spans
    ranks: Indices  # of the chosen unichar among the row's
    unichars: Ints
    distances: Floats
    phrases: Ints
    kinds: Ints  # the `TokenKind` of the word that the glyph is in
    margins: Floats  # by how much that word beat its best rival
    word_starts: Indices  # (words + 1,)

    @cached_property
    def typical_distance(self) -> float:
        """The median, which says how well the model knows this page's fonts."""
        median = float(np.median(self.distances)) if len(self.rows) else 0
        return min(max(median, _BEST_MEDIAN), _WORST_MEDIAN)

    def least_in_words(self, values: Floats | Ints) -> Floats:
        return np.minimum.reduceat(values, self.word_starts[:-1], dtype=np.float32)

    def most_in_words(self, values: Floats | Ints | Flags) -> Floats:
        return np.maximum.reduceat(values, self.word_starts[:-1], dtype=np.float32)

    def word(self, index: int) -> Ints:
        return self.unichars[self.word_starts[index] : self.word_starts[index + 1]]

    def spread(self, by_word: Flags) -> Flags:
        """Words' flags -> their glyphs'."""
        return np.repeat(by_word, np.diff(self.word_starts))


class WordSearch:
    def __init__(self, lattice: Lattice, language: Language) -> None:
        self.lattice = lattice
        self.document: Lexicon | None = None  # the words that this page has supplied
        pieces = lattice.pieces
        self._counts, self._ranks, self._kinds = np.zeros((3, len(pieces)), np.int32)
        self._spaced, self._margins = np.zeros(len(pieces), np.uint8), np.zeros(len(pieces), "f4")
        self.totals = np.zeros(len(pieces.phrase_starts) - 1, np.float32)  # each phrase's cost
        spaces = pieces.spaces + COSTS.tight * np.minimum(pieces.spaces + COSTS.doubtful_gap, 0)
        self._search = _search.Search(
            language.tables, pieces.phrase_starts, pieces.lines, spaces, COSTS.space,
            lattice.skips,
            (self._counts, self._ranks, self._spaced, self._kinds, self._margins, self.totals),
        )  # fmt: skip

    def run(self, wanted: Flags | None = None) -> None:
        """Read the flagged phrases, or all of them."""
        phrases = np.arange(len(self.totals)) if wanted is None else np.flatnonzero(wanted)
        spans = self.lattice.spans
        self._search.run(
            phrases.astype(np.int32), self.lattice.rows, spans.unichars, spans.costs, self.document
        )

    def reading(self) -> BestPath:
        lattice = self.lattice
        first = np.flatnonzero(self._counts)
        rows = lattice.rows[first, self._counts[first] - 1].astype(np.intp)
        ranks = self._ranks[first].astype(np.intp)
        return BestPath(
            rows,
            ranks,
            lattice.spans.unichars[rows, ranks],
            lattice.spans.distances[rows, ranks],
            lattice.pieces.phrases[first],
            self._kinds[first],
            self._margins[first],
            np.append(np.flatnonzero(self._spaced[first]), len(first)),
        )
