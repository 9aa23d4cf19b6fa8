"""A letter that is a whole line, as in a table's cell, is judged by the rest of the page."""

from collections.abc import Sequence, Set
from dataclasses import replace

import numpy as np

from ocrtool.engines.ctc.lookalikes import SAME_IN_BOTH_CASES
from ocrtool.engines.interface import preferring
from ocrtool.layout.boxes import median
from ocrtool.layout.textline import TextLine
from ocrtool.page import Glyph, Word

Words = tuple[Word, ...]
Kept = dict[TextLine, list[Words]]

_DIGITS = {"I": "1", "l": "1", "O": "0"}
_SMALL = 0.85  # of the height of the page's capitals and digits
_FEWEST, _FEWEST_NUMBERS = 8, 5  # of those, and of lines that are numbers
_ROMAN = frozenset(("II", "III", "IV"))


def with_lone_letters_mended(kept: Kept) -> Kept:
    """A low X is an x, and among numbers an I is a 1, if the engine saw that too."""
    lines = [line for line, parts in kept.items() if len(parts) == 1]
    readings, result = [kept[line][0] for line in lines], dict(kept)
    lone = _lone(readings, SAME_IN_BOTH_CASES | _DIGITS.keys())
    if not lone or len(lines) < _FEWEST_NUMBERS:
        return result
    from ocrtool.language.cues import is_number  # slow to import

    texts = ["".join(word.text for word in words) for words in readings]
    is_numeric = sum(map(is_number, texts)) >= _FEWEST_NUMBERS and _ROMAN.isdisjoint(texts)
    low = _SMALL * _capital_height(lines, readings)
    for index, glyph in lone.items():
        if glyph.text in _DIGITS:
            glyph = preferring(glyph, _DIGITS[glyph.text]) if is_numeric else glyph
        elif glyph.box.height * lines[index].outline.scale < low:
            glyph = preferring(glyph, glyph.text.lower())
        result[lines[index]] = [(replace(readings[index][0], glyphs=(glyph,)),)]
    return result


def _lone(readings: Sequence[Words], texts: Set[str]) -> dict[int, Glyph]:
    return {
        index: words[0].glyphs[0]
        for index, words in enumerate(readings)
        if len(words) == 1 and len(words[0].glyphs) == 1 and words[0].text in texts
    }


def _capital_height(lines: Sequence[TextLine], readings: Sequence[Words]) -> float:
    """In pixels of the image; 0 if too few tell."""
    heights = [
        glyph.box.height * line.outline.scale
        for line, words in zip(lines, readings, strict=True)
        for word in words
        for glyph in word.glyphs
        if len(word.glyphs) > 1 and (glyph.text.isupper() or glyph.text.isdigit())
    ]
    return median(np.array(heights)) if len(heights) >= _FEWEST else 0
