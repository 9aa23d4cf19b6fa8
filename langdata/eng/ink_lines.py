"""Lines of handwriting and old print, real and drawn, as they are cut from their pages."""

import random
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

import cv2
import numpy as np
from pen import Hand, Model
from web_fonts import web_faces

from ocrtool.engines.network.crops import prepare_crop
from ocrtool.support.arrays import Floats, Gray
from ocrtool.train.network.batches import Sample
from ocrtool.train.render import degradation
from ocrtool.train.render.degradation import floats
from ocrtool.train.render.fontlists import read_font_list
from ocrtool.train.render.fonts import Face
from ocrtool.train.render.glyph_cache import GlyphCache
from ocrtool.train.render.lines import Habits, LineSetter, SetLine
from ocrtool.train.render.randomness import Randomness

ROWS = 48  # of a line's ink, as it is worked on
_SUFFIXES = (".png", ".jpg", ".tif", ".webp")
_ASIDE = 25  # every so-manyth page is kept for testing


@dataclass(frozen=True)
class Ink:
    """A level line. `amounts` is (ROWS, width): about 0 for its paper and 1 for its strokes."""

    amounts: Floats
    text: str
    baseline: float = 0.7 * ROWS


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
        gray, text = read_line(rng.choices(self.paths, cum_weights=self._totals)[0])
        scale = ROWS / len(gray)
        gray = cv2.resize(gray, None, None, scale, scale, cv2.INTER_AREA)
        dark, paper = np.quantile(gray[::2, ::2], (0.01, 0.6))
        amounts = floats((paper - gray) / max(paper - dark, 20))
        rows = amounts.clip(0.3).sum(axis=1) - 0.3 * amounts.shape[1]
        return Ink(amounts, text, np.flatnonzero(rows >= 0.5 * rows.max() - 1e-3)[-1] + 1.0)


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


@dataclass(frozen=True)
class OnPaper:
    """A `Source`. It bends the lines, and adds their neighbours, rules and paper."""

    lines: Callable[[Randomness], Ink | None]
    is_written: bool = True

    def sample(self, height: int, rng: Randomness) -> Sample | None:
        if not (line := self.lines(rng)):
            return None
        ink = np.pad(line.amounts, ((ROWS // 4,), (ROWS // 6,)))
        if rng.happens(0.4):
            ink = _reweighted(ink, rng)
        if rng.happens(0.35):
            _add_neighbours(ink, line.amounts, self.is_written, rng)
        if rng.happens(0.3 if self.is_written else 0.03):
            _add_ruling(ink, line.baseline + ROWS // 4, len(line.text) < 12, rng)
        gray = _scanned(_bent(ink, 1 if self.is_written else 0.25, rng), rng)
        return Sample(prepare_crop(~gray if rng.happens(0.01) else gray, height).image, line.text)


def _reweighted(ink: Floats, rng: Randomness) -> Floats:
    """With thicker strokes, or thinner ones."""
    if rng.happens(0.5):
        return ink + rng.uniform(0.3, 1) * (degradation.thickened(ink, 2, 2) - ink)
    return floats(ink.clip(0) ** rng.uniform(1.2, 2))


def _add_neighbours(ink: Floats, own: Floats, is_written: bool, rng: Randomness) -> None:
    """The line itself, shifted, stands in for those above and below it."""
    for side in (-1, 1):
        if rng.happens(0.7):
            other = np.roll(own, rng.randrange(own.shape[1]), 1)
            drop = ROWS * (0.25 + side * rng.uniform(0.68 if is_written else 0.9, 1.05))
            matrix = np.array([[1.0, 0, ROWS // 6], [rng.gauss(0, 3) / own.shape[1], 1, drop]])
            np.maximum(ink, cv2.warpAffine(other, matrix, ink.shape[::-1]), out=ink)


def _add_ruling(ink: Floats, baseline: float, is_short: bool, rng: Randomness) -> None:
    """Ruled or squared paper, the dotted line of a form, or a box round an entry."""
    rows, columns = ink.shape
    rules, level = np.zeros(ink.shape, np.uint8), baseline + rng.uniform(-1, 5)
    kind = rng.choices(("line", "dots", "squares", "box"), (5, 2, 1.5, 3 * is_short))[0]
    pitch, drop = ROWS * (rng.uniform(0.3, 0.7) if kind == "squares" else 1), rng.gauss(0, 2)
    if kind == "box":
        x, y = rng.randint(2, ROWS // 6), rng.randint(6, ROWS // 4)
        cv2.rectangle(rules, (x, y), (columns - x, rows - y), (255,), rng.randint(1, 2))
    else:
        for y in np.arange(level % pitch, rows, pitch):
            ends = (0, round(16 * y)), (16 * columns, round(16 * (y + drop)))
            cv2.line(rules, *ends, (255,), 1, cv2.LINE_AA, 4)
    if kind == "squares":
        rules[:, rng.randrange(round(pitch)) :: round(pitch)] = 255
    elif kind == "dots":
        rules[:, np.arange(columns) % rng.randint(4, 9) > rng.randint(1, 2)] = 0
    np.maximum(
        ink, rules * np.float32(rng.uniform(0.15, 0.4 if kind == "squares" else 1) / 255), ink
    )


def _bent(ink: Floats, freedom: float, rng: Randomness) -> Floats:
    """Slanted, warped, a little askew, and cut closely or loosely."""
    top, bottom = (ROWS * rng.triangular(-0.07 * freedom, 0.2, 0) for _ in "ab")
    side, stretch = ROWS // 6 * rng.uniform(0.2, 1), rng.between(0.85, 1.2)
    ys = np.arange(ROWS // 4 - top, ROWS * 1.25 + bottom, dtype=np.float32)[:, None]
    xs = np.arange(ROWS // 6 - side, ink.shape[1] - ROWS // 6 + side, 1 / stretch, np.float32)[None]
    shape, strength = (ys.size, xs.size), freedom * rng.uniform(0, 1.3)
    across = rng.noise(shape, 5.0) * strength + (ys - len(ink) / 2) * rng.gauss(0, 0.15 * freedom)
    down = rng.noise(shape, 5.0) * (0.8 * strength) + rng.noise((1, xs.size), 40.0) * strength
    down += (xs / xs.size - 0.5) * rng.gauss(0, 2 + 2 * freedom)
    return floats(cv2.remap(ink, floats(across + xs), floats(down + ys), cv2.INTER_LINEAR))


def _scanned(ink: Floats, rng: Randomness) -> Gray:
    if rng.happens(0.1):
        return degradation.thresholded(ink, rng.uniform(0.4, 0.7), rng.uniform(0, 0.08), rng)
    if rng.happens(0.25):
        ink = degradation.sampled(ink, rng.uniform(0.5, 0.9), rng.uniform(0.3, 0.6))
    if rng.happens(0.3):
        ink = ink + rng.noise(ink.shape, rng.choice((1.2, 10.0))) * rng.uniform(0.01, 0.08)
    depth = rng.uniform(60, 220)
    noise, quality = depth * rng.between(0.01, 0.06), rng.randint(40, 90)
    return degradation.encoded(
        235 - depth * ink, noise * rng.happens(0.4), quality * rng.happens(0.15), rng
    )
