"""Dot screens and dithering, blurred back into the greys that they stand for.

A screen shows as far more tips of ink and ends of holes to the area than the page's letters have.
Once it is blurred, a screened tint is paper like any other, and screened letters are whole.
"""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.support.arrays import Gray, Ink

_LEAST_SIZE = 11  # pixels; blurring would leave nothing of smaller letters
_LEAST_TURNS = 6.5  # to a square of one letter size
_OVER_LETTERS = 3.0  # times what letters themselves have, which in Chinese is many
_DITHER = 4.0  # times the least: so many dots are a screen even if they are irregular
_COARSEST = 0.4  # letter sizes between dots
_REGULAR = 0.025  # the share of a patch's variance that a screen's strongest wave has
_BLUR = 0.44  # of the dots' pitch: leaves a twentieth of their contrast
_RESTORATIONS = 2
_MOST_BLUR = 0.12  # letter sizes
_TILE = 500  # pixels; only the tiles that a screen touches are blurred, one at a time


class Screen(NamedTuple):
    halves: Ink  # where it is, on a grid of half cells
    left: int  # the corner of that grid, which may lie off the page
    top: int
    cell: int  # pixels
    sigma: float  # of the blur that removes it


def find_screens(gray: Gray, blobs: Blobs, size: float) -> list[Screen]:
    if size < _LEAST_SIZE:
        return []
    turns = blobs.turns()
    at = np.flatnonzero(turns)
    runs, cell = blobs.runs[at], round(size)
    grid = (gray.shape[0] // cell + 1, gray.shape[1] // cell + 1)
    counts = bx.histogram(runs[:, 1], runs[:, 0], turns[at], cell, grid)
    letters = (np.abs(blobs.heights - size) < 0.3 * size) & (blobs.widths < 8 * size)
    usual = 0.0
    if letters.any():
        own = np.add.reduceat(turns, blobs.starts[:-1])[letters]
        usual = bx.median(own / np.maximum(blobs.widths[letters] / size, 1))
    least = max(_LEAST_TURNS, _OVER_LETTERS * usual)
    screened = cv2.blur(counts, (3, 1)) > least
    if np.count_nonzero(screened) < 4:
        return []

    near = cv2.dilate(screened.view(np.uint8), np.ones((3, 5), np.uint8)) > 0
    patches = Blobs.of_ink(screened | (near & (counts > 0.6 * least)))
    screens = []
    for patch in np.flatnonzero(patches.areas > 2).tolist():
        box = patches.box(patch)
        cells = patches.ink([patch], box)
        density = cv2.blur(counts[box.top : box.bottom, box.left : box.right] * cells, (3, 3))
        row, column = divmod(int(density.argmax()), box.width)
        pitch = _pitch(gray, (box.left + column + 0.5) * cell, (box.top + row + 0.5) * cell, size)
        if not pitch and density.max() > _DITHER * least:
            pitch = cell / math.sqrt(density.max())
        if pitch:
            sigma = min(_BLUR * pitch, _MOST_BLUR * size)
            corner = (box.left - 1) * cell, (box.top - 1) * cell
            screens.append(Screen(_halves(np.pad(cells, 1)), *corner, cell, sigma))
    return screens


def descreened(gray: Gray, screens: Sequence[Screen], rows: slice = slice(None)) -> Gray:
    """A copy of the page, or of some of its rows, with the screens blurred."""
    first, last, _ = rows.indices(len(gray))
    result = gray[first:last].copy()
    for halves, left, top, cell, sigma in screens:
        reach = (1 + _RESTORATIONS) * math.ceil(4 * sigma + 1)  # of `_low_pass`
        height, width = (side * cell // 2 for side in halves.shape)
        all_rows = range(max(top, 0), min(top + height, len(gray)))
        columns = range(max(left, 0), min(left + width, gray.shape[1]))
        own_rows = range(max(all_rows.start, first), min(all_rows.stop, last))
        for ys, xs in product(_tiles(own_rows), _tiles(columns)):
            down, across = 2 * (np.r_[ys] - top) // cell, 2 * (np.r_[xs] - left) // cell
            if halves[down[0] : down[-1] + 1, across[0] : across[-1] + 1].any():
                wide_ys, inner_ys = _with_margin(ys, reach, all_rows)
                wide_xs, inner_xs = _with_margin(xs, reach, columns)
                blurred = _low_pass(gray[wide_ys, wide_xs], sigma)[inner_ys, inner_xs]
                target = result[ys.start - first : ys.stop - first, xs]
                np.copyto(target, blurred, where=halves[down].take(across, axis=1) > 0)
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


def _halves(cells: Ink) -> Ink:
    """The marked cells, the gaps among them, and half a cell around them."""
    halves = cells.repeat(2, axis=0).repeat(2, axis=1)
    halves = np.asarray(cv2.dilate(halves, np.ones((3, 3), np.uint8)), np.uint8)
    closed = cv2.morphologyEx(halves, cv2.MORPH_CLOSE, np.ones((3, 7), np.uint8), borderValue=(0,))
    halves[closed > 0] = 1
    return halves


def _tiles(span: range) -> list[slice]:
    return [slice(first, min(first + _TILE, span.stop)) for first in span[::_TILE]]


def _with_margin(tile: slice, margin: int, limits: range) -> tuple[slice, slice]:
    """The tile grown within the limits, and its own place in that."""
    low, high = max(tile.start - margin, limits.start), min(tile.stop + margin, limits.stop)
    return slice(low, high), slice(tile.start - low, tile.stop - low)
