"""Lines of handwriting and old print, real and drawn, for `OnPaper`."""

import random
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

import cv2
import numpy as np
from drawing.pen import Hand, Model
from web_fonts import web_faces

from ocrtool.support.arrays import Gray
from ocrtool.train.network.on_paper import ROWS, Ink
from ocrtool.train.render import degradation
from ocrtool.train.render.degradation import floats
from ocrtool.train.render.fontlists import read_font_list
from ocrtool.train.render.fonts import Face
from ocrtool.train.render.glyph_cache import GlyphCache
from ocrtool.train.render.lines import Habits, LineSetter, SetLine
from ocrtool.train.render.randomness import Randomness

_SUFFIXES = (".png", ".jpg", ".tif", ".webp")
_ASIDE = 25  # every so-manyth page is kept for testing


class RealLines:
    """Images with `.gt.txt` files, named SOURCE_GROUP_PAGE_LINE. A group is a writer or a book, and
    is drawn on in proportion to the square root of its size."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.paths = paths
        groups = [tuple(path.name.split("_")[:2]) for path in paths]
        sizes = Counter(groups)
        self._totals = list(accumulate(sizes[group] ** -0.5 for group in groups))

    @staticmethod
    def within(folder: Path, prefix: str) -> tuple["RealLines", "RealLines"]:
        """Those to learn from and those set aside, of the subfolders that begin with `prefix`."""
        paths = sorted(p for p in folder.glob(f"{prefix}*/**/*") if p.suffix in _SUFFIXES)
        aside = {p for p in paths if not random.Random(p.name.rpartition("_")[0]).randrange(_ASIDE)}
        return RealLines([p for p in paths if p not in aside]), RealLines(sorted(aside))

    def __call__(self, rng: Randomness) -> Ink:
        return Ink.of(*read_line(rng.choices(self.paths, cum_weights=self._totals)[0]))


def read_line(path: Path) -> tuple[Gray, str]:
    text = path.with_suffix(".gt.txt").read_text("utf-8").replace("ſ", "s")
    return cv2.imread(str(path), cv2.IMREAD_GRAYSCALE), " ".join(text.split())


def hand_faces(folder: Path) -> list[Face]:
    web = (
        face for face in web_faces(folder / "web_fonts", "hand") if "400-normal" in face.path.name
    )
    return [*read_font_list(Path(__file__).with_name("hand_fonts.txt")), *web]


@dataclass(frozen=True)
class DrawnHands:
    models: Sequence[Model]
    setter: LineSetter  # of the same fonts, which keeps their thick and thin strokes
    text: Callable[[Randomness], str]

    @staticmethod
    def of(faces: Sequence[Face], text: Callable[[Randomness], str]) -> "DrawnHands":
        models = [Model(face) for face in faces if not GlyphCache(face).has_only_capitals]
        habits = Habits(dots=0, emphasis=0, letterspacing=0, wear=0.8, cells=0.01)
        return DrawnHands(models, LineSetter(faces, habits), text)

    def __call__(self, rng: Randomness) -> Ink | None:
        text = self.text(rng)
        if rng.happens(0.75):
            return (line := Hand(self.models, rng).write(text)) and _cut_out(line, rng)
        return (line := self.setter.set(text, rng)) and _cut_out(line, rng)


def _cut_out(line: SetLine, rng: Randomness) -> Ink | None:
    left, top, width, height = cv2.boundingRect(line.coverage)
    top, bottom = min(top, round(line.baseline - line.proportions.x_height)), top + height
    if not width or (height := max(bottom, round(line.baseline)) - top) < 4:
        return None
    above, below, side = (round(height * rng.uniform(0, 0.2)) for _ in range(3))
    own = line.coverage[max(top, 0) : top + height, left : left + width]
    ink = np.pad(degradation.as_ink(own), ((above, below), (side, side)))
    scale = ROWS / len(ink)
    ink = floats(cv2.resize(ink, (max(round(ink.shape[1] * scale), 4), ROWS), None, 0, 0, 3))
    ink *= (1 - rng.uniform(0, 0.25) * (1 + rng.noise(ink.shape, 3.0))).clip(0.15, 1)  # pressure
    return Ink(ink / max(ink.max(), 0.1), line.text, (line.baseline - top + above) * scale)
