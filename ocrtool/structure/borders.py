"""The borders between a table's columns."""

from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.structure.chunks import Chunk, Row
from ocrtool.structure.pixels import Rules

_CURRENCIES = frozenset("$€£¥")


def find_borders(rows: Sequence[Row], rules: Rules, size: float) -> list[float]:
    """The x of each border: at vertical rules, and in gaps that few rows of text cross."""
    parts = [_parts(row) for row in rows]
    edges = np.array([(p.left, p.right, level) for level, row in enumerate(parts) for p in row])
    left, right = edges[:, 0].min(), edges[:, 1].max()
    walls = _ruled_borders(rules.down, rows, size)
    walls = [x for x in walls if left + size / 2 < x < right - size / 2]
    borders = list(walls)
    for low, high in _valleys(edges[:, :2], size):
        if not any(low - 0.6 * size < x < high + 0.6 * size for x in walls):
            borders.append((low + high) / 2)
    borders.sort()

    # A border must part entries of one row: a header need not stand straight over its figures.
    middles, levels = edges[:, :2].mean(axis=1), edges[:, 2].astype(np.intp)
    filled = np.zeros((len(borders) + 1, len(rows)), np.bool_)
    filled[np.searchsorted(borders, middles), levels] = True
    kept, before = [], filled[0]
    for x, after in zip(borders, filled[1:], strict=True):
        both, fewer = np.count_nonzero(before & after), min(before.sum(), after.sum())
        if x in walls:
            parts_entries = fewer > 0
        elif 2 * len(walls) >= len(borders):
            parts_entries = both > max(0.5 * len(rows), 2)
        else:
            parts_entries = both > 0.3 * fewer and (fewer > 1 or len(rows) < 4 or after[:2].any())
        if parts_entries:
            kept.append(x)
        before = after if parts_entries else before | after
    return kept


def place_in_columns(row: Row, xs: Sequence[float]) -> list[tuple[Chunk, int, int]]:
    """The row's text cell by cell, with the first and the last column of each."""
    placed: list[tuple[Chunk, int, int]] = []
    for whole in _parts(row):
        starts = [
            b.left
            for a, b in pairwise(whole.spans)
            if a.text not in _CURRENCIES
            and bisect(xs, a.right - 0.3 * whole.size) != bisect(xs, b.left + 0.3 * whole.size)
            and (b.left - a.right > 0.7 * whole.size or cues.is_number(a.text + b.text))
        ]
        for part in whole.cut(starts) if starts else [whole]:
            slack = min(0.8 * part.size, part.width / 2)
            first, last = (
                min(max(bisect(xs, x) - 1, 0), len(xs) - 2)
                for x in (part.left + slack, part.right - slack)
            )
            if placed and first <= placed[-1][2]:
                other, first, end = placed.pop()
                part, last = Chunk.of([other, part]), max(last, end)
            placed.append((part, first, max(first, last)))
    return placed


def _parts(row: Row) -> Row:
    """A row's chunks, cut between numbers. A bullet or currency sign joins what follows it."""
    parts: Row = []
    for chunk in row:
        starts = [
            b.left
            for a, b in pairwise(chunk.spans)
            if b.left - a.right > 0.75 * chunk.size
            and a.text[-1].isdigit()
            and cues.is_number(b.text)
        ]
        for part in chunk.cut(starts) if starts else [chunk]:
            sign = parts[-1].text if parts else ""
            is_bullet = len(sign) == 1 and sign in cues.BULLETS and not cues.is_number(part.text)
            if sign in _CURRENCIES or (is_bullet and part.left - parts[-1].right < 2.5 * part.size):
                part = Chunk.of([parts.pop(), part])
            parts.append(part)
    return parts


def _ruled_borders(down: Array, rows: Sequence[Row], size: float) -> list[float]:
    """The x of each vertical rule, whole or broken, that passes 30 % of the rows or more."""
    xs, ys = bx.centres(down)[0], np.sort([row[0].baseline - size / 2 for row in rows])
    passed = np.searchsorted(ys, down[:, 3]) - np.searchsorted(ys, down[:, 1])
    order = np.argsort(xs)
    groups = np.split(order, np.flatnonzero(np.diff(xs[order]) > 0.7 * size) + 1)
    return [
        float(np.average(xs[group], weights=passed[group]))
        for group in groups
        if passed[group].sum() >= max(0.3 * len(rows), 2)
    ]


def _valleys(spans: Array, size: float) -> list[tuple[float, float]]:
    """The valleys in the projection profile of (N, 2) horizontal extents, as (left, right)."""
    order = np.argsort(spans.ravel(), kind="stable")
    xs, cover = spans.ravel()[order].tolist(), np.cumsum(1 - 2 * (order % 2)).tolist()
    valleys, peak, floor = [], 0, None
    for place, count in enumerate(cover[:-1]):
        if floor is not None and cover[floor] <= 0.34 * min(peak, count):
            valleys.append((xs[floor], xs[floor + 1]))
            peak, floor = 0, None
        if count >= peak:
            peak, floor = count, None
        elif xs[place + 1] - xs[place] > 0.15 * size and (floor is None or count < cover[floor]):
            floor = place
    return valleys
