"""Dot screens and dithering, blurred back into the greys that they stand for.

A screen shows as far more tips of ink and ends of holes to the area than the page's letters have.
Once it is blurred, a screened tint is paper like any other, and screened letters are whole.
"""

import math

import cv2
import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.support.arrays import Gray

_LEAST_SIZE = 11  # pixels; blurring would leave nothing of smaller letters
_LEAST_TURNS = 6.5  # to a square of one letter size
_OVER_LETTERS = 3.0  # times what letters themselves have, which in Chinese is many
_DITHER = 4.0  # times the least: so many dots are a screen even if they are irregular
_COARSEST = 0.4  # letter sizes between dots
_REGULAR = 0.025  # the share of a patch's variance that a screen's strongest wave has
_BLUR = 0.44  # of the dots' pitch: leaves a twentieth of their contrast
_RESTORATIONS = 2
_MOST_BLUR = 0.12  # letter sizes


def descreen(gray: Gray, blobs: Blobs, size: float) -> Gray | None:
    """A copy of the page with its screened parts blurred, or None if it has none."""
    if size < _LEAST_SIZE:
        return None
    turns = blobs.turns()
    at = np.flatnonzero(turns)
    runs, cell = blobs.runs[at], round(size)
    grid = (gray.shape[0] // cell + 1, gray.shape[1] // cell + 1)
    counts = bx.tally(runs[:, 1], runs[:, 0], turns[at], cell, grid)
    letters = (np.abs(blobs.heights - size) < 0.3 * size) & (blobs.widths < 8 * size)
    usual = 0.0
    if letters.any():
        own = np.add.reduceat(turns, blobs.starts[:-1])[letters]
        usual = bx.median(own / np.maximum(blobs.widths[letters] / size, 1))
    least = max(_LEAST_TURNS, _OVER_LETTERS * usual)
    screened = cv2.blur(counts, (3, 1)) > least
    if np.count_nonzero(screened) < 4:
        return None

    near = cv2.dilate(screened.view(np.uint8), np.ones((3, 5), np.uint8)) > 0
    patches = Blobs.of_ink(screened | (near & (counts > 0.6 * least)))
    result = None
    for patch in np.flatnonzero(patches.areas > 2).tolist():
        box = patches.box(patch)
        cells = patches.ink([patch], box)
        density = cv2.blur(counts[box.top : box.bottom, box.left : box.right] * cells, (3, 3))
        row, column = divmod(int(density.argmax()), box.width)
        pitch = _pitch(gray, (box.left + column + 0.5) * cell, (box.top + row + 0.5) * cell, size)
        if not pitch and density.max() > _DITHER * least:
            pitch = cell / math.sqrt(density.max())
        if pitch:
            result = gray.copy() if result is None else result
            sigma = min(_BLUR * pitch, _MOST_BLUR * size)
            _blur(gray, result, np.pad(cells, 1), (box.left - 1, box.top - 1), cell, sigma)
    return result


def _pitch(gray: Gray, x: float, y: float, size: float) -> float:
    """The distance between a regular screen's rows of dots around a point; 0 if there is none."""
    side = cv2.getOptimalDFTSize(round(2.5 * size))
    tile = cv2.getRectSubPix(gray, (side, side), (x, y), patchType=cv2.CV_32F)
    waves = cv2.dft(tile - tile.mean(), flags=cv2.DFT_COMPLEX_OUTPUT)
    power = cv2.boxFilter((waves**2).sum(axis=2), -1, (2, 2), normalize=False)
    steps = np.minimum(np.arange(side), side - np.arange(side)) / side
    frequency = np.hypot(steps, steps[:, None])
    fine = np.where(frequency > 1 / (_COARSEST * size), power, 0)
    # Stems and rules repeat too, but one way only: an upright screen must show both ways.
    axis = steps < 0.05
    both_ways = min(fine[axis].max(), fine[:, axis].max())
    fine[axis], fine[:, axis] = fine[axis].clip(max=both_ways), fine[:, axis].clip(max=both_ways)
    peak = np.unravel_index(fine.argmax(), fine.shape)
    return float(1 / frequency[peak]) if fine[peak] > _REGULAR * power.sum() / 4 else 0.0


def _low_pass(gray: Gray, sigma: float) -> Gray:
    """A Gaussian blur, with what it takes from the strokes put back: a steeper filter."""
    source = gray.astype(np.float32)
    result = cv2.GaussianBlur(source, (0, 0), sigma)
    for _ in range(_RESTORATIONS):
        result = cv2.add(result, cv2.GaussianBlur(source - result, (0, 0), sigma))
    return np.asarray(result.clip(0, 255), np.uint8)


def _blur(
    gray: Gray, result: Gray, cells: Gray, corner: tuple[int, int], cell: int, sigma: float
) -> None:
    """Blur the marked cells, the gaps among them, and half a cell around them."""
    halves = cells.repeat(2, axis=0).repeat(2, axis=1)
    halves = np.asarray(cv2.dilate(halves, np.ones((3, 3), np.uint8)), np.uint8)
    closed = cv2.morphologyEx(halves, cv2.MORPH_CLOSE, np.ones((3, 7), np.uint8), borderValue=(0,))
    halves[closed > 0] = 1
    mask = cv2.resize(halves, None, fx=cell / 2, fy=cell / 2, interpolation=cv2.INTER_NEAREST)
    left, top = corner[0] * cell, corner[1] * cell
    place = np.s_[max(top, 0) : top + mask.shape[0], max(left, 0) : left + mask.shape[1]]
    part = gray[place]
    mask = mask[max(-top, 0) :, max(-left, 0) :][: part.shape[0], : part.shape[1]]
    np.copyto(result[place], _low_pass(part, sigma), where=mask > 0)
