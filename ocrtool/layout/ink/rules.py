"""Rules, frames, table grids and underlines, taken out without harming letters that touch them."""

from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.ink.bitmap import Bitmap
from ocrtool.page import Box
from ocrtool.support.arrays import Flags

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
        if found := _unrule(Bitmap.of(blobs, [blob], box), size):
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


def _unrule(ink: Bitmap, size: float) -> Unruled | None:
    """What is left of one blob, if it has rules."""
    across, turned = _find(ink, size, _LENGTH[0] * size), ink.transposed()
    down = _find(turned, size, _LENGTH[1] * size, bx.transposed(across.boxes))
    if not len(across) and not len(down):
        return None
    rest = ink.without(ink.showing(across)).without(turned.showing(down).transposed()).blobs()
    rest = rest.take(np.minimum(rest.widths, rest.heights) > max(0.07 * size, 1))  # no slivers
    rest = _mended(rest, ink, across, size, is_upright=False)
    rest = _mended(rest, ink, down, size, is_upright=True)
    rest = ink.showing(rest).blobs() if len(rest) else rest
    return Unruled(rest.take(~_shavings(rest, size)), across.boxes, bx.transposed(down.boxes))


def _find(ink: Bitmap, size: float, length: float, ends: Array | None = None) -> Blobs:
    """The horizontal rules, a pixel too thick. A short one counts if it joins two of `ends`."""
    runs = ink.thickened().runs()
    bars = Blobs.of_runs(runs[runs[:, 2] - runs[:, 1] >= _STRETCH * size])
    thickness = bars.areas / bars.widths - 1
    slender = (thickness < _THICKEST * size) & (bars.widths > _SLENDERNESS * thickness)
    is_rule = (bars.widths > _SURE_LENGTH * size) & (slender | (bars.widths > 30 * thickness))
    if ends is not None and len(ends):
        held = np.ones(len(bars), np.bool_)
        for side in (0, 2):
            tips = bx.padded(bars.boxes[:, [side, 1, side, 3]], 0.3 * size, 0.3 * size)
            held &= np.isin(np.arange(len(bars)), bx.intersecting(tips, ends)[0])
        is_rule |= held & (thickness < _THICKEST * size)
    for bar in np.flatnonzero(slender & ~is_rule & (bars.widths > length)).tolist():
        is_rule[bar] = _touched(ink, bars, bar) < _FEW_TOUCHES
    return bars.take(is_rule)


def _touched(ink: Bitmap, bars: Blobs, bar: int) -> float:
    """The share of a bar's length that has other ink a little above or below it."""
    left, top, right, bottom = bars.box(bar)
    box = Box(left, max(top - 3, 0), right, min(bottom + 3, ink.height))
    own = bars.ink([bar], box)
    near, far = (cv2.dilate(own, np.ones((side, 1), np.uint8)) for side in (3, 7))
    return float(((far > near) & (ink.draw(box) > 0)).any(axis=0).mean())


def _shavings(rest: Blobs, size: float) -> Flags:
    """What remains of a rule's ragged edges and ends."""
    slight = np.minimum(rest.widths, rest.heights) <= max(0.12 * size, 2)
    slight |= np.maximum(rest.widths, rest.heights) < 0.3 * size
    slight |= (rest.heights < 0.35 * size) & (rest.widths > 3 * rest.heights)
    return np.asarray(slight)


def _mended(letters: Blobs, ink: Bitmap, rules: Blobs, size: float, is_upright: bool) -> Blobs:
    """`letters` and, as further blobs, the ink of rules where a stroke crosses or ends in them.

    Upright rules are given transposed.
    """
    if not len(letters) or not len(rules):
        return letters
    seen, parts = ink.showing(letters), [letters]
    if is_upright:
        seen, ink = seen.transposed(), ink.transposed()
    ruled, mends = ink.showing(rules), list[tuple[Box, Blobs]]()
    for left, top, right, bottom in rules.boxes.tolist():
        box = Box(left, max(top - 2, 0), right, min(bottom + 2, ink.height))
        strokes = seen.draw(box)
        for other, mend in mends:  # a stroke goes on through the next piece of a ragged rule
            if other.bottom > box.top:
                mend.paint(np.arange(len(mend)), strokes, 1, box.left, box.top)
        if not strokes.any():
            continue
        rule = ruled.draw(box) & ink.draw(box)
        thickness = int(rule.sum() / box.width) + 2
        reach = np.ones((thickness + 1, 3), np.uint8)
        from_above = cv2.dilate(strokes, reach, anchor=(1, thickness))
        from_below = cv2.dilate(strokes, reach, anchor=(1, 0))
        foot = cv2.dilate(strokes, np.ones((2 * max(1, round(0.06 * size)) + 1, 1), np.uint8))
        rule &= np.maximum(np.minimum(from_above, from_below), foot)
        mends.append((box, mend := Blobs.of_ink(rule, box.left, box.top)))
        parts.append(Blobs.of_ink(rule.T, box.top, box.left) if is_upright else mend)
    return Blobs.joined(parts)
