"""Columns of ink that has not been read, so that no line is fitted across a gutter.

A gutter is a white channel with text on both sides. It runs until a heading, a rule or a picture
crosses it. The longest one parts the page into what is above it, left, right and below, and each
part is cut in turn. The channels of a table are not gutters, so its rows stay whole: they are
known by cells that are short and share their baselines.

Transcripts are aligned in this order. That of a page's text is left to `structure/columns.py`.
"""

from typing import NamedTuple

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.layout.channels import find_channels, parted, trimmed
from ocrtool.support.arrays import Flags

_MOST_CUTS = 400
# In letter heights:
_PHRASE_GAP = 2.6  # the widest space of justified prose
_PROSE = 13.0  # the narrowest column of prose
_WIDE_PROSE = 24.0
_SAME_BASELINE = 0.3


class Phrases(NamedTuple):
    """Stretches of text that cross no gutter, from a word to a whole line."""

    boxes: Array  # (N, 4), levelled: from the tops of most letters down to the baseline
    weights: Array  # how much text each holds
    itemized: Flags  # whether it opens with a number or a bullet
    space: float  # the page's usual space between words, in heights of the boxes


class _Side(NamedTuple):
    """The text on one side of a channel, row by row."""

    baselines: Array
    edges: Array  # where the text nearest the channel ends
    spans: Array  # that text's width
    width: float  # of all the side's text
    height: float  # of its letters
    is_list: bool  # most rows are one phrase that opens with a number or bullet

    def prose(self, least_width: float) -> Array:
        """The spans that are long and, as in wrapped text, nearly as long as the longest."""
        full = np.sort(self.spans)[int(0.85 * (len(self.spans) - 1) + 0.5)]
        return self.spans[self.spans > max(0.78 * full, least_width * self.height)]

    def tab_rows(self) -> int:
        """How many rows end at the commonest edge."""
        edges = np.sort(self.edges)
        return int(
            (np.searchsorted(edges, edges + 0.6 * self.height) - np.arange(len(edges))).max()
        )


def find_columns(phrases: Phrases, trusted: Flags, barriers: Array, size: float) -> list[Array]:
    """The phrases of each single-column part of the page, in reading order.

    Only `trusted` phrases decide; the rest go where they fall. `barriers` are the levelled boxes
    of what stops a gutter besides text.
    """
    done: list[Array] = []
    waiting = [np.arange(len(phrases.boxes))]
    while waiting:
        part = waiting.pop()
        pieces = _cut(phrases, part, trusted, barriers, size) if len(done) < _MOST_CUTS else None
        if pieces:
            waiting += [piece for piece in reversed(pieces) if len(piece)]
        elif len(part):
            done.append(part)
    return done


def _cut(
    phrases: Phrases, part: Array, trusted: Flags, barriers: Array, size: float
) -> list[Array] | None:
    """The part's phrases above, left of, right of and below its best gutter, if it has one."""
    sure = part[trusted[part]]
    if len(sure) < 3:
        return None
    text = phrases.boxes[sure]
    for channel in find_channels(text, size, barriers):
        channel = trimmed(channel, text, size)
        _, left, right, _ = (sure[own] for own in parted(text, channel))
        if _may_be_gutter(phrases.boxes[left], phrases.boxes[right]) and _is_gutter(
            _side(phrases, left, 2), _side(phrases, right, 0), phrases.space
        ):
            return [part[own] for own in parted(phrases.boxes[part], channel)]
    return None


def _side(phrases: Phrases, chosen: Array, edge: int) -> _Side:
    """`edge` is the side of the phrases' boxes that faces the channel: 0 for left, 2 for right."""
    bands = phrases.boxes[chosen]
    height = bx.weighted_median(bx.heights(bands), phrases.weights[chosen])
    labels, _, total = bx.chain(bands, _PHRASE_GAP)
    runs = bx.group_boxes(bands, labels, total)
    baselines = bx.group_quantile(bands[:, 3], labels, total)
    order = np.argsort(baselines)
    rows = np.empty(total, np.intp)
    rows[order] = np.cumsum(np.diff(baselines[order], prepend=-np.inf) > 0.6 * height) - 1
    nearest = bx.cheapest(rows, runs[:, edge] * (1 - edge))
    firsts = chosen[bx.cheapest(labels, bands[:, 0])]
    items = phrases.itemized[firsts] & (bx.widths(runs) > 4.5 * height)
    is_list = np.count_nonzero(items) >= 0.6 * total and total < 1.4 * len(nearest)
    runs = runs[nearest]
    width = bx.around(bands).width
    return _Side(baselines[nearest], runs[:, edge], bx.widths(runs), width, height, bool(is_list))


def _may_be_gutter(left: Array, right: Array) -> bool:
    """A quick no for the spaces between the words of a line or two."""
    if min(len(left), len(right)) in (1, 2):
        height = min(bx.heights(left).min(), bx.heights(right).min())
        return bool(right[:, 0].min() - left[:, 2].max() >= _PHRASE_GAP * height)
    return bool(len(left) and len(right))


def _is_gutter(left: _Side, right: _Side, space: float) -> bool:
    height = min(left.height, right.height)
    fewer, more = sorted((left.baselines, right.baselines), key=len)
    among = fewer[(fewer > more[0] - 2 * height) & (fewer < more[-1] + 2 * height)]
    if not len(among):
        return False  # one side is over before the other begins
    partners = np.append(more, np.inf)[np.searchsorted(more, among - _SAME_BASELINE * height)]
    matched = float(np.mean(partners < among + _SAME_BASELINE * height))

    # A river of spaces can run through a few lines of prose, but not along a tab stop.
    gap = (right.edges.min() - left.edges.max()) / height
    tabbed = max(left.tab_rows(), right.tab_rows()) >= max(4, 0.3 * len(fewer))
    roomy = gap > max(1.7 * space, 1.5) and min(left.width, right.width) > _PROSE * height
    if gap < _PHRASE_GAP and not (tabbed and len(fewer) >= (3 if roomy else 9)):
        return False
    if matched < 0.55:
        return min(left.width, right.width) > 4 * height and len(more) > 2 - (len(fewer) > 1)
    if left.is_list and right.is_list and len(fewer) > 1:
        return True
    if len(fewer) < 3:
        return False
    if all(side.prose(_PROSE).sum() > 0.45 * side.spans.sum() for side in (left, right)):
        # Ragged cells leave far more white between them than wrapped lines do.
        white = bx.median(right.edges) - bx.median(left.edges)
        return bool(white < 0.5 * max(left.spans.max(), right.spans.max()))
    return any(
        len(prose.prose(_WIDE_PROSE)) >= max(5, 0.5 * len(prose.spans))
        and other.width > _PROSE * height
        and (len(other.prose(_PROSE)) >= 3 or matched < 0.85)
        for prose, other in ((left, right), (right, left))
    )
