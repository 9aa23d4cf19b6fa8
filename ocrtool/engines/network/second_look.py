"""Doubtful words are read again, a little wider and softer, and the surer reading stays.

Tesseract's own networks gain nothing by it.
"""

from collections.abc import Sequence
from dataclasses import replace

from ocrtool.engines.combination import merged
from ocrtool.engines.interface import Engine
from ocrtool.engines.network.accents import in_page_alphabet
from ocrtool.engines.network.engine import NetworkEngine
from ocrtool.engines.network.preparation import Framing
from ocrtool.engines.phrases import Phrase
from ocrtool.layout.ink.binarize import ink_of
from ocrtool.layout.textline import TextLine
from ocrtool.page import Word

Words = tuple[Word, ...]

_DOUBTFUL = 80.0  # a word's confidence
_CONTEXT = 2  # words on each side
_FRAMING = Framing(stretch=1.2, blur=1.7)


class SecondLook(Engine):
    def __init__(self, engine: NetworkEngine) -> None:
        self._first, self._second = engine, engine.reframed(_FRAMING)
        self.characters = engine.characters

    def read(self, lines: Sequence[TextLine]) -> list[Words]:
        readings = self._first.read(lines)
        spans = {index: span for index, words in enumerate(readings) if (span := _doubted(words))}
        parts = [_only(lines[index], readings[index][span]) for index, span in spans.items()]
        for (index, span), again in zip(spans.items(), self._second.read(parts), strict=True):
            words = readings[index]
            best = merged([words[span], again], ink_of(lines[index]))
            readings[index] = (*words[: span.start], *best, *words[span.stop :])
        return in_page_alphabet(readings)


def _doubted(words: Words) -> slice | None:
    places = [place for place, word in enumerate(words) if word.confidence < _DOUBTFUL]
    return slice(max(places[0] - _CONTEXT, 0), places[-1] + 1 + _CONTEXT) if places else None


def _only(line: TextLine, words: Words) -> TextLine:
    """The line with no ink but that of these words."""
    return replace(line, ink=Phrase(line, words[0].box.left, words[-1].box.right).ink())
