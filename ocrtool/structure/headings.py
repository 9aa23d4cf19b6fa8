"""Which paragraphs are headings. A small network judges each short one against its neighbours.

It sees size, weight, slant, colour, spacing, the place on the page and the form of the words.
"""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.structure.breaks import SECTION
from ocrtool.structure.chunks import Chunk, text_boxes
from ocrtool.structure.paragraphs import Passage
from ocrtool.structure.perceptron import bundled_layers, logits
from ocrtool.structure.style import PageStyle, style_difference

_LEAST_SCORE = 1.0  # real pages set off more lines that are no headings than made-up ones do
_MOST_LINES, _MOST_CHARACTERS = 4, 160
_COUNTED = re.compile(r"\d{1,2}\.? \w")
_INNER_STOP = re.compile(r"[^\W\d]{4}\. ")


def mark_headings(columns: Sequence[Sequence[Passage]], style: PageStyle) -> None:
    """Give headings their role. `columns` are the page's runs of paragraphs, in reading order."""
    if not columns:
        return
    outline = HeadingCandidates(columns, style)
    if chosen := outline.candidates():
        features = np.array([outline.features(index) for index in chosen])
        for index, score in zip(chosen, logits(features, bundled_layers("headings")), strict=True):
            if score > _LEAST_SCORE and not outline.is_in_notice(index):
                outline.passages[index].role = "heading"


class HeadingCandidates:
    """Picks the paragraphs of a page that could be headings, and computes their features."""

    def __init__(self, columns: Sequence[Sequence[Passage]], style: PageStyle) -> None:
        self.passages, self._style = [passage for column in columns for passage in column], style
        self._margins: list[tuple[float, float]] = []  # of each one's column
        for column in columns:
            text = text_boxes(line for passage in column for line in passage.lines)
            self._margins += [(bx.median(text[:, 0]), text[:, 2].max())] * len(column)
        self._extent = bx.around(text_boxes(line for p in self.passages for line in p.lines))
        self._largest = max(passage.size for passage in self.passages)
        gaps = [b.top - a.baseline for p in self.passages for a, b in pairwise(p.lines)]
        self._leading = bx.median(np.array(gaps)) / style.size if gaps else 0.7

    def candidates(self) -> list[int]:
        return [index for index, p in enumerate(self.passages) if self._may_be_heading(p)]

    def _may_be_heading(self, passage: Passage) -> bool:
        lines, text = passage.lines, passage.text
        if len(lines) > min(_MOST_LINES, self._style.line_count - 1):
            return False
        words = [word for line in lines for word in line.words]
        is_plain = max(line.size for line in lines) < 1.08 * self._style.size
        return (
            len(text) <= _MOST_CHARACTERS
            and not (is_plain and text[-1] in ".,;" and (len(text) > 60 or cues.starts_small(text)))
            and sum(map(str.isalpha, text)) >= max(0.4 * len(text), 2)
            and any(len(word.glyphs) > 1 for word in words)
            and max(word.confidence for word in words) > 60
            and not cues.is_caption(text)
            and (passage.role == "paragraph" or self._style.stands_out(lines[0]))
        )

    def is_in_notice(self, index: int) -> bool:
        """Whether it is bold at the body's size, and the next paragraph is set alike.

        Such a run is a notice or a list of names, and only its last paragraph can be a heading.
        """
        style, (own, *following) = self._style, self.passages[index : index + 2]
        if not following or SECTION.match(own.text) or own.size > 1.12 * style.size:
            return False
        lines = own.lines[-1], following[0].lines[0]
        return all(map(style.is_bold, lines)) and abs(math.log(own.size / following[0].size)) < 0.13

    def features(self, index: int) -> list[float]:
        passage, style, page = self.passages[index], self._style, self._extent
        lines, text, size, (left, right) = (
            passage.lines,
            passage.text,
            style.size,
            self._margins[index],
        )
        first, last, words = lines[0], lines[-1], text.split()
        ends = style.end_appearances(first)[0], style.end_appearances(last)[-1]
        contrasts = np.array(
            [style_difference(end, passage.size, style.body, size) for end in ends]
        )
        gaps = [b.left - a.right for line in lines for a, b in pairwise(line.spans[1:])]
        values = [
            *contrasts.min(axis=0),
            *contrasts.max(axis=0)[:3],
            math.log(passage.size / self._largest),
            len(lines) / 2,
            math.log(len(text) / 30),
            math.log(min(style.line_count, 60) / 30),
            (first.top - page.top) / size / 10,
            (page.bottom - last.baseline) / size / 4,
            (first.left - page.left) / page.width,
            (right - last.right) / max(right - left, size),
            (first.left - left) / size / 5,
            abs(first.middle - (left + right) / 2) < size,
            max(gaps, default=0) / passage.size / 3,
            text.isupper(),
            sum(word[0].isupper() for word in words) / len(words),
            sum(map(str.isdigit, text)) / len(text),
            *(text[-1] in marks for marks in (".。", ":", ",;=", "?!")),
            *(mark in text for mark in (": ", ",", "@", "/")),
            cues.starts_small(text),
            cues.ends_open(text),
            *(pattern.match(text) is not None for pattern in (SECTION, _COUNTED)),
            _INNER_STOP.search(text) is not None,
            *(passage.role == role for role in ("list_item", "code")),
            *self._neighbour(first, index, -1),
            *self._neighbour(last, index, 1),
        ]
        return list(np.clip(values, -3, 3))

    def _neighbour(self, own: Chunk, index: int, way: int) -> list[float]:
        """Features of the paragraph before (-1) or after (1), and of its line next to `own`."""
        if not 0 <= index + way < len(self.passages):
            return [1.0] + [0.0] * 17
        passage, size, looks = (
            self.passages[index + way],
            self._style.size,
            self._style.end_appearances,
        )
        other = passage.lines[min(way, 0)]
        above, below = (own, other)[::way]
        gap = (below.top - above.baseline) / size
        return [
            0.0,
            self._margins[index] != self._margins[index + way],
            # Its start against the other's end, since a paragraph may open in bold.
            *style_difference(looks(own)[0], own.size, looks(other)[-1], other.size),
            math.log(other.size / size),
            math.asinh(gap - self._leading),
            gap / 3,
            (other.left - own.left) / size / 5,
            math.log(len(passage.text) / 60),
            math.log(len(passage.lines)),
            cues.starts_small(other.text),
            cues.ends_sentence(passage.text),
            other.text.isupper(),
            passage.role == "list_item",
            passage.text[0] == "(",
        ]
