"""Reads lines with a network: prepare, run, decode, place."""

from collections.abc import Iterator, Sequence

import numpy as np

from ocrtool.arrays import Floats
from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharset import Unicharset
from ocrtool.language.charfilter import allowed_unichars
from ocrtool.language.lexicon import build_lexicon
from ocrtool.layout.textline import TextLine
from ocrtool.network.alphabet import build_alphabet
from ocrtool.network.decoding import Decoder
from ocrtool.network.model import load_network_model
from ocrtool.network.preparation import prepare_line
from ocrtool.network.words import place_words
from ocrtool.page import Word
from ocrtool.settings import Settings


class NetworkRecognizer:
    def __init__(self, model: TrainedData, settings: Settings) -> None:
        loaded = load_network_model(model)
        self._network, self._unicharset = loaded.network, loaded.unicharset
        self._settings = settings
        allowed = allowed_unichars(loaded.unicharset, settings.language)
        classes = loaded.network.geometry.classes
        self.alphabet = alphabet = build_alphabet(
            loaded.unicharset, loaded.codes, allowed, classes, loaded.blank, model.source
        )
        self.lexicon = lexicon = build_lexicon(model, loaded.unicharset, settings.language, "lstm-")
        self._decoder = Decoder(alphabet, lexicon, loaded.network.merges_repeats)

    @property
    def unicharset(self) -> Unicharset:
        return self._unicharset

    def read(self, lines: Sequence[TextLine]) -> list[tuple[Word, ...]]:
        geometry = self._network.geometry
        prepared = [prepare_line(line, geometry.height) for line in lines]
        scores = iter(self._network.run([p.image for p in prepared if p]))
        return [
            place_words(self._decoder.decode(next(scores)), line, p, geometry.frame_width) if p else ()
            for line, p in zip(lines, prepared, strict=True)
        ]
