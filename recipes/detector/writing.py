"""Blocks of handwriting, whose lines slope, touch, and stand at uneven distances."""

from collections.abc import Callable

import blocks
import cv2
import numpy as np
from blocks import INK, Line

from ocrtool.support.arrays import Floats
from ocrtool.train.network.on_paper import Ink
from ocrtool.train.render.randomness import Randomness

_BODY = (0.03, 0.97)  # of a line's ink, from the top: its box leaves out the tips of long strokes


def _line(ink: Ink) -> Line | None:
    amounts = ((ink.amounts - 0.15) / 0.85).clip(0, 1)
    strokes = amounts > 0.3
    columns = np.flatnonzero(strokes.any(axis=0))
    if len(columns) < 8:
        return None
    top, bottom = np.searchsorted(strokes.sum(axis=1).cumsum() / strokes.sum(), _BODY)
    size = max(bottom + 1 - top, len(amounts) // 3)
    return Line(amounts, [(columns[0], top, columns[-1] + 1, top + size)], top + size, size)


def page(lines: Callable[[Randomness], Ink | None], size: float, rng: Randomness) -> Floats:
    """`size` is the height of the body of a line."""
    width, leading = rng.uniform(220, 420), size * rng.between(1.15, 2.6)
    block, y = blocks.blank(width, rng.uniform(120, 360)), 0.0
    slope, stretch = rng.gauss(0, 0.02), rng.between(0.85, 1.3)
    while y < len(block) - 2 * size:
        if not (line := (ink := lines(rng)) and _line(ink)):
            continue
        own = size * rng.between(0.87, 1.15)
        strip = blocks.blank(line.ink.shape[1] * stretch * own / line.ascent + 4, 7 * own)
        blocks.write(strip, line, 1, 4 * own, own, stretch)
        x = rng.uniform(0, size) if rng.happens(0.6) else rng.uniform(-0.5, 0.5) * width
        matrix = np.array([[1, 0, x], [slope + rng.gauss(0, 0.005), 1, y - 2.5 * own]])
        np.maximum(block, cv2.warpAffine(strip, matrix, block.shape[1::-1]), out=block)
        if rng.happens(0.1):
            blocks.rule(block, (0, y + 1.5 * own), (width, y + 1.5 * own), rng.uniform(0.2, 0.7), 1)
        y += max(leading * rng.between(0.85, 1.2), 1.1 * size)
    block[..., INK] **= rng.between(0.6, 1.1)
    return block
