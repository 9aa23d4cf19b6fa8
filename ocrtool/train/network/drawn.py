"""Training lines that are drawn as they are needed, from fonts and a text."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ocrtool.train.network.batches import Sample
from ocrtool.train.network.framing import as_crop, in_any_framing
from ocrtool.train.render import camera
from ocrtool.train.render.clutter import Pictures
from ocrtool.train.render.fonts import Face
from ocrtool.train.render.glyph_cache import SIZE
from ocrtool.train.render.lines import Habits, LineSetter
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.scanner import scanned
from ocrtool.train.render.screen import HINTED_SIZES, on_screen
from ocrtool.train.render.text_sampler import TextSampler


@dataclass
class PrintedLines:
    faces: Sequence[Face]
    text: TextSampler
    pictures: Pictures = Pictures()  # noqa: RUF009  (it is frozen)
    crops: float = 0.2  # the share of the lines that are framed as crops

    habits = Habits()

    @cached_property
    def setter(self) -> LineSetter:
        return LineSetter(self.faces, self.habits)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.faces, self.text, self.pictures, self.crops)

    def sample(self, height: int, rng: Randomness) -> Sample | None:
        if not (line := self.setter.set(self.text.line(rng), rng)):
            return None
        return in_any_framing(scanned(line, rng), line.text, height, rng, self.crops)


class ScreenLines(PrintedLines):
    habits = Habits(dots=0, emphasis=0.15, letterspacing=0.04, wear=0, cells=0)

    def sample(self, height: int, rng: Randomness) -> Sample | None:
        size = rng.choice(HINTED_SIZES) if rng.happens(0.35) else SIZE
        if not (line := self.setter.set(self.text.line(rng), rng, size)):
            return None
        shown = on_screen(line, self.pictures, rng)
        return in_any_framing(shown, line.text, height, rng, self.crops)


class SceneCrops(PrintedLines):
    """Each paragraph of the text is one sign. Some crops show one character, and some none."""

    habits = Habits(dots=0.012, emphasis=0.1, letterspacing=0.2, cells=0.002, widest_tracking=0.6)
    askew = False  # every sign is turned or bent far

    def sample(self, height: int, rng: Randomness) -> Sample | None:
        if rng.happens(0.05):
            return as_crop(camera.nothing_photographed(self.pictures, rng), "", height, rng)
        if not (line := self.setter.set(self.text.paragraph(rng), rng)):
            return None
        other = self.setter.set(self.text.paragraph(rng), rng) if rng.happens(0.4) else None
        return as_crop(
            camera.photographed(line, other, self.pictures, rng, self.askew), line.text, height, rng
        )
