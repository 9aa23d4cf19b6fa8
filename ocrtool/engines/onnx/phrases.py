"""Phrases: the stretches of a line that a recognizer trained on a detector's boxes expects."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ocrtool.layout.geometry import Outline
from ocrtool.layout.ink.binarize import ink_of
from ocrtool.layout.textline import InkLine, TextLine
from ocrtool.support.arrays import Bytes

# In heights of the line's letters:
_GAP = 1.3  # that parts two phrases
_MARGIN, _SIDE_MARGIN = 0.2, 0.3
_LONGEST = 60

_FEW = 4  # characters
_PITCH = 0.33  # the width that a character needs, over the height of the picture
_MOST_SQUEEZE = 0.62


class Phrase(NamedTuple):
    line: TextLine
    left: int  # in the line's own pixels, with its margin
    right: int
    length: int = 0  # in characters, if that is roughly known

    def picture(self, height: int) -> Bytes:
        """From the input image, in its colours, with about the margins that a detector leaves."""
        line, x = self.line, np.linspace(self.left, self.right, 9)
        edges = np.array([[0], [line.outline.height]]) + np.zeros_like(x)
        if not line.fitted:
            ink = ink_of(line)
            ys, xs = np.nonzero(ink.ink[:, max(self.left, 0) : self.right])
            levels = ys - ink.baseline[xs + max(self.left, 0)]
            top, bottom = levels.min(initial=-0.9 * ink.ascent), levels.max(initial=0) + 1
            band = np.array([[top], [bottom]]) + _MARGIN * (bottom - top) * np.array([[-1], [1]])
            edges = ink.baseline.take(x.astype(np.intp), mode="clip") + band
        width = round(height * (self.right - self.left) / (edges[1, 0] - edges[0, 0]))
        if self.length > _FEW:  # time goes with width, and wide letters have some to spare
            width = min(width, round(max(_PITCH * height * self.length, _MOST_SQUEEZE * width)))
        if line.image is None:
            top, bottom = np.stack(np.broadcast_arrays(x, edges), axis=2)
        else:
            top, bottom = line.outline.points(x, edges)
        outline = Outline(top, bottom, min(max(width, 1), 2 * _LONGEST * height), height)
        return outline.cut(line.pixels if line.image is None else line.image)

    def ink(self) -> InkLine:
        """The line with no ink but the phrase's."""
        line = ink_of(self.line)
        own, columns = np.zeros_like(line.ink), slice(max(self.left, 0), self.right)
        own[:, columns] = line.ink[:, columns]
        return replace(line, ink=own)


def size_of(line: TextLine) -> float:
    """The height of its letters, in its own pixels."""
    return 0.65 * line.outline.height if line.fitted else max(ink_of(line).ascent, 4.0)


def phrases_of(line: TextLine) -> list[Phrase]:
    """From left to right. A fitted line, or a word, is cut only if it is very long."""
    size, columns = size_of(line), ink_of(line).ink.sum(axis=0)
    inked = np.flatnonzero(columns)
    if line.fitted:
        spans = [(0, line.outline.width)]
    else:
        breaks = np.flatnonzero(np.diff(inked) > (_GAP * size if line.unit == "line" else np.inf))
        runs = np.split(inked, breaks + 1) if len(inked) else []
        spans = [with_margins(run[0], run[-1] + 1, size) for run in runs]
    phrases = []
    for left, right in spans:
        cuts, reach = [left], round(_LONGEST * size)
        while right - cuts[-1] > reach:  # in the widest gap of the second half
            start = cuts[-1] + reach // 2
            amounts = np.convolve(
                columns[start : start + reach // 3], np.hanning(size // 2 + 3), "valid"
            )
            cuts.append(start + int(amounts.argmin() + size // 4 + 1))
        phrases += [Phrase(line, *ends) for ends in pairwise([*cuts, right])]
    return phrases


def with_margins(left: float, right: float, size: float) -> tuple[int, int]:
    return round(left - _SIDE_MARGIN * size), round(right + _SIDE_MARGIN * size)
