"""Columns and their reading order, found by cutting the page recursively at its gutters.

A channel is a vertical strip of white space, which ends where a line or a rule crosses it. The
longest channel that is a gutter divides the page into the parts above, left, right and below, and
each part is cut in turn. The channels of tables and of aligned code are not gutters, so their rows
stay whole.
"""

from bisect import bisect
from collections.abc import Sequence
from itertools import chain, compress

import numpy as np

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.structure.channels import Channel, find_channels, moved_off_text, split_around, trimmed
from ocrtool.structure.chunks import Chunk, count_side_by_side, text_boxes, usual_size
from ocrtool.structure.insets import rejoin_paragraphs
from ocrtool.structure.margins import ended_with_side_bar, is_margin_note, side_headings
from ocrtool.structure.pixels import Rules
from ocrtool.structure.sides import TALLEST_ROW, Side, is_gutter, next_cards
from ocrtool.structure.style import PageStyle

_MOST_COLUMNS = 400
_LONG_RULE = 20  # sizes: longer than one under a sum or over a group of columns


def find_columns(chunks: Sequence[Chunk], rules: Rules, style: PageStyle) -> list[list[Chunk]]:
    """The chunks of each single-column part of the page, in reading order."""
    done: list[list[Chunk]] = []
    waiting = [list(chunks)]
    while waiting:
        part = waiting.pop()
        if len(done) < _MOST_COLUMNS and (pieces := _cut(part, rules, style)):
            waiting += filter(None, reversed(pieces))
        elif part:
            done.append(part)
    return rejoin_paragraphs(done, style)


def _cut(part: list[Chunk], rules: Rules, style: PageStyle) -> list[list[Chunk]] | None:
    """Divide a part of the page at its best gutter, in reading order. None if it has no gutter."""
    substantial = [p for p in part if len(p.text) > 2 or cues.is_number(p.text)]
    if len(substantial) < 3 or not count_side_by_side(substantial):
        return None
    text, size = text_boxes(substantial), usual_size(substantial)
    tabular: list[Channel] = []
    # With its lines shortened, a narrow gutter stays open though it leans or bends.
    short = bx.padded(text, -np.minimum(0.07 * bx.widths(text), 1.6 * size), 0)
    channels = [(c, _sections(c, text, rules, size)) for c in find_channels(short, size)]
    top, bottom = text[:, 1].min() + size, text[:, 3].max() - size
    # One of full height cuts no article in two.
    channels.sort(key=lambda c: not any(s.top < top and s.bottom > bottom for s, _ in c[1]))
    for whole, sections in channels:
        if any(other.dwarfs(whole) for other in tabular):
            continue
        tabular += [whole] * (not sections)
        for channel, ruled in sections:
            channel = trimmed(moved_off_text(channel, text, size), text, size)
            _, left, right, _ = (
                list(compress(substantial, own)) for own in split_around(text, channel)
            )
            if not (left and right):
                continue
            sides = Side(left, -1, style), Side(right, 0, style)
            if not ruled and (headings := side_headings(*sides)):
                return _under_headings(part, headings)
            if cards := next_cards(*sides, ruled):
                channel = channel._replace(bottom=cards)
            if cards or is_gutter(*sides, ruled) or _divides_rules(channel, rules, size):
                is_note = is_margin_note(*sides)
                channel = ended_with_side_bar(channel, *sides[:: -1 if is_note else 1])
                above, *beside, below = (
                    list(compress(part, own)) for own in split_around(text_boxes(part), channel)
                )
                return [above, *beside[:: -1 if is_note else 1], below]
            fewer, more = sorted(len(side.lines) for side in sides)
            if min(side.extent.width for side in sides) > 4 * size and fewer > 0.3 * more:
                tabular.append(channel)
    return None


def _divides_rules(channel: Channel, rules: Rules, size: float) -> bool:
    """Whether each side has long rules of its own. Those of one table would cross the channel."""
    x, top, bottom = channel.x, channel.top, channel.bottom
    across = rules.within(x - 8 * size, top, x + 8 * size, bottom).across
    across = across[bx.widths(across) > _LONG_RULE * size]
    left, right = (across[:, 2] < x + size).sum(), (across[:, 0] > x - size).sum()
    return bool(min(left, right) > 2 and left + right >= len(across) - 1)


def _under_headings(part: list[Chunk], headings: list[list[Chunk]]) -> list[list[Chunk]]:
    """What stands above the first side heading, then each heading and the text that it heads."""
    tops = [heading[0].top - heading[0].size / 4 for heading in headings]
    own = {line for heading in headings for line in heading}
    sections: list[list[Chunk]] = [[] for _ in range(len(tops) + 1)]
    for chunk in part:
        if chunk not in own:
            sections[bisect(tops, chunk.baseline)].append(chunk)
    return [sections[0], *chain.from_iterable(zip(headings, sections[1:], strict=True))]


def _sections(
    channel: Channel, text: Array, rules: Rules, size: float
) -> list[tuple[Channel, bool]]:
    """Split a channel at the rules that cross it. Each section's flag: is it ruled like a table?"""
    across = rules.across
    ys = bx.centres(across)[1][
        (across[:, 0] < channel.x - 4 * size) & (across[:, 2] > channel.x + 4 * size)
    ]
    ys = np.sort(ys[(ys > channel.top - 8 * size) & (ys < channel.bottom + 3 * size)])
    ends = np.r_[channel.top, ys.clip(channel.top, channel.bottom), channel.bottom]
    _, left, right, _ = split_around(text, channel)
    places = np.searchsorted(ends, bx.centres(text)[1]) - 1
    flanked = np.intersect1d(places[left], places[right]).tolist()
    sections = [Channel(channel.x, ends[place], ends[place + 1]) for place in flanked]
    if len(sections) > 2:
        sections = [s for s in sections if s.bottom - s.top > TALLEST_ROW * size]
    sections.sort(key=lambda section: section.top - section.bottom)
    return [(section, len(ys) > 2 - (len(flanked) > 1)) for section in sections]
