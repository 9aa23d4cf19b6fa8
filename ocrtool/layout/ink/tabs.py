"""Tab stops: edges at which many lines begin or end. They part strips that cross a gutter."""

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.ink.strips import Strips

_LEAST_LINES = 5
# In letter sizes:
_SLACK = 0.25  # how far from the stop a line may begin or end
_REACH = 8.0  # down the page, from one line on the stop to the next
_LEAST_GAP = 0.7


def tab_separators(blobs: Blobs, strips: Strips, size: float, slope: float) -> Array:
    """A thin box in each wide gap of a strip that ends or begins on a tab stop."""
    lines = strips.bands[strips.solid | strips.plausible]
    separators = []
    for side in (0, 2):
        stops = _stops(lines[:, [side, 1, side, 3]], size)
        for stop, strip in zip(*bx.meeting(stops, bx.grown(strips.bands, -size, 0)), strict=True):
            letters = blobs.boxes[strips.letters[strip]]
            level = bx.levelled(letters, slope)
            starts, ends = level[1:, 0], np.maximum.accumulate(level[:-1, 2])
            edges = ends if side else starts
            on_stop = (edges > stops[stop, 0]) & (edges < stops[stop, 2])
            for gap in np.flatnonzero(on_stop & (starts - ends > _LEAST_GAP * size)).tolist():
                x = letters[gap + 1, 0] - (starts[gap] - ends[gap]) / 2
                separators.append(
                    (x, letters[gap, 1] - size / 2, x + 1, letters[gap, 3] + size / 2)
                )
    return np.array(separators).reshape(-1, 4)


def _stops(edges: Array, size: float) -> Array:
    """Narrow boxes, each down a run of edges that are in line and some way beyond it."""
    edges = bx.grown(edges, _SLACK * size, 0)
    labels, _, total = bx.chain(bx.transposed(edges), _REACH / (2 * _SLACK))
    many = np.bincount(labels, minlength=total) >= _LEAST_LINES
    return bx.grown(bx.group_boxes(edges, labels, total)[many], 0, _REACH * size)
