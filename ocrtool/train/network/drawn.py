"""Training lines that are drawn as they are needed, from fonts and a text."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ocrtool.train.network.batches import Sample
from ocrtool.train.network.framing import in_any_framing
from ocrtool.train.render.fonts import Face
from ocrtool.train.render.lines import Habits, LineSetter
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.scanner import scanned
from ocrtool.train.render.text_sampler import TextSampler


@dataclass
class PrintedLines:
    faces: Sequence[Face]
    text: TextSampler
    crops: float = 0.2  # the share of the lines that are framed as crops

    habits = Habits()

    @cached_property
    def setter(self) -> LineSetter:
        return LineSetter(self.faces, self.habits)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.faces, self.text, self.crops)

    def sample(self, height: int, rng: Randomness) -> Sample | None:
        if not (line := self.setter.set(self.text.line(rng), rng)):
            return None
        return in_any_framing(scanned(line, rng), line.text, height, rng, self.crops)
