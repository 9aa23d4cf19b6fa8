"""Glyphs whose shape leaves a doubt that the words round them settle."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from ocrtool.page import Candidate, Glyph, Word

_NEAR = 12.0  # in confidence, by which another reading may be behind
_FIGURES = {"B": "8", "O": "0", "o": "0", "S": "5", "I": "1", "l": "1"}
_DOTLESS = frozenset(("If", "In", "Is"))  # with a dot that has run into its stem
_IRISH_NAME = re.compile(r"0['’][A-Z][a-z]")
_AMONG_NUMBERS = re.compile(r"(?<=[0-9][-/])[0-9BOoSIl]+(?=[-/][0-9])")
_LONGEST_ABBREVIATION = 3  # letters; `etc.` and `Inc.` may stand before a small letter
_COMMA_DROP = 0.1  # of the letter's height
_COMMA_SHAPE, _DASH_SHAPE = 1.4, 1.4  # the long side over the short one, at least


def settled(words: Sequence[Word], may_write: Callable[[str], bool]) -> list[Word]:
    """`words` are one line's, from left to right."""
    texts = ["", *(word.text for word in words), ""]
    result = []
    for word, before, text, after in zip(words, texts, texts[1:], texts[2:], strict=False):
        first, last = word.glyphs[0], word.glyphs[-1]
        glyphs = _as_figures(word.glyphs, text)
        if text[-1] == "." and _wants_comma(word, after) and may_write(","):
            glyphs = (*glyphs[:-1], replace(last, text=","))
        if text == "-" and first.box.width < _DASH_SHAPE * first.box.height and may_write("•"):
            glyphs = (replace(first, text="•"),)
        if text in _DOTLESS and _is_small(before) and not after[:1].isupper() and may_write("i"):
            glyphs = (replace(first, text="i"), *glyphs[1:])
        if _IRISH_NAME.match(text + after) and may_write("O"):
            glyphs = (replace(first, text="O"), *glyphs[1:])
        result.append(word if glyphs is word.glyphs else replace(word, glyphs=glyphs))
    return result


def _is_small(text: str) -> bool:
    return text.isalpha() and text.islower()


def _as_figures(glyphs: tuple[Glyph, ...], text: str) -> tuple[Glyph, ...]:
    """`1-BOO-321`."""
    if len(text) != len(glyphs) or not (found := _AMONG_NUMBERS.search(text)):
        return glyphs
    start, end = found.span()
    figures = [_read_as(glyph, _FIGURES.get(glyph.text, "")) for glyph in glyphs[start:end]]
    is_number = all(glyph.text.isdigit() for glyph in figures)
    return (*glyphs[:start], *figures, *glyphs[end:]) if is_number else glyphs


def _wants_comma(word: Word, after: str) -> bool:
    """Whether its last glyph, read as a stop, hangs like a comma or stands inside a sentence."""
    *letters, mark = word.glyphs
    if not letters or not letters[-1].text.isalnum():
        return False
    shape = mark.box.height / max(mark.box.width, 1)
    drop = mark.box.bottom - min(glyph.box.bottom for glyph in letters[-3:] if glyph.text.isalnum())
    is_whole = len(letters) > _LONGEST_ABBREVIATION and word.text[:-1].isalnum()
    if is_whole and _is_small(after) and shape > 1:
        return True
    return shape >= _COMMA_SHAPE and drop >= max(_COMMA_DROP * letters[-1].box.height, 2)


def _read_as(glyph: Glyph, text: str) -> Glyph:
    """With that reading, if it was nearly as good."""
    for other in glyph.alternatives:
        if other.text == text and other.confidence > glyph.confidence - _NEAR:
            rest = (each for each in glyph.alternatives if each is not other)
            former = Candidate(glyph.text, min(glyph.confidence, other.confidence))
            return Glyph(text, glyph.box, other.confidence, (former, *rest))
    return glyph
