"""Pictures, halftones and scanner borders: the parts of a page where shapes are not letters."""

from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.ink.strips import Strips, find_strips
from ocrtool.support.arrays import Flags, Floats, Ink

# In letter sizes:
_LARGE = 2.6  # taller than any letter of the body text
_GIANT = 5.0  # a blob this tall is a letter only among others like it
_LEAST_PICTURE = 5.0
_BUSY = 2.0  # specks to a square of one letter size, over a patch of five by five

_RUNS_AT_ONCE = 100_000  # noise has millions, and each takes some hundred bytes to count


class Pictures(NamedTuple):
    boxes: Array  # of those large and compact enough to report
    covered: Ink  # a coarse map of all that is picture, border or grain
    cell: float  # its pixels' size

    def cover(self, boxes: Array) -> Flags:
        """Whether the middle of each box is on a picture."""
        x, y = ((v / self.cell).astype(np.intp) for v in bx.centres(boxes))
        height, width = self.covered.shape
        return np.asarray(self.covered[y.clip(0, height - 1), x.clip(0, width - 1)] > 0)


def headline_letters(blobs: Blobs, size: float, slope: float) -> Flags:
    """Large blobs that stand in line with others of their size."""
    shaped = (blobs.widths < 6 * blobs.heights) & (blobs.fills > 0.12) & (blobs.crossings < 12)
    strips = find_strips(blobs, np.flatnonzero(shaped & (blobs.heights > 2 * size)), size, slope)
    regular = strips.wordy & (strips.counts > 1) & (strips.alignments >= 0.45)
    result = np.zeros(len(blobs), np.bool_)
    result[strips.blobs_of(np.flatnonzero(regular))] = True
    return result


def giants(blobs: Blobs, size: float, slope: float) -> Flags:
    """Blobs too large to be letters, or to be a few letters that touch."""
    tall, wide = blobs.heights, blobs.widths
    result = (tall > _GIANT * size) | (
        (tall > _LARGE * size) & (wide > 8 * size) & (blobs.fills < 0.1)
    )
    result |= (wide > 8 * size) & (blobs.fills > 0.75) & (blobs.crossings < 3)  # bars
    result |= (tall > 1.2 * size) & (wide > 5 * size) & (blobs.fills < 0.07)  # curves
    result |= wide > 40 * np.maximum(size, tall / 2)
    return np.asarray(result & ~headline_letters(blobs, size, slope)) if result.any() else result


def find_pictures(
    blobs: Blobs,
    is_giant: Flags,
    is_leader: Flags,
    strips: Strips,
    size: float,
    shape: tuple[int, ...],
) -> Pictures:
    """Map what the giants and crowds of specks cover. Sure text is never part of a picture."""
    cell = max(size, 8.0)
    grid = (int(shape[0] / cell) + 1, int(shape[1] / cell) + 1)
    text = np.zeros(len(blobs), np.bool_)
    text[
        strips.blobs_of(
            np.flatnonzero(
                (strips.solid | strips.plausible) & (strips.heights > 0.55 * size) | strips.certain
            )
        )
    ] = True
    x, y = bx.centres(blobs.boxes)
    letters = cv2.blur(bx.histogram(x[text], y[text], None, cell, grid), (5, 3))
    specks = ~text & ~is_giant & ~is_leader
    busy = cv2.blur(bx.histogram(x[specks], y[specks], None, cell, grid), (5, 5)) > _BUSY

    inked = _ink_in_cells(blobs, is_giant, cell, grid)
    seeds = (busy | (inked > 0.04 * cell**2)).view(np.uint8)
    covered = cv2.morphologyEx(np.pad(seeds, 2), cv2.MORPH_CLOSE, np.ones((5, 5), np.uint8))[
        2:-2, 2:-2
    ]
    parts = Blobs.of_ink((covered > 0) & (letters < 0.25))
    large = (np.minimum(parts.widths, parts.heights) >= _LEAST_PICTURE) & (parts.fills > 0.4)
    covered = cv2.dilate(covered, np.ones((3, 3), np.uint8)) * (letters < 0.15)
    return Pictures(parts.boxes[large] * cell, np.asarray(covered, np.uint8), cell)


def _ink_in_cells(blobs: Blobs, chosen: Flags, cell: float, grid: tuple[int, int]) -> Floats:
    """How many pixels of the chosen blobs each square cell of a grid (rows, columns) holds."""
    inked, counts = np.zeros(grid, np.float32), np.repeat(chosen, np.diff(blobs.starts))
    for first in range(0, len(counts), _RUNS_AT_ONCE):
        part = slice(first, first + _RUNS_AT_ONCE)
        y, left, right = blobs.runs[part][counts[part]].T
        lengths = right - left
        steps = (lengths / cell).astype(np.intp) + 1  # a long run counts in each cell it crosses
        run = np.repeat(np.arange(len(y)), steps)
        along = np.arange(len(run)) - np.repeat(np.cumsum(steps) - steps, steps) + 0.5
        x = left[run] + along / steps[run] * lengths[run]
        inked += bx.histogram(x, y[run], (lengths / steps)[run], cell, grid)
    return inked
