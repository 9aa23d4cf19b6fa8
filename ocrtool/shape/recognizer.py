"""The classic engine (`--oem 0`), from text lines to words."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharset import Unicharset
from ocrtool.language.lexicon import TokenKind
from ocrtool.layout.textline import TextLine
from ocrtool.page import Box, Candidate, Glyph, Word
from ocrtool.settings import Settings
from ocrtool.shape import features
from ocrtool.shape.classifier import Classifier
from ocrtool.shape.language import Language, plain_text
from ocrtool.shape.lattice import Lattice
from ocrtool.shape.model import load_shape_model
from ocrtool.shape.passes import read_lattice
from ocrtool.shape.pieces import cut_into_pieces
from ocrtool.shape.search import Reading


class ShapeRecognizer:
    def __init__(self, model: TrainedData, settings: Settings) -> None:
        self._settings = settings.shape
        self.classifier = Classifier(load_shape_model(model), settings)
        self.language = Language(model, self.unicharset, settings)
        self._texts = [plain_text(unichar) for unichar in self.unicharset]

    @property
    def unicharset(self) -> Unicharset:
        return self.classifier.model.unicharset

    def read(self, lines: Sequence[TextLine]) -> list[tuple[Word, ...]]:
        if not lines:
            return []
        if all(line.unit == "character" for line in lines):
            return [self._read_character(line) for line in lines]
        words: list[list[Word]] = [[] for _ in lines]
        pieces = cut_into_pieces(lines, chopper=self._settings.chopper)
        if len(pieces):
            lattice = Lattice(pieces, self.classifier, joins=self._settings.associator)
            reading = read_lattice(lattice, self.language, self._settings)
            self._words(lattice, reading, words)
        return [tuple(line) for line in words]

    def _read_character(self, line: TextLine) -> tuple[Word, ...]:
        rows, columns = np.nonzero(line.ink)
        if not len(rows):
            return ()
        box = Box(int(columns.min()), int(rows.min()), int(columns.max()) + 1, int(rows.max()) + 1)
        choices = self.classifier.classify(
            features.extract([line.ink], box.bottom, box.height), on_line=False
        )
        best, *others = (
            Candidate(self._texts[unichar], max(100 - 100 * distance, 0))
            for unichar, distance in zip(
                choices.unichars[0].tolist(), choices.distances[0].tolist()
            )
            if unichar >= 0
        )
        return (Word((Glyph(best.text, box, best.confidence, tuple(others)),), best.confidence),)

    def _words(self, lattice: Lattice, reading: Reading, words: list[list[Word]]) -> None:
        spans = lattice.spans
        lines = lattice.pieces.lines[spans.first[reading.rows]].tolist()
        glyphs = [
            Glyph(self._texts[unichar], Box(*box), 100 - 100 * distance)
            for unichar, box, distance in zip(
                reading.unichars.tolist(),
                spans.boxes[reading.rows].tolist(),
                reading.distances.tolist(),
            )
        ]
        for start, end in pairwise(reading.word_starts.tolist()):
            part = tuple(glyphs[start:end])
            known = bool(reading.kinds[start] >= TokenKind.WORD)
            words[lines[start]].append(Word(part, min(g.confidence for g in part), True, known))
