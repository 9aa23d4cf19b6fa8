"""From a line's class scores to its tokens, with a place, a confidence and rivals for each symbol."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ocrtool.arrays import Floats, Ints
from ocrtool.language.lexicon import Lexicon, TokenKind
from ocrtool.network._beam import BeamSearch
from ocrtool.network.alphabet import SPACE, Alphabet
from ocrtool.page import Candidate

MAX_ALTERNATIVES = 3
_LEAST_ALTERNATIVE = 0.002  # as a probability


@dataclass(frozen=True)
class Costs:
    """What the search charges a text, in nats, beside the network's own doubts."""

    unknown: float = 1.5  # a token that no dictionary holds
    unknown_character: float = 0.3  # each of its characters
    # A token of each `TokenKind`, and each of its characters
    kinds: tuple[float, ...] = (0, 1.5, 0.5, 0, 0, -2, -2)
    kind_characters: tuple[float, ...] = (0, 0, 0, 0, 0, -0.5, -0.5)
    # Within an unknown token, from one `Shape` (row) to the next (column)
    shape_changes: tuple[tuple[float, ...], ...] = (
        (0, 0, 0, 0, 0),
        (0, 0, 1.5, 1.5, 0.5),
        (0, 0, 0, 1, 0.5),
        (0, 1.5, 1, 0, 0),
        (0, 0.5, 0.5, 0, 0),
    )
    character: float = 0.0
    space: float = 0.0
    joint: float = 1.0  # two dictionary words joined by a hyphen, slash or apostrophe
    abandon: float = 10.0  # classes that spell no character
    reach: float = 9.0  # how far below a frame's best class another is still tried
    beam: float = 12.0  # how far below the best hypothesis another is still kept
    width: int = 16  # hypotheses kept
    candidates: int = 8  # classes tried in a frame


class Symbol(NamedTuple):
    text: str
    frame: float  # the middle of its first and last class
    chance: float
    alternatives: tuple[Candidate, ...]


class Token(NamedTuple):
    symbols: list[Symbol]  # left to right
    kind: int  # a `TokenKind`
    space_frame: float | None  # of the space to its left, if one was read
    chance: float  # the least of its symbols and the spaces beside it


class Decoder:
    """Threads may share it."""

    def __init__(
        self, alphabet: Alphabet, lexicon: Lexicon, merges_repeats: bool, costs: Costs | None = None
    ) -> None:
        costs = costs or Costs()
        if lexicon.strict:  # what the user allows may be far from what the network sees
            costs = replace(costs, reach=60, beam=200, width=64, candidates=128)
        self._search = BeamSearch(alphabet, lexicon, vars(costs), merges_repeats)
        self._alphabet = alphabet
        self._texts = [unichar.text for unichar in alphabet.unicharset]
        self._strict = lexicon.strict

    def decode(self, scores: Floats) -> list[Token]:
        path, totals = self._search.search(scores)
        if len(path) == 1:
            return []
        chances = _chances(scores, totals, path, self._alphabet.blank)
        rivals = self._rivals(scores, totals, path)
        tokens: list[Token] = []
        symbols: list[Symbol] = []
        space: Symbol | None = None
        rows = path.tolist()
        begin = 0
        for row, (frame, _, unichar, closed, first) in enumerate(rows):
            begin = row if first else begin
            if unichar >= 0:
                chance = chances[row] if begin == row else min(chances[begin : row + 1])
                others = self._alternatives(rows[begin : row + 1], begin, rivals)
                symbol = Symbol(self._texts[unichar], (rows[begin][0] + frame) / 2, chance, others)
            if closed >= 0 and symbols:
                around = [*filter(None, [space, symbol if unichar == SPACE else None]), *symbols]
                least = min(part.chance for part in around)
                if closed != TokenKind.NO_TOKEN or not self._strict:
                    tokens.append(Token(symbols, closed, space.frame if space else None, least))
                symbols, space = [], None
            if unichar == SPACE:
                space = symbol
            elif unichar >= 0:
                symbols.append(symbol)
        return tokens

    def _rivals(
        self, scores: Floats, totals: Floats, path: Ints
    ) -> dict[int, list[tuple[float, int]]]:
        """For the rows of the path that have any, the other likely classes of the same frame."""
        frames, labels = path[:-1, 0], path[:-1, 1]
        logs = scores[frames] - totals[frames, None]
        likely = (logs > np.log(_LEAST_ALTERNATIVE)) & self._alphabet.usable
        likely[np.arange(len(frames)), labels] = False
        rows, others = np.nonzero(likely)
        rivals: dict[int, list[tuple[float, int]]] = {}
        chances = np.exp(logs[rows, others]).tolist()
        for row, chance, label in zip(rows.tolist(), chances, others.tolist(), strict=True):
            rivals.setdefault(row, []).append((chance, label))
        return rivals

    def _alternatives(
        self, rows: list[list[int]], begin: int, rivals: dict[int, list[tuple[float, int]]]
    ) -> tuple[Candidate, ...]:
        """The unichars whose codes differ from that of `rows` in one likely class."""
        if len(rows) == 1 and begin not in rivals:
            return ()
        code = [row[1] for row in rows]
        found = [
            (chance, unichar)
            for place in range(len(code))
            for chance, label in rivals.get(begin + place, ())
            if (unichar := self._alphabet.spelled.get((*code[:place], label, *code[place + 1 :])))
        ]
        best = sorted(found, reverse=True)[:MAX_ALTERNATIVES]
        return tuple(Candidate(self._texts[unichar], 100 * chance) for chance, unichar in best)


def _chances(scores: Floats, totals: Floats, path: Ints, blank: int) -> list[float]:
    """How sure each class of the path is.

    That is the lesser of the chance that it occurs in its frames at all, and the least share that
    it, its neighbours and the blank have of any of those frames.
    """
    starts = path[:-1, 0].copy()
    starts[0] = 0
    frames = np.arange(len(scores))
    owners = np.searchsorted(starts, frames, "right")
    labels = np.concatenate([[blank], path[:, 1]])
    before, own, after = labels[owners - 1], labels[owners], labels[owners + 1]
    chance = np.exp(scores[frames, np.stack([own, before, after])] - totals)
    share = np.exp(scores[:, blank] - totals) + chance[0]
    share += chance[1] * ((before != own) & (before != blank))
    share += chance[2] * ((after != own) & (after != before) & (after != blank))
    present = 1 - np.multiply.reduceat(1 - chance[0], starts)
    least = np.minimum(present, np.minimum.reduceat(share, starts))
    result: list[float] = np.clip(np.nan_to_num(least), 0, 1).tolist()
    return result
