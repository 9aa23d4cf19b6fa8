"""From a line's class scores to its text, with each symbol's place, probability and rivals."""

from typing import NamedTuple

import numpy as np

from ocrtool.engines.ctc._beam import BeamSearch
from ocrtool.engines.ctc._path import read_path
from ocrtool.engines.ctc.alphabet import SPACE, Alphabet
from ocrtool.engines.ctc.restriction import without_barred
from ocrtool.formats.ngrams import Table
from ocrtool.language.lexicon import Lexicon
from ocrtool.page import Candidate
from ocrtool.support.arrays import Floats, Ints

MAX_ALTERNATIVES = 3
_WIDE_BEAM = 32
_SILENCING = 30  # nats
_LEAST_ALTERNATIVE = 0.002  # as a probability


class Costs(NamedTuple):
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
        (0, 0, 0, 0.2, 0.5),
        (0, 1.5, 1, 0, 0),
        (0, 0.5, 0.5, 0, 0),
    )
    character: float = -0.4  # a bonus: networks drop faint letters sooner than they invent any
    # If a model has n-grams: the share of their cost that counts, and its usual and largest size
    ngram_weight: float = 0.45
    usual_surprise: float = 2.5
    most_surprise: float = 7.0
    joint: float = 1.0  # two dictionary words joined by a hyphen, slash or apostrophe
    abandon: float = 10.0  # classes that spell no character
    reach: float = 8.0  # how far below a frame's best class another is still tried
    beam: float = 10.0  # how far below the best hypothesis another is still kept
    width: int = 12  # hypotheses kept
    candidates: int = 8  # classes tried in a frame


class Token(NamedTuple):
    """A run of a transcript's symbols with no space in it."""

    start: int
    end: int
    kind: int  # a `TokenKind`


class Transcript(NamedTuple):
    """The symbols of a line from left to right, spaces included."""

    unichars: Ints
    frames: Floats  # the middle of each one's first and last class
    probabilities: Floats
    alternatives: list[tuple[Candidate, ...]]
    tokens: list[Token]


class Decoder:
    """Threads may share it."""

    def __init__(
        self,
        alphabet: Alphabet,
        lexicon: Lexicon,
        merges_repeats: bool,
        costs: Costs | None = None,
        ngrams: Table | None = None,
    ) -> None:
        costs = costs or Costs()
        if max(map(len, alphabet.spelled), default=1) > 1:  # many likely codes spell nothing
            costs = costs._replace(reach=costs.reach + 2, beam=costs.beam + 4, width=_WIDE_BEAM)
        if lexicon.strict:  # what the user allows may be far from what the network sees
            costs = costs._replace(reach=60, beam=200, width=64, candidates=128)
        self._search = BeamSearch(alphabet, lexicon, costs._asdict(), merges_repeats, ngrams)
        self._alphabet = alphabet
        self._strict = lexicon.strict

    def decode(self, scores: Floats) -> Transcript:
        if not self._strict:
            scores = without_barred(scores, self._alphabet)
        return self._decode(scores)

    def _decode(self, scores: Floats) -> Transcript:
        path, totals = self._search.search(scores)
        unichars, frames, probabilities, spans, rivals = read_path(
            scores, totals, path, self._alphabet.blank, _LEAST_ALTERNATIVE
        )
        tokens = [Token(*span) for span in spans if span[2] or not self._strict]
        return Transcript(
            unichars, frames, probabilities, self._alternatives(unichars, rivals), tokens
        )

    def decode_likeliest(self, scores: Floats) -> Transcript:
        """Read the frame that is most like a symbol as one, for ink known to be a character."""
        alphabet, forced = self._alphabet, scores.copy()
        silent = [alphabet.blank, *alphabet.codes[SPACE]]
        margins = np.where(alphabet.usable, scores - scores[:, [alphabet.blank]], -np.inf)
        margins[:, silent] = -np.inf
        if len(scores):
            frame = margins.max(axis=1).argmax()
            forced[frame, silent] = scores[frame].min() - _SILENCING
        transcript = self._decode(forced)
        probability = np.exp(min(margins.max(initial=-np.inf), 0))
        return transcript._replace(probabilities=transcript.probabilities * np.float32(probability))

    def _alternatives(
        self, unichars: Ints, rivals: list[tuple[int, int, int, float]]
    ) -> list[tuple[Candidate, ...]]:
        """For each symbol, the unichars whose codes differ from its own in one likely class."""
        alphabet = self._alphabet
        found: list[tuple[Candidate, ...]] = [()] * len(unichars)
        for symbol, place, label, probability in sorted(rivals, key=lambda rival: -rival[3]):
            code = alphabet.codes[unichars[symbol]]
            other = alphabet.spelled.get((*code[:place], label, *code[place + 1 :]), SPACE)
            if other != SPACE and len(found[symbol]) < MAX_ALTERNATIVES:
                found[symbol] += (Candidate(alphabet.texts[other], 100 * probability),)
        return found
