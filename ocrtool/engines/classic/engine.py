"""The classic engine (`--oem 0`), from text lines to words."""

from collections.abc import Sequence
from functools import cached_property

from ocrtool.engines.classic.case import settle_case
from ocrtool.engines.classic.character import CharacterReader
from ocrtool.engines.classic.classifier import Classifier
from ocrtool.engines.classic.handwriting import read_row
from ocrtool.engines.classic.language import Language
from ocrtool.engines.classic.lattice import Lattice
from ocrtool.engines.classic.model import load_classic_model
from ocrtool.engines.classic.passes import read_lattice
from ocrtool.engines.classic.pieces import cut_into_pieces
from ocrtool.engines.classic.results import words_by_line
from ocrtool.engines.classic.search import BestPath
from ocrtool.engines.interface import Engine
from ocrtool.formats.syllables import holds_syllables
from ocrtool.formats.traineddata import TrainedData
from ocrtool.layout.ink.binarize import ink_of
from ocrtool.layout.textline import InkLine, TextLine
from ocrtool.page import Word
from ocrtool.settings import Settings


def classic_engine(model: TrainedData, settings: Settings) -> Engine:
    """The model says whether it is read by syllables. Its templates can always be matched."""
    if settings.classic.discriminant and holds_syllables(model):
        from ocrtool.engines.classic.syllabic.engine import SyllabicEngine

        return SyllabicEngine(model, settings)
    return ClassicEngine(model, settings)


class ClassicEngine(Engine):
    def __init__(self, model: TrainedData, settings: Settings) -> None:
        self._settings = settings
        self.classifier = Classifier(load_classic_model(model), settings)
        self.language = Language(model, self.classifier, settings)
        self.characters = self.classifier.model.unicharset.characters
        self.needs_detail = bool(self.classifier.model.committee)  # a pen's strokes are thin
        # Only the search for print knows words and patterns.
        hints = settings.language.user_words or settings.language.user_patterns
        self._reads_rows = bool(self.classifier.panel) and not (self.language.has_words or hints)

    @cached_property
    def _lone(self) -> CharacterReader:
        return CharacterReader(self.classifier, self.language.texts, self._settings)

    def read(self, lines: Sequence[TextLine]) -> list[tuple[Word, ...]]:
        inked = list(map(ink_of, lines))
        if all(line.unit == "character" for line in inked):
            return list(map(self._lone.read, inked, (line.image for line in lines)))
        if not self._reads_rows:
            return self._read_print(inked)
        rows = (read_row(line, self.classifier, self._lone) for line in inked)
        return [
            self._read_print([line])[0] if words is None else words
            for line, words in zip(inked, rows, strict=True)
        ]

    def _read_print(self, lines: Sequence[InkLine]) -> list[tuple[Word, ...]]:
        if searched := self.search(lines):
            return words_by_line(*searched, self.language, len(lines))
        return [() for _ in lines]

    def search(self, lines: Sequence[InkLine]) -> tuple[Lattice, BestPath] | None:
        """All that was tried on these lines, and what was chosen; None if they have no ink."""
        lines = settle_case(lines, self.classifier, self.language)
        pieces = cut_into_pieces(lines, chopper=self._settings.classic.chopper)
        if not len(pieces):
            return None
        lattice = Lattice(
            pieces,
            self.classifier,
            self.language.shape_trust,
            joins=self._settings.classic.associator,
        )
        return lattice, read_lattice(lattice, self.language, self._settings.classic)
