"""Dot screens and dithering, blurred back into the greys that they stand for.

A screen shows as far more tips of ink and ends of holes to the area than the page's letters have.
Once it is blurred, a screened tint is paper like any other, and screened letters are whole.
"""

import math

import cv2
import numpy as np

from ocrtool.arrays import Gray
from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs

_LEAST_SIZE = 11  # pixels; blurring would leave nothing of smaller letters
_LEAST_TURNS = 6.5  # to a square of one letter size
_OVER_LETTERS = 3.0  # times what letters themselves have, which in Chinese is many
_BLUR = 0.38  # of the dots' pitch: leaves a twentieth of their contrast
_MOST_BLUR = 0.1  # letter sizes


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

    pitch = cell / math.sqrt(np.sort(counts[screened])[int(0.8 * np.count_nonzero(screened))])
    sigma = min(_BLUR * pitch, _MOST_BLUR * size)
    near = cv2.dilate(screened.view(np.uint8), np.ones((3, 5), np.uint8)) > 0
    patches = Blobs.of_ink(screened | (near & (counts > 0.6 * least)))
    result = gray.copy()
    for patch in np.flatnonzero(patches.areas > 2).tolist():
        box = patches.box(patch)
        _blur(gray, result, np.pad(patches.ink([patch], box), 1), (box.left - 1, box.top - 1), cell, sigma)
    return result


def _blur(gray: Gray, result: Gray, cells: Gray, corner: tuple[int, int], cell: int, sigma: float) -> None:
    """Blur the marked cells, the gaps among them, and half a cell around them."""
    halves = cells.repeat(2, axis=0).repeat(2, axis=1)
    halves = np.asarray(cv2.dilate(halves, np.ones((3, 3), np.uint8)), np.uint8)
    halves |= cv2.morphologyEx(halves, cv2.MORPH_CLOSE, np.ones((3, 7), np.uint8), borderValue=(0,))
    mask = cv2.resize(halves, None, fx=cell / 2, fy=cell / 2, interpolation=cv2.INTER_NEAREST)
    left, top = corner[0] * cell, corner[1] * cell
    place = np.s_[max(top, 0) : top + mask.shape[0], max(left, 0) : left + mask.shape[1]]
    part = gray[place]
    mask = mask[max(-top, 0) :, max(-left, 0) :][: part.shape[0], : part.shape[1]]
    np.copyto(result[place], cv2.GaussianBlur(part, (0, 0), sigma), where=mask > 0)
