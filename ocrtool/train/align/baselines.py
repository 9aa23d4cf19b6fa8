"""The baseline and x-height of labelled boxes, worked out from their places and their labels.

Layout has to guess whether a line is in capitals; here the labels say so. Boxes are rows of
(left, top, right, bottom) with y down, in any order.
"""

import unicodedata
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ocrtool.formats.box import BoxEntry
from ocrtool.support.arrays import Flags

Places = NDArray[np.float64]
Indices = NDArray[np.intp]

# In x-heights. Where a sheet has no small letters to go by, Tesseract assumes this much of its
# capitals and digits, and models have to agree with it.
CAPITAL_HEIGHT = 1.5
_USUAL_CAPITAL_HEIGHT = 1.42  # of text faces
_SQUARE_HEIGHT = 1.15  # of Han, kana and Hangul

_SMALL = 0.55  # of the median height: a lower box is punctuation, and does not steer a line
_LINE_GAP = 6  # glyph heights of space that end a line
_BAND_RATE = 0.3  # how quickly a line's band follows its newest glyph
_MAX_SLOPE = 0.2
_MOST_POINTS = 40  # of a line, that its slope is measured between


class Stance(IntEnum):
    """How a symbol stands in its line."""

    SHORT = 0  # from the baseline to the x-height line
    TALL = 1  # from the baseline to about the height of capitals
    SITTING = 2  # on the baseline, of any height
    DIGIT = 3  # tall, unless the font has old-style figures
    SQUARE = 4
    CASELESS = 5  # a letter of another script, or a symbol of the user's own
    OTHER = 6


_STANCES = {
    Stance.SHORT: "acemnorsuvwxzæœıавгежзиклмнопстхчшыьэюяαεικνοπστυω",
    Stance.TALL: "bdhklßłбδθλ",
    Stance.SITTING: "it.:!?&%…",
    Stance.OTHER: "JQДЦЩ",
}


@cache
def stance_of(label: str) -> Stance:
    for stance, members in _STANCES.items():
        if len(label) == 1 and label in members:
            return stance
    category = unicodedata.category(label[0])
    if category == "Lu" and len(label) == 1 and not unicodedata.decomposition(label):
        return Stance.TALL
    if category == "Nd":
        return Stance.DIGIT
    if category == "Lo" and unicodedata.east_asian_width(label[0]) == "W":
        return Stance.SQUARE
    return Stance.CASELESS if category in ("Lo", "So", "Co") else Stance.OTHER


# The bottom and top that text faces give these symbols, in x-heights above the baseline.
_EXTENTS = {
    ".…": (0.0, 0.25),
    ",‚„": (-0.3, 0.25),
    ":": (0.0, 1.0),
    ";": (-0.3, 1.0),
    "-‐‑–—−": (0.45, 0.6),
    "_": (-0.3, -0.2),
    "'\"‘’“”`*": (0.95, 1.45),
    "gpqy": (-0.42, 1.0),
    "j()[]{}|": (-0.38, 1.45),
    "ift!?&%JQ/": (0.0, 1.4),
}


@cache
def usual_extent(label: str) -> tuple[float, float] | None:
    """Where a label's bottom and top are to be expected before any sample is seen."""
    stance = stance_of(label)
    if stance in (Stance.SHORT, Stance.TALL, Stance.DIGIT):
        return 0.0, 1.0 if stance == Stance.SHORT else _USUAL_CAPITAL_HEIGHT
    return next((extent for signs, extent in _EXTENTS.items() if label in set(signs)), None)


@dataclass(frozen=True, eq=False)
class Frames:
    """One entry to a box."""

    baselines: Places  # the y of the baseline under its middle
    x_heights: Places


def find_frames(boxes: Places, entries: Sequence[BoxEntry], line_ends: Sequence[int]) -> Frames:
    """The frames of all boxes of one sheet. Its lines help each other, across pages.

    `line_ends` are the places in the box file of the marks that end a line, if it has any.
    """
    labels = [entry.label for entry in entries]
    stances = np.array([stance_of(label) for label in labels])
    lines = list(_lines(boxes, entries, line_ends))
    frames = Frames(np.empty(len(boxes)), np.empty(len(boxes)))
    sure, unsure = [], []
    for line in lines:
        frames.baselines[line] = _baseline(boxes[line], stances[line])
        short = line[stances[line] == Stance.SHORT]
        if len(short):
            frames.x_heights[line] = max(np.median(boxes[short, 3] - boxes[short, 1]), 1)
            sure.append(line)
        else:
            unsure.append(line)
    if unsure:
        _frame_unsure(boxes, labels, stances, sure, unsure, frames)
    return frames


def _lines(boxes: Places, entries: Sequence[BoxEntry], ends: Sequence[int]) -> Iterator[Indices]:
    parts = defaultdict(list)
    for index, entry in enumerate(entries):
        parts[entry.page, bisect(ends, entry.line)].append(index)
    for part in map(np.array, parts.values()):
        left, top, _, bottom = boxes[part].T
        # Marks are believed where the boxes between two of them do run on from left to right.
        if ends and (np.diff(left) > -np.max(bottom - top)).all():
            yield part
        else:
            signs = np.array([_is_sign(entries[index].label) for index in part])
            yield from (part[line] for line in _group_lines(boxes[part], signs))


@cache
def _is_sign(label: str) -> bool:
    return all(
        unicodedata.category(character)[0] == "P" or character in "^`~" for character in label
    )


def _group_lines(boxes: Places, signs: Flags) -> list[Indices]:
    """The boxes of one page as lines, each from left to right. `signs` follow the letters."""
    heights = boxes[:, 3] - boxes[:, 1]
    letters = ~signs | signs.all()
    large = letters & (heights >= _SMALL * np.median(heights[letters]))
    lines = _chain(boxes, np.flatnonzero(large))
    left_over = _attach(boxes, np.flatnonzero(~large), lines)
    found = [np.array(line)[np.argsort(boxes[line, 0], kind="stable")] for line in lines]
    if len(left_over):  # smaller print, or marks on their own
        found += [left_over[line] for line in _group_lines(boxes[left_over], signs[left_over])]
    return found


def _chain(boxes: Places, indices: Indices) -> list[list[int]]:
    """Sweep from the left; each box joins the open line whose band is nearest, or opens one."""
    lines: list[list[int]] = []
    centres = np.full(len(indices), np.inf)
    bands: list[tuple[float, float]] = []  # height and right end
    order = indices[np.argsort(boxes[indices, 0], kind="stable")]
    for index, (left, top, right, bottom) in zip(
        order.tolist(), boxes[order].tolist(), strict=True
    ):
        centre, height = (top + bottom) / 2, bottom - top
        if lines:
            line = int(np.abs(centres[: len(lines)] - centre).argmin())
            (band, end), offset = bands[line], centre - float(centres[line])
            if abs(offset) < 0.5 * max(band, height):
                if left - end < _LINE_GAP * max(band, height):
                    lines[line].append(index)
                    rate = _BAND_RATE * min(band / max(height, 1), 1)  # a large initial counts less
                    centres[line] += rate * offset
                    bands[line] = band + rate * (height - band), right
                    continue
                centres[line] = np.inf
        centres[len(lines)] = centre
        lines.append([index])
        bands.append((height, right))
    return lines


def _attach(boxes: Places, small: Indices, lines: list[list[int]]) -> Indices:
    """Add each small box to the line of the nearest large one. Returns those far from any."""
    members = np.concatenate(lines)
    line_of = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    left, top, right, bottom = boxes[members].T
    sizes = np.array([np.median(boxes[line, 3] - boxes[line, 1]) for line in lines])[line_of]
    middles, sizes = (top + bottom) / 2, np.maximum(sizes, 1)
    left_over = []
    for index in small.tolist():
        box = boxes[index]
        across = np.maximum(np.maximum(left - box[2], box[0] - right), 0) / (3 * _LINE_GAP)
        distances = (np.abs(middles - (box[1] + box[3]) / 2) + across) / sizes
        nearest = distances.argmin()
        if distances[nearest] < 1.1:
            lines[line_of[nearest]].append(index)
        else:
            left_over.append(index)
    return np.array(left_over, np.intp)


def _baseline(boxes: Places, stances: Indices) -> Places:
    """A straight line through the feet of the glyphs that are surest to stand on it."""
    standing = np.ones(len(boxes), bool)
    for worst in (Stance.CASELESS, Stance.DIGIT, Stance.SITTING):
        if np.count_nonzero(stances <= worst) >= min(3, len(boxes) / 4):
            standing = stances <= worst
    middles = (boxes[:, 0] + boxes[:, 2]) / 2
    return _robust_line(middles[standing], boxes[standing, 3], middles)


def _robust_line(xs: Places, ys: Places, at: Places) -> Places:
    """The median slope between points, after Theil, 1950. Pairs far apart count for more."""
    slope = 0.0
    if len(xs) >= 6:
        step = -(-len(xs) // _MOST_POINTS)
        across, down = (np.subtract.outer(values[::step], values[::step]) for values in (xs, ys))
        if (apart := across > 0).any():
            slopes, weights = down[apart] / across[apart], across[apart] ** 2
            median = np.quantile(slopes, 0.5, weights=weights, method="inverted_cdf")
            slope = float(np.clip(median, -_MAX_SLOPE, _MAX_SLOPE))
    return np.asarray(np.median(ys - slope * xs) + slope * at)


def _frame_unsure(
    boxes: Places,
    labels: Sequence[str],
    stances: Indices,
    sure: list[Indices],
    unsure: list[Indices],
    frames: Frames,
) -> None:
    """Frame the lines without small letters: by their labels' sizes elsewhere, if possible."""
    known = _label_extents(boxes, labels, sure, frames)
    capital = _USUAL_CAPITAL_HEIGHT if sure else CAPITAL_HEIGHT
    if tall := [top for label, (_, top) in known.items() if stance_of(label) == Stance.TALL]:
        capital = float(np.median(tall))
    guesses = [_x_height(boxes[line], stances[line], capital) for line in unsure]
    evidence = [frames.x_heights[line[0]] for line in sure] or [g for g in guesses if g]
    usual = float(np.median(evidence or (boxes[:, 3] - boxes[:, 1]) / CAPITAL_HEIGHT))
    for line, guess in zip(unsure, guesses, strict=True):
        x_height = guess or usual
        if len(seen := [index for index in line if labels[index] in known]):
            feet, heads = np.array([known[labels[index]] for index in seen]).T
            if (large := heads - feet > 0.8).any():
                heights = boxes[seen, 3] - boxes[seen, 1]
                x_height = float(np.median(heights[large] / (heads - feet)[large]))
            middles = (boxes[:, 0] + boxes[:, 2]) / 2
            frames.baselines[line] = _robust_line(
                middles[seen], boxes[seen, 3] + feet * x_height, middles[line]
            )
        frames.x_heights[line] = max(x_height, 1)


def _label_extents(
    boxes: Places, labels: Sequence[str], lines: list[Indices], frames: Frames
) -> dict[str, tuple[float, float]]:
    """The usual bottom and top of each label in `lines`, in x-heights above the baseline."""
    members = defaultdict(list)
    for line in lines:
        for index in line.tolist():
            members[labels[index]].append(index)
    extents = {}
    for label, indices in members.items():
        rises = frames.baselines[indices, None] - boxes[indices][:, [3, 1]]
        foot, head = np.median(rises / frames.x_heights[indices, None], axis=0)
        extents[label] = float(foot), float(head)
    return extents


def _x_height(boxes: Places, stances: Indices, capital: float) -> float | None:
    """What a line's own glyphs suggest; None if they are all signs, or letters of any height."""
    heights = boxes[:, 3] - boxes[:, 1]
    if (square := stances == Stance.SQUARE).any():
        return float(np.median(heights[square])) / _SQUARE_HEIGHT
    tall, caseless = np.isin(stances, (Stance.TALL, Stance.DIGIT)), stances == Stance.CASELESS
    if tall.any() and 4 * tall.sum() >= caseless.sum():
        return float(np.median(heights[tall])) / capital
    if not caseless.any():
        return None
    body, high = np.percentile(heights[caseless], (30, 90))
    return float(body if high > 1.25 * body else body / capital)
