"""Deciding whether a channel is a gutter or lies within a table, by the text on its two sides."""

from functools import cached_property
from itertools import pairwise
from statistics import median_low

import numpy as np

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.structure.chunks import Chunk, rows_of, text_boxes, usual_size
from ocrtool.structure.style import PageStyle, monospaced_share

_NARROWEST_PROSE = 9.0  # sizes
TALLEST_ROW = 22.0  # of a ruled table


class Side:
    """The text on one side of a channel.

    `edge` is the index, in each row, of the chunk next to the channel: -1 on the left side, and 0
    on the right.
    """

    def __init__(self, chunks: list[Chunk], edge: int, style: PageStyle) -> None:
        rows = rows_of(chunks)
        self.all, self.size = chunks, usual_size(chunks)
        self.style, self.lines = style, [row[edge] for row in rows]
        for index, row in enumerate(rows):
            if len(row) > 1 and cues.is_marker(row[-2 if edge else 0].text):
                self.lines[index] = Chunk.of(row[-2:] if edge else row[:2])
        self.boxes, self.extent = text_boxes(self.lines), bx.around(text_boxes(chunks))
        self.baselines = np.sort(self.boxes[:, 3])

    @cached_property
    def runs_on(self) -> Array:
        """For each line, whether it looks like the wrapped rest of the one before."""
        widths = bx.widths(self.boxes)
        full = np.sort(widths)[int(0.8 * (len(widths) - 1) + 0.5)]
        wrapped = (
            above.width > max(0.7 * full, _NARROWEST_PROSE * above.size)
            and (len(above.spans) > 2 or above.text[-1] == "-" or not above.text.isascii())
            and below.baseline - above.baseline < 3.6 * above.size
            and (cues.may_continue(below.text) or (above.text.isupper() and len(above.spans) > 4))
            for above, below in pairwise(self.lines)
        )
        return np.array([False, *wrapped])

    @property
    def is_prose(self) -> bool:
        return bool(self.runs_on.sum() >= np.clip(0.3 * len(self.lines), 1, 8))

    @cached_property
    def starts(self) -> Array:
        """The baselines of lines that open a paragraph or a cell."""
        steps = np.diff(self.boxes[:, 3])
        usual = min(np.sort(steps)[len(steps) // 4], 2.4 * self.size) if len(steps) else 0
        widths = bx.widths(self.boxes)
        small = np.array([cues.starts_small(line.text) for line in self.lines[1:]], np.bool_)
        opens = (steps > 1.2 * usual) | (~small & (widths[:-1] < 0.6 * widths.max()))
        return np.sort(self.boxes[np.r_[True, opens], 3])

    @property
    def is_numeric(self) -> bool:
        numbers = sum(len(chunk.text) for chunk in self.all if cues.is_number(chunk.text))
        return numbers > 0.3 * sum(len(chunk.text) for chunk in self.all)

    @property
    def is_list(self) -> bool:
        lines = self.lines[:12]
        return sum(self.style.marker(line) is not None for line in lines) >= max(
            2, 0.4 * len(lines)
        )

    @property
    def is_address(self) -> bool:
        """Whether it is a few lines flush left, of which some have a number among their words."""
        texts = [line.text for line in self.lines]
        numbered = sum(any(map(str.isdigit, text)) and not cues.is_number(text) for text in texts)
        flush = np.ptp(self.boxes[:, 0]) < self.size and len(self.all) == len(texts)
        is_label = any(text.endswith(":") for text in texts[1:])
        return bool(0 < numbered < len(texts) < 8 and flush and not is_label)

    @property
    def is_centred(self) -> bool:
        lefts, middles = self.boxes[:, 0], bx.centres(self.boxes)[0]
        wide = bx.widths(self.boxes).mean() > _NARROWEST_PROSE * self.size
        return bool(wide and np.ptp(middles) < 0.7 * self.size < np.ptp(lefts))


def _aligned_share(some: Array, others: Array, size: float) -> float:
    """The share of `some` baselines that are within 0.3 sizes of one of the sorted `others`."""
    partners = np.append(others, np.inf)[np.searchsorted(others, some - 0.3 * size)]
    return float(np.mean(partners < some + 0.3 * size))


def is_gutter(left: Side, right: Side, ruled: bool) -> bool:
    """Whether the sides are read one after the other, and not row by row as in a table.

    `ruled` says that horizontal rules cross the channel as those of a table do.
    """
    size = min(left.size, right.size)
    fewer, more = sorted((left, right), key=lambda side: len(side.lines))
    reach = more.baselines[0] - 2 * size, more.baselines[-1] + 2 * size
    among = fewer.baselines[(fewer.baselines > reach[0]) & (fewer.baselines < reach[1])]
    if not len(among) or min(left.extent.width, right.extent.width) < 4 * size:
        return False
    if not _aligned_share(among, more.baselines, 5 * size):
        return False  # the two sides take turns, as headings do with centred tables
    white = (bx.median(right.boxes[:, 0]) - bx.median(left.boxes[:, 2])) / size
    narrow = min(left.extent.width, right.extent.width) < 14 * size
    if len(more.lines) < 8 and white < (2.8 if narrow else 1.3):
        return False  # a river of spaces
    matched = _aligned_share(among, more.baselines, size * (1 + (len(among) < 3)))
    is_long = any(side.runs_on.sum() > max(0.65 * len(side.lines), 10) for side in (left, right))
    if ruled and not is_long and not all(side.runs_on.sum() > 5 for side in (left, right)):
        return more.extent.height > 3 * TALLEST_ROW * size and matched < 0.55
    if left.is_numeric and right.is_numeric:
        return False
    if not (left.is_prose and right.is_prose):  # cells may be centred on the height of their row
        between = (more.baselines[1:] + more.baselines[:-1]) / 2
        matched = min(matched + _aligned_share(among, between, size / 3), 1)
    if matched < 0.6:
        return len(more.lines) > 2 - (len(fewer.lines) > 1)
    if len(fewer.lines) < 2:  # it would interrupt the sentence
        level = int(np.abs(more.boxes[:, 3] - among[0]).argmin()) + (fewer is right)
        return level < len(more.lines) and bool(more.runs_on[level])
    if (len(more.lines) > 2 and left.is_list and right.is_list) or _is_index(left, right):
        return True
    if cues.starts_small(right.lines[0].text) and left.runs_on.sum() > 1 and right.runs_on.any():
        return True  # the text runs on from one side to the other
    if left.is_prose and right.is_prose:
        return not _has_records(left, right, ruled)
    if monospaced_share(left.all + right.all) > 0.8:
        return False
    if left.is_prose or right.is_prose:
        prose, other = (left, right) if left.is_prose else (right, left)
        terse = sum(len(line.spans) < 4 for line in other.lines) > 0.7 * len(other.lines)
        if terse and matched > 0.9 and len(other.lines) > 0.55 * len(prose.lines) and other is left:
            return False  # terms and their meanings
        keyed = _aligned_share(other.starts, prose.baselines[~prose.runs_on], size)
        if other.is_numeric or (len(other.starts) > 1 and keyed > 0.7):
            return False
        return bool(prose.runs_on.sum() >= 2)
    if left.is_address and right.is_address and white > 8:
        return True
    return left.is_centred and right.is_centred and len(more.lines) < 7  # authors, or signatures


def next_cards(left: Side, right: Side, ruled: bool) -> float | None:
    """The y where the second row begins, if the sides are a grid of cards: short titled texts."""
    if ruled or not (left.is_prose and right.is_prose and _has_records(left, right, ruled)):
        return None
    stands_out = left.style.stands_out
    if not (stands_out(left.lines[0]) and stands_out(right.lines[0])):
        return None
    for title in left.lines[2:]:
        level = [
            line for line in right.lines if abs(line.baseline - title.baseline) < title.size / 3
        ]
        if level and title.baseline in left.starts and stands_out(title) and stands_out(level[0]):
            return title.top
    return None


def _is_index(left: Side, right: Side) -> bool:
    """Whether the entries are in alphabetical order down one side and on down the other."""
    keys = [
        [line.text[:3].casefold() for line in side.lines if line.text[0].isalpha()]
        for side in (left, right)
    ]
    if min(map(len, keys)) < 6 or any(len(set(own)) < 4 for own in keys):
        return False
    rising = (sum(a <= b for a, b in pairwise(own)) >= 0.8 * (len(own) - 1) for own in keys)
    return all(rising) and median_low(keys[0]) < median_low(keys[1][:3])


def _has_records(left: Side, right: Side, ruled: bool) -> bool:
    """Whether short paragraphs begin level with each other, as the cells of a table do."""
    fewer, more = sorted((left.starts, right.starts), key=len)
    level = _aligned_share(more, fewer, left.size)
    short = max(len(left.lines), len(right.lines)) < 8 * len(fewer)
    return short and level > 0.7 and len(fewer) > 2 - ruled
