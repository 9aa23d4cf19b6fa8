"""Which lines are headings. A small network judges each short run of lines against its neighbours.

It sees size, weight, slant, colour, spacing and the form of the words, and is fitted by
`make headings` on pages whose headings are known.
"""

import math
import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby, pairwise

import numpy as np

from ocrtool.language import cues
from ocrtool.layout.boxes import Array, median
from ocrtool.models import BUNDLED
from ocrtool.structure.paragraphs import Passage, ends_early
from ocrtool.structure.phrases import Phrase
from ocrtool.structure.pixels import Look
from ocrtool.structure.style import Style

WEIGHTS = BUNDLED / "headings.weights"
_LEAST_SCORE = 3.0  # real pages set off far more lines that are no headings than made-up ones do
_MOST_LINES, _MOST_CHARACTERS = 4, 160
_SECTION = re.compile(r"\d{1,2}(?:\.\d{1,2})+\.? \w")
_COUNTED = re.compile(r"\d{1,2}\.? \w")
_INNER_STOP = re.compile(r"[^\W\d]{4}\. ")


def with_headings(blocks: list[list[Passage]], style: Style) -> list[list[Passage]]:
    """A column's blocks, with each heading as a paragraph of its own."""
    column = Column([line for block in blocks for p in block for line in p.lines], style)
    code = {line for block in blocks for p in block if p.role == "code" for line in p.lines}
    runs = [
        run
        for run in column.candidates()
        if (line := column.lines[run.start]) not in code or style.stands_out(line)
    ]
    scores = logits(np.array([column.features(run) for run in runs]), _layers()) if runs else ()
    likely = [run for run, score in zip(runs, scores, strict=True) if score > 0]
    sure = {run for run, score in zip(runs, scores, strict=True) if score > _LEAST_SCORE}
    for a, b in [*pairwise(likely), *list(pairwise(likely))[::-1]]:  # the lines of one title
        if (
            a.stop == b.start
            and (a in sure) != (b in sure)
            and column.are_one_title(column.lines[a[-1]], column.lines[b[0]])
        ):
            sure |= {a, b}
    headings: dict[Phrase, Passage] = {}
    for run in (run for run in likely if run in sure and not column.is_in_notice(run)):
        lines, before = column.lines[run.start : run.stop], column.lines[run.start - 1]
        joins = run.start and before in headings and column.are_one_title(before, lines[0])
        heading = headings[before] if joins else Passage([], "heading")
        heading.lines += lines
        headings |= dict.fromkeys(lines, heading)
    result = [
        [part for passage in block for part in _parted(passage, headings)] for block in blocks
    ]
    return list(filter(None, result))


def _parted(passage: Passage, headings: dict[Phrase, Passage]) -> Iterator[Passage]:
    for heading, group in groupby(passage.lines, headings.get):
        lines = list(group)
        if heading is None:
            is_same = lines[0] is passage.lines[0] or passage.role == "code"
            yield Passage(lines, passage.role if is_same else "paragraph", indent=passage.indent)
        elif lines[0] is heading.lines[0]:
            yield heading


def logits(features: Array, layers: Sequence[Array]) -> Array:
    """Each layer is a matrix whose last row is the bias."""
    for index, layer in enumerate(layers):
        features = (np.maximum(features, 0) if index else features) @ layer[:-1] + layer[-1]
    return features[:, 0]


@cache
def _layers() -> list[Array]:
    """The file holds numpy arrays, one after another."""
    with WEIGHTS.open("rb") as file:
        return [np.load(file) for _ in range(3)]


class Column:
    def __init__(self, lines: list[Phrase], style: Style) -> None:
        self.lines, self._style = lines, style
        steps = np.diff([line.baseline for line in lines])
        self._gaps = (steps - [line.size for line in lines[1:]]) / style.size
        self._usual = min(float(np.sort(self._gaps)[len(steps) // 3]), 2) if len(steps) else 0.7
        self._left = median(np.array([line.left for line in lines]))
        self._right = max(line.right for line in lines)

    def candidates(self) -> Iterator[range]:
        """The short runs of lines between two breaks: a gap, a change of size or an early end."""
        breaks = [
            index + 1
            for index, (above, below) in enumerate(pairwise(self.lines))
            if self._gaps[index] > self._usual + 0.3
            or abs(math.log(above.size / below.size)) > 0.12
            or ends_early(above, below, self._right - above.size)
        ]
        for start, end in pairwise([0, *breaks, len(self.lines)]):
            if end - start <= _MOST_LINES and self._may_be_heading(self.lines[start:end]):
                yield range(start, end)

    def _may_be_heading(self, lines: Sequence[Phrase]) -> bool:
        text = " ".join(line.text for line in lines)
        words = [word for line in lines for word in line.words]
        is_plain = max(line.size for line in lines) < 1.08 * self._style.size
        return (
            self._style.line_count > len(lines)
            and len(text) <= _MOST_CHARACTERS
            and not (is_plain and text[-1] in ".,;" and (len(text) > 60 or cues.starts_small(text)))
            and sum(map(str.isalpha, text)) >= max(0.4 * len(text), 2)
            and any(len(word.glyphs) > 1 for word in words)
            and sum(word.confidence for word in words) > 60 * len(words)
            and not cues.is_caption(text)
        )

    def is_in_notice(self, run: range) -> bool:
        """Bold lines of the body's size in a row are a notice, or names, but for the last."""
        last, style = self.lines[run[-1]], self._style
        if run.stop == len(self.lines) or last.size > 1.12 * style.size:
            return False
        below = self.lines[run.stop]
        is_numbered = _SECTION.match(self.lines[run.start].text) is not None
        return (
            not is_numbered
            and style.is_bold(last)
            and style.is_bold(below)
            and self._are_alike(last, below)
            and not self.are_one_title(last, below)
        )

    def _are_alike(self, a: Phrase, b: Phrase) -> bool:
        weight, slant, ink, _, change = self._contrast(a, b)
        return max(abs(weight) / 0.15, abs(slant) / 0.08, ink / 0.2, abs(change) / 0.13) < 1

    def are_one_title(self, above: Phrase, below: Phrase) -> bool:
        size = max(above.size, below.size)
        is_numbered = _SECTION.match(below.text) is not None
        is_close = below.baseline - above.baseline < 2.3 * size
        return is_close and not is_numbered and self._are_alike(above, below)

    def features(self, run: range) -> list[float]:
        lines, size = self.lines[run.start : run.stop], self._style.size
        first, last, main = lines[0], lines[-1], max(lines, key=lambda line: line.width)
        text = " ".join(line.text for line in lines)
        words, width = text.split(), max(self._right - self._left, size)
        ends = self._style.looks(first)[0], self._style.looks(last)[-1]
        contrasts = np.array([_contrast(end, main.size, self._style.body, size) for end in ends])
        gaps = [b.left - a.right for line in lines for a, b in pairwise(line.spans)]
        values = [
            *contrasts.min(axis=0),
            *contrasts.max(axis=0)[:3],
            len(lines) / 2,
            math.log(len(text) / 30),
            math.log(min(self._style.line_count, 60) / 30),
            (self._right - last.right) / width,
            (first.left - self._left) / size / 5,
            abs(first.middle - (self._left + self._right) / 2) < size,
            max(gaps, default=0) / main.size / 3,
            text.isupper(),
            sum(word[0].isupper() for word in words) / len(words),
            sum(map(str.isdigit, text)) / len(text),
            *(text[-1] in marks for marks in (".。", ":", ",;=", "?!")),
            ": " in text,
            "," in text,
            cues.starts_small(text),
            cues.ends_open(text),
            *(pattern.match(text) is not None for pattern in (_SECTION, _COUNTED)),
            _INNER_STOP.search(text) is not None,
            self._style.marker(first) is not None,
        ]
        for own, other, gap in ((first, run.start - 1, run.start - 1), (last, run.stop, run[-1])):
            values += self._neighbour(own, other, gap)
        return list(np.clip(values, -3, 3))

    def _neighbour(self, own: Phrase, index: int, gap: int) -> list[float]:
        if not 0 <= index < len(self.lines):
            return [1.0] + [0.0] * 14
        other, size = self.lines[index], self._style.size
        return [
            0.0,
            *self._contrast(own, other),
            math.log(other.size / size),
            math.log(max(self._gaps[gap] - self._usual, -0.5) + 1),
            self._gaps[gap] / 3,
            (other.left - own.left) / size / 5,
            (self._right - other.right) / max(self._right - self._left, size),
            cues.starts_small(other.text),
            cues.ends_sentence(other.text),
            other.text.isupper(),
            cues.is_marker(other.spans[0].text),
        ]

    def _contrast(self, line: Phrase, other: Phrase) -> list[float]:
        """Its start against the other's end, since a paragraph may open in bold."""
        looks = self._style.looks
        return _contrast(looks(line)[0], line.size, looks(other)[-1], other.size)


def _contrast(look: Look, size: float, other: Look, other_size: float) -> list[float]:
    """In weight for its size, slant, colour, ground and size."""
    change = math.log(size / other_size)
    return [
        math.log(max(look.weight, 0.1) / max(other.weight, 0.1)) - change,
        look.slant - other.slant,
        float(np.ptp(look.ink - other.ink) + 0.3 * abs(np.mean(look.ink - other.ink))) / 255,
        float(np.abs(look.ground - other.ground).max()) / 255,
        change,
    ]
