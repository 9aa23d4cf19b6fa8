"""Rules, frames, table grids and underlines, taken out without harming letters that touch them."""

from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs, ink_runs
from ocrtool.layout.boxes import Array
from ocrtool.page import Box
from ocrtool.support.arrays import Flags, Ink

# In letter sizes:
_LONE_LENGTH = (5.5, 2.8)  # of a rule that touches nothing, across and down: more than a dash or |
_LENGTH = (3.2, 4.5)  # of a rule that few things touch: more than a few serifs, or two stems
_SURE_LENGTH = 13.0  # more than a word of Devanagari hangs from
_STRETCH = 1.8  # a tilted or ragged rule is found in stretches this long
_THICKEST = 0.55
_SLENDERNESS = 11  # length over thickness
_FEW_TOUCHES = 0.13  # of a rule's length


class Unruled(NamedTuple):
    blobs: Blobs
    across: Array  # the boxes of the horizontal rules
    down: Array


def remove_rules(blobs: Blobs, size: float, spared: Flags) -> Unruled:
    """The blobs without their rules. Those `spared` are known to be letters."""
    wide, tall = blobs.widths, blobs.heights
    thin = blobs.areas < _THICKEST * size * np.maximum(wide, tall)
    lone_across = thin & (wide > _LONE_LENGTH[0] * size) & (tall < 0.5 * size)
    lone_down = thin & (tall > _LONE_LENGTH[1] * size) & (wide < 0.4 * size) & ~spared
    lone_down &= blobs.areas * _SLENDERNESS < tall.astype(np.int64) ** 2
    gone = lone_across | lone_down
    across, down, parts = [blobs.boxes[lone_across]], [blobs.boxes[lone_down]], []
    for blob in np.flatnonzero(_suspects(blobs, size) & ~gone & ~spared).tolist():
        box = blobs.box(blob)
        if found := _unrule(blobs.ink([blob], box), size):
            gone[blob] = True
            corner = np.array(box[:2] * 2, np.int32)
            parts.append(found.blobs.moved(box.left, box.top))
            across.append(found.across + corner)
            down.append(found.down + corner)
    if gone.any():
        blobs = Blobs.joined([blobs.take(~gone), *parts])
    return Unruled(blobs, np.concatenate(across), np.concatenate(down))


def _suspects(blobs: Blobs, size: float) -> Flags:
    if not len(blobs):
        return np.zeros(0, np.bool_)
    longest = np.maximum.reduceat(blobs.runs[:, 2] - blobs.runs[:, 1], blobs.starts[:-1])
    across = (blobs.widths > _LENGTH[0] * size) & (longest > 0.8 * _STRETCH * size)
    result: Flags = (across & (blobs.heights >= 0.5 * size)) | (blobs.heights > _LENGTH[1] * size)
    texture = (blobs.heights > 8 * size) & (blobs.crossings * size > 0.6 * blobs.widths)
    return result & ~texture


def _unrule(ink: Ink, size: float) -> Unruled | None:
    """What is left of one blob, if it has rules."""
    across = _find(ink, size, _LENGTH[0] * size)
    letters = np.asarray(cv2.transpose(ink), np.uint8)
    down = _find(letters, size, _LENGTH[1] * size, bx.transposed(across.boxes))
    if not len(across) and not len(down):
        return None
    down.paint(np.arange(len(down)), letters, 0)
    letters = np.asarray(cv2.transpose(letters), np.uint8)
    across.paint(np.arange(len(across)), letters, 0)
    rest = Blobs.of_ink(letters)
    slivers = np.minimum(rest.widths, rest.heights) <= max(0.07 * size, 1)
    rest.paint(np.flatnonzero(slivers), letters, 0)
    _mend(letters, ink, across, size)
    _mend(letters.T, ink.T, down, size)
    rest = Blobs.of_ink(letters)
    return Unruled(rest.take(~_shavings(rest, size)), across.boxes, bx.transposed(down.boxes))


def _find(ink: Ink, size: float, length: float, ends: Array | None = None) -> Blobs:
    """The horizontal rules, a pixel too thick. A short one counts if it joins two of `ends`."""
    runs = ink_runs(np.asarray(cv2.dilate(ink, np.ones((2, 1), np.uint8)), np.uint8))
    bars = Blobs.of_runs(runs[runs[:, 2] - runs[:, 1] >= _STRETCH * size])
    thickness = bars.areas / bars.widths - 1
    slender = (thickness < _THICKEST * size) & (bars.widths > _SLENDERNESS * thickness)
    is_rule = (bars.widths > _SURE_LENGTH * size) & (slender | (bars.widths > 30 * thickness))
    if ends is not None and len(ends):
        held = np.ones(len(bars), np.bool_)
        for side in (0, 2):
            tips = bx.grown(bars.boxes[:, [side, 1, side, 3]], 0.3 * size, 0.3 * size)
            held &= np.isin(np.arange(len(bars)), bx.meeting(tips, ends)[0])
        is_rule |= held & (thickness < _THICKEST * size)
    for bar in np.flatnonzero(slender & ~is_rule & (bars.widths > length)).tolist():
        is_rule[bar] = _touched(ink, bars, bar) < _FEW_TOUCHES
    return bars.take(is_rule)


def _touched(ink: Ink, bars: Blobs, bar: int) -> float:
    """The share of a bar's length that has other ink a little above or below it."""
    left, top, right, bottom = bars.box(bar)
    box = Box(left, max(top - 3, 0), right, min(bottom + 3, len(ink)))
    own = bars.ink([bar], box)
    near, far = (cv2.dilate(own, np.ones((side, 1), np.uint8)) for side in (3, 7))
    return float(((far > near) & (ink[box.top : box.bottom, left:right] > 0)).any(axis=0).mean())


def _shavings(rest: Blobs, size: float) -> Flags:
    """What remains of a rule's ragged edges and ends."""
    slight = np.minimum(rest.widths, rest.heights) <= max(0.12 * size, 2)
    slight |= np.maximum(rest.widths, rest.heights) < 0.3 * size
    slight |= (rest.heights < 0.35 * size) & (rest.widths > 3 * rest.heights)
    return np.asarray(slight)


def _mend(letters: Ink, ink: Ink, rules: Blobs, size: float) -> None:
    """Give back the ink of horizontal rules where a stroke crosses them or ends in them."""
    for left, top, right, bottom in rules.boxes.tolist():
        rows = slice(max(top - 2, 0), bottom + 2)
        if not (part := letters[rows, left:right]).any():
            continue
        rule = rules.ink(
            np.arange(len(rules)), Box(left, rows.start, right, rows.start + len(part))
        )
        rule &= ink[rows, left:right]
        thickness = int(rule.sum() / (right - left)) + 2
        strokes = np.ascontiguousarray(part)
        reach = np.ones((thickness + 1, 3), np.uint8)
        from_above = cv2.dilate(strokes, reach, anchor=(1, thickness))
        from_below = cv2.dilate(strokes, reach, anchor=(1, 0))
        foot = cv2.dilate(strokes, np.ones((2 * max(1, round(0.06 * size)) + 1, 1), np.uint8))
        part |= rule & (np.maximum(np.minimum(from_above, from_below), foot) > 0)
