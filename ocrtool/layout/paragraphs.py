"""Parting a column's rows into blocks by their spacing and size, and into paragraphs by indents."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ocrtool.layout.boxes import median

_INDENT = (1.2, 12.0)  # x-heights
_BLOCK_SPACE = 1.7  # times the usual distance between baselines
_PARAGRAPH_SPACE = 1.28
_SIZE_CHANGE = 1.3


class Extent(NamedTuple):
    """Where a row lies, in levelled coordinates."""

    left: float
    right: float
    baseline: float
    x_height: float
    cells: int = 1


def split_column(rows: Sequence[Extent], one_block: bool) -> list[list[range]]:
    """Blocks, each a list of paragraphs, each a range of the rows."""
    if not rows:
        return []
    sizes = np.array([row.x_height for row in rows])
    steps = np.diff([row.baseline for row in rows]) / np.maximum(sizes[1:], sizes[:-1])
    usual = min(median(steps), 5.0) if len(steps) > 1 else 3.0
    change = np.maximum(sizes[1:] / sizes[:-1], sizes[:-1] / sizes[1:])
    tabular = np.array([row.cells > 1 for row in rows])
    apart = (steps > _BLOCK_SPACE * usual) | (
        (change > _SIZE_CHANGE) & ~(tabular[1:] & tabular[:-1])
    )
    blocks = []
    for block in _ranges(0, len(rows), (np.flatnonzero(apart) + 1).tolist()):
        starts = _paragraph_starts(rows[block.start : block.stop])
        blocks.append(_ranges(block.start, block.stop, [block.start + row for row in starts]))
    return [[paragraph for block in blocks for paragraph in block]] if one_block else blocks


def _ranges(first: int, stop: int, starts: list[int]) -> list[range]:
    return [range(*ends) for ends in zip([first, *starts], [*starts, stop], strict=True)]


def _paragraph_starts(rows: Sequence[Extent]) -> list[int]:
    if len(rows) < 2:
        return []
    left, right, baseline, sizes, cells = np.array(rows).T
    unit = median(sizes)
    steps = np.diff(baseline)
    starts = steps > _PARAGRAPH_SPACE * np.sort(steps)[(len(steps) - 1) // 2]
    indent = (left - left.min()) / unit
    room = (right.max() - right) / unit
    if median(np.abs(indent - room)) < 1 and np.ptp(indent) > _INDENT[0] and median(indent) > 0.5:
        return [int(row) + 1 for row in np.flatnonzero(starts)]  # centred lines

    # An indent starts a paragraph if the next line comes back out; a line that follows a short one
    # and starts left of it opens a hanging paragraph; in justified text any short line is a last.
    shift = np.diff(indent)
    comes_back = np.append(shift[1:] < -_INDENT[0], True)
    short = room[:-1] > 3
    stepped_in = (shift > _INDENT[0]) & (shift < _INDENT[1])
    hanging = np.count_nonzero(indent > _INDENT[0]) > len(rows) / 2 and indent[0] < _INDENT[0]
    if hanging:
        starts |= (shift < -_INDENT[0]) & (indent[1:] < _INDENT[0])
    else:
        starts |= stepped_in & (comes_back | short)
        starts |= short & (indent[1:] > _INDENT[0]) & (np.abs(shift) < 0.5) & (median(room) < 3)
    if len(rows) > 3 and median(room) < 0.6:
        starts |= room[:-1] > 6
    starts &= (cells[1:] == 1) | (cells[:-1] == 1)
    return [int(row) + 1 for row in np.flatnonzero(starts)]
