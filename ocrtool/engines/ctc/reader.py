"""Decodes a line's scores with the model's and the user's words, and makes words of the result."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ocrtool.engines.ctc.alphabet import Alphabet
from ocrtool.engines.ctc.decoding import Costs, Decoder
from ocrtool.engines.ctc.scores import Scores
from ocrtool.engines.ctc.words import WordMaker
from ocrtool.formats.ngrams import Table
from ocrtool.language.lexicon import Lexicon
from ocrtool.layout.textline import InkLine
from ocrtool.page import Word


class Bias(NamedTuple):
    """Evidence from elsewhere that a stretch of a line shows a certain symbol, or does not."""

    left: int
    right: int
    text: str
    nats: float


class DecodedLine(NamedTuple):
    words: tuple[Word, ...] = ()
    mean_probability: float = 0.0  # the mean probability of its symbols


class CtcReader:
    """Threads may share it."""

    def __init__(
        self,
        alphabet: Alphabet,
        lexicon: Lexicon,
        merges_repeats: bool,
        costs: Costs | None = None,
        ngrams: Table | None = None,
        *,
        revises: bool = True,
    ) -> None:
        """`revises` is for lines of print whose ink and baseline a finder has measured."""
        self._decoder = Decoder(alphabet, lexicon, merges_repeats, costs, ngrams)
        self._maker = WordMaker(alphabet, revises=revises, is_strict=lexicon.strict)
        self._codes = dict(zip(alphabet.texts, alphabet.codes, strict=True))

    def read(self, scores: Scores, line: InkLine, biases: Sequence[Bias] = ()) -> DecodedLine:
        """The line's ink gives the glyphs their boxes."""
        self._apply(scores, biases)
        transcript = self._decoder.decode(scores.values)
        if line.unit == "character" and not transcript.tokens:
            transcript = self._decoder.decode_likeliest(scores.values)
        words = self._maker.words(transcript, scores, line)
        mean_probability = (
            float(transcript.probabilities.sum()) / len(transcript.probabilities) if words else 0.0
        )
        return DecodedLine(words, mean_probability)

    def _apply(self, scores: Scores, biases: Sequence[Bias]) -> None:
        """The symbols trade probabilities with each other, and the blank keeps its own."""
        for (left, right), own in groupby(biases, lambda bias: bias[:2]):
            gains = {self._codes[bias.text]: bias.nats for bias in own}
            if all(len(code) == 1 for code in gains):
                first, last = map(int, scores.xs.searchsorted((left, right)) / scores.frame_width)
                frames, classes = scores.values[first : last + 1], [code[0] for code in gains]
                before = frames[:, classes]
                after = before + np.array(list(gains.values()), np.float32)
                frames[:, classes] = after + (before.max(axis=1) - after.max(axis=1))[:, None]
