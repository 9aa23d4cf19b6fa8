"""Merging the lines of a table into cells, where a cell's text wraps over several lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

import numpy as np

from ocrtool.language import cues
from ocrtool.structure.chunks import Chunk
from ocrtool.structure.pixels import Rules


@dataclass(eq=False)
class GridCell:
    """A table cell while it is being built."""

    lines: list[Chunk]
    first: int  # column
    last: int
    level: int  # which of the table's printed rows its last line is in
    row: int = 0
    last_row: int = 0
    text_row: int = 0  # where its text begins, though it may span rows above that

    @property
    def columns(self) -> range:
        return range(self.first, self.last + 1)


def is_record(row: Sequence[GridCell]) -> bool:
    """Whether a printed row holds data: it starts in the first column, and goes on with numbers."""
    numbers = sum(cues.is_number(cell.lines[0].text) for cell in row[1:])
    return row[0].first == 0 and numbers > 0 and 2 * numbers >= len(row) - 1


class CellMerger:
    """Decides which lines continue the cell above them.

    `levels` are the printed rows, with a cell for each line, and the first `head` of them are the
    header. `ruled` says for each row but the last whether a rule runs beneath it.
    """

    def __init__(
        self,
        levels: Sequence[Sequence[GridCell]],
        lines: Sequence[Chunk],
        rules: Rules,
        ruled: Sequence[bool],
        head: int,
        xs: Sequence[float],
    ) -> None:
        self.levels, self.rules, self.head = levels, rules, head
        self.room = [0.0] * len(xs)
        for cell in (cell for row in levels for cell in row if cell.first == cell.last):
            self.room[cell.first] = max(self.room[cell.first], cell.lines[0].width)
        # In a column whose first entry opens with a small letter, small letters mean nothing.
        self.small = [False] * len(xs)
        for cell in (c for row in reversed(levels[head:]) if not row[0].first for c in row):
            self.small[cell.first] = cues.starts_small(cell.lines[0].text)
        # Rules part all rows if few bands between them hold more than one full line of entries.
        band_of = np.cumsum([0, *ruled])
        entries = np.bincount(band_of, [self._opens_row(row) for row in levels])[head > 0 :]
        self.rules_part_rows = 1 < len(entries) > len(levels) / 7 and np.mean(entries > 1) < (
            0.45 if len(rules.down) else 0.34
        )
        steps = [
            (b.baseline - a.baseline, self._opens_row(row))
            for (a, b), row in zip(pairwise(lines[head:]), levels[head + 1 :], strict=True)
        ]
        self.row_step = median([step for step, opens in steps if opens] or [0.0])

    def _opens_row(self, row: Sequence[GridCell]) -> bool:
        fresh = sum(self.small[c.first] or not cues.starts_small(c.lines[0].text) for c in row)
        entries = is_record(row) or (row[0].first == 0 and fresh == len(row) > 1)
        return entries and len(row) > 0.6 * (len(self.room) - 1)

    def cells(self) -> list[GridCell]:
        cells: list[GridCell] = []
        latest: dict[int, GridCell] = {}
        for row in self.levels:
            uppers = [latest.get(cell.first) for cell in row]
            scores = [self._evidence(a, b, len(row)) for a, b in zip(uppers, row, strict=True)]
            known = [score for score in scores if score is not None]
            together = sum(known) + 0.6 * (row[0].first > 0 and not self._is_full(row))
            for cell, upper, score in zip(row, uppers, scores, strict=True):
                if upper and score is not None and (score >= 2 or (score > -2 and together > 0)):
                    upper.lines += cell.lines
                    upper.level = cell.level
                else:
                    cells.append(cell)
                    latest.update(dict.fromkeys(cell.columns, cell))
        return cells

    def _is_full(self, row: Sequence[GridCell]) -> bool:
        return len(row) > max(len(self.room) - 3, 1)

    def _evidence(self, upper: GridCell | None, lower: GridCell, entries: int) -> float | None:
        """A score for merging two cells, from -2 (surely not) to 2 (surely). None if unrelated."""
        if upper is None:
            return None
        a, b = upper.lines[-1], lower.lines[0]
        step = b.baseline - a.baseline
        if upper.columns != lower.columns or (upper.level < self.head <= lower.level):
            return None
        if self.rules.separates(a, b) or len(a.text) == len(b.text) == 1:
            return -2
        if lower.level < self.head or self.rules_part_rows:
            return 2
        if step > 2.7 * max(a.size, b.size):
            return -2 if lower.level == upper.level + 1 else None
        if cues.is_number(a.text) and cues.is_number(b.text):
            remark = b.text[0] == "(" and "(" not in a.text and entries < len(self.room) - 1
            return 2 if a.text[-1] == "±" else 0.5 if remark else -2
        if not lower.first and all(cues.is_marker(p.spans[0].text) for p in (upper.lines[0], b)):
            return -2
        word = b.spans[0].right - b.spans[0].left
        full = a.width + word + b.size / 2 > self.room[lower.first]
        several = len(a.spans) > 1
        score = (0.2 * several - 0.3) if full else -1.0
        score += 0.6 * (full and len(a.spans) > 4 and not cues.ends_sentence(a.text))
        is_term = not several and cues.starts_small(b.text)  # as "kg" under "No."
        score -= 0.5 * ((self.small[lower.first] or is_term) and entries == len(self.room) - 1)
        score += 1.2 * cues.ends_open(a.text) + 1.5 * (step < 0.82 * self.row_step)
        if b.text[0] == "(" or (cues.starts_small(b.text) and not self.small[lower.first]):
            score += 1.0 + 1.2 * (full and len(a.spans) > 3 and not cues.ends_sentence(a.text))
        elif not cues.may_continue(b.text):
            score -= 0.3
        return max(score, -1.9)
