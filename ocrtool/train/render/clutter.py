"""What lies on and around a line and is not its text: neighbours, rules, dirt and watermarks."""

import cv2
import numpy as np

from ocrtool.support.arrays import Floats
from ocrtool.train.render.degradation import floats
from ocrtool.train.render.lines import SetLine
from ocrtool.train.render.randomness import Randomness


def add_neighbours(ink: Floats, line: SetLine, rng: Randomness, loosest: float = 1.25) -> None:
    """The edges of the lines above and below."""
    pitch = round((line.proportions.ascent + line.proportions.descent) * rng.uniform(0.98, loosest))
    other = np.roll(ink, rng.randrange(ink.shape[1]), 1)
    if 0 < pitch < len(ink) and rng.happens(0.7):
        np.maximum(ink[pitch:], other[:-pitch], out=ink[pitch:])
    if 0 < pitch < len(ink) and rng.happens(0.7):
        np.maximum(ink[:-pitch], other[pitch:], out=ink[:-pitch])


def add_rules(ink: Floats, line: SetLine, rng: Randomness) -> None:
    """Some lines are underlined, struck through, or have a table's rule over them."""
    if "_" in line.text or not rng.happens(0.1):
        return
    x_height, ascent, _ = line.proportions
    kind = rng.choices(("under", "over", "through"), (6, 1, 2 * (len(line.text) > 3)))[0]
    rise = {
        "under": ascent * rng.uniform(-0.35, 0),
        "over": ascent * rng.uniform(1.05, 1.3),
        "through": x_height * rng.uniform(0.45, 0.7),
    }[kind]
    ends = sorted(rng.uniform(-0.4, 1.4) * ink.shape[1] for _ in range(2))
    gaps = np.flatnonzero(ink.max(axis=0) == 0)
    if kind == "through" and len(gaps):  # from one letter to another, so that it is no dash
        inked = np.flatnonzero(ink.max(axis=0))
        ends = np.clip(
            [gaps[np.abs(gaps - end).argmin()] for end in ends], *inked[[0, -1]]
        ).tolist()
    y = round(line.baseline - rise)
    start, end = (round(ends[0]), y), (round(ends[1]), y + round(rng.gauss(0, ascent / 60)))
    pen = max(round(ascent * rng.uniform(0.03, 0.09)), 1)
    rule = floats(cv2.line(np.zeros_like(ink), start, end, (1.0,), pen))
    if kind != "through" and ascent > 20 and rng.happens(0.4):  # what is left of a removed rule
        rule *= rng.noise(ink.shape, 3.0) > rng.uniform(-0.5, 1)
        if kind == "under" and rng.happens(0.6):  # it went with what it covered
            ink[y - 1 :, max(start[0], 0) : max(end[0], 0)] = 0
    np.maximum(ink, rule, out=ink)


def add_bar(ink: Floats, line: SetLine, rng: Randomness) -> None:
    """In a few lines, some words stand light on a dark bar."""
    if not rng.happens(0.015) or not ink.any():
        return
    _, ascent, descent = line.proportions
    inked = np.flatnonzero(ink.max(axis=0))
    gaps = np.flatnonzero(np.diff(inked) > 0.33 * ascent)
    edges = [
        inked[0] - 0.2 * ascent,
        *((inked[gaps] + inked[gaps + 1]) / 2),
        inked[-1] + 0.2 * ascent,
    ]
    left, right = sorted(max(round(edge), 0) for edge in rng.sample(edges, 2))
    top, bottom = line.baseline - ascent * rng.uniform(1.1, 1.35), line.baseline + 1.2 * descent
    bar = ink[max(round(top), 0) : round(bottom) + 1, left:right]
    np.subtract(1, bar, out=bar)


def add_dirt(ink: Floats, line: SetLine, rng: Randomness) -> None:
    height, width = ink.shape
    if rng.happens(0.03):  # a signature, or the rim of a stamp
        x, reach = rng.randrange(width), rng.uniform(0.7, 3) * line.proportions.ascent
        bends = [(x + rng.gauss(0, reach), rng.uniform(-0.2, 1.2) * height) for _ in range(4)]
        stroke = np.zeros_like(ink)
        cv2.polylines(
            stroke, [np.array(bends, np.int32)], False, (rng.uniform(0.5, 1),), rng.randint(2, 3)
        )
        np.maximum(ink, stroke, out=ink)
    if rng.happens(0.2):
        for _ in range(round(rng.between(0.5, 14) * width / 500)):
            middle = rng.randrange(width), rng.randrange(height)
            axes = rng.choice((0, 1, 1, 1, 2)), rng.choice((0, 1, 1, 2))
            cv2.ellipse(ink, middle, axes, rng.uniform(0, 180), 0, 360, (1.0,), -1)


def with_watermark(ink: Floats, rng: Randomness) -> Floats:
    """Over large pale letters, or over the mirrored print of the other side."""
    height, width = ink.shape
    zoom, angle = (rng.uniform(3, 9), rng.uniform(-50, 50)) if rng.happens(0.6) else (1, 0)
    matrix = cv2.getRotationMatrix2D(
        (rng.uniform(0, width), height * rng.uniform(0.3, 0.7)), angle, zoom
    )
    matrix[1, 2] += height * rng.uniform(-0.3, 0.3)
    mark = floats(cv2.warpAffine(ink[:, ::-1], matrix, (width, height), borderMode=cv2.BORDER_WRAP))
    return floats(
        np.maximum(ink, mark * (rng.uniform(0.1, 0.45) if zoom > 1 else rng.uniform(0.05, 0.2)))
    )
