"""Table detection: which rows of a column make a table. `grid.py` then finds its cells."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.structure.chunks import Chunk, Row, count_side_by_side, text_boxes
from ocrtool.structure.grid import Grid, build_grid
from ocrtool.structure.pixels import Rules

_MOST_LONE_ROWS = 12  # one after another: the wrapped lines of a cell, and headings
# In sizes, from baseline to baseline:
_NEXT_LINE = 2.4
_NEXT_ROW = 5.5

Gaps = list[tuple[float, float]]


def find_tables(rows: Sequence[Row], rules: Rules) -> Iterator[tuple[range, Grid]]:
    """The range of rows and the grid of each table in a column, from top to bottom."""
    if not count_side_by_side([chunk for row in rows for chunk in row]):
        return
    column = _Column(rows, rules)
    start = free = 0
    while start < len(rows):
        if not column.gaps[start]:
            start += 1
            continue
        core = column.run_from(start)
        whole = column.extended(core, free)
        start = core.stop
        if len(whole) > 1 and (grid := build_grid(rows[whole.start : whole.stop], rules)):
            yield whole, grid
            start = free = whole.stop


class _Column:
    """The rows of a page column, with the gaps between the chunks of each."""

    def __init__(self, rows: Sequence[Row], rules: Rules) -> None:
        self.rows, self.rules = rows, rules
        self.lines = [Chunk.of(row) for row in rows]
        levels = np.array([line.baseline for line in self.lines])
        self.gaps = []
        for row, line in zip(rows, self.lines, strict=True):
            # A cell that is centred on the height of its row stands between its neighbour's lines.
            near = np.flatnonzero(np.abs(levels - line.baseline) < 1.2 * line.size).tolist()
            beside = sorted((p for other in near for p in rows[other]), key=lambda p: p.left)
            self.gaps.append(self._gaps(row if len(row) > 1 else beside))

    def _gaps(self, row: Row) -> Gaps:
        """The gaps between a row's cells. A list marker is a cell only if a rule sets it off."""
        first, reached = row[0], accumulate((chunk.right for chunk in row), max)
        gaps = [(x, b.left) for x, b in zip(reached, row[1:], strict=False) if x < b.left]
        is_marked = cues.is_marker(first.text) or first.text in cues.LIKE_BULLETS - {"0"}
        if gaps and is_marked and max(len(chunk.text) for chunk in row[1:]) > 1:
            walls = self.rules.within(gaps[0][0], first.top, gaps[0][1], first.baseline).down
            return gaps[not len(walls) :]
        return gaps

    def _has_vertical_rule(self, first: int, second: int) -> bool:
        """Whether a rule runs down past both rows, between or just beside their text."""
        a, b = self.lines[min(first, second)], self.lines[max(first, second)]
        left, right = min(a.left, b.left) - 2 * a.size, max(a.right, b.right) + 2 * a.size
        down = self.rules.within(left, a.top, right, b.baseline).down
        return bool(
            ((down[:, 1] < a.baseline - a.size / 2) & (down[:, 3] > b.top + a.size / 2)).any()
        )

    def _step(self, first: int, second: int) -> float:
        """The distance between the baselines of two rows, in sizes."""
        a, b = self.lines[first], self.lines[second]
        return abs(a.baseline - b.baseline) / min(a.size, b.size)

    def _crosses(self, row: int, model: int) -> bool:
        """Whether a row of one chunk reaches from the first cell of `model` into the next."""
        line, (left, right) = self.lines[row], self.gaps[model][0]
        return line.left < left and line.right > right

    def run_from(self, start: int) -> range:
        """The rows from `start` to the last row of several cells whose gaps line up with theirs."""
        last, crossing = start, 0
        for row in range(start + 1, len(self.rows)):
            step, line = self._step(row - 1, row), self.lines[row]
            ruled = self.rules.separates(self.lines[row - 1], line)
            if step > _NEXT_ROW * (1 + ruled) and not self._has_vertical_rule(row - 1, row):
                break
            if self.gaps[row]:
                earlier = filter(None, self.gaps[max(start, row - _MOST_LONE_ROWS) : row][::-1])
                if not any(_overlap(self.gaps[row], gaps) for gaps in earlier):
                    break
                wider = len(self.gaps[row]) > len(self.gaps[last]) == len(self.gaps[start])
                if (
                    wider
                    and row > start + 2
                    and not ruled
                    and step > 1.6 * self._step(start, start + 1)
                ):
                    break  # the header of another table
                last, crossing = row, 0
                continue
            if self._crosses(row, last):
                is_prose = cues.ends_sentence(line.text) or len(line.spans) > 6
                was_walled = last > start and self._has_vertical_rule(last - 1, last)
                crossing += 1 + (
                    (is_prose or was_walled) and not self._has_vertical_rule(row - 1, row)
                )
            is_title = line.size > 1.25 * self.lines[last].size and len(line.text) > 8
            if (
                crossing > 1
                or is_title
                or row - last > _MOST_LONE_ROWS
                or cues.is_caption(line.text)
            ):
                break
        return range(start, last + 1)

    def extended(self, core: range, free: int) -> range:
        """Add the one-chunk rows that belong to the table's header or to its last row.

        Rows before `free` belong to an earlier table.
        """
        extent = bx.around(text_boxes(self.lines[core.start : core.stop]))
        ends = []
        for edge, way, limit in ((core[0], -1, free - 1), (core[-1], 1, len(self.rows))):
            end = edge
            for row in range(edge + way, limit, way)[:_MOST_LONE_ROWS]:
                line, near = self.lines[row], row - way
                beyond = line.left < extent.left - 4 * line.size
                if (
                    way < 0
                    and end == near
                    and len(core) > 1
                    and self._titles_columns(row, edge, extent.right)
                ):
                    end = row
                    continue
                if self.gaps[row] or beyond or cues.is_caption(line.text):
                    break
                ruled = self._is_ruled(near, way, extent.width)
                if ruled and not (
                    self._has_vertical_rule(near, row) and self._is_ruled(row, way, extent.width)
                ):
                    break
                if not ruled and (self._crosses(row, edge) or self._step(near, row) > _NEXT_ROW):
                    break
                inner = line.left > self.gaps[edge][0][0] or (
                    way > 0 and cues.starts_small(line.text)
                )
                is_value = way > 0 and near > core[0] and cues.is_number(line.text)
                pitch = 1.1 * self._step(near - 1, near) if is_value else 0
                close = self._step(near, row) < max(_NEXT_LINE, pitch) and end == near
                if (inner and close) or self._is_ruled(row, way, extent.width):
                    end = row
            ends.append(end)
        return range(ends[0], ends[1] + 1)

    def _titles_columns(self, row: int, header: int, right: float) -> bool:
        """Whether a row stands just over the header, centred on all the columns but the first."""
        line, (stub, left) = self.lines[row], self.gaps[header][0]
        middle = np.mean([chunk.middle for chunk in self.rows[row]])
        is_centred = abs(middle - (left + right) / 2) < line.size and line.left > stub
        return bool(is_centred and self._step(row, row + 1) < 1.3 * self._step(header, header + 1))

    def _is_ruled(self, row: int, way: int, width: float) -> bool:
        """Whether a rule as wide as the table lies next above (-1) or below (1) this row."""
        line = self.lines[row]
        y = line.baseline - line.size / 2
        far = y + way * 2.5 * line.size
        if 0 <= row + way < len(self.rows):
            other = self.lines[row + way]
            far = y + way * min(2.5 * line.size, abs(other.baseline - other.size / 2 - y))
        across = self.rules.within(line.left, min(y, far), line.right, max(y, far)).across
        return bool(np.any(bx.widths(across) > 0.8 * width))


def _overlap(some: Gaps, others: Gaps) -> bool:
    """Whether any gap of one row overlaps a gap of another."""
    mine, theirs = np.array(some), np.array(others)
    places = np.searchsorted(theirs[:, 1], mine[:, 0]).clip(max=len(theirs) - 1)
    return bool(((theirs[places, 0] < mine[:, 1]) & (theirs[places, 1] > mine[:, 0])).any())
