"""Reads lines with a network: prepare them, run it, decode its scores and place the words."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ocrtool.engines.network.alphabet import build_alphabet
from ocrtool.engines.network.decoding import Decoder
from ocrtool.engines.network.model import load_network_model
from ocrtool.engines.network.noise import without_noise
from ocrtool.engines.network.preparation import PreparedLine, inverted, prepare_line
from ocrtool.engines.network.words import WordMaker
from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharset import Unicharset
from ocrtool.language.charfilter import allowed_unichars
from ocrtool.language.lexicon import build_lexicon
from ocrtool.layout.textline import InkLine
from ocrtool.page import Word
from ocrtool.settings import Settings
from ocrtool.support.arrays import Floats
from ocrtool.support.threads import share_out

_BATCH_VALUES = 1 << 24  # in one layer's output for a batch; about 30 lines of a stock network


class Nudge(NamedTuple):
    """Evidence from elsewhere that a stretch of a line shows a certain symbol, or does not."""

    left: int
    right: int
    text: str
    nats: float


# From a page's lines and their words, to what should be weighed when some are read again.
Advisor = Callable[[Sequence[InkLine], Sequence[tuple[Word, ...]]], Mapping[int, Sequence[Nudge]]]


class _Reading(NamedTuple):
    words: tuple[Word, ...] = ()
    sureness: float = 0.0  # the mean chance of its symbols
    is_negative: bool = False


class NetworkEngine:
    """A `Engine`. What it reads does not depend on how lines are batched or shared out."""

    def __init__(
        self, model: TrainedData, settings: Settings, advisor: Advisor | None = None
    ) -> None:
        loaded = load_network_model(model)
        self._network, self._unicharset = loaded.network, loaded.unicharset
        self._settings, self._advisor, self._codes = settings, advisor, loaded.codes
        allowed = allowed_unichars(loaded.unicharset, settings.language)
        classes = loaded.network.geometry.classes
        alphabet = build_alphabet(
            loaded.unicharset, loaded.codes, allowed, classes, loaded.blank, model.source
        )
        lexicon = build_lexicon(model, loaded.unicharset, settings.language, "lstm-")
        self._decoder = Decoder(alphabet, lexicon, loaded.network.merges_repeats)
        frame_width = loaded.network.geometry.frame_width
        self._maker = WordMaker(alphabet, frame_width, revises=not lexicon.strict)
        self._drops_noise = settings.drops_noise

    @property
    def unicharset(self) -> Unicharset:
        return self._unicharset

    def read(self, lines: Sequence[InkLine]) -> list[tuple[Word, ...]]:
        # Lines of like length stay in step, so a batch is full until near its end.
        order = sorted(range(len(lines)), key=lambda index: -lines[index].ink.shape[1])
        readings = share_out(self._read_share, [lines[i] for i in order], self._settings.threads)
        by_index = dict(zip(order, readings, strict=True))
        words = [by_index[index].words for index in range(len(lines))]
        advice = self._advisor(lines, words) if self._advisor else {}
        advised = [index for index in advice if not by_index[index].is_negative]
        again = self._read_as_they_are(
            [lines[i] for i in advised], map(advice.__getitem__, advised)
        )
        for index, reading in zip(advised, again, strict=True):
            words[index] = reading.words
        return without_noise(words) if self._drops_noise else words

    def _read_share(self, lines: Sequence[InkLine]) -> list[_Reading]:
        readings = list(self._read_as_they_are(lines))
        options = self._settings.network
        negatives = {
            index: negative
            for index, reading in enumerate(readings)
            if options.invert and reading.sureness < options.invert_threshold
            if (negative := inverted(lines[index]))
        }
        retries = self._read_as_they_are(list(negatives.values()))
        for index, retry in zip(negatives, retries, strict=True):
            if retry.sureness > readings[index].sureness:
                readings[index] = retry._replace(is_negative=True)
        return readings

    def _read_as_they_are(
        self, lines: Sequence[InkLine], advice: Iterator[Sequence[Nudge]] | None = None
    ) -> Iterator[_Reading]:
        for batch in self._batches(lines):
            outputs = iter(self._network.run([prepared.image for _, prepared in batch if prepared]))
            for line, prepared in batch:
                nudges = next(advice) if advice else ()
                if prepared:
                    yield self._reading(
                        line, prepared, self._nudged(next(outputs), prepared, nudges)
                    )
                else:
                    yield _Reading()

    def _nudged(self, scores: Floats, prepared: PreparedLine, nudges: Sequence[Nudge]) -> Floats:
        """The symbols trade chances with each other, and the blank keeps its own."""
        width = self._network.geometry.frame_width or len(prepared.xs)
        for (left, right), own in groupby(nudges, lambda nudge: nudge[:2]):
            gains = {self._codes[self._unicharset.ids[nudge.text]]: nudge.nats for nudge in own}
            if all(len(code) == 1 for code in gains):
                first, last = np.searchsorted(prepared.xs, (left, right)) // width
                frames, classes = scores[first : last + 1], [code[0] for code in gains]
                before = frames[:, classes]
                after = before + np.array(list(gains.values()), np.float32)
                frames[:, classes] = after + (before.max(axis=1) - after.max(axis=1))[:, None]
        return scores

    def _reading(self, line: InkLine, prepared: PreparedLine, scores: Floats) -> _Reading:
        transcript = self._decoder.decode(scores)
        if line.unit == "character" and not transcript.tokens:
            transcript = self._decoder.decode_likeliest(scores)
        words = self._maker.words(transcript, prepared, line)
        sureness = float(transcript.chances.sum()) / len(transcript.chances) if words else 0.0
        return _Reading(words, sureness)

    def _batches(
        self, lines: Sequence[InkLine]
    ) -> Iterator[list[tuple[InkLine, PreparedLine | None]]]:
        geometry = self._network.geometry
        batch, columns = [], 0
        for line in lines:
            prepared = prepare_line(line, geometry.height)
            batch.append((line, prepared))
            columns += len(prepared.xs) if prepared else 0
            if columns * geometry.column_values >= _BATCH_VALUES:
                yield batch
                batch, columns = [], 0
        yield batch
