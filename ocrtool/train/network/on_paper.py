"""Lines of handwriting or old print, varied as they might be cut from other pages."""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

from ocrtool.engines.network.crops import prepare_crop
from ocrtool.support.arrays import Floats, Gray
from ocrtool.train.network.batches import Sample
from ocrtool.train.render import degradation
from ocrtool.train.render.degradation import floats
from ocrtool.train.render.randomness import Randomness

ROWS = 48  # of a line's ink, as it is worked on


@dataclass(frozen=True)
class Ink:
    """A level line. `amounts` is (ROWS, width): about 0 for its paper and 1 for its strokes."""

    amounts: Floats
    text: str
    baseline: float = 0.7 * ROWS

    @staticmethod
    def of(gray: Gray, text: str) -> "Ink":
        scale = ROWS / len(gray)
        small = cv2.resize(
            gray, (max(round(scale * gray.shape[1]), 4), ROWS), None, 0, 0, cv2.INTER_AREA
        )
        dark, paper = np.quantile(small[::2, ::2], (0.01, 0.6))
        amounts = floats((paper - small) / max(paper - dark, 20))
        rows = amounts.clip(0.3).sum(axis=1) - 0.3 * amounts.shape[1]
        return Ink(amounts, text, np.flatnonzero(rows >= 0.5 * rows.max() - 1e-3)[-1] + 1.0)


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
    shade = np.float32(rng.uniform(0.15, 0.4 if kind == "squares" else 1) / 255)
    np.maximum(ink, rules * shade, out=ink)


def _bent(ink: Floats, freedom: float, rng: Randomness) -> Floats:
    """Slanted, warped, a little askew, and cut closely or loosely."""
    top, bottom = (ROWS * rng.triangular(-0.07 * freedom, 0.2, 0) for _ in "ab")
    side, stretch = ROWS // 6 * rng.uniform(0.2, 1), rng.between(0.85, 1.2)
    ys = np.arange(ROWS // 4 - top, ROWS * 1.25 + bottom, dtype=np.float32)[:, None]
    xs = np.arange(
        ROWS // 6 - side, ink.shape[1] - ROWS // 6 + side, 1 / stretch, dtype=np.float32
    )[None]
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
