"""A letter that is a whole line, as in a table's cell, is judged by the rest of the page."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocrtool.engines.ctc.marks import preferring
from ocrtool.layout.boxes import median
from ocrtool.layout.textline import TextLine
from ocrtool.page import Word

Words = tuple[Word, ...]

_SAME_IN_BOTH_CASES = frozenset("CSVWXZ")
_DIGITS = {"I": "1", "l": "1", "O": "0"}
_SMALL = 0.85  # of the height of the page's capitals and digits
_FEWEST, _FEWEST_NUMBERS = 8, 5  # of those, and of lines that are numbers
_ROMAN = frozenset(("II", "III", "IV"))


def with_lone_letters_mended(lines: Sequence[TextLine], readings: Sequence[Words]) -> list[Words]:
    """A low X is an x, and among numbers an I is a 1, if the engine saw that too."""
    result = list(readings)
    lone = {
        index: glyph
        for index, words in enumerate(readings)
        if len(words) == 1 and len(words[0].glyphs) == 1
        if (glyph := words[0].glyphs[0]).text in _SAME_IN_BOTH_CASES | _DIGITS.keys()
    }
    if not lone or len(lines) < _FEWEST_NUMBERS:
        return result
    from ocrtool.language.cues import is_number  # slow to import

    texts = ["".join(word.text for word in words) for words in readings]
    is_numeric = sum(map(is_number, texts)) >= _FEWEST_NUMBERS and _ROMAN.isdisjoint(texts)
    heights = [
        glyph.box.height * line.outline.scale
        for line, words in zip(lines, readings, strict=True)
        for word in words
        for glyph in word.glyphs
        if len(word.glyphs) > 1 and (glyph.text.isupper() or glyph.text.isdigit())
    ]
    low = _SMALL * median(np.array(heights)) if len(heights) >= _FEWEST else 0
    for index, glyph in lone.items():
        if glyph.text in _DIGITS:
            glyph = preferring(glyph, _DIGITS[glyph.text]) if is_numeric else glyph
        elif glyph.box.height * lines[index].outline.scale < low:
            glyph = preferring(glyph, glyph.text.lower())
        result[index] = (replace(readings[index][0], glyphs=(glyph,)),)
    return result
