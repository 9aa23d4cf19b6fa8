"""Joins a detector's lines to the ink finder's: adds what ink missed, and doubts what is no text.

An ink line that agrees with the detector comes first, since its mask and baseline are the better.
One that shows less or more than a detected line gives way to it, and so do all of them where ink
explains little of the image. Those that give way are the others' `rivals`.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.layout.detector.arrangement import arranged, is_sideways
from ocrtool.layout.finder import Layout
from ocrtool.layout.geometry import Outline
from ocrtool.layout.textline import InkLine, Region, TextLine
from ocrtool.page import Box
from ocrtool.support.arrays import Flags

# Doubts:
_UNSEEN = (94.0, 60.0)  # of an ink line that the detector did not see, in a picture and on paper
_INKLESS = (20.0, 80.0)  # of a detected line with no ink; beside print it may be show-through
_PARTLY = 1.0  # where the two agree only in part: the image must have some sure text
_SEEN = 0.4  # the share of an ink line that the detector must see
_REPLACEABLE = 0.7  # the share of its ink that detected lines must hold to take its place
_WHOLE = 0.95  # with a smaller share, it has taken in an icon or a smudge
_PROSE = 30  # x-heights
_PAPER, _LEAST_LENGTH = 0.5, 60  # of the detected text, and in x-heights, that ink must explain
# In heights of the detected line:
_STEP = 0.25  # between the points at which it is compared
_END = 0.45  # the margin at each of its ends
_REACH = 0.5  # from such a point to ink that explains it
_LIKE_SIZES = (0.3, 1.5)  # of the ink line


class _Match(NamedTuple):
    explained: Flags  # for each point along the detected line
    near: Flags  # the same, whatever the size of the ink
    held: Flags  # for each column of the ink line


class _Comparison(NamedTuple):
    pairs: list[tuple[int, int]]  # an ink line, and a detected one that runs through it
    shares: Array  # of each ink line, that detected lines hold
    explained: list[Flags]  # for each point along each detected line
    agreed: Flags  # for each detected line: one ink line explains all of it


def joined(layout: Layout, detected: Sequence[TextLine], window: Box, turn: int) -> Layout:
    """`detected` are the upright lines within `window`, outside which nothing changes."""
    lines = layout.lines
    pairs, shares, explained, agreed = _compared(lines, detected)
    lengths = np.array([line.length for line in detected])
    common = float(lengths[agreed].sum())
    is_paper = common > max(_PAPER * float(lengths.sum()), _LEAST_LENGTH)

    looked_at = bx.holding(np.array([window]), *bx.centres(_boxes(lines))) == 0
    doubts = np.array([line.doubt for line in lines])
    doubts = np.where(looked_at & (shares < _SEEN), np.maximum(doubts, _UNSEEN[is_paper]), doubts)
    doubts[shares > _REPLACEABLE] = 0
    inked = [replace(line, doubt=float(d)) for line, d in zip(lines, doubts, strict=True)]
    is_prose = np.array([is_paper and line.length > _PROSE for line in lines], np.bool_)
    firm = ~looked_at | (is_prose & (shares < _REPLACEABLE))  # the detector has not seen enough

    kept = dict(zip(lines, inked, strict=True))
    paired, inkless = {other for _, other in pairs}, _INKLESS[common > _LEAST_LENGTH]
    added = [replace(x, doubt=inkless) for i, x in enumerate(detected) if i not in paired]
    found = max(lengths.sum(), sum(line.length for line in lines))
    doubt = 0.0 if is_paper or common > _PAPER * found else _PARTLY
    for own, others in _clusters(pairs):
        ink_side = tuple(replace(inked[i], doubt=max(inked[i].doubt, doubt)) for i in own)
        detected_side = tuple(replace(detected[i], doubt=doubt) for i in others)
        if (is_paper and agreed[others].all() and shares[own].min() >= _WHOLE) or (
            firm[own].any() and np.concatenate([explained[i] for i in others]).mean() > 0.5
        ):
            for index, line in zip(own, ink_side, strict=True):
                kept[lines[index]] = replace(line, rivals=detected_side)
        else:
            added += (replace(line, rivals=ink_side) for line in detected_side)
            for index in own:
                del kept[lines[index]]
    return replace(layout, regions=_merged(layout.regions, kept, added, turn))


def _boxes(lines: Sequence[TextLine]) -> Array:
    return np.array([line.outline.box for line in lines]).reshape(-1, 4)


def _compared(lines: Sequence[TextLine], detected: Sequence[TextLine]) -> _Comparison:
    points = [_points(line.outline) for line in detected]
    explained = [np.zeros(len(own), np.bool_) for own in points]
    held: dict[int, Flags] = {}
    pairs, broken = [], np.zeros(len(detected), np.bool_)
    for ours, other in np.transpose(bx.meeting(_boxes(lines), _boxes(detected))).tolist():
        ink, outline = lines[ours].ink, detected[other].outline
        if ink and (match := _match(ink, points[other], outline.scale * outline.height)):
            broken[other] |= (explained[other] & match.near).any()
            explained[other] |= match.explained
            held[ours] = held.get(ours, False) | match.held
            pairs.append((ours, other))
    shares = np.zeros(len(lines))
    for index, columns in held.items():
        shares[index] = columns[_inked(lines[index])].mean()
    agreed = np.array([flags.all() for flags in explained], np.bool_) & ~broken
    return _Comparison(pairs, shares, explained, agreed)


def _clusters(pairs: Sequence[tuple[int, int]]) -> Iterator[tuple[list[int], list[int]]]:
    """The ink lines and the detected ones that these pairs link."""
    partners: list[dict[int, set[int]]] = [defaultdict(set), defaultdict(set)]
    for ours, other in pairs:
        partners[0][ours].add(other)
        partners[1][other].add(ours)
    while partners[0]:
        own, others = {next(iter(partners[0]))}, set[int]()
        while more := {other for i in own for other in partners[0].pop(i, ())} - others:
            others |= more
            own.update(i for other in more for i in partners[1][other])
        yield sorted(own), sorted(others)


def _inked(line: TextLine) -> Flags:
    assert line.ink
    return np.asarray(line.ink.ink.any(axis=0))


def _points(outline: Outline) -> Array:
    """Along its middle, in the image."""
    end = min(_END * outline.height, outline.width / 2)
    count = 1 + int((outline.width - 2 * end) / (_STEP * outline.height))
    return outline.points(
        np.linspace(end, outline.width - end, count), np.array(outline.height / 2)
    )


def _match(ink: InkLine, points: Array, height: float) -> _Match | None:
    """None unless the detected line, whose `height` is in the image, runs through the ink line."""
    back = ink.frame.inverse()
    x, y = (points @ np.array(back.rows)[:, :2].T + (back.dx, back.dy)).T
    height *= math.hypot(back.xy, back.yy)
    columns = np.flatnonzero(ink.ink.any(axis=0))
    if not len(columns):
        return None
    after = columns.searchsorted(x)
    gaps = np.minimum(*(abs(columns.take(i, mode="clip") - x) for i in (after - 1, after)))
    astray = abs(ink.baseline.take(x.astype(np.intp), mode="clip") - 0.4 * ink.ascent - y)
    hits = (gaps < _REACH * height) & (astray < max(0.55 * ink.ascent, 0.3 * height))
    if not hits.any():
        return None
    held = np.zeros(len(ink.baseline), np.bool_)
    reach = (_END + _STEP) * height
    held[max(int(x[hits].min() - reach), 0) : max(int(x[hits].max() + reach), 0)] = True
    if not (held[columns]).any():
        return None
    low, high = _LIKE_SIZES
    return _Match(hits & (low * height < ink.ascent + ink.descent < high * height), hits, held)


def _merged(
    regions: Sequence[Region], kept: dict[TextLine, TextLine], added: Sequence[TextLine], turn: int
) -> tuple[Region, ...]:
    """Each added line that runs across joins the nearest region, since that may be a zone."""
    hosts = [index for index, region in enumerate(regions) if region.lines and not region.sideways]
    boxes = np.array([regions[index].box for index in hosts])
    own = [list(filter(None, map(kept.get, region.lines))) for region in regions]
    loose = []
    for line in added:
        if hosts and not is_sideways(line.outline, turn):
            box = np.array(line.outline.box)
            overlaps = np.minimum(bx.shared(boxes, box, 0), bx.shared(boxes, box, 1))
            own[hosts[overlaps.argmax()]].append(line)
        else:
            loose.append(line)
    pairs = zip(regions, own, strict=True)
    changed = (replace(r, lines=tuple(lines)) for r, lines in pairs if lines or not r.lines)
    return (*changed, *arranged(loose, turn))
