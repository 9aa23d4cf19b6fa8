"""Tab stops: edges at which many lines begin. They part strips that reached over a gutter."""

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.strips import Strips

_LEAST_LINES = 5
# In letter sizes:
_SLACK = 0.25  # how far from the stop a line may begin
_REACH = 8.0  # down the page, from one line on the stop to the next
_LEAST_GAP = 0.7


def tab_walls(blobs: Blobs, strips: Strips, size: float, slope: float) -> Array:
    """A thin box in each gap of a strip whose next letter stands on a tab stop."""
    starts = strips.bands[strips.solid | strips.plausible]
    starts[:, 2] = starts[:, 0] + _SLACK * size
    starts[:, 0] -= _SLACK * size
    labels, _, total = bx.chain(bx.transposed(starts), _REACH / (2 * _SLACK))
    many = np.bincount(labels, minlength=total) >= _LEAST_LINES
    stops = bx.grown(bx.group_boxes(starts, labels, total)[many], 0, _REACH * size)
    walls = []
    for stop, strip in zip(*bx.meeting(stops, bx.grown(strips.bands, -size, 0)), strict=True):
        letters = blobs.boxes[strips.letters[strip]]
        level = bx.levelled(letters, slope)
        gaps = level[1:, 0] - np.maximum.accumulate(level[:-1, 2])
        on_stop = (level[1:, 0] > stops[stop, 0]) & (level[1:, 0] < stops[stop, 2])
        for left, top, _, bottom in letters[1:][on_stop & (gaps > _LEAST_GAP * size)].tolist():
            walls.append((left - 2, top - size / 2, left - 1, bottom + size / 2))
    return np.array(walls).reshape(-1, 4)
