"""The columns of a page that has not been read, for training on pages that no model can read."""

import math
from collections.abc import Sequence

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import ink_runs
from ocrtool.layout.textline import InkLine
from ocrtool.page import Box, Glyph, Line, Word
from ocrtool.structure.chunks import by_direction, chunks_of
from ocrtool.structure.columns import find_columns
from ocrtool.structure.gutters import split_at_gutters
from ocrtool.structure.pixels import PageImage, Rules
from ocrtool.structure.style import PageStyle
from ocrtool.support.arrays import Gray

_SPACE = 0.45  # x-heights


def column_zones(lines: Sequence[InkLine], gray: Gray) -> list[Box]:
    """A box for each single-column part of the page, in reading order."""
    zones = []
    for view, own in by_direction([_placeholder(line) for line in lines if line.ink.any()]):
        whole = chunks_of(own, view)
        style = PageStyle(whole, PageImage(gray, view))
        chunks = split_at_gutters(whole, monospaced=False)
        for column in find_columns(chunks, Rules.of(np.empty((0, 4))), style):
            zones.append(Box.around(span.box for chunk in column for span in chunk.spans))
    return zones


def _placeholder(line: InkLine) -> Line:
    """The line with as many small letters in each word as would fill it."""
    _, lefts, rights = ink_runs(line.ink.max(axis=0, keepdims=True)).T
    spaces = lefts[1:] - rights[:-1] > _SPACE * line.x_height
    words = []
    for left, right in zip(lefts[np.r_[True, spaces]], rights[np.r_[spaces, True]], strict=True):
        foot = line.baseline[left]
        box = bx.around(np.array([[left, foot - line.ascent, right, foot + line.descent]]))
        text = "x" * max(round(box.width / line.x_height), 1)
        words.append(Word((Glyph(text, line.frame.box(box), 100),), 100))
    start, end = (line.frame.point(x, line.baseline[x]) for x in (lefts[0], rights[-1] - 1))
    scale = math.dist(line.frame.point(0, 0), line.frame.point(0, 1))
    heights = (scale * height for height in (line.x_height, line.ascent, line.descent))
    return Line(tuple(words), (start, end), *heights)
