"""Columns and their reading order, found by cutting the page at its gutters.

A channel is white that runs down between text, until a line or a rule crosses it. The longest that
is a gutter parts the page into what is above it, left, right and below, and each part is cut in
turn. The channels of tables and of aligned code are not gutters, so their rows stay whole.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import ink_runs
from ocrtool.layout.boxes import Array
from ocrtool.structure.phrases import Phrase, bands, rows_of, side_by_side, usual_size
from ocrtool.structure.pixels import Rules
from ocrtool.structure.style import monospaced_share

_CHANNELS_TRIED = 12  # in one part of the page
_MOST_CELLS = 900  # along a side of the grid in which channels are sought
_MOST_COLUMNS = 400
_SIDE_BAR = 0.55  # of the main text's width
_NARROWEST_PROSE = 9.0  # sizes
_TALLEST_ROW = 22.0  # of a ruled table


class _Channel(NamedTuple):
    x: float
    top: float
    bottom: float

    def dwarfs(self, other: "_Channel") -> bool:
        shared = min(self.bottom, other.bottom) - max(self.top, other.top)
        return 0.9 * (other.bottom - other.top) < shared < 0.95 * (self.bottom - self.top)


def find_columns(phrases: Sequence[Phrase], rules: Rules) -> list[list[Phrase]]:
    """The phrases of each single-column part of the page, in reading order."""
    done: list[list[Phrase]] = []
    waiting = [list(phrases)]
    while waiting:
        part = waiting.pop()
        if len(done) < _MOST_COLUMNS and (pieces := _cut(part, rules)):
            waiting += filter(None, reversed(pieces))
        elif part:
            done.append(part)
    return done


def _cut(part: list[Phrase], rules: Rules) -> list[list[Phrase]] | None:
    sure = [p for p in part if len(p.text) > 2 or cues.is_number(p.text)]
    if len(sure) < 3 or not side_by_side(sure):
        return None
    text, size = bands(sure), usual_size(sure)
    tabular: list[_Channel] = []
    for whole in _channels(text, size):
        if any(other.dwarfs(whole) for other in tabular):
            continue
        sections = _sections(whole, text, rules, size)
        tabular += [whole] * (not sections)
        for channel, ruled in sections:
            channel = _trimmed(channel, text, size)
            _, left, right, _ = (list(compress(sure, own)) for own in _parts(text, channel))
            if not (left and right):
                continue
            sides = _Side(left, -1), _Side(right, 0)
            if _is_gutter(*sides, ruled):
                is_note = _is_margin_note(*sides)
                channel = _ended_with_side_bar(channel, *sides[:: -1 if is_note else 1])
                above, *beside, below = (
                    list(compress(part, own)) for own in _parts(bands(part), channel)
                )
                return [above, *beside[:: -1 if is_note else 1], below]
            if min(side.extent.width for side in sides) > 4 * size:
                tabular.append(channel)
    return None


def _parts(text: Array, channel: _Channel) -> list[Array]:
    """Which boxes are above the channel, left of it, right of it and below it."""
    x, y = bx.centres(text)
    above, below = y < channel.top, y > channel.bottom
    beside = ~above & ~below
    return [above, beside & (x < channel.x), beside & (x >= channel.x), below]


def _channels(text: Array, size: float) -> Iterator[_Channel]:
    """Those with the most text on their poorer side come first."""
    extent = bx.around(text)
    # With its lines shortened, a narrow gutter stays open though it leans or bends.
    text = bx.grown(text, -np.minimum(0.07 * bx.widths(text), 1.6 * size), 0)
    cell = max(size / 2.5, max(extent.width, extent.height) / _MOST_CELLS)
    filled = np.zeros((int(extent.width / cell) + 2, int(extent.height / cell) + 2), np.bool_)
    corners = (text - np.array(extent[:2] * 2)) / cell + (0.5, 0, 0.5, 1)
    for left, top, right, bottom in corners.astype(np.intp).tolist():
        filled[left:right, top:bottom] = True
    x, top, bottom = ink_runs(~filled).T
    counts = []
    for seen in (np.logical_or.accumulate(filled), np.logical_or.accumulate(filled[::-1])[::-1]):
        running = np.zeros((filled.shape[0], filled.shape[1] + 1), np.int32)
        np.cumsum(seen, axis=1, out=running[:, 1:])
        counts.append(running[x, bottom] - running[x, top])
    scores = np.minimum(*counts) + 0.05 * np.maximum(*counts)
    scores[np.minimum(*counts) * cell < 0.8 * size] = 0
    for _ in range(_CHANNELS_TRIED if len(scores) else 0):
        best = int(scores.argmax())
        if scores[best] <= 0:
            return
        # Channels beside it with no text in between part the same text.
        lanes = np.cumsum(filled[:, top[best] : bottom[best]].sum(axis=1) > 0.15 * counts[0][best])
        alike = (lanes[x] == lanes[x[best]]) & (top >= top[best]) & (bottom <= bottom[best])
        equals = x[alike & (scores >= scores[best])]
        yield _Channel(
            extent.left + (equals[len(equals) // 2] + 0.5) * cell,
            extent.top + top[best] * cell,
            extent.top + bottom[best] * cell,
        )
        scores[alike] = 0


def _sections(
    channel: _Channel, text: Array, rules: Rules, size: float
) -> list[tuple[_Channel, bool]]:
    """The channel between the rules that cross it, and whether those are ruled like a table."""
    across = rules.across
    ys = bx.centres(across)[1][
        (across[:, 0] < channel.x - 4 * size) & (across[:, 2] > channel.x + 4 * size)
    ]
    ys = np.sort(ys[(ys > channel.top - 8 * size) & (ys < channel.bottom + 3 * size)])
    ends = np.r_[channel.top, ys.clip(channel.top, channel.bottom), channel.bottom]
    _, left, right, _ = _parts(text, channel)
    places = np.searchsorted(ends, bx.centres(text)[1]) - 1
    flanked = np.intersect1d(places[left], places[right]).tolist()
    sections = [_Channel(channel.x, ends[place], ends[place + 1]) for place in flanked]
    if len(sections) > 2:
        sections = [s for s in sections if s.bottom - s.top > _TALLEST_ROW * size]
    sections.sort(key=lambda section: section.top - section.bottom)
    return [(section, len(ys) > 2 - (len(flanked) > 1)) for section in sections]


def _trimmed(channel: _Channel, text: Array, size: float) -> _Channel:
    """Leave out what stands over both columns, and a heading that belongs to what comes below."""
    x, y = bx.centres(text)
    followed = bool((y > channel.bottom).any())
    order = np.flatnonzero((y >= channel.top) & (y <= channel.bottom))
    order = order[np.argsort(text[order, 1])]
    text, on_right = text[order], x[order] >= channel.x
    if on_right.all() or not on_right.any():
        return channel
    reached = np.maximum.accumulate(text[:, 3])
    tab = np.sort(text[on_right, 0])[np.count_nonzero(on_right) // 8]
    at_tab = on_right & (np.abs(text[:, 0] - tab) < 2 * size)
    top, bottom = channel.top, channel.bottom
    for last in np.flatnonzero(text[1:, 1] - reached[:-1] > 1.6 * size).tolist():
        middle = float(reached[last] + text[last + 1, 1]) / 2
        head, foot = reached[last] - text[0, 1], reached[-1] - text[last + 1, 1]
        if head < min(12 * size, foot / 2) and not at_tab[: last + 1].any():
            top = middle
        elif foot < min(head / 3, 5 * size) and not at_tab[last + 1 :].any():
            clear = text[last + 1, 1] - reached[last] > 4 * size
            if followed or clear or on_right[last + 1 :].any():
                bottom = min(bottom, middle)
    return _Channel(channel.x, top, bottom)


class _Side:
    """The text on one side of a channel. `edge` picks each row's phrase that faces it."""

    def __init__(self, phrases: list[Phrase], edge: int) -> None:
        rows = rows_of(phrases)
        self.all, self.size = phrases, usual_size(phrases)
        self.lines = [row[edge] for row in rows]
        self.itemized = 0
        for index, row in enumerate(rows):
            if len(row) > 1 and not edge and cues.is_marker(row[0].text):
                self.lines[index] = Phrase.of(row[:2])
            first = row[0].spans[0].text
            self.itemized += cues.is_marker(first) and len(Phrase.of(row[:2]).spans) > 1
        self.boxes, self.extent = bands(self.lines), bx.around(bands(phrases))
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
        numbers = sum(len(phrase.text) for phrase in self.all if cues.is_number(phrase.text))
        return numbers > 0.3 * sum(len(phrase.text) for phrase in self.all)

    @property
    def is_centred(self) -> bool:
        lefts, middles = self.boxes[:, 0], bx.centres(self.boxes)[0]
        wide = bx.widths(self.boxes).mean() > _NARROWEST_PROSE * self.size
        return bool(wide and np.ptp(middles) < 0.7 * self.size < np.ptp(lefts))


def _matched(some: Array, others: Array, size: float) -> float:
    """The share of some baselines that are among the sorted others."""
    partners = np.append(others, np.inf)[np.searchsorted(others, some - 0.3 * size)]
    return float(np.mean(partners < some + 0.3 * size))


def _is_gutter(left: _Side, right: _Side, ruled: bool) -> bool:
    size = min(left.size, right.size)
    fewer, more = sorted((left, right), key=lambda side: len(side.lines))
    reach = more.baselines[0] - 2 * size, more.baselines[-1] + 2 * size
    among = fewer.baselines[(fewer.baselines > reach[0]) & (fewer.baselines < reach[1])]
    if not len(among) or min(left.extent.width, right.extent.width) < 4 * size:
        return False
    white = (bx.median(right.boxes[:, 0]) - bx.median(left.boxes[:, 2])) / size
    narrow = min(left.extent.width, right.extent.width) < 14 * size
    if len(more.lines) < 8 and white < (2.8 if narrow else 1.3):
        return False  # a river of spaces
    matched = _matched(among, more.baselines, size)
    if ruled and not all(side.runs_on.sum() > 5 for side in (left, right)):
        return more.extent.height > 3 * _TALLEST_ROW * size and matched < 0.55
    if left.is_numeric and right.is_numeric:
        return False
    if not (left.is_prose and right.is_prose):  # cells may be centred on the height of their row
        between = (more.baselines[1:] + more.baselines[:-1]) / 2
        matched = min(matched + _matched(among, between, size / 3), 1)
    if matched < 0.6:
        return len(more.lines) > 2 - (len(fewer.lines) > 1)
    if len(fewer.lines) < 2:
        return False
    if all(side.itemized >= 0.6 * len(side.lines) for side in (left, right)):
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
        keyed = _matched(other.starts, prose.baselines[~prose.runs_on], size)
        if other.is_numeric or (len(other.starts) > 1 and keyed > 0.7):
            return False
        return bool(prose.runs_on.sum() >= 2)
    return left.is_centred and right.is_centred and len(more.lines) < 7  # authors, or signatures


def _has_records(left: _Side, right: _Side, ruled: bool) -> bool:
    """Whether short paragraphs begin level with each other, as the cells of a table do."""
    fewer, more = sorted((left.starts, right.starts), key=len)
    level = _matched(more, fewer, left.size)
    short = max(len(left.lines), len(right.lines)) < 8 * len(fewer)
    return short and level > 0.7 and len(fewer) > 2 - ruled


def _is_margin_note(left: _Side, right: _Side) -> bool:
    narrow = left.extent.width < _SIDE_BAR * right.extent.width
    return narrow and left.size < 0.95 * right.size and len(left.lines) < 0.7 * len(right.lines)


def _ended_with_side_bar(channel: _Channel, main: _Side, bar: _Side) -> _Channel:
    """A narrow side bar is read at the first break in the text after it, not at the text's end."""
    if bar.extent.width < _SIDE_BAR * main.extent.width:
        for above, below in pairwise(main.lines):
            short = above.right < main.extent.right - 3 * main.size
            is_break = below.top - above.baseline > 2 * main.size or (
                short and cues.ends_sentence(above.text)
            )
            if is_break and below.top > bar.extent.bottom:
                return channel._replace(
                    bottom=max((above.baseline + below.top) / 2, bar.extent.bottom)
                )
    return channel
