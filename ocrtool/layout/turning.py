"""Turning finished lines: end over end, or glyph by glyph."""

from dataclasses import replace

import numpy as np

from ocrtool.layout.blobs import ink_runs
from ocrtool.layout.geometry import Frame
from ocrtool.layout.ink.binarize import ink_of
from ocrtool.layout.ink.cleaning import InkPage
from ocrtool.layout.ink.single import single_line
from ocrtool.layout.textline import TextLine
from ocrtool.settings import PageMode
from ocrtool.support.arrays import Gray

_LONGEST_GLYPH = 1.15  # times the width of the column that it stands in


def flipped(line: TextLine) -> TextLine:
    """The line turned by 180 degrees, with its baseline and heights measured afresh."""
    if not line.ink:
        return replace(line, outline=line.outline.flipped())
    return _remeasured(line, InkPage.of(line.ink.gray, False, line.ink.frame).turned(180))


def with_upright_glyphs(column: TextLine) -> TextLine:
    """A column of writing that was laid on its left side, with each glyph stood up in its place."""
    line = ink_of(column)
    rows = np.flatnonzero(line.ink.any(axis=1))
    if not len(rows):
        return column
    top, bottom = int(rows[0]), int(rows[-1]) + 1
    spans: list[list[int]] = []
    for _, left, right in ink_runs(line.ink.max(axis=0, keepdims=True)).tolist():
        if spans and right - spans[-1][0] <= _LONGEST_GLYPH * (bottom - top):
            spans[-1][1] = right
        else:
            spans.append([left, right])

    # A glyph is as wide now as its column was, so the line needs room at its ends and above.
    room = max(bottom - top, *(right - left for left, right in spans))
    gray: Gray = np.full((3 * room, line.gray.shape[1] + 2 * room), 255, np.uint8)
    for left, right in spans:
        glyph = np.rot90(line.gray[top:bottom, left:right], -1)
        x, y = room + (left + right - glyph.shape[1]) // 2, (3 * room - len(glyph)) // 2
        place = gray[y : y + len(glyph), x : x + glyph.shape[1]]
        np.minimum(place, glyph, out=place)
    frame = column.outline.frame.after(Frame(dx=-room, dy=(top + bottom - 3 * room) / 2))
    return _remeasured(replace(column, image=None, ink=line), InkPage.of(gray, False, frame))


def _remeasured(line: TextLine, page: InkPage) -> TextLine:
    if not (ink := single_line(page, PageMode.RAW_LINE)):
        return line
    return replace(TextLine.of(ink, line.image), noise_score=line.noise_score)
