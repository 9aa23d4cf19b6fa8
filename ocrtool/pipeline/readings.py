"""What layout leaves until its lines have been read."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from ocrtool.layout.textline import InkLine
from ocrtool.page import Line, Word


def mean_confidence(words: Sequence[Word]) -> float:
    """Weighted by length; 0 for no words."""
    glyphs = sum(len(word.glyphs) for word in words)
    return sum(word.confidence * len(word.glyphs) for word in words) / max(glyphs, 1)


def is_believable(line: InkLine, words: Sequence[Word]) -> bool:
    """A line that may be dirt must read well, and as more than punctuation."""
    if not line.doubt:
        return bool(words)
    text = "".join(word.text for word in words)
    says_something = any(unicodedata.category(c) in ("Sc", "So") or c.isalnum() for c in text)
    return says_something and mean_confidence(words) >= line.doubt


def join_cells(cells: Sequence[Line]) -> Line:
    """One line from the cells of a row, which are given left to right."""
    if len(cells) == 1:
        return cells[0]
    longest = max(cells, key=lambda cell: len(cell.text))
    baseline = cells[0].baseline[0], cells[-1].baseline[1]
    directions = [unicodedata.bidirectional(c) for cell in cells for c in cell.text]
    if directions.count("R") + directions.count("AL") > directions.count("L"):
        cells = cells[::-1]
    words = [
        word if index else replace(word, space_before=True)
        for cell in cells
        for index, word in enumerate(cell.words)
    ]
    return replace(longest, words=tuple(words), baseline=baseline)
