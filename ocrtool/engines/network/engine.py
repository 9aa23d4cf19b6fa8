"""Reads lines with a network in Tesseract's format: prepare them, run it, decode its scores."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from ocrtool.engines.ctc.reader import Bias, CtcReader, DecodedLine
from ocrtool.engines.ctc.scores import Scores
from ocrtool.engines.interface import Engine, Rereader
from ocrtool.engines.network.model import load_network_model
from ocrtool.engines.network.preparation import Framing, PreparedLine, inverted, prepare_line
from ocrtool.engines.phrases import Phrase
from ocrtool.formats.traineddata import TrainedData
from ocrtool.language.lexicon import build_lexicon
from ocrtool.layout.ink.binarize import ink_of
from ocrtool.layout.textline import InkLine, TextLine
from ocrtool.page import Word
from ocrtool.settings import Settings
from ocrtool.support.threads import share_out

_BATCH_VALUES = 1 << 24  # in one layer's output for a batch; about 30 lines of a stock network
_SECOND_VIEW = Framing(stretch=1.3, blur=1.7)  # wider and softer

# From a page's lines and their words, to what should be weighed when some are read again.
Advisor = Callable[[Sequence[InkLine], Sequence[tuple[Word, ...]]], Mapping[int, Sequence[Bias]]]


class NetworkEngine(Engine):
    """What it reads does not depend on how lines are batched or shared out."""

    def __init__(
        self,
        model: TrainedData,
        settings: Settings,
        advisor: Advisor | None = None,
        reads_twice: bool = False,
    ) -> None:
        """Tesseract's own networks lose as much as they gain if one `reads_twice`."""
        loaded = load_network_model(model)
        self._network, self._settings, self._advisor = loaded.network, settings, advisor
        self.characters = loaded.unicharset.characters
        alphabet = loaded.alphabet(settings.language, model.source)
        lexicon = build_lexicon(model, loaded.unicharset, settings.language, "lstm-")
        self._reader = CtcReader(alphabet, lexicon, loaded.network.merges_repeats)
        self.rereaders = (Rereader(self._read_again, from_pixels=False),) * reads_twice

    def read(self, lines: Sequence[TextLine]) -> list[tuple[Word, ...]]:
        inked = list(map(ink_of, lines))
        # Lines of like length stay in step, so a batch is full until near its end.
        order = sorted(inked, key=lambda line: -line.ink.shape[1])
        shares = share_out(self._read_either_way, order, self._settings.threads)
        found = dict(zip(order, shares, strict=True))
        words = [found[line][0].words for line in inked]
        advice = self._advisor(inked, words) if self._advisor else {}
        advised = [index for index in advice if not found[inked[index]][1]]
        again = self._read([inked[index] for index in advised], map(advice.__getitem__, advised))
        for index, reading in zip(advised, again, strict=True):
            words[index] = reading.words
        return words

    def _read_again(self, phrases: Sequence[Phrase]) -> list[tuple[Word, ...]]:
        """Seen another way, worn print is misread in other places."""

        def read(lines: Sequence[InkLine]) -> list[tuple[Word, ...]]:
            return [reading.words for reading in self._read(lines, None, _SECOND_VIEW)]

        return share_out(read, [phrase.ink() for phrase in phrases], self._settings.threads)

    def _read_either_way(self, lines: Sequence[InkLine]) -> list[tuple[DecodedLine, bool]]:
        """Each reading, and whether it is that of the line's negative."""
        readings = [(reading, False) for reading in self._read(lines)]
        options = self._settings.network
        negatives = {
            index: negative
            for index, (reading, _) in enumerate(readings)
            if options.invert and reading.mean_probability < options.invert_threshold
            if (negative := inverted(lines[index]))
        }
        for index, retry in zip(negatives, self._read(list(negatives.values())), strict=True):
            if retry.mean_probability > readings[index][0].mean_probability:
                readings[index] = retry, True
        return readings

    def _read(
        self,
        lines: Sequence[InkLine],
        advice: Iterator[Sequence[Bias]] | None = None,
        framing: Framing | None = None,
    ) -> Iterator[DecodedLine]:
        for line, scores in zip(lines, self._scores(lines, framing), strict=True):
            biases = next(advice) if advice else ()
            yield self._reader.read(scores, line, biases) if scores else DecodedLine()

    def _scores(self, lines: Sequence[InkLine], framing: Framing | None) -> Iterator[Scores | None]:
        """None for a line without ink."""
        width = self._network.geometry.frame_width
        for batch in self._batches(lines, framing):
            outputs = iter(self._network.run([line.image for line in batch if line]))
            for line in batch:
                yield line and Scores(next(outputs), line.xs, width or len(line.xs), line.height)

    def _batches(
        self, lines: Sequence[InkLine], framing: Framing | None
    ) -> Iterator[list[PreparedLine | None]]:
        geometry = self._network.geometry
        batch, columns = [], 0
        for line in lines:
            batch.append(prepared := prepare_line(line, geometry.height, framing))
            columns += len(prepared.xs) if prepared else 0
            if columns * geometry.column_values >= _BATCH_VALUES:
                yield batch
                batch, columns = [], 0
        yield batch
