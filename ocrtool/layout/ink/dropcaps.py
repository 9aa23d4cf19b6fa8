"""Drop capitals: found beside the lines they indent, and shrunk onto the first of them."""

import cv2
import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.ink.rows import Row
from ocrtool.layout.ink.strips import Strips
from ocrtool.layout.ink.touching import STEM
from ocrtool.support.arrays import Flags


def large_letters(blobs: Blobs, size: float) -> Flags:
    """Blobs far larger than the page's letters, but with a letter's proportions and strokes."""
    tall, wide = blobs.heights, blobs.widths
    shaped = (tall > 2.6 * size) & (tall < 16 * size) & (wide < 1.6 * tall) & (wide > 0.1 * tall)
    shaped &= (blobs.fills > 0.17) & (blobs.crossings < 4.2)
    return np.asarray(shaped & ((blobs.fills < 0.8) | (wide < tall / 2)))


def find_drop_capitals(
    blobs: Blobs, free: Flags, strips: Strips, size: float, slope: float
) -> dict[int, int]:
    """Each drop capital's blob, under a blob of the line that it begins."""
    capitals = np.flatnonzero(large_letters(blobs, size) & free)
    boxes, lines = bx.levelled(blobs.boxes[capitals], slope), np.flatnonzero(strips.counts > 1)
    capital, line = bx.intersecting(bx.padded(boxes, 2.5 * size, 0), strips.bands[lines])
    found = {}
    for index, near in enumerate(bx.groups(capital, len(capitals))):
        beside = lines[line[near]]
        beside = beside[strips.heights[beside] < bx.heights(boxes)[index] / 2.3]
        is_stem = blobs.crossings[capitals[index]] <= STEM
        if len(beside) > 1 and _indents(boxes[index], strips.bands[beside], is_stem):
            first = beside[strips.bands[beside, 1].argmin()]
            found[int(strips.letters[first][-1])] = int(capitals[index])
    return found


def _indents(capital: Array, bands: Array, is_stem: bool) -> bool:
    """Do these lines begin just right of the capital, from its top down to its foot?"""
    left, top, right, bottom = capital.tolist()
    unit = bx.median(bx.heights(bands))
    if bands[:, 0].min() < right - 0.25 * (right - left) or bx.widths(bands).max() < 8 * unit:
        return False
    # Two letters that touch at the start of two lines are as tall, but no wider than a letter.
    stout = is_stem or right - left > 1.7 * unit or bottom - top > 4.6 * unit
    on_baseline = np.abs(bands[:, 3] - bottom).min() < 0.7 * unit
    return bool(stout and on_baseline and -0.4 * unit < bands[:, 1].min() - top < 1.3 * unit)


def shrink_onto(blobs: Blobs, capital: int, row: Row) -> tuple[Blobs, Row]:
    """The capital at the height of the row's own, placed at its start; and the row, lengthened."""
    box = blobs.box(capital)
    scale = row.metrics.ascent / box.height
    width, height = max(1, round(box.width * scale)), max(1, round(box.height * scale))
    ink = cv2.resize(blobs.ink([capital], box) * 255, (width, height), interpolation=cv2.INTER_AREA)
    gap = max((row.left - box.right) * scale, 0.1 * row.metrics.x_height)
    left = max(round(row.left - gap - width), 0)
    top = max(round(float(row.baseline.at(np.array([row.left]))[0])) - height, 0)
    return Blobs.of_ink(ink > 64, left, top), row._replace(left=left)
