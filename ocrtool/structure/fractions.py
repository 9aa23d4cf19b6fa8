"""Stacked fractions in a line of text. Each becomes one word, such as 2/17."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.page import Box, Glyph, Line, Word
from ocrtool.support.arrays import Gray

_NUMERATOR = re.compile(r"(\d{1,4})[.,;:?!]?")  # the line's next mark may have been read with it
_REACH = 3.0  # heights of a digit, from the bar to the text beside it


def with_fractions(lines: Sequence[Line], gray: Gray) -> list[Line]:
    """The lines, with each stacked fraction taken out of them and added as a line of one word.

    A fraction is a number over another, with a short bar between them and text beside that.
    """
    words = [word for line in lines if _is_upright(line) for word in line.words]
    uppers = [word for word in words if _NUMERATOR.fullmatch(word.text)]
    lowers = [word for word in uppers if word.text.isdigit()]
    if len(uppers) < 2 or not lowers:
        return list(lines)
    digits = [Box.around(g.box for g in word.glyphs if g.text.isdigit()) for word in uppers]
    tops, feet = np.array(digits), np.array([word.box for word in lowers])
    beneath = tops[:, [0, 3, 2, 3]] + bx.heights(tops)[:, None] * (0, 0, 0, 0.9)
    everything = np.array([word.box for word in words])
    fractions, used = [], set[int]()
    for first, second in zip(*bx.intersecting(beneath, feet), strict=True):
        upper, lower = uppers[first], lowers[second]
        if upper is lower or id(upper) in used or id(lower) in used:
            continue
        if (bar := _bar(digits[first], lower.box, gray)) is None:
            continue
        size = digits[first].height
        level = (everything[:, 1] < bar.top - size / 6) & (everything[:, 3] > bar.bottom + size / 6)
        gaps = -bx.overlap(everything[level], np.array(bar), 0)
        if ((gaps > 0) & (gaps < _REACH * size)).any():
            fractions.append(_fraction(upper, bar, lower, size))
            used |= {id(upper), id(lower)}
    rest = (
        replace(line, words=kept) if len(kept) < len(line.words) else line
        for line in lines
        if (kept := tuple(word for word in line.words if id(word) not in used))
    )
    return [*rest, *fractions]


def _is_upright(line: Line) -> bool:
    (x0, y0), (x1, y1) = line.baseline
    return x1 - x0 > abs(y1 - y0)


def _bar(upper: Box, lower: Box, gray: Gray) -> Box | None:
    """The box of the fraction bar between two numbers, or None if there is none of their length."""
    size, both = upper.height, Box.around([upper, lower])
    if abs(upper.left + upper.right - lower.left - lower.right) > 0.6 * size:
        return None
    left, right = max(both.left - size, 0), both.right + size
    start = upper.bottom - size // 6  # the bar may have been read as part of either
    area = gray[start : lower.top + size // 3, left:right].astype(np.int16)
    if not area.size:
        return None
    ink = abs(area - int(np.median(gray[both.top : both.bottom, left:right]))) > 50
    rows = ink[:, both.left - left + 1 : both.right - left - 1].all(axis=1)
    rows &= ~ink[:, : size // 2].all(axis=1) & ~ink[:, -(size // 2) :].all(axis=1)
    if not rows.any():
        return None
    top = start + int(rows.argmax())
    return Box(both.left, top, both.right, top + 1)


def _fraction(upper: Word, bar: Box, lower: Word, size: int) -> Line:
    """The fraction as a line, on the baseline of the text beside it."""
    count = sum(glyph.text.isdigit() for glyph in upper.glyphs)
    confidence = min(upper.confidence, lower.confidence)
    slash = Glyph("/", bar, confidence)
    glyphs = (*upper.glyphs[:count], slash, *lower.glyphs, *upper.glyphs[count:])
    word, y = replace(upper, glyphs=glyphs, confidence=confidence), bar.top + size / 2
    return Line((word,), ((word.box.left, y), (word.box.right, y)), 0.7 * size, size, 0.3 * size)
