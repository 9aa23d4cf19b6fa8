"""The classic engine for a model of syllables, from text lines to words."""

from collections.abc import Iterator, Sequence

import numpy as np

from ocrtool.engines.classic.syllabic.bands import Band, Strip, band_of_capitals, find_band
from ocrtool.engines.classic.syllabic.classifier import CHOICES, STRICT_CHOICES, Classifier
from ocrtool.engines.classic.syllabic.costs import COSTS
from ocrtool.engines.classic.syllabic.cuts import cut_strip
from ocrtool.engines.classic.syllabic.lattice import Lattice, LinePath
from ocrtool.engines.classic.syllabic.results import words_of
from ocrtool.engines.classic.syllabic.search import Language
from ocrtool.engines.classic.syllabic.symbols import Group
from ocrtool.engines.interface import Engine
from ocrtool.formats.syllables import Setting, load_syllables
from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharset import parse_unicharset
from ocrtool.language.charfilter import allowed_unichars
from ocrtool.layout.boxes import weighted_median
from ocrtool.layout.ink.binarize import ink_of
from ocrtool.layout.textline import InkLine, TextLine
from ocrtool.page import Word
from ocrtool.settings import Settings

# Misfits; see `costs`.
_SETTLED = 0.4  # up to this, a glyph is not chopped
_POOR = 0.15  # above the page's, for a line to be read again
_LEAST_GAIN = 0.03  # that another band must bring
_NOISE, _NOISE_EXCESS = 1.45, 0.8  # a blot is past the one, and past the page's by the other

_LIKE_HEIGHTS = 0.08
_LEAST_BAND = 4.0  # pixels
_LONGEST_LINE = 1300  # bands


class SyllabicEngine(Engine):
    def __init__(self, model: TrainedData, settings: Settings) -> None:
        unicharset = parse_unicharset(model.text("unicharset"), model.place("unicharset"))
        shapes, ngrams = load_syllables(model, len(unicharset))
        self._setting, self._settings = shapes.setting, settings
        self.characters = unicharset.characters
        self.reads_columns = shapes.setting == Setting.SQUARE
        self._allowed = allowed_unichars(unicharset, settings.language)
        self._language = Language(model, unicharset, ngrams, COSTS[shapes.setting], settings)
        choices = STRICT_CHOICES if settings.language.strict else CHOICES
        choices = max(choices, settings.output.candidates)
        self._classifier = Classifier(shapes, self._language.texts, self._allowed, choices)

    def read(self, lines: Sequence[TextLine]) -> list[tuple[Word, ...]]:
        inked = [line for line in lines if ink_of(line).ink.any()]
        if not inked:
            return [() for _ in lines]
        bands = [find_band(ink_of(line).ink, self._setting) for line in inked]
        readings = list(map(self._read_in, inked, bands))
        lengths = np.array([len(reading.spans) + 1 for reading in readings])
        height = weighted_median(np.array([band.height for band in bands]), lengths)
        misfit = weighted_median(np.array([reading.mean_misfit for reading in readings]), lengths)
        for index, line in enumerate(inked):
            for band in self._other_bands(ink_of(line), readings[index], height, misfit):
                other = self._read_in(line, band)
                if other.mean_misfit < readings[index].mean_misfit - _LEAST_GAIN:
                    readings[index] = other
        noise = np.inf if self._settings.language.narrowed else max(_NOISE, misfit + _NOISE_EXCESS)
        words = {
            line: words_of(reading, reading.blots(noise), self._language, self._allowed, line.unit)
            for line, reading in zip(inked, readings, strict=True)
        }
        return [words.get(line, ()) for line in lines]

    def _other_bands(
        self, line: InkLine, reading: LinePath, usual_height: float, usual_misfit: float
    ) -> Iterator[Band]:
        """A line with few syllables, or with a piece of a picture in it, shows its band badly."""
        band = reading.lattice.strip.band
        is_syllable = self._language.groups[reading.unichars] == Group.SYLLABLE
        lengths = reading.lattice.lengths[reading.spans]
        is_sparse = is_syllable.sum() <= 2 or 2 * lengths[is_syllable].sum() < lengths.sum()
        if is_sparse:
            yield band_of_capitals(line.baseline, line.ascent, self._setting)
        is_poor = is_sparse or reading.mean_misfit > usual_misfit + _POOR
        if is_poor and abs(np.log(band.height / usual_height)) > _LIKE_HEIGHTS:
            yield band.resized(usual_height, self._setting)
        width = int(np.count_nonzero(line.ink.any(axis=0)))
        if self.reads_columns and is_sparse and len(reading.spans) <= 3 and width > band.height:
            yield band.resized(width, self._setting)  # it may be one flat character, such as `二`

    def _read_in(self, line: TextLine, band: Band) -> LinePath:
        band = Band(band.tops, max(band.height, _LEAST_BAND, len(band.tops) / _LONGEST_LINE))
        strip = Strip.of(np.invert(ink_of(line).gray), band, self._setting)
        if self._setting == Setting.HANGING:
            strip = strip.unslanted()
        vertical = line.vertical and self.reads_columns
        pieces = cut_strip(strip, chopper=self._settings.classic.chopper)
        if line.unit == "character":
            pieces = pieces.as_one()
        lattice = Lattice(strip, pieces, self._classifier.choices, vertical)
        lattice.classify(~lattice.needs_chop, self._classifier)
        reading = lattice.read(self._language)
        lattice.measure_pitch(reading, self._language)
        doubtful = lattice.touching_doubts(reading, _SETTLED)
        lattice.classify(doubtful & ~lattice.known, self._classifier)
        return lattice.read(self._language)
