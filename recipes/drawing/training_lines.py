"""Training lines for the bundled networks that look like screenshots and photographed signs."""

from dataclasses import dataclass

from drawing import camera
from drawing.backgrounds import Pictures
from drawing.screen import HINTED_SIZES, on_screen
from ocrtool.train.network.batches import Sample
from ocrtool.train.network.drawn import PrintedLines
from ocrtool.train.network.framing import as_crop, in_any_framing
from ocrtool.train.render.glyph_cache import SIZE
from ocrtool.train.render.lines import Habits
from ocrtool.train.render.randomness import Randomness


@dataclass
class _WithPictures(PrintedLines):
    pictures: Pictures = Pictures()  # noqa: RUF009  (it is frozen)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.faces, self.text, self.crops, self.pictures)


class ScreenLines(_WithPictures):
    habits = Habits(dots=0, emphasis=0.15, letterspacing=0.04, wear=0, cells=0)

    def sample(self, height: int, rng: Randomness) -> Sample | None:
        size = rng.choice(HINTED_SIZES) if rng.happens(0.35) else SIZE
        if not (line := self.setter.set(self.text.line(rng), rng, size)):
            return None
        shown = on_screen(line, self.pictures, rng)
        return in_any_framing(shown, line.text, height, rng, self.crops)


class SceneCrops(_WithPictures):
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
