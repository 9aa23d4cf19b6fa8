"""Cutting lines where a gutter or a table's channel passes through, and joining them elsewhere.

Line finders disagree on where a line ends. After this, a phrase is a line of one column or cell.
"""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.structure.phrases import Phrase, Row, bands, rows_of

_NARROWEST = 0.75  # sizes; less is a space between words
_NARROWEST_TYPED = 1.6
_WIDEST_SPACE = 2.8  # of justified prose
_REACH = 14.0  # up and down from a gap


def split_at_gutters(lines: Sequence[Phrase], monospaced: bool) -> list[Phrase]:
    least = _NARROWEST_TYPED if monospaced else _NARROWEST
    rows = rows_of([part for line in lines for part in line.at_gaps(least)], _WIDEST_SPACE)
    parts = [part for row in rows for part in row]
    pairs = [pair for row in rows for pair in pairwise(row)]
    gaps = np.array([(a.right, b.top, b.left, b.baseline) for a, b in pairs]).reshape(-1, 4)
    flanks, phrases = iter(_flanking_lines(gaps, bands(parts)).tolist()), list[Phrase]()
    for row in rows:
        starts = [i for i in range(1, len(row)) if _is_channel(row, i, next(flanks), least)]
        phrases += [Phrase.of(row[a:b]) for a, b in pairwise([0, *starts, len(row)])]
    return _without_bridges(phrases)


def _is_channel(row: Row, place: int, flanks: int, least: float) -> bool:
    """A river of spaces can run through a few lines of prose, but is no wider than the others."""
    gap = row[place].left - row[place - 1].right
    if flanks < 3 or gap < (least if flanks > 3 else 1.6) * row[place].size:
        return False
    if flanks > 7 or not cues.may_continue(row[place].text):
        return True
    spans = [span for part in row[max(place - 3, 0) : place + 3] for span in part.spans]
    return len(spans) < 5 or gap > 1.7 * median(b.left - a.right for a, b in pairwise(spans))


def split_at_rules(phrases: Sequence[Phrase], down: Array) -> list[Phrase]:
    cuts: dict[int, list[float]] = {}
    cores = bands(phrases)
    cores = bx.grown(cores, 0, -0.4 * bx.heights(cores))
    for index, rule in zip(*(found.tolist() for found in bx.meeting(cores, down)), strict=True):
        x, slack = down[rule, ::2].mean(), 0.2 * phrases[index].size
        for a, b in pairwise(phrases[index].spans):
            if a.right - slack < x < b.left + slack:
                cuts.setdefault(index, []).append(b.left)
    return _cut(phrases, cuts)


def _cut(phrases: Sequence[Phrase], cuts: dict[int, list[float]]) -> list[Phrase]:
    return [part for i, p in enumerate(phrases) for part in (p.cut(cuts[i]) if i in cuts else [p])]


def _flanking_lines(gaps: Array, text: Array) -> Array:
    """For each gap, how many lines begin or end beside the white that runs up and down from it."""
    if not len(gaps):
        return np.empty(0)
    size, y = bx.heights(gaps), bx.centres(gaps)[1]
    middles, counts = bx.centres(text)[1], []
    for side, sign in ((2, 1), (0, -1)):
        x = gaps[:, side] - sign * np.minimum(bx.widths(gaps) / 2, 0.7 * size)
        white = bx.grown(np.stack([x, y, x, y], axis=1), 0.2 * size, _REACH * size)
        gap, other = bx.meeting(white, text)
        above = middles[other] < y[gap]
        np.maximum.at(white[:, 1], gap[above], text[other[above], 3])
        np.minimum.at(white[:, 3], gap[~above], text[other[~above], 1])
        white[:, side] += sign * 1.5 * size
        gap, other = bx.meeting(white, text)
        inside = (middles[other] > white[gap, 1]) & (middles[other] < white[gap, 3])
        counts.append(np.bincount(gap[inside], minlength=len(gaps)))
    most: Array = np.maximum(*counts)
    return most


def _without_bridges(phrases: list[Phrase]) -> list[Phrase]:
    """Cut a phrase at a word that is flush with long lines which begin just above and below."""
    text = bands(phrases)
    sizes = bx.heights(text)
    long = np.flatnonzero(bx.widths(text) > 10 * sizes)
    starts = bx.grown(text[long][:, [0, 1, 0, 3]], 1, 6.5 * sizes[long])
    crossing, start = bx.meeting(bx.grown(text[long], -5 * sizes[long], 0), starts)
    cuts: dict[int, list[float]] = {}
    for index in np.flatnonzero(np.bincount(crossing) >= 4).tolist():
        phrase, others = phrases[long[index]], text[long[start[crossing == index]]]
        others = others[np.abs(np.log(bx.heights(others) / phrase.size)) < 0.25]
        for span in phrase.spans[1:]:
            flush = others[np.abs(others[:, 0] - span.left) < 0.6 * phrase.size]
            steps = (flush[:, 3] - phrase.baseline) / phrase.size
            near = steps[np.abs(steps) < 4.6]
            if len(flush) >= 4 and len(near) > 2 and near.min() < 0 < near.max():
                cuts.setdefault(int(long[index]), []).append(span.left)
    return _cut(phrases, cuts)
