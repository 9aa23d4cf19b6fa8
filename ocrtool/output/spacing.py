"""Plain text in which spaces and empty lines stand for distances on the page."""

import unicodedata
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ocrtool.output.geometry import TextAxes
from ocrtool.page import Line, Page, Word

# In character widths. One typewritten space leaves up to 1.7 between narrow letters; two leave 2.1.
_WIDE_GAP = 1.9
_LEAST_SQUEEZE = 0.5  # columns narrow to this share of a character so that cells do not collide
_MAX_EMPTY_LINES = 4


class _Chunk(NamedTuple):
    """Words with no wide gap between them."""

    text: str
    start: float  # of its first character's cell, along the line
    end: float


def with_wide_spaces(line: Line) -> str:
    """A line's text, with as many spaces in each wide gap as would fit there."""
    axes = TextAxes.of(line)
    pitch = _pitch([line], axes)
    chunks = _chunks(line, axes, pitch)
    text = chunks[0].text
    for one, other in pairwise(chunks):
        gap = max(other.start - one.end, one.start - other.end)
        text += " " * max(2, round(gap / pitch)) + other.text
    return text


def text_by_position(page: Page) -> str:
    """Each chunk at the row and column where it is printed, so indentation and tables survive."""
    lines = list(page.lines)
    if not lines:
        return ""
    axes = TextAxes.of(max(lines, key=lambda line: len(line.text)))
    rows = _rows(lines, axes)
    chunks = [
        sorted(
            (p for line in row for p in _chunks(line, axes, _pitch([line], TextAxes.of(line)))),
            key=lambda chunk: chunk.start,
        )
        for row in rows
    ]
    pitch = _pitch(lines, axes)
    room = [(b.start - a.start) / (_cells(a.text) + 1) for r in chunks for a, b in pairwise(r)]
    pitch = min([pitch, *(width for width in room if width > _LEAST_SQUEEZE * pitch)])
    margin = min(row[0].start for row in chunks)
    return "".join(
        "\n" * empty + _set_row(row, margin, pitch) + "\n"
        for empty, row in zip(_empty_lines(rows, axes), chunks, strict=True)
    )


def _set_row(chunks: Iterable[_Chunk], margin: float, pitch: float) -> str:
    text = ""
    for chunk in chunks:
        column = round((chunk.start - margin) / pitch)
        text += " " * max(column - _cells(text), 1 if text else 0) + chunk.text
    return text


def _rows(lines: Iterable[Line], axes: TextAxes) -> list[list[Line]]:
    """Group the lines that stand side by side into rows, from top to bottom."""
    rows: list[list[Line]] = []
    for line in sorted(lines, key=lambda line: _level(line, axes)):
        if rows and _level(line, axes) - _level(rows[-1][0], axes) < line.x_height:
            rows[-1].append(line)
        else:
            rows.append([line])
    return rows


def _empty_lines(rows: Sequence[Sequence[Line]], axes: TextAxes) -> list[int]:
    """How many empty lines go before each row."""
    steps = [_level(b[0], axes) - _level(a[0], axes) for a, b in pairwise(rows)]
    if not steps:
        return [0]
    height = _median([row[0].ascent + row[0].descent for row in rows])
    # Where rows of neighbouring columns interleave, steps are shorter than any line is high.
    leading = max(_median(steps), height, 1.0)
    return [0, *(min(max(round(step / leading) - 1, 0), _MAX_EMPTY_LINES) for step in steps)]


def _level(line: Line, axes: TextAxes) -> float:
    start, end = line.baseline
    return (axes.down(start) + axes.down(end)) / 2


def _chunks(line: Line, axes: TextAxes, pitch: float) -> list[_Chunk]:
    """Split a line at its wide gaps. The chunks are in logical order."""
    runs = [[line.words[0]]]
    for previous, word in pairwise(line.words):
        (left, right), (next_left, next_right) = axes.span(previous.box), axes.span(word.box)
        if max(next_left - right, left - next_right) > _WIDE_GAP * pitch:
            runs.append([])
        runs[-1].append(word)
    return [_chunk(run, axes, pitch) for run in runs]


def _chunk(words: Sequence[Word], axes: TextAxes, pitch: float) -> _Chunk:
    text = words[0].text + "".join(" " * word.space_before + word.text for word in words[1:])
    spans = sorted(axes.span(glyph.box) for word in words for glyph in word.glyphs)
    # A narrow letter stands in the middle of its cell.
    start = min(spans[0][0], (sum(spans[0]) - pitch) / 2)
    return _Chunk(text, start, max(spans[-1][1], (sum(spans[-1]) + pitch) / 2))


def _pitch(lines: Sequence[Line], axes: TextAxes) -> float:
    """The mean width of a character cell, from the middles of each word's end glyphs."""
    distance = cells = 0.0
    for word in (word for line in lines for word in line.words if len(word.glyphs) > 1):
        first, last = word.glyphs[0], word.glyphs[-1]
        distance += abs(sum(axes.span(last.box)) - sum(axes.span(first.box))) / 2
        cells += _cells(word.text) - (_cells(first.text) + _cells(last.text)) / 2
    return max(distance / cells if distance and cells > 0 else lines[0].x_height, 1.0)


def _cells(text: str) -> int:
    """The width of `text` in a terminal."""
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return len(text) + wide - sum(unicodedata.category(c) in ("Mn", "Cf") for c in text)


def _median(values: Sequence[float]) -> float:
    """The median, or the lower of the two middle values."""
    return sorted(values)[(len(values) - 1) // 2]
