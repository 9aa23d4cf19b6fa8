"""A line as it is printed, and then scanned, faxed or photographed."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.support.arrays import Floats, Gray
from ocrtool.train.render import clutter, degradation
from ocrtool.train.render.glyph_cache import SIZE, Proportions
from ocrtool.train.render.lines import SetLine
from ocrtool.train.render.randomness import Randomness

# Pixels to the em, and how often: fine scans, photographs and receipts, faxes and small pictures.
_RESOLUTIONS = {(30, 50): 55, (17, 30): 31, (10.5, 17): 14}
_LEAST_BILEVEL = 17  # pixels to the em


class LineImage(NamedTuple):
    gray: Gray  # dark on light
    bilevel: bool
    baseline: Floats  # for each column
    proportions: Proportions


def scanned(line: SetLine, rng: Randomness) -> LineImage:
    ink = degradation.as_ink(line.coverage)
    if rng.happens(0.12):
        clutter.add_neighbours(ink, line, rng)
    clutter.add_bar(ink, line, rng)
    clutter.add_rules(ink, line, rng)
    clutter.add_dirt(ink, line, rng)
    if rng.happens(0.35):
        ink = degradation.warped(ink, rng, rng.choice((5.0, 10.0)), rng.uniform(0.05, 0.14))
    ink, ends = _tilted(ink, line.baseline, rng)
    size = rng.between(*rng.choices(list(_RESOLUTIONS), list(_RESOLUTIONS.values()))[0])
    ink = _printed(ink, line, size, rng)
    blur = rng.uniform(0.25, 0.5) if rng.happens(0.85) else rng.uniform(0.5, 0.8)
    if size > 22 and rng.happens(0.08):
        blur = size * rng.uniform(0.02, 0.05)  # out of focus
    rows = len(ink)
    ink = degradation.sampled(ink, size / SIZE, blur, _stretch(line, size, rng))
    scale = len(ink) / rows
    if bilevel := size > _LEAST_BILEVEL and rng.happens(0.72 if size > 28 else 0.3):
        gray = degradation.thresholded(ink, rng.uniform(0.42, 0.78), rng.uniform(0, 0.11), rng)
    else:
        gray = _in_greys(ink, size, rng)
    baseline = np.linspace(ends[0] * scale, ends[1] * scale, gray.shape[1], dtype=np.float32)
    return LineImage(gray, bilevel, baseline, line.proportions.scaled(scale))


def _printed(ink: Floats, line: SetLine, size: float, rng: Randomness) -> Floats:
    if rng.happens(0.07):  # a copy of a copy
        ink = degradation.thickened(ink, rng.randint(2, 3), rng.randint(2, 3))
    elif line.fixed_pitch and rng.happens(0.2):  # level strokes fade before upright ones
        ink = degradation.floats(cv2.blur(degradation.thickened(ink, 2, 1), (1, rng.randint(3, 5))))
    elif rng.happens(0.04) and size > _LEAST_BILEVEL:
        ink = degradation.faded(ink, rng)
    if rng.happens(0.85):  # harm adds up, so the coarser the scan, the cleaner the print
        harm = rng.random() ** 1.3 * min(1.0, 0.45 + size / 45)
        ink = degradation.unevenly_inked(ink, harm, rng)
    if rng.happens(0.03):
        ink = degradation.halftoned(ink, rng)
    return degradation.faxed(ink, rng) if size < 30 and rng.happens(0.2) else ink


def _stretch(line: SetLine, size: float, rng: Randomness) -> float:
    if size > _LEAST_BILEVEL and line.fixed_pitch and rng.happens(0.4):
        return rng.between(0.62, 0.92)  # as narrow as a till's
    if size > _LEAST_BILEVEL and rng.happens(0.06):  # tills print double width or height
        return rng.between(0.65, 1.9)
    return math.exp(rng.triangular(-0.2, 0.2))


def _tilted(ink: Floats, baseline: float, rng: Randomness) -> tuple[Floats, tuple[float, float]]:
    """Also gives the baseline's height at both ends."""
    if rng.happens(0.4):
        return ink, (baseline, baseline)
    height, width = ink.shape
    slope = min(max(rng.gauss(0, 0.008), -16 / width), 16 / width)
    slant = rng.uniform(-0.06, 0.25) if rng.happens(0.1) else rng.gauss(0, 0.015)
    drop = max(-slope * width, 0)
    matrix = np.array([[1, -slant, slant * baseline], [slope, 1, drop]])
    tilted = cv2.warpAffine(ink, matrix, (width, height + math.ceil(abs(slope) * width)))
    return degradation.floats(tilted), (baseline + drop, baseline + drop + slope * width)


def _in_greys(ink: Floats, size: float, rng: Randomness) -> Gray:
    depth = rng.uniform(70, 255)
    noise = depth * degradation.usual_ink(ink) * rng.between(0.005, 0.07) * rng.happens(0.6)
    if size > _LEAST_BILEVEL and rng.happens(0.06):
        ink = clutter.with_watermark(ink, rng)
    if size > _LEAST_BILEVEL and rng.happens(0.07):
        ink = degradation.shaken(ink, size * rng.uniform(0.08, 0.16), rng)
    paper = rng.uniform(min(depth + 20, 255), 255) if rng.happens(0.6) else 255
    gray = ink * -depth + paper
    if rng.happens(0.2):  # creases and shadows
        gray *= 0.85 + rng.noise(ink.shape, 10.0) * (depth / 255 * rng.uniform(0.02, 0.1))
    if rng.happens(0.15):  # as a camera sharpens
        gray += (gray - degradation.blurred(gray, 1.2)) * rng.uniform(0.4, 1.5)
    quality = rng.randint(25 if size > _LEAST_BILEVEL else 55, 90) * rng.happens(0.35)
    return degradation.encoded(gray, noise, quality, rng)
