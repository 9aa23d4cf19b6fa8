"""Reads pixels as they come, with the strong network that a model may have beside its own."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from ocrtool.engines.ctc.alphabet import SPACE
from ocrtool.engines.ctc.character import ranked_characters
from ocrtool.engines.ctc.decoding import Costs
from ocrtool.engines.ctc.reader import CtcReader, DecodedLine
from ocrtool.engines.ctc.scores import Scores
from ocrtool.engines.interface import Evident, Speck
from ocrtool.engines.network.crops import (
    PreparedCrop,
    inner_height,
    is_light_on_dark,
    prepare_crop,
)
from ocrtool.engines.network.model import load_network_model
from ocrtool.engines.phrases import Phrase, PhraseEngine
from ocrtool.formats.ngrams import ngrams_of
from ocrtool.formats.traineddata import TrainedData
from ocrtool.image.contrast import contrasting_gray
from ocrtool.language.lexicon import build_lexicon
from ocrtool.page import Box, Candidate, Word
from ocrtool.settings import Settings
from ocrtool.support.arrays import Floats, Gray

Words = tuple[Word, ...]

_SURE = 95.0  # the confidence at which no other view is tried
_SEVERAL = 3  # words, from which a line may be handwriting that its outline cuts into
_AT_ONCE = 12  # phrases
_STRETCH = 0.9  # of a crop's width
_CHARACTER_WIDTHS = (28, 38)  # columns, for a character as wide as it is high
# N-grams know several languages, so the dictionary, which knows one, has little say beside them.
_WITH_NGRAMS = Costs(unknown=0.7, unknown_character=0)
_ANGLES, _ZOOM = (-12, 12), 0.9  # of the further views of a doubtful character
# The probability of no character, from which a crop counts as empty. The network has seen empty
# cells, and the judge cannot tell them from a digit that looks like a letter outside the whitelist.
_BLANK = 0.35
_CANDIDATES = 5  # of a lone character, unless more are asked for


class StrongEngine(PhraseEngine):
    def __init__(self, model: TrainedData, settings: Settings) -> None:
        loaded = load_network_model(model)
        self._network, self._height = loaded.network, loaded.network.geometry.height
        self.characters = loaded.unicharset.characters
        self._alphabet = loaded.alphabet(settings.language, model.source)
        lexicon = build_lexicon(model, loaded.unicharset, settings.language, "lstm-")
        ngrams = ngrams_of(model) if settings.language.system_words else None
        merges, costs = loaded.network.merges_repeats, None if ngrams is None else _WITH_NGRAMS
        self._reader = CtcReader(self._alphabet, lexicon, merges, costs, ngrams, revises=False)
        self._threads, self._silent = settings.threads, (loaded.blank, *loaded.codes[SPACE])
        self._candidates = max(settings.output.candidates, _CANDIDATES)

    def _read_share(self, phrases: Sequence[Phrase]) -> list[Words]:
        if phrases and phrases[0].line.unit == "character":
            return [self._character(phrase, self._gray(phrase)) for phrase in phrases]
        found = list(self._read(phrases))
        unsure = [
            index
            for index, (phrase, (words, mean_probability)) in enumerate(
                zip(phrases, found, strict=True)
            )
            if not phrase.line.ink and len(words) >= _SEVERAL and 100 * mean_probability < _SURE
        ]
        for index, other in zip(
            unsure, self._read([phrases[i].loosened() for i in unsure]), strict=True
        ):
            found[index] = max(found[index], other, key=lambda reading: reading.mean_probability)
        return [reading.words for reading in found]

    def _gray(self, phrase: Phrase) -> Gray:
        gray = contrasting_gray(phrase.picture(inner_height(self._height)))
        return ~gray if is_light_on_dark(gray) else gray

    def _read(self, phrases: Sequence[Phrase]) -> Iterator[DecodedLine]:
        for first in range(0, len(phrases), _AT_ONCE):
            grays = list(map(self._gray, batch := phrases[first : first + _AT_ONCE]))
            crops = [prepare_crop(gray, self._height, _STRETCH) for gray in grays]
            outputs = self._network.run([crop.image for crop in crops])
            yield from map(self._decoded, batch, grays, crops, outputs)

    def _decoded(
        self, phrase: Phrase, gray: Gray, crop: PreparedCrop, values: Floats
    ) -> DecodedLine:
        step = (phrase.right - phrase.left) / gray.shape[1]
        xs = (phrase.left + step * crop.xs).clip(0, phrase.line.outline.width - 1)
        scores = Scores(values, xs, len(xs) / len(values), step * self._height)
        return self._reader.read(scores, phrase.ink_under(scores, self._silent))

    def _character(self, phrase: Phrase, gray: Gray) -> Words:
        ranked, nothing = self._ranked([gray])
        if not ranked or ranked[0].confidence < _SURE:
            views = [view for own in (gray, ~gray) for view in (own, _with_margin(own))]
            ranked, nothing = self._ranked([*views, *(_turned(gray, angle) for angle in _ANGLES)])
        if not ranked:
            return ()
        ink = phrase.ink().ink
        left, top, width, height = cv2.boundingRect(ink if ink.any() else ~ink)
        (text, confidence), *others = ranked[: self._candidates]
        kind = Evident if nothing < _BLANK else Speck
        glyph = kind(text, Box(left, top, left + width, top + height), confidence, tuple(others))
        return (Word((glyph,), confidence),)

    def _ranked(self, views: Sequence[Gray]) -> tuple[list[Candidate], float]:
        stretches = [width / self._height for width in _CHARACTER_WIDTHS]
        images = [prepare_crop(v, self._height, s).image for v in views for s in stretches]
        return ranked_characters(self._network.run(images), self._alphabet)


def _with_margin(gray: Gray) -> Gray:
    """A character that is cut tight may show more ink than paper."""
    return np.pad(gray, len(gray) // 8, constant_values=int(np.quantile(gray, 0.75)))


def _turned(gray: Gray, degrees: float) -> Gray:
    height, width = gray.shape
    matrix = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, _ZOOM)
    return np.asarray(
        cv2.warpAffine(gray, matrix, (width, height), borderMode=cv2.BORDER_REPLICATE), np.uint8
    )
