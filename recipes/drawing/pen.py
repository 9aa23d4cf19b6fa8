"""Drawn handwriting: the middle lines of fonts' letters, bent one by one and traced with a pen.

Lengths are in x-heights, x runs right, and y runs down from the baseline.
"""

import math
import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.support.arrays import Bytes, Floats
from ocrtool.train.render.fonts import Face
from ocrtool.train.render.glyph_cache import GlyphCache, Proportions
from ocrtool.train.render.lines import SetLine
from ocrtool.train.render.randomness import Randomness

X_HEIGHT = 18  # pixels of a written line
_TRACED = 40  # pixels to the x-height, at which a font's letters are thinned
_JOINT = np.linspace(0, 1, 36, dtype=np.float32)[:, None]

# Figures as people write them, which fonts hardly show. Each stroke is a curve through points xy
# of a grid of 10 by 10, y downwards; a point that is named twice is a corner.
FIGURES = {
    "0": ("60 21 04 18 49 87 94 81 40", "70 32 16 29 68 93 70 41", "40 12 06 39 78 95 71 30 12"),
    "1": ("50 55 59", "60 54 49", "14 42 60 60 65 69", "22 50 50 55 59,19 59 99", "06 60 60 69"),
    "2": (
        "12 40 71 73 46 09 09 48 99", "22 50 81 75 38 09 07 37 68 99", "11 50 70 70 45 19 19 59 98",
        "21 50 72 66 39 08 16 46 88", "02 30 62 55 19 19 48 97",
    ),
    "3": (
        "11 50 81 72 34 34 75 87 59 08", "10 80 80 34 34 75 87 49 08", "20 60 72 44 44 85 78 29",
        "21 50 71 53 24 24 64 96 78 39 18",
    ),
    "4": (
        "20 13 05 05 45 95,70 75 79", "60 33 06 06 96,60 65 69", "30 13 15 45 84,80 64 59",
        "50 23 06 36 96,64 67 59", "10 03 24 54 73,70 75 89",
    ),
    "5": (
        "90 20 20 14 14 53 85 78 39 08", "30 24 24 64 86 59 18,30 60 90",
        "90 51 22 34 65 67 39 08", "21 14 44 76 68 29 07,21 51 90",
    ),
    "6": ("70 32 15 18 49 87 75 45 17", "50 23 16 39 78 96 65 47 49", "60 24 07 29 68 76 46 28"),
    "7": (
        "00 40 90 90 64 39", "10 80 80 64 49,25 55 94", "13 10 10 40 80 80 65 59",
        "01 20 41 80 80 55 39,15 85", "11 50 81 74 59",
    ),
    "8": (
        "71 40 11 23 55 77 49 17 35 63 80", "50 21 22 54 82 81 50,54 16 18 59 88 86 54",
        "60 30 22 55 68 39 08 35 72 90",
    ),
    "9": (
        "81 50 11 13 44 82 80 80 85 79", "71 40 12 24 54 81 81 65 39",
        "81 50 11 13 44 73 81 81 86 69 18", "60 21 03 25 63 71 71 75 89",
    ),
}  # fmt: skip


class Letter(NamedTuple):
    points: Floats  # (N, 2)
    advance: float


def _removable(second_pass: bool) -> Bytes:
    """By the bits of a pixel's eight neighbours. After Zhang and Suen, 1984."""
    table = np.zeros(256, np.uint8)
    for code in range(256):
        ring = [code >> bit & 1 for bit in range(8)]
        up, right, down, left = ring[::2]
        blocked = (
            up * left * (right or down) if second_pass else right * down * (up or left)
        )  # fmt: skip
        rises = sum(ring[bit - 1] < ring[bit] for bit in range(8))
        table[code] = 2 <= sum(ring) <= 6 and rises == 1 and not blocked
    return table


_PASSES = _removable(False), _removable(True)
_NEIGHBOURS = np.array([[128, 1, 2], [64, 0, 4], [32, 16, 8]], np.float32)


def skeleton(coverage: Bytes) -> Floats:
    """The (x, y) of the pixels along the middle of its strokes."""
    ink = np.pad(coverage > 70, 1).view(np.uint8)
    _, labels, _, centres = cv2.connectedComponentsWithStats(ink)
    count = 0
    while count != (count := int(ink.sum())):
        for table in _PASSES:
            ink &= ~table[cv2.filter2D(ink, -1, _NEIGHBOURS, borderType=cv2.BORDER_CONSTANT)]
    dots = np.delete(centres, [0, *np.unique(labels[ink > 0])], axis=0)  # thinning erases them
    return np.float32(np.vstack([np.argwhere(ink)[:, ::-1], dots])) - 1


class Model:
    """A font as a model for writing."""

    def __init__(self, face: Face) -> None:
        probe = GlyphCache(face)
        size = probe.size * _TRACED / np.median([-probe.glyph(c).top for c in "acemnou"])
        self.font, self.letter = GlyphCache(face, round(size)), cache(self._letter)

    def _letter(self, text: str) -> Letter | None:
        if not self.font.has(text):
            return None
        coverage, left, top, advance = self.font.glyph(text)
        points = skeleton(coverage) + np.float32([left, top])
        return Letter(points / _TRACED, advance / _TRACED) if len(points) else None


def figure(strokes: str, rng: Randomness) -> Letter:
    curves = []
    for stroke in strokes.split(","):
        moved = {p: [int(c) + rng.gauss(0, 0.4) for c in p] for p in stroke.split()}
        points = np.float32([moved[p] for p in stroke.split()])
        for _ in range(2):  # the four-point scheme, which keeps the points that it is given
            p = np.vstack([points[:1], points, points[-1:]])
            between = (9 * (p[1:-2] + p[2:-1]) - p[:-3] - p[3:]) / 16
            points = np.insert(points, range(1, len(points)), between, axis=0)
        steps = np.linspace(0, len(points) - 1, 6 * len(points))
        curves.append(np.transpose([np.interp(steps, range(len(points)), a) for a in points.T]))
    width = rng.uniform(0.085, 0.14)
    return Letter(np.float32((np.vstack(curves) - (0, 9)) * (width, 0.17)), 9 * width + 0.3)


class Hand:
    """One writer, who takes most letters from one model and the rest from a few others."""

    def __init__(self, models: Sequence[Model], rng: Randomness) -> None:
        self._rng, self._all = rng, models
        self._models, self._borrowing = rng.choices(models, k=4), rng.uniform(0, 0.6)
        self._own: dict[str, Letter | None] = {}
        self._shaky = rng.between(0.5, 1.5)
        self._joining = rng.choice((0, 0.2, 0.6, 0.9, 1))
        self._width, self._tracking = rng.between(0.8, 1.5), rng.uniform(-0.05, 0.25)
        self._reach = rng.between(0.7, 1.5), rng.between(0.6, 1.4)  # of ascenders and descenders
        self._slant, self._pen = rng.gauss(0.1, 0.25), 1.0
        if rng.happens(0.25):  # a running hand of the steel pen's time
            self._joining, self._width = 1, self._width * rng.between(1, 1.3)
            self._reach = rng.between(1.2, 2.2), rng.between(1, 2)
            self._slant, self._pen = rng.uniform(0.35, 0.95), 0.8

    def write(self, text: str) -> SetLine | None:
        rng, x, rise, size, strokes, exit_point = self._rng, 0.0, 0.0, 0.0, [], None
        space = rng.between(0.5, 1.8)
        for character in (text := " ".join(text.split())):
            if character == " ":
                x, exit_point = x + space * rng.between(0.7, 1.4), None
                rise += rng.gauss(0, 0.07)
                continue
            if not (letter := self._letter(character)):
                return None
            rise = 0.9 * rise + rng.gauss(0, 0.035 * self._shaky)
            size = 0.7 * size + rng.gauss(0, 0.06 * self._shaky)
            points = self._bent(letter) * math.exp(size) + np.float32([x, rise])
            body = points[abs(points[:, 1] - rise + 0.5) < 0.55]
            if character.islower() and len(body):
                if exit_point is not None and rng.happens(self._joining):
                    strokes.append(
                        _joint(exit_point, body[body @ (1, 0.3) == min(body @ (1, 0.3))])
                    )
                exit_point = body[(body @ (1, 0.5)).argmax()]
            else:
                exit_point = None
            strokes.append(points)
            gap = self._tracking + rng.gauss(0, 0.05 * self._shaky)
            x += letter.advance * self._width * math.exp(size) + gap
        return _inked(np.vstack(strokes), text, self._slant, self._pen, rng) if strokes else None

    def _letter(self, character: str) -> Letter | None:
        rng = self._rng
        if character in FIGURES and rng.happens(0.5):
            return figure(rng.choice(FIGURES[character]), rng)
        bare = unicodedata.normalize("NFD", character)[0]
        if character not in self._own or rng.happens(0.1):
            first = rng.randint(1, 3) if rng.happens(self._borrowing) and bare.isalnum() else 0
            models = (self._models[first], *rng.choices(self._all, k=6))
            self._own[character] = next(filter(None, (m.letter(character) for m in models)), None)
        return self._own[character]

    def _bent(self, letter: Letter) -> Floats:
        rng, (x, y) = self._rng, letter.points.T
        up, down = (reach * rng.between(0.85, 1.15) - 1 for reach in self._reach)
        u, v = x - letter.advance / 2, y + 0.5
        phases = [rng.uniform(0, math.tau) for _ in range(4)]
        a, b, c, d, e, f = (rng.gauss(0, self._shaky * s) for s in (0.08, 0.05, *4 * [0.04]))
        across = x + a * v + c * np.sin(3 * v + phases[0]) + d * np.sin(4 * u + phases[1])
        rows = y + b * u + e * np.sin(3.5 * u + phases[2]) + f * np.sin(3 * v + phases[3])
        rows += up * np.minimum(y + 1, 0) + down * np.maximum(y, 0)
        return np.float32([self._width * across, rows]).T


def _joint(start: Floats, ends: Floats) -> Floats:
    """The stroke that leads from one letter to the next; it sags towards the baseline."""
    end, t = ends[0], _JOINT
    sag = np.float32([0.6 * start[0] + 0.4 * end[0], max(start[1], end[1]) + 0.05])
    return (1 - t) ** 2 * start + 2 * t * (1 - t) * sag + t**2 * end


def _inked(points: Floats, text: str, slant: float, pen: float, rng: Randomness) -> SetLine:
    points = np.stack([points[:, 0] - slant * points[:, 1], points[:, 1]], 1) * (2 * X_HEIGHT)
    corner = np.minimum(points.min(axis=0), (np.inf, -3 * X_HEIGHT)) - X_HEIGHT
    x, y = (points - corner).astype(np.intp).T
    height = max(y.max(), round(-corner[1])) + X_HEIGHT
    canvas = np.zeros((height + height % 2, x.max() // 2 * 2 + X_HEIGHT), np.uint8)
    canvas[y, x] = 255
    thick = rng.between(2.6, 7.5 * pen if len(text) > 2 else 12)
    nib = np.zeros((15, 15), np.uint8)
    axes = round(8 * thick), round(8 * max(thick * rng.choice((1, 1, rng.uniform(0.3, 1))), 2))
    cv2.ellipse(nib, (112, 112), axes, rng.uniform(-50, 10), 0, 360, (1,), -1, shift=4)
    coverage = cv2.resize(cv2.dilate(canvas, nib), None, None, 0.5, 0.5, cv2.INTER_AREA)
    heights = Proportions(1, 1.7, 0.7).scaled(X_HEIGHT)
    return SetLine(text, coverage, -corner[1] / 2, heights, False)
