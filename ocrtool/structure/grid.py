"""Table structure recognition: find the columns, join wrapped lines into cells, then find rows."""

import re
from bisect import bisect
from collections.abc import Sequence
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.structure.borders import find_borders, place_in_columns
from ocrtool.structure.chunks import Chunk, Row, text_boxes, usual_size
from ocrtool.structure.pixels import Rules
from ocrtool.structure.wrapping import CellMerger, GridCell, is_record

_MOST_HEADER_LINES = 7
_VALUE = re.compile(r"^\W*\d+[.,]\d+\W*$")


class Grid(NamedTuple):
    """A table's cells and their edges, in the view."""

    cells: list[GridCell]  # row by row; those with text only
    xs: list[float]  # the edges of its columns
    ys: list[float]
    header_rows: int
    ruled: bool

    @property
    def is_numeric(self) -> bool:
        return 2 * sum(cues.is_number(c.lines[0].text) for c in self.cells) > len(self.cells)


def build_grid(printed: Sequence[Row], rules: Rules) -> Grid | None:
    """The table that these printed rows make, or None if they make none."""
    chunks = [chunk for row in printed for chunk in row]
    size, text = usual_size(chunks), bx.around(text_boxes(chunks))
    rules = rules.within(text.left, text.top - 2 * size, text.right, text.bottom + 2 * size)
    borders = find_borders(printed, rules, size)
    if not borders or (len(rules.across) < 3 and _is_loose_prose(printed)):
        return None
    xs = [text.left - size / 4, *borders, text.right + size / 4]
    levels = [
        [GridCell([chunk], first, last, level) for chunk, first, last in place_in_columns(row, xs)]
        for level, row in enumerate(printed)
    ]
    lines = [Chunk.of(row) for row in printed]
    ruled = [_ruled_share(rules, a, b, xs) > 0.4 for a, b in pairwise(lines)]
    head = _header_lines(levels, ruled)
    _widen_headers(levels[:head], levels, rules, xs)
    cells = CellMerger(levels, lines, rules, ruled, head, xs).cells()
    count = _assign_rows(cells)
    cells.sort(key=lambda cell: (cell.row, cell.first))
    ys = _row_edges(cells, count, rules, size)
    header_rows = max((cell.last_row + 1 for cell in cells if cell.level < head), default=0)
    grid = Grid(cells, xs, ys, header_rows * (header_rows < count), any(ruled))
    if not _is_table(grid, len(rules.down) > 0):
        return None
    _span_by_rules(grid, rules, size)
    cells.sort(key=lambda cell: (cell.row, cell.first))
    return grid


def _is_loose_prose(printed: Sequence[Row]) -> bool:
    """Whether the rows are narrow justified prose, whose spaces can be as wide as channels."""
    gaps = [(b.left - a.right) / a.size for row in printed for a, b in pairwise(row)]
    small = sum(cues.starts_small(chunk.text) for row in printed for chunk in row)
    return median(gaps or [0]) < 3.5 and 2 * small >= sum(map(len, printed))


def _ruled_share(rules: Rules, upper: Chunk, lower: Chunk, xs: Sequence[float]) -> float:
    """How much of the table's width the longest rule between two printed rows covers."""
    top, bottom = upper.baseline - 0.1 * upper.size, lower.top + 0.3 * lower.size
    across = rules.within(xs[0], top, xs[-1], bottom).across
    is_leader = (across[:, 0] > upper.spans[0].right - 2) & (across[:, 2] < upper.spans[-1].left)
    across = across[~is_leader | (across[:, 1] > upper.baseline + 0.4 * upper.size)]
    return float(bx.widths(across).max(initial=0)) / (xs[-1] - xs[0])


def _header_lines(levels: Sequence[Sequence[GridCell]], ruled: Sequence[bool]) -> int:
    """How many printed rows stand above the body."""
    top = levels[: _MOST_HEADER_LINES + 1]
    spanning = [len(row) < 0.6 * max(map(len, top)) and row[-1].last > 0 for row in top]
    is_grouped = len(top) > 3 and _groups_columns(top[0], top[1])
    spanning[0] |= is_grouped
    for count in range(1, len(top)):
        if ruled[count - 1] and not all(spanning[:count]):
            if count == 1 or sum(map(is_record, top[1:count])) < 2:
                return count
            break
    body = next((index for index, row in enumerate(top) if is_record(row)), 1)
    while body > 1 and top[body - 1][-1].last == 0:
        body -= 1
    return max(body if body < 4 else 1, 1 + is_grouped)


def _groups_columns(upper: Sequence[GridCell], lower: Sequence[GridCell]) -> bool:
    """Whether each title of the upper row, but for the stub's, is centred over several below."""
    titles, lines = [c.lines[0] for c in upper if c.last], [c.lines[0] for c in lower if c.first]
    middles = [(a.middle + b.middle) / 2 for i, a in enumerate(lines) for b in lines[i + 1 : i + 9]]
    are_values = any(_VALUE.search(line.text) for line in lines)
    return (
        0 < 2 * len(titles) <= len(lines)
        and not are_values
        and all(
            any(abs(title.middle - middle) < 1.5 * title.size for middle in middles)
            for title in titles
        )
    )


def _widen_headers(
    head: Sequence[Sequence[GridCell]],
    levels: Sequence[Sequence[GridCell]],
    rules: Rules,
    xs: Sequence[float],
) -> None:
    """Let each header span the columns that its rule covers, or that it is centred on."""
    lefts, rights = np.array(xs[1:]), np.array(xs[:-1])
    for cell in (cell for row in levels for cell in row if cell.first == cell.last):
        lefts[cell.first] = min(lefts[cell.first], cell.lines[0].left)
        rights[cell.first] = max(rights[cell.first], cell.lines[0].right)
    middles = (lefts + rights) / 2
    for row, below in pairwise(head):
        is_grouped = _groups_columns(row, below)
        for index, cell in enumerate(row):
            line = cell.lines[0]
            low = row[index - 1].last + 1 if index else min(cell.first, 1)
            high = row[index + 1].first - 1 if index + 1 < len(row) else len(middles) - 1
            under = rules.within(
                line.left, line.baseline, line.right, line.baseline + 2 * line.size
            )
            for left, _, right, _ in under.across.tolist()[:1]:
                first, end = np.searchsorted(middles, (left, right)).tolist()
                if low <= first <= cell.first and cell.last < end <= high + 1:
                    cell.first, cell.last = first, end - 1
                    low, high = first, end - 1
            if cell.first < cell.last or len(under.across) or (is_grouped and cell.last):
                spans = [
                    (first, last)
                    for first in range(max(low, cell.first - 8), cell.first + 1)
                    for last in range(cell.last, min(high, cell.last + 8) + 1)
                    if abs((lefts[first] + rights[last]) / 2 - line.middle) < 1.2 * line.size
                ]
                if cell.first == cell.last and not len(under.across):  # each has an equal share
                    share = (len(middles) - 1) / sum(other.last > 0 for other in row)
                    spans = [
                        (a, b) for a, b in spans if b + 1 - a == share and (a - 1) % share == 0
                    ]
                if spans:
                    cell.first, cell.last = max(spans, key=lambda span: span[1] - span[0])


def _assign_rows(cells: Sequence[GridCell]) -> int:
    """Give each cell its first and last row, and return the number of rows.

    A new row begins when a column is used again, or below the end of all the row's cells.
    """
    cores: list[list[float]] = []  # for each row, the heights that all its cells share
    taken: set[int] = set()
    reach = -np.inf
    for cell in cells:
        top, bottom = cell.lines[0].top, cell.lines[-1].baseline
        if top > reach - 0.1 * cell.lines[0].size or not taken.isdisjoint(cell.columns):
            cores.append([top, bottom])
            taken, reach = set(), bottom
        taken.update(cell.columns)
        reach = max(reach, bottom)
        cores[-1] = [max(cores[-1][0], top), min(cores[-1][1], bottom)]
        cell.row = cell.last_row = cell.text_row = len(cores) - 1
    used = {(cell.row, column) for cell in cells for column in cell.columns}
    for cell in cells:
        while (
            cell.last_row + 1 < len(cores)
            and min(cores[cell.last_row + 1]) < cell.lines[-1].baseline
            and used.isdisjoint((cell.last_row + 1, column) for column in cell.columns)
        ):
            cell.last_row += 1
    return len(cores)


def _row_edges(cells: Sequence[GridCell], count: int, rules: Rules, size: float) -> list[float]:
    tops, bottoms = [np.inf] * count, [-np.inf] * count
    for cell in sorted(cells, key=lambda cell: cell.last_row - cell.row):
        if cell.row == cell.last_row or np.isinf(bottoms[cell.last_row]):
            bottoms[cell.last_row] = max(bottoms[cell.last_row], cell.lines[-1].baseline)
        if cell.row == cell.last_row or np.isinf(tops[cell.row]):
            tops[cell.row] = min(tops[cell.row], cell.lines[0].top)
    bottoms = [top + size if np.isinf(y) else y for top, y in zip(tops, bottoms, strict=True)]
    levels = rules.levels
    edges = [tops[0] - size / 3]
    for bottom, top in zip(bottoms, tops[1:], strict=False):
        place = bisect(levels, top + size / 4) - 1
        on_rule = place >= 0 and levels[place] > bottom
        edges.append(max(levels[place] if on_rule else (bottom + top) / 2, edges[-1] + 1))
    return [*edges, max(bottoms[-1] + size / 2, edges[-1] + 1)]


def _is_table(grid: Grid, walled: bool) -> bool:
    rows = [list(row) for _, row in groupby(grid.cells, lambda cell: cell.row)]
    full = [row for row in rows if len(row) > 1]
    columns = len(grid.xs) - 1
    if 3 * sum(cell.last > cell.first for row in full for cell in row) > len(grid.cells):
        return False
    items = sum(cues.is_marker(row[0].lines[0].spans[0].text) for row in rows)
    if columns == 2 and items > 0.7 * len(rows) and not (grid.ruled or walled):
        return False
    wrapped = sum(len(cell.lines) > 1 for cell in grid.cells) > 1
    evident = (
        grid.ruled or walled or wrapped or (columns > 2 and all(len(r) == columns for r in rows))
    )
    return len(full) >= (2 if evident else 3) and len(grid.cells) > 0.25 * len(rows) * columns


def _span_by_rules(grid: Grid, rules: Rules, size: float) -> None:
    """In a table where rules separate most cells, merge a cell with an empty, unruled neighbour."""
    xs, ys = np.array(grid.xs), np.array(grid.ys)
    owners = np.full((len(ys) - 1, len(xs) - 1), -1)
    for index, cell in enumerate(grid.cells):
        owners[cell.row : cell.last_row + 1, cell.first : cell.last + 1] = index
    walls = _ruled_edges(rules.down, xs, ys, size).T  # (rows, borders)
    floors = _ruled_edges(bx.transposed(rules.across), ys, xs, size)  # (borders, columns)
    open_walls = ~walls & (walls.mean(axis=0) > 0.4)
    # A column that no rule reaches, such as one of signs beside the amounts, lacks none.
    open_floors = ~floors & (floors.mean(axis=1, keepdims=True) > 0.3) & floors.any(axis=0)
    for index, cell in enumerate(grid.cells):
        rows = slice(cell.row, cell.last_row + 1)
        for way in (1, -1):
            while 0 <= (to := cell.last + 1 if way > 0 else cell.first - 1) < len(xs) - 1:
                if (owners[rows, to] >= 0).any() or not open_walls[rows, to - (way > 0)].all():
                    break
                cell.first, cell.last = min(cell.first, to), max(cell.last, to)
                owners[rows, to] = index
        columns = slice(cell.first, cell.last + 1)
        for way in (1, -1):
            while 0 <= (to := cell.last_row + 1 if way > 0 else cell.row - 1) < len(ys) - 1:
                if (owners[to, columns] >= 0).any() or not open_floors[
                    to - (way > 0), columns
                ].all():
                    break
                cell.row, cell.last_row = min(cell.row, to), max(cell.last_row, to)
                owners[to, columns] = index


def _ruled_edges(down: Array, xs: Array, ys: Array, size: float) -> Array:
    """Whether a vertical rule runs at each inner column edge (axis 0) in each row (axis 1)."""
    result = np.zeros((len(xs) - 2, len(ys) - 1), np.bool_)
    middles = (ys[:-1] + ys[1:]) / 2
    for left, top, right, bottom in down.tolist():
        near = np.abs(xs[1:-1] - (left + right) / 2) < 0.6 * size
        result[near] |= (middles > top) & (middles < bottom)
    return result
