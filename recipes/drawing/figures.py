"""Things that look like text and are not. Each is a square of ink, from 0 to 1."""

import cv2
import numpy as np

from drawing.backgrounds import Pictures
from ocrtool.support.arrays import Floats
from ocrtool.train.render import degradation
from ocrtool.train.render.randomness import Randomness


def matrix_code(side: int, rng: Randomness) -> Floats:
    count = rng.randint(14, 40)
    modules = np.float32(rng.noise((count, count), 0.0) > 0)
    for corner in (np.s_[:7, :7], np.s_[:7, -7:], np.s_[-7:, :7]) if count > 20 else ():
        modules[corner] = np.maximum(*np.abs(np.mgrid[-3:4, -3:4])) != 2
    return cv2.resize(modules, (side, side), interpolation=cv2.INTER_NEAREST)


def bar_code(side: int, rng: Randomness) -> Floats:
    bars = np.float32(rng.noise((1, max(side // rng.randint(1, 3), 1)), 0.0) > 0)
    ink = cv2.resize(bars, (side, side), interpolation=cv2.INTER_NEAREST)
    ink[round(side * rng.uniform(0.12, 0.6)) :] = 0
    return ink


def chart(side: int, rng: Randomness) -> Floats:
    ink, count = np.zeros((side, side), np.float32), rng.randint(4, 24)
    xs = np.linspace(0, side - 1, count).astype(int).tolist()
    points = [(x, round(side * min(abs(rng.gauss(0.5, 0.2)), 1))) for x in xs]
    kind, size = rng.randrange(3), rng.randint(2, 5)
    for x, y in points:
        if kind == 0:
            cv2.rectangle(
                ink,
                (x, y),
                (x + side // count * 2 // 3, side),
                rng.uniform(0.4, 1),
                rng.choice((-1, -1, 1)),
            )
        elif kind == 1:
            cv2.drawMarker(ink, (x, y), 1, 2 + size % 4, 2 * size)
        cv2.line(ink, (0, x), (rng.choice((4, side)), x), 0.5)
    cv2.polylines(ink, [np.array(points)], False, float(kind > 0), rng.randint(1, 2))
    return cv2.polylines(ink, [np.array([(0, 0), (0, side - 1), (side, side - 1)])], False, 1)


def drawing(side: int, rng: Randomness) -> Floats:
    """Contours, as of a map, an engraving or a stain."""
    field = rng.noise((side, side), rng.choice((2.0, 3.0, 5.0, 10.0)))
    return np.float32(
        np.abs(field) < rng.uniform(0.08, 0.3) if rng.happens(0.6) else field > rng.uniform(0, 1.8)
    )


def pattern(side: int, pictures: Pictures, rng: Randomness) -> Floats:
    """A row or a field of like things: windows, beads, a fence or a border."""
    width, height = rng.randint(5, 28), rng.randint(5, 28)
    if rng.happens(0.4):
        cell = pictures.icon(max(width, 8), rng)
    else:
        cell = np.zeros((height, width), np.float32)
        if rng.happens(0.6):
            cv2.rectangle(
                cell, (1, 1), (width - rng.randint(2, 4), height - 3), 1, rng.choice((-1, -1, 1))
            )
        else:
            cv2.ellipse(
                cell, (width // 2, height // 2), (width // 3, height // 3), 0, 0, 360, 1, -1
            )
    ink = np.tile(cell, (side // len(cell) + 1, side // cell.shape[1] + 1))[:side, :side]
    ink[len(cell) * rng.choice((1, 2, 99)) :] = 0
    return ink * (1 - 0.3 * np.abs(rng.noise(ink.shape, 5.0))).clip(0, 1)


def icons(side: int, pictures: Pictures, rng: Randomness) -> Floats:
    size = min(round(rng.between(12, 70)), side)
    ink = np.zeros((side, side), np.float32)
    for x in range(0, side - size + 1, round(size * rng.uniform(1.2, 2.5))):
        ink[:size, x : x + size] = pictures.icon(size, rng)
    return ink


def printed_picture(side: int, pictures: Pictures, rng: Randomness) -> Floats:
    """In greys, thresholded, or as a halftone."""
    ink = (0.5 + 0.3 * pictures.texture((side, side), rng)).clip(0, 1)
    wave = np.sin(np.arange(side, dtype=np.float32) * rng.uniform(0.7, 2.2))
    return np.float32(rng.choice((ink, ink > 0.55, ink > 0.5 + 0.5 * np.outer(wave, wave))))


def stamp(side: int, rng: Randomness) -> Floats:
    """Rings, or the loops of a pen."""
    ink, middle = np.zeros((side, side), np.float32), (side // 2, side // 2)
    if rng.happens(0.5):
        for share in (0.48, rng.uniform(0.3, 0.44)):
            cv2.circle(ink, middle, round(share * side), 1, rng.randint(1, 3))
        return ink
    path = side / 2 + side / 5 * rng.noise((2, 200), 10.0 if rng.happens(0.5) else 5.0)
    path[1] = side / 2 + side / 7 * rng.noise((1, 200), 5.0)
    return degradation.blurred(
        cv2.polylines(ink, [path.T.astype(np.int32)], False, 1, rng.randint(1, 2)), 0.6
    )


def any_figure(side: int, pictures: Pictures, rng: Randomness) -> Floats:
    if rng.happens(0.45):
        return rng.choice((matrix_code, bar_code, chart, chart, drawing))(side, rng)
    return rng.choice((pattern, icons, icons, printed_picture))(side, pictures, rng)
