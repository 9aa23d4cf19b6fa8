"""Letters of neighbouring lines that touch, cut apart where the ink between them is thinnest."""

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.ink.strips import Strips
from ocrtool.support.arrays import Flags

# In band heights:
_REACH = 5.0  # touching letters break their lines, which must be sought some way off
_NARROW = 1.7  # a wider blob at the start of two lines may be a drop capital
_DESCENT = 0.4  # where in the space between two lines their letters are likeliest to meet
_OVERHANG = 1.0  # how far the blob may reach above the first line and below the last
STEM = 1.03  # strokes to a row: a bare stem is a drop capital I, since an l hangs no lower


def cut_touching(
    blobs: Blobs, free: Flags, strips: Strips, size: float, slope: float
) -> tuple[Array, list[Blobs]]:
    """(the blobs that reach well into the bands of two or more lines, the parts of each)."""
    free = free & (blobs.crossings > STEM)
    tall = np.flatnonzero(free & (blobs.heights > 1.6 * size) & (blobs.heights < 12 * size))
    boxes = bx.levelled(blobs.boxes[tall], slope)
    bands = strips.bands[strips.wordy]
    blob, strip = bx.intersecting(boxes, bx.padded(bands, _REACH * bx.heights(bands), 0))
    unit = bx.heights(bands[strip])
    deep = bx.overlap(boxes[blob], bands[strip], 1) > 0.45 * unit
    deep &= bx.heights(boxes[blob]) > 1.7 * unit
    cut, parts = [], []
    for index, near in enumerate(bx.groups(blob[deep], len(tall))):
        if len(near) > 1 and (gaps := _gaps_crossed(boxes[index], bands[strip[deep][near]])):
            cut.append(tall[index])
            parts += _parts(blobs, int(tall[index]), gaps, size)
    return np.array(cut, np.intp), parts


def _gaps_crossed(box: Array, bands: Array) -> list[tuple[float, float]]:
    """The spaces between the lines that a blob belongs to, measured down from its top."""
    bands = bands[np.argsort(bands[:, 3])]
    unit = bx.median(bx.heights(bands))
    labels = np.cumsum(np.diff(bands[:, 3], prepend=-np.inf) > 0.9 * unit) - 1
    lines = bx.group_boxes(bands, labels, labels[-1] + 1)
    if len(lines) < 2 or max(lines[0, 1] - box[1], box[3] - lines[-1, 3]) > _OVERHANG * unit:
        return []
    enclosed = ((lines[:, 0] < box[0] + 1) & (lines[:, 2] > box[2] - 1)).any()
    at_the_end = len(lines) == 2 and bx.overlap(lines, box, 0).max() > -unit
    if not enclosed and not (at_the_end and box[2] - box[0] < _NARROW * unit):
        return []
    return list(
        zip((lines[:-1, 3] - box[1]).tolist(), (lines[1:, 1] - box[1]).tolist(), strict=True)
    )


def _parts(blobs: Blobs, blob: int, gaps: list[tuple[float, float]], size: float) -> list[Blobs]:
    box = blobs.box(blob)
    ink, ys = blobs.ink([blob], box), np.arange(box.height)
    cuts = []
    for top, bottom in gaps:
        outside = np.maximum(np.maximum(top - ys, ys - bottom), 0)
        costs = ink.sum(axis=1) + np.abs(ys - min(top + _DESCENT * size, bottom)) + 3 * outside
        cuts.append(int(costs.argmin()))
    spans = zip([0, *sorted(cuts)], [*sorted(cuts), box.height], strict=True)
    return [Blobs.of_ink(ink[top:bottom], box.left, box.top + top) for top, bottom in spans]
