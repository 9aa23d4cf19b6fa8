"""Cutting lines where a gutter or a table's channel passes through, and joining them elsewhere.

Line finders disagree on where a line ends. After this, a chunk is a line of one column or cell.
"""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.structure.chunks import Chunk, Row, WordSpan, rows_of, text_boxes

_NARROWEST = 0.75  # sizes; less is a space between words
_NARROWEST_TYPED = 1.6
_WIDEST_SPACE = 2.8  # of justified prose
_REACH = 14.0  # up and down from a gap
_BRIDGE_REACH = 8.0


def split_at_gutters(lines: Sequence[Chunk], monospaced: bool) -> list[Chunk]:
    """Join lines that continue each other, and cut them wherever a channel passes through."""
    least = _NARROWEST_TYPED if monospaced else _NARROWEST
    rows = rows_of([part for line in lines for part in line.at_gaps(least)], _WIDEST_SPACE)
    parts = [part for row in rows for part in row]
    pairs = [pair for row in rows for pair in pairwise(row)]
    gaps = np.array([(a.right, b.top, b.left, b.baseline) for a, b in pairs]).reshape(-1, 4)
    flanks, chunks = iter(_count_flanking_lines(gaps, text_boxes(parts)).tolist()), list[Chunk]()
    for row in rows:
        starts = [i for i in range(1, len(row)) if _is_channel(row, i, next(flanks), least)]
        chunks += [Chunk.of(row[a:b]) for a, b in pairwise([0, *starts, len(row)])]
    return _without_bridges(chunks)


def _is_channel(row: Row, place: int, flanks: int, least: float) -> bool:
    """Whether the gap before `row[place]` is a channel, given how many lines flank it.

    Word spaces may line up through a few lines of prose, but are no wider than the other spaces.
    """
    gap = row[place].left - row[place - 1].right
    if flanks < 3 or gap < (least if flanks > 3 else 1.6) * row[place].size:
        return False
    if flanks > 7 or not cues.may_continue(row[place].text):
        return True
    spans = [span for part in row[max(place - 3, 0) : place + 3] for span in part.spans]
    return len(spans) < 5 or gap > 1.7 * median(b.left - a.right for a, b in pairwise(spans))


def split_at_rules(chunks: Sequence[Chunk], down: Array) -> list[Chunk]:
    """Cut chunks where one of the (N, 4) vertical rules passes between two words."""
    cuts: dict[int, list[float]] = {}
    cores = text_boxes(chunks)
    cores = bx.padded(cores, 0, -0.4 * bx.heights(cores))
    for index, rule in zip(
        *(found.tolist() for found in bx.intersecting(cores, down)), strict=True
    ):
        x, slack = down[rule, ::2].mean(), 0.2 * chunks[index].size
        for a, b in pairwise(chunks[index].spans):
            if a.right - slack < x < b.left + slack:
                cuts.setdefault(index, []).append(b.left)
    return _cut(chunks, cuts)


def _cut(chunks: Sequence[Chunk], cuts: dict[int, list[float]]) -> list[Chunk]:
    return [part for i, p in enumerate(chunks) for part in (p.cut(cuts[i]) if i in cuts else [p])]


def _count_flanking_lines(gaps: Array, text: Array) -> Array:
    """For each gap, how many lines begin or end beside the white space above and below it."""
    if not len(gaps):
        return np.empty(0)
    size, y = bx.heights(gaps), bx.centres(gaps)[1]
    middles, counts = bx.centres(text)[1], []
    for side, sign in ((2, 1), (0, -1)):
        x = gaps[:, side] - sign * np.minimum(bx.widths(gaps) / 2, 0.7 * size)
        white = bx.padded(np.stack([x, y, x, y], axis=1), 0.2 * size, _REACH * size)
        gap, other = bx.intersecting(white, text)
        above = middles[other] < y[gap]
        np.maximum.at(white[:, 1], gap[above], text[other[above], 3])
        np.minimum.at(white[:, 3], gap[~above], text[other[~above], 1])
        white[:, side] += sign * 1.5 * size
        gap, other = bx.intersecting(white, text)
        inside = (middles[other] > white[gap, 1]) & (middles[other] < white[gap, 3])
        counts.append(np.bincount(gap[inside], minlength=len(gaps)))
    most: Array = np.maximum(*counts)
    return most


def _without_bridges(chunks: list[Chunk]) -> list[Chunk]:
    """Cut a chunk that runs from one column into the next, as where dirt in a gutter was read.

    One such line would end the gutter, and both columns would be read in two halves.
    """
    text = text_boxes(chunks)
    long = np.flatnonzero(bx.widths(text) > 10 * bx.heights(text))
    text, sizes = text[long], bx.heights(text[long])
    crossing, other = bx.intersecting(bx.padded(text, -5 * sizes, _BRIDGE_REACH * sizes), text)
    begins = text[other, 0] > text[crossing, 0] + 5 * sizes[crossing]
    cuts: dict[int, list[float]] = {}
    for index in np.flatnonzero(np.bincount(crossing[begins]) >= 3).tolist():
        chunk, others = chunks[long[index]], text[other[crossing == index]]
        others = others[np.abs(np.log(bx.heights(others) / chunk.size)) < 0.25]
        if starts := [b.left for a, b in pairwise(chunk.spans) if _is_gutter(a, b, chunk, others)]:
            cuts[int(long[index])] = starts
    parts = _cut(chunks, cuts)
    return (
        _without_bridges(parts) if len(parts) > len(chunks) else parts
    )  # there may be several in a row


def _is_gutter(before: WordSpan, after: WordSpan, chunk: Chunk, others: Array) -> bool:
    """Whether the lines round a chunk end and begin between these two words of it."""
    size, x = chunk.size, after.left + 0.6 * chunk.size
    steps = (others[:, 3] - chunk.baseline) / size
    margin = max(before.left + size / 4, before.right - 2 * size)  # dirt may jut into a column
    ending, opening = others[:, 2] < x, (others[:, 0] > margin) & (others[:, 0] < x)
    if min(ending.sum(), opening.sum()) < 3:
        return False
    near = steps[(ending | opening) & (np.abs(steps) < 4.6)]
    # With such lines only above or below it, it may rightly span both columns.
    return bool(
        len(near) and (after.left - before.right > _NARROWEST * size or near.min() < 0 < near.max())
    )
