"""Giving every blob to its row, so that accents and punctuation stay with their letters."""

from collections.abc import Sequence

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.ink.rows import Row, RowTable
from ocrtool.support.arrays import Flags

# In x-heights:
_SIDE_REACH = 2.5  # how far beyond its last letter a row takes punctuation
_DOT = 0.45  # the height of a full stop, at most
_STROKE_REACH = 6.0
_ABOVE, _BELOW = 0.6, 0.4  # how far beyond ascent and descent the middle of an accent may lie
_SPECK = 0.13  # smaller than any full stop
SQUARE_SPECK = 0.06  # among square characters, which are large beside their dots
_RULE, _UNDERSCORES = 1.5, 3.0  # the longest strokes above or below letters, and between them
_TALLEST = 4.0  # nothing taller is a letter of the row


class _Pairs:
    """Blobs set against the rows near them. Heights are in x-heights above the row's baseline."""

    def __init__(self, blobs: Blobs, chosen: Array, table: RowTable, aside: float) -> None:
        reach = bx.padded(table.boxes, aside * table.x_heights, _ABOVE * table.x_heights)
        self.rows, picks = bx.intersecting(reach, blobs.boxes[chosen])
        self.blobs = chosen[picks]
        boxes, unit = blobs.boxes[self.blobs], table.x_heights[self.rows]
        base = table.baseline_at(self.rows, bx.centres(boxes)[0])
        self.top, self.bottom = (base - boxes[:, 1]) / unit, (base - boxes[:, 3]) / unit
        self.core = np.minimum(self.top, 1) - np.maximum(self.bottom, 0)
        self.aside = np.maximum(-bx.overlap(boxes, table.boxes[self.rows], 0), 0) / unit


def assign_blobs(blobs: Blobs, chosen: Array, rows: Sequence[Row], square: bool = False) -> Array:
    """Share the chosen blobs out. Returns the row of every blob, or -1."""
    owners = np.full(len(blobs), -1, np.intp)
    if not rows:
        return owners
    table = RowTable(rows)
    for index, row in enumerate(rows):
        owners[row.letters] = index
    _adopt(owners, _Pairs(blobs, chosen[owners[chosen] < 0], table, _SIDE_REACH), table)
    _follow_dots(blobs, chosen[owners[chosen] < 0], owners, table)
    if square:  # characters of flat strokes alone, as 一二三 are, begin no strip
        strokes = chosen[
            (owners[chosen] < 0) & (blobs.widths[chosen] > 0.4 * table.x_heights.min())
        ]
        _adopt(owners, _Pairs(blobs, strokes, table, _STROKE_REACH), table)
    owners[_stray(blobs, owners, table, square)] = -1
    return owners


def _adopt(owners: Array, pairs: _Pairs, table: RowTable) -> None:
    """Each blob without a row goes to the one whose x-height band is nearest."""
    unit = table.x_heights[pairs.rows]
    middle = (pairs.top + pairs.bottom) / 2
    possible = pairs.top - pairs.bottom < _TALLEST
    possible &= middle < np.maximum(table.ascents[pairs.rows] / unit, 1.3) + _ABOVE
    possible &= -middle < table.descents[pairs.rows] / unit + _BELOW
    # Marks stand further above letters than below them.
    away = np.maximum(np.maximum(0.7 * (middle - 1), -middle), 0)
    costs = (away + 0.5 * pairs.aside - 0.2 * pairs.core.clip(0)) * unit
    picks = np.flatnonzero(possible)
    picks = picks[bx.group_argmin(pairs.blobs[picks], costs[picks])]
    owners[pairs.blobs[picks]] = pairs.rows[picks]


def _follow_dots(blobs: Blobs, chosen: Array, owners: Array, table: RowTable) -> None:
    """A typed ellipsis reaches further than other punctuation, from the dots that a row has."""
    owned = np.flatnonzero(owners >= 0)
    ends = table.boxes[:, 2].copy()
    np.maximum.at(ends, owners[owned], blobs.boxes[owned, 2])
    trails = ends > table.boxes[:, 2] + table.x_heights
    if trails.any():
        pairs = _Pairs(blobs, chosen, table, 2 * _SIDE_REACH)
        gaps = (blobs.boxes[pairs.blobs, 0] - ends[pairs.rows]) / table.x_heights[pairs.rows]
        is_dot = (pairs.top < _DOT) & (abs(pairs.bottom) < _SPECK)
        follows = trails[pairs.rows] & is_dot & (gaps > 0) & (gaps < _SIDE_REACH)
        owners[pairs.blobs[follows]] = pairs.rows[follows]


def _stray(blobs: Blobs, owners: Array, table: RowTable, square: bool) -> Flags:
    """Specks that touch no letter, and marks above or below the line with no letter near them."""
    owned = np.flatnonzero(owners >= 0)
    rows, boxes = owners[owned], blobs.boxes[owned]
    unit = table.x_heights[rows]
    is_letter = blobs.heights[owned] > 0.55 * unit
    letters, marks = owned[is_letter], owned[~is_letter]
    rows, boxes, unit = rows[~is_letter], boxes[~is_letter], unit[~is_letter]

    x, y = bx.centres(boxes)
    level = (table.baseline_at(rows, x) - y) / unit
    # The decimal point of a screen font is tiny, but stands on the baseline between two digits.
    beside = bx.intersecting(bx.padded(boxes, 0.6 * unit, 0), blobs.boxes[letters])[0]
    is_point = (level > 0) & (level < _DOT / 2) & (np.bincount(beside, minlength=len(marks)) > 1)
    speck = blobs.areas[marks] < (np.where(square | is_point, SQUARE_SPECK, _SPECK) * unit) ** 2
    dash = blobs.widths[marks] > 0.35 * unit
    in_band = (level > -0.25) & (level < 1.0)
    across = np.where(speck, 0.1, np.where(in_band, 2.0, np.where(level > 0, 1.0, 0.4))) * unit
    down = np.where(speck, 0.1, 1.0) * unit
    mark, letter = bx.intersecting(bx.padded(boxes, across, down), blobs.boxes[letters])
    held = ~speck & in_band & (dash | (level < 0.3) | (blobs.areas[marks] > (0.2 * unit) ** 2))
    if square:  # a mark may stand anywhere in a square of its own
        held = ~speck & (level > -0.25) & (level < table.ascents[rows] / unit + 0.15)
    held[mark[owners[letters[letter]] == rows[mark]]] = True
    # A quotation mark after a stop, or its second half, is held by the mark before it.
    firm = np.flatnonzero(held & ~speck)
    mark, other = bx.intersecting(bx.padded(boxes, 0.5 * unit, 1.2 * unit), boxes[firm])
    held[mark[(rows[mark] == rows[firm[other]]) & ~speck[mark] & (level[mark] > 0)]] = True
    longest = np.where(level < 0, _UNDERSCORES, _RULE)
    mark, letter = bx.intersecting(bx.padded(boxes, -0.4 * unit, unit), blobs.boxes[letters])
    longest[mark[owners[letters[letter]] == rows[mark]]] = _RULE
    held &= (blobs.widths[marks] < longest * unit) | ((level > 0.15) & (level < 1.0))
    result = np.zeros(len(blobs), np.bool_)
    result[marks[~held]] = True
    return result
