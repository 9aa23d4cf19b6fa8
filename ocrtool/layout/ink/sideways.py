"""Text that runs up or down the page. Letters stand closer to their neighbours than lines do."""

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.support.arrays import Flags

_LETTER_GAP = 0.5  # band heights
_LEAST_RUN = 4  # letters
_ROW_GAP = 0.36  # in widths of a letter: what stands further apart is short rows, one under another
# In sizes of a square character:
_COLUMN_GAP = 0.33  # down a column; the rows of a table lie further apart
_WIDEST_LEAD = 0.3  # of one gap over the other, that counts
_LEADING = 1.4  # the most paper between two columns of a block


def _votes(blobs: Blobs, size: float) -> tuple[Array, Array, Array]:
    """(letter-sized blobs, the length in letters of the word each is in read across, and down)."""
    longer = np.maximum(blobs.widths, blobs.heights)
    chosen = np.flatnonzero(
        (longer > 0.55 * size)
        & (np.minimum(blobs.widths, blobs.heights) < 4 * size)
        & (longer < 12 * size)
    )
    lengths = []
    for boxes in (blobs.boxes[chosen], bx.transposed(blobs.boxes[chosen])):
        labels, letters, total = bx.chain(boxes, _LETTER_GAP)
        # A blob of joined letters counts as several; a rule or a stem lying on its side, as one.
        stout = bx.heights(boxes) > 0.55 * size
        count = np.where(stout, np.maximum(bx.widths(boxes) / bx.heights(boxes), 1), 0.5)
        lengths.append(np.bincount(labels, count * letters, total)[labels])
    return chosen, lengths[0], lengths[1]


def lies_sideways(blobs: Blobs, size: float) -> bool:
    _, across, down = _votes(blobs, size)
    upright, sideways = np.count_nonzero(across > 1.5 * down), np.count_nonzero(down > 1.5 * across)
    return bool(sideways > 1.3 * upright + 3)


def sideways_blocks(blobs: Blobs, free: Flags, size: float) -> Array:
    """The boxes of sideways text on an upright page, made of blobs that are `free`."""
    blobs = blobs.take(free)
    chosen, across, down = _votes(blobs, size)
    chosen = chosen[(down >= 2) & (down > 1.5 * across)]
    boxes = bx.transposed(blobs.boxes[chosen])
    labels, letters, total = bx.chain(boxes, 1.2)
    lying = (blobs.widths[chosen] > blobs.heights[chosen]) & (blobs.widths[chosen] > 0.55 * size)
    forked = letters & lying & (blobs.fills[chosen] < 0.7) & (blobs.heights[chosen] > 0.3 * size)
    counts = np.bincount(labels, minlength=total)
    sure = np.bincount(labels, forked, total) >= np.maximum(_LEAST_RUN, 0.45 * counts)
    order = np.lexsort((boxes[:, 0], labels))
    before, after = order[:-1], order[1:]
    gaps = (boxes[after, 0] - boxes[before, 2]) / bx.widths(boxes[before])
    wide = (labels[before] == labels[after]) & (gaps > _ROW_GAP)
    sure &= np.bincount(labels[before], wide, total) < 0.6 * counts
    lines = bx.transposed(bx.group_boxes(boxes, labels, total)[sure])
    lines = lines[bx.widths(lines) < 0.45 * bx.heights(lines)]
    return bx.merged(bx.padded(lines, 0.3 * bx.widths(lines), 1.2 * bx.widths(lines)), size)


def runs_in_columns(boxes: Array, size: float) -> bool:
    """Whether most of a page's square characters do."""
    _, leads, _ = _square_votes(boxes, size)
    return bool(np.count_nonzero(leads > 0) > np.count_nonzero(leads < 0) + 1)


def column_blocks(boxes: Array, size: float) -> Array:
    """The boxes of columns among rows of square characters."""
    boxes, leads, close = _square_votes(boxes, size)
    # A short last column has no lead of its own, so only a clear row keeps a character out.
    seeds = boxes[(leads > 0) & close]
    blocks = bx.merged(boxes[leads >= 0], _LEADING * size)
    counts = [
        np.bincount(bx.containing(blocks, *bx.centres(part)) + 1, minlength=len(blocks) + 1)[1:]
        for part in (seeds, boxes)
    ]
    blocks = blocks[(counts[0] >= np.maximum(_LEAST_RUN, 0.5 * counts[1]))]
    return bx.padded(blocks, 0.4 * size, 0.9 * size)


def _square_votes(boxes: Array, size: float) -> tuple[Array, Array, Flags]:
    """(the characters, how much closer they stand down than across, whether close down)."""
    wide, tall = bx.widths(boxes), bx.heights(boxes)
    sides = np.maximum(wide, tall)
    kept = (sides > 0.55 * size) & (sides < 6 * size) & (sides < 2.5 * np.minimum(wide, tall))
    boxes, sides = boxes[kept], sides[kept]
    across, down = (_gaps(turned, sides) for turned in (boxes, bx.transposed(boxes)))
    own = (across - down).clip(-_WIDEST_LEAD, _WIDEST_LEAD)
    voter, neighbour = bx.intersecting(bx.padded(boxes, 1.2 * sides, 1.2 * sides), boxes)
    return boxes, np.bincount(voter, own[neighbour], len(boxes)), down < _COLUMN_GAP


def _gaps(boxes: Array, sides: Array) -> Array:
    """To each box's nearest neighbour on its left or right, in its own sides; at most 1."""
    one, other = bx.intersecting(bx.padded(boxes, sides, 0), boxes)
    level = bx.overlap(boxes[one], boxes[other], 1) > 0.5 * bx.heights(boxes)[one]
    one, other = one[level & (one != other)], other[level & (one != other)]
    gaps = np.ones(len(boxes))
    np.minimum.at(gaps, one, -bx.overlap(boxes[one], boxes[other], 0).clip(max=0) / sides[one])
    return gaps
