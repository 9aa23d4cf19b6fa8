"""What `train_model` needs of an engine, and the classic engine's side of that."""

from collections.abc import Sequence
from typing import Protocol

from ocrtool.engines.classic.classifier import Classifier
from ocrtool.engines.classic.model import load_classic_model
from ocrtool.formats.inttemp import Font
from ocrtool.formats.tr import Sample
from ocrtool.formats.traineddata import Components, TrainedData
from ocrtool.settings import Settings
from ocrtool.train.classic.components import train_classic
from ocrtool.train.classic.extension import Base


class Trainer(Protocol):
    """Holds all the labelled glyphs; each call picks some by their places."""

    def train(self, places: Sequence[int]) -> Components: ...

    def read(self, model: Components, places: Sequence[int]) -> list[str]:
        """The label that `model` gives each glyph; empty where it gives none."""
        ...


class ClassicTrainer:
    def __init__(
        self,
        samples: Sequence[Sample],
        extras: Sequence[Sample],
        fonts: Sequence[Font],
        base: Base | None,
        max_configs: int,
    ) -> None:
        """`extras` are trained every time, and never tested."""
        self._extras = extras
        self._samples, self._fonts, self._max_configs = samples, fonts, max_configs
        self._train = base.extended if base else train_classic

    def train(self, places: Sequence[int]) -> Components:
        chosen = [*(self._samples[place] for place in places), *self._extras]
        return self._train(chosen, self._fonts, self._max_configs)

    def read(self, model: Components, places: Sequence[int]) -> list[str]:
        shapes = load_classic_model(TrainedData(model))
        choices = Classifier(shapes, Settings()).classify(
            [self._samples[i].features for i in places]
        )
        best = choices.unichars[:, 0].tolist()
        return [shapes.unicharset[unichar].text if unichar >= 0 else "" for unichar in best]
