"""The classic engine for a model of syllables, from text lines to words."""

from collections.abc import Sequence

import numpy as np

from ocrtool.formats.syllables import Setting, load_syllables
from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharset import parse_unicharset
from ocrtool.language.charfilter import allowed_unichars
from ocrtool.layout.textline import TextLine
from ocrtool.page import Word
from ocrtool.settings import Settings
from ocrtool.shape.syllabic.bands import Band, Strip, band_of_capitals, find_band
from ocrtool.shape.syllabic.classifier import CHOICES, STRICT_CHOICES, Classifier
from ocrtool.shape.syllabic.costs import COSTS
from ocrtool.shape.syllabic.lattice import Lattice, Reading
from ocrtool.shape.syllabic.results import words_of
from ocrtool.shape.syllabic.search import Language
from ocrtool.shape.syllabic.symbols import Group

_SETTLED = 0.3  # the misfit up to which a glyph is not chopped
_LEAST_BAND = 4.0  # pixels


class SyllabicRecognizer:
    def __init__(self, model: TrainedData, settings: Settings) -> None:
        unicharset = parse_unicharset(model.text("unicharset"), model.place("unicharset"))
        shapes, ngrams = load_syllables(model, len(unicharset))
        self.unicharset, self._setting, self._settings = unicharset, shapes.setting, settings
        self.reads_columns = shapes.setting == Setting.SQUARE
        self._allowed = allowed_unichars(unicharset, settings.language)
        self._language = Language(model, unicharset, ngrams, COSTS[shapes.setting], settings)
        choices = STRICT_CHOICES if settings.language.strict else CHOICES
        square = self._language.groups == Group.SYLLABLE
        self._classifier = Classifier(shapes, self._allowed, square, choices)

    def read(self, lines: Sequence[TextLine]) -> list[tuple[Word, ...]]:
        return [
            words_of(*self._read_line(line), self._language, self._allowed)
            if line.ink.any()
            else ()
            for line in lines
        ]

    def _read_line(self, line: TextLine) -> tuple[Lattice, Reading]:
        """A line with few syllables or none shows no band, so its capitals are asked as well."""
        lattice, reading = first = self._read_in(line, find_band(line.ink, self._setting))
        syllables = self._language.groups[reading.unichars] == Group.SYLLABLE
        lengths = lattice.lengths[reading.spans]
        if 2 * lengths[syllables].sum() > lengths.sum() and syllables.sum() > 2:
            return first
        second = self._read_in(line, band_of_capitals(line.baseline, line.ascent, self._setting))
        return min(first, second, key=lambda tried: tried[0].mean_misfit(tried[1]))

    def _read_in(self, line: TextLine, band: Band) -> tuple[Lattice, Reading]:
        band = Band(band.tops, max(band.height, _LEAST_BAND))
        strip = Strip.of(np.invert(line.gray), band, self._setting)
        vertical = line.vertical and self.reads_columns
        lattice = Lattice(strip, self._settings.shape, self._classifier.choices, vertical)
        lattice.classify(~lattice.needs_chop, self._classifier)
        reading = lattice.read(self._language)
        lattice.measure_pitch(reading, self._language)
        doubtful = lattice.touching_doubts(reading, _SETTLED)
        lattice.classify(doubtful & ~lattice.known, self._classifier)
        return lattice, lattice.read(self._language)
