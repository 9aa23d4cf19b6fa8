"""Phrases: the stretches of a line that a recognizer trained on a detector's boxes expects."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ocrtool.engines.ctc.scores import Scores
from ocrtool.engines.interface import Engine
from ocrtool.image._statistics import ink_levels
from ocrtool.layout.geometry import Outline
from ocrtool.layout.ink.binarize import rough_ink_of
from ocrtool.layout.textline import InkLine, TextLine
from ocrtool.page import Word
from ocrtool.support.arrays import Bytes
from ocrtool.support.threads import share_out

# In heights of the line's letters:
_GAP = 1.3  # that parts two phrases
_MARGIN, _SIDE_MARGIN = 0.2, 0.3
_LONGEST = 60
_HOLE = 1.4  # so much of a phrase without a word is unread text
_LOOSE = -0.2, 1.12  # the top and bottom of a loose cut, in heights of the outline
_KNOTS = np.linspace(0, 1, 9)  # along the edges of a cut

_MOSTLY = 0.4  # of its words in doubt, and a phrase is read whole
_CONTEXT = 1  # words on each side of a doubtful one


class Phrase(NamedTuple):
    line: TextLine
    left: int  # in the line's own pixels, with its margin
    right: int
    text: str = ""  # what another engine has read there
    is_loose: bool = False  # a bare outline is cut with room for the loops of handwriting

    def holds(self, word: Word) -> bool:
        middle = (word.glyphs[0].box.left + word.glyphs[-1].box.right) / 2
        return self.left <= middle < self.right

    def loosened(self) -> "Phrase":
        outline = self.line.outline
        margin = round(_SIDE_MARGIN * outline.height)
        left = self.left or -margin
        right = self.right + margin * (self.right == outline.width)
        return self._replace(left=left, right=right, is_loose=True)

    def picture(self, height: int) -> Bytes:
        """From the input image, in its colours, with about the margins that a detector leaves."""
        line, x = self.line, self.left + (self.right - self.left) * _KNOTS
        if ink := line.ink:
            columns = slice(max(self.left, 0), self.right)
            _, top, bottom, _, _ = ink_levels(ink.ink[:, columns], ink.baseline[columns])
            top, bottom = min(top, -0.9 * ink.ascent), max(bottom, 0) + 1
            band = np.array([[top - _MARGIN * (bottom - top)], [bottom + _MARGIN * (bottom - top)]])
            edges = ink.baseline.take(x.astype(np.intp), mode="clip") + band
        else:
            edges = line.outline.height * np.array(_LOOSE if self.is_loose else (0, 1))[:, None]
        width = round(height * (self.right - self.left) / (edges[1, 0] - edges[0, 0]))
        if line.image is None:
            upper, lower = np.stack(np.broadcast_arrays(x, edges), axis=2)
        else:
            upper, lower = line.outline.points(x, edges)
        outline = Outline(upper, lower, min(max(width, 1), 2 * _LONGEST * height), height)
        return outline.cut(line.pixels if line.image is None else line.image)

    def ink(self) -> InkLine:
        """The line with no ink but the phrase's."""
        line = rough_ink_of(self.line)
        own, columns = np.zeros_like(line.ink), slice(max(self.left, 0), self.right)
        own[:, columns] = line.ink[:, columns]
        return replace(line, ink=own)

    def ink_under(self, scores: Scores, silent: Sequence[int]) -> InkLine:
        """Boxes are fitted to ink. If something was read where there is none, a band stands in.

        `silent` are the classes of the blank and the space.
        """
        line, reach = self.ink(), 0.4 * scores.height
        frames = np.flatnonzero((scores.values.argmax(axis=1)[:, None] != silent).all(axis=1))
        read = scores.xs.take(((frames + 0.5) * scores.frame_width).astype(np.intp), mode="clip")
        inked = np.flatnonzero(line.ink.any(axis=0))
        missed = inked.searchsorted(read - reach) == inked.searchsorted(read + reach)
        if len(inked) and not missed.any():
            return line
        left, right = (
            (read[0] - reach / 2, read[-1] + reach / 2) if len(read) else scores.xs[[0, -1]]
        )
        height = len(line.ink)
        line.ink[:] = 0
        line.ink[height // 6 : height - height // 6, max(int(left), 0) : int(right) + 1] = 1
        return line


class PhraseEngine(Engine):
    """Reads pixels as they come. The result does not depend on how phrases are shared out."""

    reads_pixels = True
    is_multilingual = False  # it has the letters of many languages that the user did not name
    _threads: int

    def read(self, lines: Sequence[TextLine]) -> list[tuple[Word, ...]]:
        phrases = list(map(phrases_of, lines))
        found = iter(self.read_phrases([phrase for own in phrases for phrase in own]))
        return [tuple(word for _ in own for word in next(found)) for own in phrases]

    def read_phrases(self, phrases: Sequence[Phrase]) -> list[tuple[Word, ...]]:
        """Boxes are in the own pixels of each phrase's line."""
        return share_out(self._read_share, phrases, self._threads)

    @abstractmethod
    def _read_share(self, phrases: Sequence[Phrase]) -> list[tuple[Word, ...]]: ...


def size_of(line: TextLine) -> float:
    """The height of its letters, in its own pixels."""
    return max(line.ink.ascent, 4.0) if line.ink else 0.65 * line.outline.height


def phrases_of(line: TextLine) -> list[Phrase]:
    """From left to right. A bare outline, or a word, is cut only if it is very long."""
    size, columns = size_of(line), rough_ink_of(line).ink.sum(axis=0, dtype=np.int32)
    inked = np.flatnonzero(columns)
    if not line.ink:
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


def phrases_in_doubt(line: TextLine, words: Sequence[Word], doubted: Set[Word]) -> Iterator[Phrase]:
    """The stretches round doubted words, and the phrases of which part gave no word."""
    size = size_of(line)
    for phrase in phrases_of(line):
        own = sorted(filter(phrase.holds, words), key=lambda word: word.box.left)
        boxes, flags = [word.box for word in own], [word in doubted for word in own]
        edges = [phrase.left, *(edge for box in boxes for edge in box[::2]), phrase.right]
        wanted = [any(flags[max(i - _CONTEXT, 0) : i + _CONTEXT + 1]) for i in range(len(own))]
        if not own or max(np.diff(edges)[::2]) > _HOLE * size or sum(wanted) > _MOSTLY * len(own):
            yield phrase._replace(text=" ".join(word.text for word in own))
            continue
        for start, end in np.flatnonzero(np.diff([0, *wanted, 0])).reshape(-1, 2).tolist():
            left, right = with_margins(boxes[start].left, boxes[end - 1].right, size)
            left, right = max(left, edges[2 * start] + 1), min(right, edges[2 * end + 1] - 1)
            if left < right:
                yield Phrase(line, left, right, " ".join(word.text for word in own[start:end]))


def with_margins(left: float, right: float, size: float) -> tuple[int, int]:
    return round(left - _SIDE_MARGIN * size), round(right + _SIDE_MARGIN * size)
