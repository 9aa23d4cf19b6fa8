"""What paper, presses, copiers and scanners do to a line of clean type."""

import math
from typing import NamedTuple

import cv2
import numpy as np
from cv2.typing import MatLike

from ocrtool.support.arrays import Floats, Gray
from ocrtool.train.render.glyph_cache import SIZE, Proportions
from ocrtool.train.render.lines import SetLine
from ocrtool.train.render.randomness import Randomness

# Pixels to the em, and how often: fine scans, photographs and receipts, faxes and screens.
_RESOLUTIONS = {(30, 50): 50, (17, 30): 27, (10.5, 17): 23}
_LEAST_BILEVEL = 17  # pixels to the em


class Scanned(NamedTuple):
    gray: Gray
    bilevel: bool
    baseline: Floats  # for each column
    proportions: Proportions


def scanned(line: SetLine, rng: Randomness) -> Scanned:
    ink = line.coverage.astype(np.float32)
    ink *= 1 / 255
    _add_strays(ink, line, rng)
    if rng.happens(0.35):
        ink = _bent(ink, rng)
    ink, baseline = _tilted(ink, line.baseline, rng)
    size = rng.between(*rng.choices(list(_RESOLUTIONS), list(_RESOLUTIONS.values()))[0])
    # Harm adds up, so the coarser the scan, the cleaner the print.
    harm = rng.random() ** 1.3 * min(1.0, 0.45 + size / 45)
    if rng.happens(0.07):  # a copy of a copy
        ink = _floats(cv2.dilate(ink, np.ones((rng.randint(2, 3), rng.randint(2, 3)))))
    elif line.fixed_pitch and rng.happens(0.2):  # level strokes fade before upright ones
        ink = _floats(cv2.blur(cv2.dilate(ink, np.ones((1, 2))), (1, rng.randint(3, 5))))
    elif rng.happens(0.03) and size > _LEAST_BILEVEL:
        _fade(ink, rng)
    if rng.happens(0.85):
        ink = _printed(ink, harm, rng)
    if rng.happens(0.03):
        ink = _screened(ink, rng)
    if size < 30 and rng.happens(0.2):
        ink = _faxed(ink, rng)
    scale, width = size / SIZE, _stretch(line, size, rng)
    shape = max(round(ink.shape[1] * scale * width), 4), max(round(len(ink) * scale), 4)
    scale = shape[1] / len(ink)
    ink = _sampled(ink, shape, rng)
    bilevel = size > _LEAST_BILEVEL and rng.happens(0.75 if size > 28 else 0.3)
    gray = _thresholded(ink, rng) if bilevel else _photographed(ink, size, rng)
    rows = np.linspace(baseline[0] * scale, baseline[1] * scale, shape[0], dtype=np.float32)
    return Scanned(gray, bilevel, rows, Proportions(*(p * scale for p in line.proportions)))


def _stretch(line: SetLine, size: float, rng: Randomness) -> float:
    if size > _LEAST_BILEVEL and line.fixed_pitch and rng.happens(0.4):
        return rng.between(0.62, 0.92)  # as narrow as a till's
    if size > _LEAST_BILEVEL and rng.happens(0.06):  # tills print double width or height
        return rng.between(0.65, 1.9)
    return math.exp(rng.triangular(-0.2, 0.2))


def _add_strays(ink: Floats, line: SetLine, rng: Randomness) -> None:
    """Ink that is not the line's: its neighbours, rules and dirt."""
    height, width = ink.shape
    baseline, (_, ascent, descent) = line.baseline, line.proportions
    if rng.happens(0.1):
        pitch = round((ascent + descent) * rng.uniform(0.98, 1.25))
        other = np.roll(ink, rng.randrange(width), 1)
        if pitch < height and rng.happens(0.7):
            np.maximum(ink[pitch:], other[:-pitch], out=ink[pitch:])
        if pitch < height and rng.happens(0.7):
            np.maximum(ink[:-pitch], other[pitch:], out=ink[:-pitch])
    if rng.happens(0.07) and "_" not in line.text:
        ends = sorted(rng.uniform(-0.4, 1.4) * width for _ in range(2))
        above = rng.happens(0.15)
        y = baseline - ascent * rng.uniform(1.05, 1.3) if above else baseline
        y += rng.uniform(0, 0.25) * SIZE * (not above)
        start, end = (round(ends[0]), round(y)), (round(ends[1]), round(y + rng.gauss(0, 1)))
        rule = cv2.line(np.zeros_like(ink), start, end, (1.0,), rng.randint(1, 3))
        if rng.happens(0.4):  # what is left of a rule that was taken out
            rule = rule * (rng.noise(ink.shape, 3.0) > rng.uniform(-0.5, 1))
        if not above and rng.happens(0.3):  # it was taken out with what it covered
            ink[round(y) - 1 :, max(start[0], 0) : max(end[0], 0)] = 0
            rule = rule * (rng.noise(ink.shape, 3.0) > 0.5)
        np.maximum(ink, rule, out=ink)
    if rng.happens(0.015):  # a stroke of a pen
        x, reach = rng.randrange(width), rng.uniform(0.5, 2) * SIZE
        bends = [(x + rng.gauss(0, reach), rng.uniform(0, height)) for _ in range(3)]
        cv2.polylines(ink, [np.array(bends, np.int32)], False, (rng.uniform(0.5, 1),), 2)
    if rng.happens(0.18):
        for _ in range(round(rng.between(0.5, 12) * width / 500)):
            middle = rng.randrange(width), rng.randrange(height)
            axes = rng.choice((0, 1, 1, 1, 2)), rng.choice((0, 1, 1))
            cv2.ellipse(ink, middle, axes, rng.uniform(0, 180), 0, 360, (1.0,), -1)


def _fade(ink: Floats, rng: Randomness) -> None:
    """Thermal paper loses its print in patches."""
    patches = rng.noise(ink.shape, rng.choice((3.0, 5.0)))
    ink *= ((rng.uniform(1.2, 2) - patches) * 2).clip(rng.uniform(0, 0.4), 1)


def _bent(ink: Floats, rng: Randomness) -> Floats:
    """Letters a little unlike those of any font."""
    height, width = ink.shape
    grain, strength = rng.choice((5.0, 10.0)), rng.uniform(0.05, 0.14)
    across = rng.noise(ink.shape, grain) * (grain * strength)
    down = rng.noise(ink.shape, grain) * (0.7 * grain * strength)
    across += np.arange(width, dtype=np.float32)
    down += np.arange(height, dtype=np.float32)[:, None]
    return _floats(cv2.remap(ink, across, down, cv2.INTER_LINEAR))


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
    return _floats(tilted), (baseline + drop, baseline + drop + slope * width)


def _printed(ink: Floats, harm: float, rng: Randomness) -> Floats:
    """Ink spreads or starves, and takes unevenly."""
    blur = 0.5 + 1.5 * harm * rng.uniform(0.4, 1)
    wide = blur * math.exp(rng.gauss(0, 0.2))
    ink = _floats(cv2.GaussianBlur(ink, (0, 0), wide, sigmaY=blur))
    usual = _usual_ink(ink)
    grain = rng.choice((0.7, 1.2, 2.0))
    strength = harm * rng.uniform(0.03, 0.3)
    uneven = rng.noise(ink.shape, grain) * strength + 1
    if rng.happens(0.4):
        cv2.scaleAdd(rng.noise(ink.shape, 10.0), 0.2 * harm, uneven, uneven)
    if rng.happens(0.05):  # dead dots of a thermal head, or a dry ribbon
        streaks = rng.noise(ink.shape, 1.2)
        uneven *= (streaks[:1] if rng.happens(0.7) else streaks[:, :1]) < rng.uniform(1.3, 2)
    ink *= uneven
    level = usual * (0.62 + (0.15 + 0.4 * harm) * rng.uniform(-0.85, 1))
    hardness = rng.between(1.5, 6) / usual
    ink -= level - min(0.5 / hardness, 0.8 * level)
    ink *= hardness
    return ink.clip(0, 1, out=ink)


def _screened(ink: Floats, rng: Randomness) -> Floats:
    """Grey letters, or a grey ground, printed as dots."""
    height, width = ink.shape
    step = 2 * math.pi / rng.uniform(3.5, 7)
    screen = np.outer(np.sin(step * np.arange(height)), np.sin(step * np.arange(width)))
    if rng.happens(0.5):
        return _floats(ink * (screen < rng.uniform(0.15, 0.6)))
    return _floats(np.maximum(ink, (screen > rng.uniform(0.7, 0.92)) * _usual_ink(ink)))


def _faxed(ink: Floats, rng: Randomness) -> Floats:
    height, width = ink.shape
    across = rng.uniform(0.5, 0.7)
    shape = max(round(width * across), 1), round(height * across * rng.choice((0.55, 1)))
    coarse = _floats(cv2.resize(ink, shape))
    coarse = (coarse > rng.uniform(0.35, 0.7) * _usual_ink(coarse)).astype(np.float32)
    return _floats(cv2.resize(coarse, (width, height), interpolation=cv2.INTER_NEAREST))


def _sampled(ink: Floats, shape: tuple[int, int], rng: Randomness) -> Floats:
    pixel = len(ink) / shape[1]
    blur = pixel * (rng.uniform(0.25, 0.5) if rng.happens(0.85) else rng.uniform(0.5, 0.8))
    if pixel < 2 and rng.happens(0.08):
        blur = rng.uniform(1, 2.2)  # out of focus
    return _floats(cv2.resize(cv2.GaussianBlur(ink, (0, 0), blur), shape))


def _thresholded(ink: Floats, rng: Randomness) -> Gray:
    usual = _usual_ink(ink)
    ink = ink + rng.noise(ink.shape, 0.6) * (usual * rng.uniform(0, 0.11))
    return np.asarray(ink < usual * rng.uniform(0.42, 0.78), np.uint8) * np.uint8(255)


def _photographed(ink: Floats, size: float, rng: Randomness) -> Gray:
    depth = rng.uniform(70, 255)
    paper = rng.uniform(min(depth + 20, 255), 255) if rng.happens(0.6) else 255
    gray = ink * -depth + paper
    if rng.happens(0.6):
        grain = rng.noise(ink.shape, rng.choice((0.0, 0.6)))
        gray += grain * (depth * _usual_ink(ink) * rng.between(0.005, 0.07))
    result = gray.clip(0, 255).astype(np.uint8)
    if rng.happens(0.3):
        quality = rng.randint(25 if size > _LEAST_BILEVEL else 55, 90)
        coded = cv2.imencode(".jpg", result, [cv2.IMWRITE_JPEG_QUALITY, quality])[1]
        return np.asarray(cv2.imdecode(coded, cv2.IMREAD_GRAYSCALE), np.uint8)
    return result


def _usual_ink(ink: Floats) -> float:
    """How dark it is where the ink is. Thresholds follow this, or thin fonts would vanish."""
    return max(cv2.norm(ink, cv2.NORM_L2SQR) / max(cv2.norm(ink, cv2.NORM_L1), 1e-6), 0.05)


def _floats(image: MatLike) -> Floats:
    return np.asarray(image, np.float32)
