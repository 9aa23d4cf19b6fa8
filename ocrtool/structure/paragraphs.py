"""Dividing a column's lines into blocks by their spacing and size, and those into paragraphs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ocrtool.language import cues
from ocrtool.layout.boxes import median
from ocrtool.page import Role
from ocrtool.structure.breaks import paragraph_breaks
from ocrtool.structure.chunks import Chunk
from ocrtool.structure.style import PageStyle, is_monospaced
from ocrtool.support.arrays import Flags

_INDENT = 0.85  # sizes
_BLOCK_SPACE = 1.7  # times the usual distance between baselines
_SIZE_CHANGE = 0.2  # as a logarithm


@dataclass(eq=False)
class Passage:
    """A paragraph whose role and level are still being decided."""

    lines: list[Chunk]
    role: Role = "paragraph"
    level: int = 0
    indent: float = 0.0  # where a list item's marker stands

    @property
    def text(self) -> str:
        return " ".join(line.text for line in self.lines)

    @property
    def size(self) -> float:
        return max(self.lines, key=lambda line: line.width).size


def split_column(lines: Sequence[Chunk], style: PageStyle) -> list[list[Passage]]:
    """A column's blocks, each a list of paragraphs. Code and list items get their roles here."""
    if not lines:
        return []
    sizes = np.array([line.size for line in lines])
    steps = np.diff([line.baseline for line in lines]) / np.maximum(sizes[1:], sizes[:-1])
    usual = min(median(steps), 3.5) if len(steps) > 1 else 2.1
    breaks = paragraph_breaks(lines, style)
    resized = np.abs(np.diff(np.log(sizes))) > _SIZE_CHANGE
    apart = breaks & ((steps > _BLOCK_SPACE * usual) | resized)
    if not style.typewritten and (typed := _monospaced_lines(lines)).any():
        apart = (typed[1:] != typed[:-1]) | (apart & ~typed[1:])
    starts = (np.flatnonzero(apart) + 1).tolist()
    margin = sorted(line.right for line in lines)[int(0.9 * (len(lines) - 1) + 0.5)]
    markers = _markers(lines, margin, style)
    return [
        _paragraphs(lines[start:end], markers[start:end], breaks[start : end - 1], style)
        for start, end in pairwise([0, *starts, len(lines)])
    ]


def _monospaced_lines(lines: Sequence[Chunk]) -> Flags:
    """Which lines are monospaced. A line that is too short to tell follows its neighbours."""
    verdicts = [is_monospaced(line) for line in lines]
    for order in (range(len(lines)), range(len(lines))[::-1]):
        for known, index in pairwise(order):
            a, b = lines[known], lines[index]
            near = abs(a.baseline - b.baseline) < 5 * a.size and b.left > a.left - a.size
            if verdicts[index] is None and verdicts[known] and near:
                verdicts[index] = True
    return np.array([bool(verdict) for verdict in verdicts])


def _ends_early(line: Chunk, following: Chunk, margin: float) -> bool:
    """Whether the next line's first word would have fitted on this one."""
    word = following.spans[0]
    return line.right + min(word.right - word.left, 10 * line.size) + line.size < margin


def _markers(lines: Sequence[Chunk], margin: float, style: PageStyle) -> list[float | None]:
    """For each line, the x of its bullet or number if it opens a list item, and otherwise None."""
    found: list[float | None] = []
    latest = None
    for index, line in enumerate(lines):
        before = lines[index - 1] if index else None
        fresh = (
            before is None
            or line.text[0] in cues.SURE_BULLETS
            or (_ends_early(before, line, margin) and not cues.ends_open(before.text))
            or before.text[-1] in ".:;?!"
            or line.baseline - before.baseline > 2.6 * line.size
            or abs(line.left - before.left) > _INDENT * line.size
        )
        x = style.marker(line) if fresh or latest is not None else None
        if x is not None and not (fresh or abs(x - (latest or 0)) < line.size):
            x = None
        found.append(x)
        if x is not None or (latest is not None and line.left < latest + line.size / 2):
            latest = x
    for index, line in enumerate(lines):  # centred names may open with initials
        others = (other for other in lines[max(index - 1, 0) : index + 2] if other is not line)
        if (
            found[index] is not None
            and line.text[0].isupper()
            and any(_are_centred(line, other) for other in others)
        ):
            found[index] = None
    # A lone mark that was not read may be dirt.
    places = np.array([x for x in found if x is not None])
    return [
        None if x is None or (x < line.left and (abs(places - x) < line.size).sum() < 2) else x
        for x, line in zip(found, lines, strict=True)
    ]


def _are_centred(a: Chunk, b: Chunk) -> bool:
    return abs(a.middle - b.middle) < 0.5 * a.size < abs(a.left - b.left) - 0.2 * a.size


def _paragraphs(
    lines: Sequence[Chunk], markers: Sequence[float | None], breaks: Flags, style: PageStyle
) -> list[Passage]:
    if style.is_code(lines):
        return [Passage(list(lines), "code")]
    passages: list[Passage] = []
    for line, marker, opens in zip(lines, markers, [True, *breaks], strict=True):
        if marker is not None:
            passages.append(Passage([line], "list_item", indent=marker))
        elif opens:
            passages.append(Passage([line]))
        else:
            passages[-1].lines.append(line)
    return passages
