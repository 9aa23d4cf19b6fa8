"""Marks that look like text to a network, and are none. Each is drawn dark on white."""

import cv2
import numpy as np

from ocrtool.support.arrays import Gray
from ocrtool.train.render.randomness import Randomness


def bar_code(rng: Randomness) -> Gray:
    widths = rng.choices((1, 2, 3, 4), (5, 3, 2, 1), k=2 * rng.randint(6, 30) + 1)
    bars = np.repeat(np.arange(len(widths)) % 2 * 255, widths).repeat(rng.randint(1, 3))
    return _with_margin(np.tile(bars.astype(np.uint8), (rng.randint(20, 90), 1)), rng)


def qr_code(rng: Randomness) -> Gray:
    content = "".join(rng.choices("abcdefghijklmnop/.", k=rng.randint(4, 70)))
    modules, size = cv2.QRCodeEncoder.create().encode(content), rng.randint(2, 6)
    return _with_margin(np.asarray(modules, np.uint8).repeat(size, 0).repeat(size, 1), rng)


def empty_cell(rng: Randomness) -> Gray:
    """Some or all of the borders of a table's cell, which was cut a little askew."""
    height = rng.randint(24, 80)
    width, pen = round(height * rng.choice((1, 1, 1, rng.between(0.8, 5)))), rng.randint(1, 4)
    cell, shade = np.full((height, width), 255, np.uint8), rng.randint(0, 150)
    for side in (cell, cell[::-1], cell.T, cell.T[::-1]):
        if rng.happens(0.7):
            inset = rng.choice((0, 0, rng.randint(1, height // 10)))
            side[inset : inset + pen] = shade
    return cell


def plot(rng: Randomness) -> Gray:
    """The curves of a chart, or the line that stands for one in its legend."""
    height = rng.randint(24, 120)
    image = np.full((height, round(height * rng.between(1.5, 5))), 255, np.uint8)
    for _ in range(rng.randint(1, 5)):
        xs = np.linspace(0, image.shape[1], rng.randint(4, 14))
        points = np.array([(x, rng.uniform(0, height)) for x in xs], np.int32)
        cv2.polylines(
            image, [points], False, (rng.uniform(0, 160),), rng.randint(1, 2), cv2.LINE_AA
        )
    return image


def _with_margin(image: Gray, rng: Randomness) -> Gray:
    return np.pad(image, rng.randint(0, len(image) // 5), constant_values=255)


KINDS = bar_code, qr_code, empty_cell, empty_cell, plot
