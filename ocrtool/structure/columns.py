"""Columns and their reading order, found by cutting the page at its gutters.

A channel is white that runs down between text, until a line or a rule crosses it. The longest that
is a gutter parts the page into what is above it, left, right and below, and each part is cut in
turn. The channels of tables and of aligned code are not gutters, so their rows stay whole.
"""

from collections.abc import Iterator, Sequence
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import ink_runs
from ocrtool.layout.boxes import Array
from ocrtool.structure.phrases import Phrase, bands, side_by_side, usual_size
from ocrtool.structure.pixels import Rules
from ocrtool.structure.sides import TALLEST_ROW, Side, is_gutter, next_cards
from ocrtool.structure.style import Style

_CHANNELS_TRIED = 12  # in one part of the page
_MOST_CELLS = 900  # along a side of the grid in which channels are sought
_MOST_COLUMNS = 400
_SIDE_BAR = 0.55  # of the main text's width


class _Channel(NamedTuple):
    x: float
    top: float
    bottom: float

    def dwarfs(self, other: "_Channel") -> bool:
        shared = min(self.bottom, other.bottom) - max(self.top, other.top)
        return 0.9 * (other.bottom - other.top) < shared < 0.95 * (self.bottom - self.top)


def find_columns(phrases: Sequence[Phrase], rules: Rules, style: Style) -> list[list[Phrase]]:
    """The phrases of each single-column part of the page, in reading order."""
    done: list[list[Phrase]] = []
    waiting = [list(phrases)]
    while waiting:
        part = waiting.pop()
        if len(done) < _MOST_COLUMNS and (pieces := _cut(part, rules, style)):
            waiting += filter(None, reversed(pieces))
        elif part:
            done.append(part)
    return done


def _cut(part: list[Phrase], rules: Rules, style: Style) -> list[list[Phrase]] | None:
    sure = [p for p in part if len(p.text) > 2 or cues.is_number(p.text)]
    if len(sure) < 3 or not side_by_side(sure):
        return None
    text, size = bands(sure), usual_size(sure)
    tabular: list[_Channel] = []
    channels = [(whole, _sections(whole, text, rules, size)) for whole in _channels(text, size)]
    top, bottom = text[:, 1].min() + size, text[:, 3].max() - size
    # One of full height cuts no article in two.
    channels.sort(key=lambda c: not any(s.top < top and s.bottom > bottom for s, _ in c[1]))
    for whole, sections in channels:
        if any(other.dwarfs(whole) for other in tabular):
            continue
        tabular += [whole] * (not sections)
        for channel, ruled in sections:
            channel = _trimmed(channel, text, size)
            _, left, right, _ = (list(compress(sure, own)) for own in _parts(text, channel))
            if not (left and right):
                continue
            sides = Side(left, -1, style), Side(right, 0, style)
            if cards := next_cards(*sides, ruled):
                channel = channel._replace(bottom=cards)
            if cards or is_gutter(*sides, ruled):
                is_note = _is_margin_note(*sides)
                channel = _ended_with_side_bar(channel, *sides[:: -1 if is_note else 1])
                above, *beside, below = (
                    list(compress(part, own)) for own in _parts(bands(part), channel)
                )
                return [above, *beside[:: -1 if is_note else 1], below]
            fewer, more = sorted(len(side.lines) for side in sides)
            if min(side.extent.width for side in sides) > 4 * size and fewer > 0.3 * more:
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
        sections = [s for s in sections if s.bottom - s.top > TALLEST_ROW * size]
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


def _is_margin_note(left: Side, right: Side) -> bool:
    narrow = left.extent.width < _SIDE_BAR * right.extent.width
    return narrow and left.size < 0.95 * right.size and len(left.lines) < 0.7 * len(right.lines)


def _ended_with_side_bar(channel: _Channel, main: Side, bar: Side) -> _Channel:
    """A narrow side bar is read at the first break in the text after it, not at the text's end."""
    if bar.extent.width < _SIDE_BAR * bx.widths(main.boxes).max():
        for above, below in pairwise(main.lines):
            spaced = below.top - above.baseline > 2 * main.size
            short = above.right < main.extent.right - 3 * main.size
            ends = cues.ends_sentence(above.text)
            is_break = (short and ends) or (spaced and (ends or not main.style.stands_out(above)))
            if is_break and below.top > bar.extent.bottom:
                middle = (above.baseline + below.top) / 2
                return channel._replace(bottom=max(middle, bar.extent.bottom))
    return channel
