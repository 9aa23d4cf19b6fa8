"""Joins a detector's lines to the ink finder's: adds what ink missed, and doubts what is no text.

An ink line that agrees with the detector stays, since its mask, baseline and place in the reading
order are the better. One that shows only part of a detected line gives way to it.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.layout.detector.arrangement import BLOCK_MODES, arranged, bands, is_sideways, tilt
from ocrtool.layout.finder import Layout
from ocrtool.layout.geometry import Outline
from ocrtool.layout.textline import InkLine, Region, TextLine, rows_of
from ocrtool.page import Box
from ocrtool.settings import PageMode
from ocrtool.support.arrays import Flags

_UNSEEN = 88.0  # the doubt of an ink line in which the detector saw no text
_SEEN = 0.4  # the share of its ink that clears it of that
_REPLACEABLE = 0.7  # the share of its ink that detected lines must hold to take its place
# In heights of the detected line:
_STEP = 0.25  # between the points at which it is compared
_END = 0.45  # the margin at each of its ends
_REACH = 0.5  # from such a point to ink that explains it
_LIKE_SIZES = (0.3, 1.5)  # of the ink line


class _Match(NamedTuple):
    explained: Flags  # for each point along the detected line
    held: Flags  # for each column of the ink line


def joined(
    layout: Layout,
    detected: Sequence[TextLine],
    window: Box,
    turn: int,
    mode: PageMode,
    right_to_left: bool,
) -> Layout:
    """`detected` are the upright lines within `window`, outside which nothing changes."""
    lines = layout.lines
    boxes, theirs = (
        np.array([x.outline.box for x in part]).reshape(-1, 4) for part in (lines, detected)
    )
    points = [_points(line.outline) for line in detected]
    explained = [np.zeros(len(own), np.bool_) for own in points]
    partners: dict[int, list[int]] = defaultdict(list)
    held: dict[int, Flags] = {}
    for ours, other in zip(*(i.tolist() for i in bx.meeting(boxes, theirs)), strict=True):
        ink, outline = lines[ours].ink, detected[other].outline
        if ink and (match := _match(ink, points[other], outline.scale * outline.height)):
            explained[other] |= match.explained
            held[ours] = held.get(ours, False) | match.held
            partners[ours].append(other)
    shares = np.zeros(len(lines))
    for index, columns in held.items():
        shares[index] = columns[_inked(lines[index])].mean()
    looked_at = (bx.shared(boxes, np.array(window), 0) > 0.9 * bx.widths(boxes)) & (
        bx.shared(boxes, np.array(window), 1) > 0.7 * bx.heights(boxes)
    )

    wanted = {index for index, flags in enumerate(explained) if not flags.all()}
    firm = {
        i for i in partners if not looked_at[i] or (shares[i] < _REPLACEABLE and not lines[i].doubt)
    }
    wanted -= {other for i in firm for other in partners[i] if explained[other].mean() > 0.5}
    gone: set[int] = set()
    while more := {i for i, own in partners.items() if wanted.intersection(own)} - firm - gone:
        gone |= more
        wanted.update(other for index in more for other in partners[index])
    doubts = np.array([line.doubt for line in lines])
    doubts = np.where(looked_at & (shares < _SEEN), np.maximum(doubts, _UNSEEN), doubts)
    doubts[shares > _REPLACEABLE] = 0

    added = [detected[index] for index in sorted(wanted)]
    staying = [line for i, line in enumerate(lines) if i not in gone and doubts[i] < _UNSEEN]
    changes = {
        line: None if index in gone else replace(line, doubt=float(doubts[index]))
        for index, line in enumerate(lines)
    }
    if sum(line.length for line in added) > sum(line.length for line in staying):
        rest = [line for r in layout.regions if not r.sideways for line in r.lines]
        added += filter(None, map(changes.get, rest))
        others = _merged([r for r in layout.regions if r.sideways or not r.lines], changes, {})
        return replace(layout, regions=(*arranged(added, turn, mode, right_to_left), *others))
    return replace(layout, regions=_inserted(layout, changes, added, turn, mode, right_to_left))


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
    return _Match(hits & (low * height < ink.ascent + ink.descent < high * height), held)


def _inserted(
    layout: Layout,
    changes: dict[TextLine, TextLine | None],
    added: Sequence[TextLine],
    turn: int,
    mode: PageMode,
    right_to_left: bool,
) -> tuple[Region, ...]:
    """Each added line joins the row that it is level with, or goes before what stands under it."""
    hosts = [line for region in layout.regions if not region.sideways for line in region.lines]
    angle = tilt(hosts, turn) - math.radians(turn)
    boxes = bands(hosts, angle)
    guests: dict[TextLine, list[TextLine]] = defaultdict(list)
    loose = []
    for line, box in zip(added, bands(added, angle), strict=True):
        height = box[3] - box[1]
        gaps = np.where(bx.shared(boxes, box, 1) > 0.4 * height, -bx.shared(boxes, box, 0), np.inf)
        reach = 1e9 if mode in BLOCK_MODES else 2 * height
        if gaps.min(initial=np.inf) < reach and not is_sideways(line.outline, turn):
            guests[hosts[gaps.argmin()]].append(line)
        else:
            loose.append(line)
    regions = _merged(layout.regions, changes, guests, angle)
    for region in arranged(
        loose, turn, PageMode.SPARSE_TEXT if len(loose) < 2 else mode, right_to_left
    ):
        box = bands(region.lines[:1], angle)[0]
        firsts = {i: bands(r.lines, angle) for i, r in enumerate(regions) if r.lines}
        under = (
            index
            for index, own in firsts.items()
            if own[0, 1] > box[1] and bx.shared(own, box, 0).max() > 0 and not region.sideways
        )
        regions.insert(next(under, max(firsts, default=-1) + 1), region)
    return tuple(regions)


def _merged(
    regions: Sequence[Region],
    changes: dict[TextLine, TextLine | None],
    guests: dict[TextLine, list[TextLine]],
    angle: float = 0.0,
) -> list[Region]:
    """The regions with each line changed or removed, and with guests in the rows of their hosts."""
    result = []
    for region in regions:
        paragraphs = []
        for lines in region.paragraphs:
            kept: list[TextLine] = []
            for row in rows_of(lines):
                cells = list(filter(None, map(changes.get, row)))
                if more := [guest for line in row for guest in guests.get(line, ())]:
                    cells += more
                    cells = [cells[index] for index in bands(cells, angle)[:, 0].argsort()]
                kept += (replace(cell, continues=place > 0) for place, cell in enumerate(cells))
            if kept:
                paragraphs.append(tuple(kept))
        if paragraphs or not region.lines:
            result.append(replace(region, paragraphs=tuple(paragraphs)))
    return result
