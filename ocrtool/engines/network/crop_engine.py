"""Reads pixels as they come, with the network for crops that a model may have beside its own."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

import cv2
import numpy as np

from ocrtool.engines.ctc.alphabet import SPACE
from ocrtool.engines.ctc.character import ranked_characters
from ocrtool.engines.ctc.reader import CtcReader, Reading
from ocrtool.engines.ctc.scores import Scores
from ocrtool.engines.interface import Engine
from ocrtool.engines.network.crops import (
    contrasting_gray,
    inner_height,
    is_light_on_dark,
    prepare_crop,
)
from ocrtool.engines.network.model import load_network_model
from ocrtool.engines.phrases import Phrase, PhraseEngine
from ocrtool.formats.traineddata import TrainedData
from ocrtool.language.lexicon import build_lexicon
from ocrtool.layout.crop import is_crop
from ocrtool.layout.textline import TextLine
from ocrtool.page import Box, Candidate, Glyph, Word
from ocrtool.settings import PageMode, Settings
from ocrtool.support.arrays import Bytes, Gray

Words = tuple[Word, ...]

# Mean chances of a reading's symbols
_SURE = 0.95  # no other view of the crop is tried
_UNSURE = 0.8  # its negative is tried too
_BREAK_EVEN = 0.7  # a longer reading is the better only above this

# Widening leaves room for a blank between double letters.
_STRETCH, _WIDE_STRETCH, _CHARACTER_STRETCHES = 1.1, 1.4, (0.85, 1.15)
_ANGLES, _ZOOM = (-25, -12, 12, 25), 0.9  # of the further views of a doubtful character
_CANDIDATES = 5  # of a lone character, unless more are asked for
_OTHER_LEAD = 30.0  # points of confidence by which another view of it must read better


class CropEngine(PhraseEngine):
    def __init__(self, model: TrainedData, settings: Settings) -> None:
        loaded = load_network_model(model)
        self._network, self._height = loaded.network, loaded.network.geometry.height
        self.characters = loaded.unicharset.characters
        self._alphabet = loaded.alphabet(settings.language, model.source)
        lexicon = build_lexicon(model, loaded.unicharset, settings.language, "lstm-")
        merges = loaded.network.merges_repeats
        self._reader = CtcReader(self._alphabet, lexicon, merges, revises=False)
        self._threads, self._silent = settings.threads, (loaded.blank, *loaded.codes[SPACE])
        self._candidates = max(settings.output.candidates, _CANDIDATES)

    def _read_share(self, phrases: Sequence[Phrase]) -> list[Words]:
        return list(map(self._read, phrases))

    def _read(self, phrase: Phrase) -> Words:
        picture = phrase._replace(length=0).picture(inner_height(self._height))
        gray = contrasting_gray(picture)
        gray = ~gray if is_light_on_dark(gray) else gray
        if phrase.line.unit == "character":
            return self._character(phrase, gray)
        first = self._reading(phrase, gray, _STRETCH)
        others = (self._reading(phrase, *view) for view in _views(picture, gray, first.sureness))
        return max([first, *others], key=_worth).words

    def _reading(self, phrase: Phrase, gray: Gray, stretch: float) -> Reading:
        image, xs = prepare_crop(gray, self._height, stretch)
        step = (phrase.right - phrase.left) / gray.shape[1]
        xs = (phrase.left + step * xs).clip(0, phrase.line.outline.width - 1)
        (values,) = self._network.run([image])
        scores = Scores(values, xs, len(xs) / len(values), step * self._height)
        return self._reader.read(scores, phrase.ink_under(scores, self._silent))

    def _character(self, phrase: Phrase, gray: Gray) -> Words:
        ranked = self._ranked([gray])
        needed = _plausibility(ranked) + _OTHER_LEAD
        for view in (~gray, _with_margin(gray), _with_margin(~gray)) if needed < 100 else ():
            if (plausibility := _plausibility(other := self._ranked([view]))) > needed:
                gray, ranked, needed = view, other, plausibility
        if 0 < _plausibility(ranked) < 100 * _SURE:
            ranked = self._ranked([gray, *(_turned(gray, angle) for angle in _ANGLES)])
        if not ranked:
            return ()
        ink = phrase.ink().ink
        left, top, width, height = cv2.boundingRect(ink if ink.any() else ~ink)
        (text, confidence), *others = ranked[: self._candidates]
        glyph = Glyph(text, Box(left, top, left + width, top + height), confidence, tuple(others))
        return (Word((glyph,), confidence),)

    def _ranked(self, views: Sequence[Gray]) -> list[Candidate]:
        images = [
            prepare_crop(v, self._height, s).image for v in views for s in _CHARACTER_STRETCHES
        ]
        return ranked_characters(self._network.run(images), self._alphabet)


def _views(picture: Bytes, gray: Gray, sureness: float) -> Iterator[tuple[Gray, float]]:
    """Other ways of looking at a crop that read with this sureness, each with its stretch."""
    if sureness < _SURE:
        yield gray, _WIDE_STRETCH
        if picture.ndim == 3 and not is_light_on_dark(lightest := picture.max(axis=2)):
            yield lightest, _STRETCH  # without a coloured stamp
    if sureness < _UNSURE:
        yield ~gray, _STRETCH


def _with_margin(gray: Gray) -> Gray:
    """A character that is cut tight may show more ink than paper."""
    return np.pad(gray, len(gray) // 6, constant_values=gray.max())


def _turned(gray: Gray, degrees: float) -> Gray:
    height, width = gray.shape
    matrix = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, _ZOOM)
    return np.asarray(
        cv2.warpAffine(gray, matrix, (width, height), borderMode=cv2.BORDER_REPLICATE), np.uint8
    )


def _worth(reading: Reading) -> float:
    return sum(len(word.glyphs) for word in reading.words) * (reading.sureness - _BREAK_EVEN)


def _plausibility(ranked: Sequence[Candidate]) -> float:
    """The paper within a letter looks like a mark."""
    return ranked[0].confidence * (1 if ranked[0].text.isalnum() else 0.5) if ranked else 0


class TwoNetworks(Engine):
    """Gives each line to the network for print or to that for crops, and loads no other."""

    reads_pixels = True

    def __init__(
        self, for_print: Callable[[], Engine], for_crops: TrainedData, settings: Settings
    ) -> None:
        self._engines = cache(for_print), cache(partial(CropEngine, for_crops, settings))
        is_short = settings.page_mode in (PageMode.SINGLE_WORD, PageMode.SINGLE_CHAR)
        self.characters = self._engines[is_short]().characters

    def read(self, lines: Sequence[TextLine]) -> list[Words]:
        kinds = list(map(is_crop, lines))
        readings = {
            kind: iter(
                self._engines[kind]().read(
                    [x for x, k in zip(lines, kinds, strict=True) if k == kind]
                )
            )
            for kind in set(kinds)
        }
        return [next(readings[kind]) for kind in kinds]
