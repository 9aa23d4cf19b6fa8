"""Text that runs up or down the page. Letters stand closer to their neighbours than lines do."""

import numpy as np

from ocrtool.arrays import Flags
from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array

_LETTER_GAP = 0.5  # band heights
_LEAST_RUN = 4  # letters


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
    lines = bx.transposed(bx.group_boxes(boxes, labels, total)[sure])
    lines = lines[bx.widths(lines) < 0.45 * bx.heights(lines)]
    return bx.merged(bx.grown(lines, 0.3 * bx.widths(lines), 1.2 * bx.widths(lines)), size)
