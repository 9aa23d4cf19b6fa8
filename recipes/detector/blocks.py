"""Blocks of text, drawn flat, with the cores of their lines. `tiles.py` puts them into pictures."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.engines.network.detector import BundledDetector
from ocrtool.support.arrays import Floats
from ocrtool.train.render import degradation
from ocrtool.train.render.lines import SetLine
from ocrtool.train.render.randomness import Randomness

INK, CORE, IGNORED = range(3)  # the planes of a block
PHRASE_GAP = 1.7  # ascents
KEPT = 1500  # lines of each kind


def mark(block: Floats, box: Sequence[float], ignored: bool = False) -> None:
    """Mark the core that grows back into this box of ink with a margin."""
    left, top, right, bottom = box
    size, growth = bottom - top, BundledDetector.thresholds.growth
    width, height = right - left + 0.4 * size + 1, 1.28 * size + 1
    a, b, c = 4 * growth + 8, (1 + growth) * (width + height), growth * width * height
    inset = 0 if ignored else (b - math.sqrt(b * b - a * c)) / a
    spans = []
    for middle, length, side in (((top + bottom) / 2, height, 0), ((left + right) / 2, width, 1)):
        low, high = middle - length / 2 + inset, middle + length / 2 - inset
        places = np.arange(max(math.floor(low), 0), min(math.ceil(high), block.shape[side]))
        spans.append((places, np.minimum(places + 1, high) - np.maximum(places, low)))
    (ys, down), (xs, across) = spans
    if len(ys) and len(xs):
        block[ys[0] : ys[-1] + 1, xs[0] : xs[-1] + 1, IGNORED if ignored else CORE] += np.outer(
            down, across
        )


class Line(NamedTuple):
    ink: Floats  # cut tight
    phrases: list[tuple[int, int, int, int]]
    baseline: float
    ascent: float


class Lines:
    """A stock of drawn lines, which is renewed as it is used."""

    def __init__(self, draw: Callable[[Randomness], SetLine | None]) -> None:
        self._draw, self._stock = draw, []

    def take(self, rng: Randomness) -> Line:
        while len(self._stock) < 20 or rng.happens(0.06):
            if (line := self._draw(rng)) and line.coverage.any():
                self._stock = [_trimmed(line, rng), *self._stock[:KEPT]]
        return rng.choice(self._stock)


def _trimmed(line: SetLine, rng: Randomness) -> Line:
    left, top, width, height = cv2.boundingRect(line.coverage)
    coverage, ascent = (
        line.coverage[top : top + height, left : left + width],
        line.proportions.ascent,
    )
    inked = np.flatnonzero(coverage.any(axis=0))
    phrases = []
    for columns in np.split(inked, np.flatnonzero(np.diff(inked) > PHRASE_GAP * ascent) + 1):
        rows = np.flatnonzero(coverage[:, columns].any(axis=1))
        phrases.append((columns[0], rows[0], columns[-1] + 1, rows[-1] + 1))
    ink = degradation.as_ink(coverage)
    if line.fixed_pitch and rng.happens(0.15):  # the dots of needles shrink, and strokes get thin
        ink = cv2.erode(ink, np.ones((2, 2)))
    elif rng.happens(0.25):
        ink = degradation.unevenly_inked(ink, rng.uniform(0.2, 0.9), rng)
    elif rng.happens(0.15):
        ink = degradation.thickened(ink, 3, 3)
    return Line(ink, phrases, line.baseline - top, ascent)


def blank(width: float, height: float) -> Floats:
    return np.zeros((max(round(height), 2), max(round(width), 2), 3), np.float32)


def write(
    block: Floats,
    line: Line,
    x: float,
    baseline: float,
    ascent: float,
    stretch: float = 1,
    room: float = 1e9,
) -> float:
    """Returns where the line ends. It is cut between two letters if it needs more than `room`."""
    scale, ink = ascent / line.ascent, line.ink
    room = min(room, block.shape[1] - x) / (scale * stretch)
    if ink.shape[1] > room:
        gaps = np.flatnonzero(~ink[:, : max(int(room), 0)].any(axis=0))
        ink = (
            ink[:, : np.flatnonzero(ink[:, : gaps[-1]].any(axis=0)).max(initial=-1) + 1]
            if len(gaps)
            else ink[:, :0]
        )
    width, height = round(ink.shape[1] * scale * stretch), max(round(len(ink) * scale), 1)
    x, y = round(x), round(baseline - line.baseline * scale)
    if min(x, y, width - 1) < 0 or y + height > len(block) or x + width > block.shape[1]:
        return x
    place = block[y : y + height, x : x + width, INK]
    np.maximum(place, cv2.resize(ink, (width, height), interpolation=cv2.INTER_AREA), out=place)
    across, down = width / ink.shape[1], height / len(ink)
    for left, top, right, bottom in line.phrases:
        if left < (right := min(right, ink.shape[1])):
            box = x + left * across, y + top * down, x + right * across, y + bottom * down
            mark(block, box, ignored=bottom - top < 0.5 * line.ascent or box[3] - box[1] < 4.5)
    return x + width


def rule(
    block: Floats, start: Sequence[float], end: Sequence[float], shade: float, pen: int
) -> None:
    """Level or upright."""
    (left, top), (right, bottom) = ([round(value) for value in point] for point in (start, end))
    place = block[top : bottom + pen, left : right + pen, INK]
    np.maximum(place, shade, out=place)


def dots(
    block: Floats, left: float, right: float, y: float, ascent: float, rng: Randomness
) -> None:
    """Leaders, dashes or an underline to write on."""
    xs, period = (
        np.arange(max(round(left), 0), min(round(right), block.shape[1])),
        max(ascent * rng.uniform(0.3, 0.9), 3),
    )
    top, pen = max(round(y), 1) - 1, max(round(ascent / 8), 1)
    block[top : top + pen, xs[xs % period < rng.choice((pen, pen, 0.6 * period, period))], INK] = 1


def paragraph(lines: Lines, ascent: float, width: float, rows: int, rng: Randomness) -> Floats:
    leading, centred = (
        ascent * rng.choice((rng.uniform(1.3, 1.7), rng.uniform(1.5, 2.4))),
        rng.happens(0.25),
    )
    block, stretch = blank(width, leading * rows + ascent), rng.between(0.8, 1.15)
    indent = ascent * rng.uniform(1.5, 3.5) * (not centred and rng.happens(0.25))
    gutter = width * rng.uniform(0.3, 0.7) if width > 22 * ascent and rng.happens(0.25) else width
    for left, right in ((0, gutter), (gutter + ascent * rng.uniform(1.6, 4), width)):
        for row in range(rows if right > left else 0):
            line, y = lines.take(rng), ascent * 1.3 + leading * row
            x = (
                left
                + max(right - left - line.ink.shape[1] * stretch * ascent / line.ascent, 0)
                / 2
                * centred
            )
            x += indent * rng.randrange(3)
            end = write(block, line, x, y, ascent, stretch, right - x)
            if rng.happens(0.05):
                rule(
                    block,
                    (x, y + 0.15 * ascent),
                    (end, y + 0.15 * ascent),
                    1,
                    max(round(ascent / 12), 1),
                )
    return block


def table(
    lines: Lines, cells: Lines, ascent: float, width: float, rows: int, rng: Randomness
) -> Floats:
    """Also a till roll, a form, or a list with leaders."""
    leading, stretch = ascent * rng.uniform(1.45, 3), rng.between(0.6, 1.15)
    block, edges = blank(width, leading * rows + ascent), [0, ascent * rng.uniform(5, 18)]
    while edges[-1] < width:
        edges.append(edges[-1] + ascent * rng.uniform(4, 11))
    across, down, leaders = rng.choice((0, 0.15, 1)), rng.happens(0.4), rng.happens(0.15)
    shade, pen, padding = (
        rng.uniform(0.25, 1),
        rng.choice((1, 1, 2)),
        ascent * rng.uniform(0.3, 0.9),
    )
    gap = 2 * padding if down else PHRASE_GAP * ascent
    for row in range(rows):
        y = leading * row + (leading + ascent) / 2
        if not down and rng.happens(0.08):
            dots(block, 0, width, y - ascent / 2, ascent, rng)
            continue
        for column, (left, right) in enumerate(pairwise(edges)):
            line, room = (cells if column else lines).take(rng), right - left - gap
            free = max(room - line.ink.shape[1] * stretch * ascent / line.ascent, 0)
            if rng.happens(0.85):
                end = write(
                    block, line, left + padding + free * (column % 3) / 2, y, ascent, stretch, room
                )
                if leaders and not column:
                    dots(block, end + ascent / 2, right, y, ascent, rng)
        if rng.happens(across):
            rule(block, (0, leading * (row + 1)), (width, leading * (row + 1)), shade, pen)
    for x in edges if down else ():
        rule(block, (x, 0), (x, leading * rows), shade, pen)
    return block


def grid(characters: Lines, ascent: float, rng: Randomness) -> Floats:
    """Lone characters: one, a column, or rows and columns of them, at times in boxes."""
    across, down = ascent * rng.uniform(2.4, 5), ascent * rng.uniform(1.5, 3.5)
    columns, rows = (min(rng.choice((1, 3, 9)), 1 + int(300 / step)) for step in (across, down))
    block, is_boxed = blank(across * columns + 2, down * rows + 2), rng.happens(0.3)
    for x, y in product(across * np.arange(columns), down * np.arange(rows)):
        if rng.happens(0.9):
            write(
                block,
                characters.take(rng),
                x + (across - ascent) / 2,
                y + (down + ascent) / 2,
                ascent,
            )
    for x in across * np.arange(columns + 1) if is_boxed else ():
        rule(block, (x, 0), (x, down * rows), 1, 1)
    for y in down * np.arange(rows + 1) if is_boxed else ():
        rule(block, (0, y), (across * columns, y), 1, 1)
    return block


def label(lines: Lines, ascent: float, width: float, rng: Randomness) -> Floats:
    """One to three centred lines of different sizes, with no more room than they need."""
    stretch = rng.between(0.65, 1.3)
    chosen = [
        (lines.take(rng), ascent * (rng.between(0.45, 1.1) if row else 1))
        for row in range(rng.choice((1, 1, 2, 3)))
    ]
    widths = [
        min(line.ink.shape[1] * stretch * size / line.ascent + 2, width) for line, size in chosen
    ]
    block, y = blank(max(widths), 2 * sum(size for _, size in chosen)), 0.25 * ascent
    for (line, size), own in zip(chosen, widths, strict=True):
        y += size * rng.uniform(1.05, 1.3)
        write(block, line, (max(widths) - own) / 2, y, size, stretch)
        y += (len(line.ink) - line.baseline) * size / line.ascent + 0.08 * size
    return block[: round(y + 0.25 * ascent) + 1]
