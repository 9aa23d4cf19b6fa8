"""Within a line: which blobs belong together, and which gaps are spaces (Smith 2007, §3.3-3.4).

No gap is decided here. Each gets its evidence, and the doubtful ones are settled by recognition.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ocrtool.layout.blobs import Blobs
from ocrtool.layout.pitch import find_pitches
from ocrtool.layout.textline import InkLine
from ocrtool.support.arrays import Flags, Floats, Ints, starts_of

NO_SPACE = -10.0  # as evidence: there cannot be one

# All in x-heights.
_SPECK = 0.11  # ink that is smaller than this each way, and stands alone, is dirt
_SMALLEST_DOT, _WIDEST_DOT = 0.14, 0.55  # of an `i`
_OVER, _UNDER = 1.1, 0.25  # where the zones of accents begin, from the baseline
_DEEPEST_UNDERSCORE = 0.55
_SHORTEST_UNDERLINE, _THICKEST_UNDERLINE, _SHALLOWEST_UNDERLINE = 2.0, 0.35, 0.05
_WIDEST_KERN = 0.22  # unless wider gaps show that the line is letter-spaced
_QUOTE_RISE = 0.6
_LEAST_SPACE = 0.2  # beyond the usual gap between letters
_SURE_SPACE = 0.5


@dataclass(frozen=True, eq=False)
class Marks:
    """The would-be characters of one line, left to right."""

    blobs: Blobs  # one to a mark: a letter with its dot, or a run of touching letters
    spaces: Floats  # by how many x-heights the gap before each exceeds the least space
    loose: Flags  # it lies over or under the mark before: an accent, or a scrap of another line
    pitch: float  # the width of a cell in pixels; 0 for proportional print


def find_marks(lines: Sequence[InkLine]) -> list[Marks]:
    parted = [_part_outliers(line) for line in lines]
    x_heights = [line.x_height for line in lines]
    merged = list(map(_merge_overlaps, (inliers for inliers, _ in parted), x_heights))
    pitches = find_pitches([blobs.boxes for blobs in merged], x_heights)
    found = []
    for line, blobs, (_, outliers), pitch in zip(lines, merged, parted, pitches, strict=True):
        spaces = np.full(len(blobs), NO_SPACE, np.float32)
        if len(blobs) > 1 and line.unit == "line":
            spaces[1:] = _cell_spaces(blobs, pitch) if pitch else _gap_spaces(blobs, line)
        marks = Marks(blobs, spaces, np.zeros(len(blobs), np.bool_), pitch)
        found.append(_with_outliers(marks, outliers) if outliers and len(blobs) else marks)
    return found


def _part_outliers(line: InkLine) -> tuple[Blobs, Blobs | None]:
    """The line's blobs, and apart from them any that lie where only accents and dirt do."""
    blobs, x_height = _without_underlines(line), line.x_height
    left, top, right, bottom = blobs.boxes.T
    baselines = line.baseline[(left + right - 1) // 2]
    depth, rise = (top - baselines) / x_height, (baselines - bottom) / x_height
    odd = (blobs.widths > _WIDEST_DOT * x_height) | (blobs.areas < (_SMALLEST_DOT * x_height) ** 2)
    outlying = (depth > _UNDER) | (rise > line.ascent / x_height) | ((rise > _OVER) & odd)
    for index in np.flatnonzero(outlying & (depth > 0) & (depth < _DEEPEST_UNDERSCORE) & odd):
        covered = np.minimum(right, right[index]) - np.maximum(left, left[index])
        outlying[index] = covered[~outlying].clip(0).sum() > blobs.widths[index] / 3
    if outlying.all() or not outlying.any():
        return blobs, None
    return blobs.take(~outlying), blobs.take(outlying)


def _without_underlines(line: InkLine) -> Blobs:
    """Layout removes rules, but leaves the underline of one word where descenders run into it."""
    blobs, ink = Blobs.of_ink(line.ink), line.ink
    y, left, right = blobs.runs.T
    depth = (y - line.baseline[left]) / line.x_height
    long = (right - left > _SHORTEST_UNDERLINE * line.x_height) & (depth > _SHALLOWEST_UNDERLINE)
    for index in np.unique(np.searchsorted(blobs.starts, np.flatnonzero(long), "right") - 1):
        if blobs.heights[index] < line.x_height:
            continue  # it hangs on no letter
        own = slice(blobs.starts[index], blobs.starts[index + 1])
        rows = y[own][long[own]]
        high, low = rows.min() - 1, rows.max() + 2  # with its ragged edges
        if low - high > _THICKEST_UNDERLINE * line.x_height + 2:
            continue
        across = slice(blobs.boxes[index, 0], blobs.boxes[index, 2])
        ink = ink.copy()
        # Where ink comes down to it from above, that is a descender, which goes on.
        ink[high:low, across] &= ink[high - 1, across]
    return blobs if ink is line.ink else Blobs.of_ink(ink)


def _with_outliers(marks: Marks, outliers: Blobs) -> Marks:
    """Put each outlier after the mark that it overlaps most; drop those that overlap none."""
    boxes, count = marks.blobs.boxes, len(marks.blobs)
    middles = np.maximum.accumulate(boxes[:, 0] + boxes[:, 2])
    after = np.searchsorted(middles, outliers.boxes[:, 0] + outliers.boxes[:, 2])
    near = np.stack([after - 1, after]).clip(0, count - 1)
    overlaps = np.minimum(boxes[near, 2], outliers.boxes[:, 2])
    overlaps -= np.maximum(boxes[near, 0], outliers.boxes[:, 0])
    hosts = np.where(overlaps[0] >= overlaps[1], *near)
    kept = np.concatenate([np.arange(count), count + np.flatnonzero(overlaps.max(axis=0) > 0)])
    order = kept[np.argsort(np.append(np.arange(count), hosts)[kept], kind="stable")]
    spaces = np.append(marks.spaces, np.full(len(outliers), NO_SPACE, np.float32))
    blobs = Blobs.joined([marks.blobs, outliers]).take(order)
    return Marks(blobs, spaces[order], order >= count, marks.pitch)


def _merge_overlaps(blobs: Blobs, x_height: float) -> Blobs:
    """Join blobs that overlap by half across and lie one above, or one within, the other."""
    if not len(blobs):
        return blobs
    ordered = blobs.take(np.argsort(blobs.boxes[:, 0] + blobs.boxes[:, 2], kind="stable"))
    boxes: list[list[int]] = []
    counts: list[int] = []
    for box in ordered.boxes.tolist():
        count = 1
        while boxes and box[0] < boxes[-1][2] and _belong_together(boxes[-1], box):
            last = boxes.pop()
            box = [*map(min, last[:2], box[:2]), *map(max, last[2:], box[2:])]
            count += counts.pop()
        boxes.append(box)
        counts.append(count)
    firsts = starts_of(counts)
    areas = np.add.reduceat(ordered.areas, firsts[:-1], dtype=np.int32)
    marks = Blobs(ordered.runs, ordered.starts[firsts], np.array(boxes, np.int32), areas)
    solid = np.maximum(marks.widths, marks.heights) >= _SPECK * x_height
    return marks if solid.all() else marks.take(solid)


def _belong_together(a: list[int], b: list[int]) -> bool:
    across = min(a[2], b[2]) - max(a[0], b[0])
    down = min(a[3], b[3]) - max(a[1], b[1])
    narrower = min(a[2] - a[0], b[2] - b[0])
    stacked = 2 * down < min(a[3] - a[1], b[3] - b[1])
    return across >= narrower or (stacked and 2 * across >= narrower)


def _cell_spaces(marks: Blobs, pitch: float) -> Floats:
    """In fixed pitch a space is an empty cell, however narrow the characters beside it are."""
    left, right = marks.boxes[:, 0], marks.boxes[:, 2]
    cells = np.maximum(np.ceil(marks.widths / pitch - 0.25), 1)
    empty = np.diff((left + right) / 2) / pitch - (cells[1:] + cells[:-1]) / 2
    return np.asarray(empty - 0.5, np.float32)


def _gap_spaces(marks: Blobs, line: InkLine) -> Floats:
    gaps = _gaps(marks, line) / line.x_height
    ranked = np.sort(gaps)
    kern = float(ranked[2 * (len(ranked) - 1) // 5])
    if kern > _WIDEST_KERN and ranked[-1] < 1.6 * kern + _LEAST_SPACE:
        kern = _WIDEST_KERN
    kern = min(max(kern, 0.05), 1.0)
    wide = ranked[ranked > kern + _LEAST_SPACE]
    space = float(wide[len(wide) // 2]) if len(wide) else kern + 2 * _SURE_SPACE
    margin = min(
        max(0.45 * (space - kern), _LEAST_SPACE), _SURE_SPACE + max(kern - _WIDEST_KERN, 0)
    )
    return np.asarray(gaps - kern - margin, np.float32)


def _gaps(marks: Blobs, line: InkLine) -> Floats:
    """Pixels between neighbours: half by their boxes, half by their ink in the x-height band.

    The band alone would part `T` from `h`; the boxes alone would join `of` to `financial`.
    """
    y, left, right = marks.runs.T
    rise = line.baseline[left] - y
    inside = (rise > 0) & (rise <= line.x_height)
    firsts, width = marks.starts[:-1], line.ink.shape[1]
    band_left = np.minimum.reduceat(np.where(inside, left, width), firsts)
    band_right = np.maximum.reduceat(np.where(inside, right, 0), firsts)
    outside = band_right == 0
    band_left[outside], band_right[outside] = marks.boxes[outside, 0], marks.boxes[outside, 2]
    boxed = np.maximum(_between(marks.boxes[:, 0], marks.boxes[:, 2]), 0)
    gaps = (boxed + _between(band_left, band_right)) / 2
    # The two halves of a double quote stand well apart.
    raised = line.baseline[marks.boxes[:, 0]] - marks.boxes[:, 3] > _QUOTE_RISE * line.x_height
    gaps[raised[1:] & raised[:-1]] *= 0.5
    # So does a stop from the quote that follows it, above all in italics.
    gaps[raised[1:] & (marks.heights[:-1] < _QUOTE_RISE * line.x_height) & ~raised[:-1]] *= 0.65
    return np.asarray(gaps, np.float32)


def _between(left: Ints, right: Ints) -> Ints:
    """The clear width between everything before each boundary and everything after it."""
    return np.minimum.accumulate(left[::-1])[-2::-1] - np.maximum.accumulate(right)[:-1]
