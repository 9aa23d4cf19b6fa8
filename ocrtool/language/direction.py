"""How scripts are set: which run from right to left, and which write no spaces.

Recognizers see a line from left to right. `in_reading_order` undoes what the Unicode bidirectional
algorithm did to it.
"""

import unicodedata
from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from ocrtool.language.bidi import levels_of, logical_order, visual_order
from ocrtool.page import Glyph, Word

# Thai and Lao, Myanmar, Khmer, CJK radicals, marks and kana, Han, full-width forms, more Han
_UNSPACED = (
    "\u0e00\u0f00\u1000\u10a0\u1780\u1800\u2e80\u3100\u31f0\ua000\uf900\ufb00"
    "\uff01\uffa0\U00020000\U00040000"
)  # where each range begins and ends
_FIRST_RIGHT_TO_LEFT = "\u0590"
_LEFTWARD, _RIGHTWARD = "R", "L"
_DIRECTIONS = {"R": _LEFTWARD, "AL": _LEFTWARD, "L": _RIGHTWARD}


def is_unspaced(text: str) -> bool:
    """Whether `text` begins with a character of a script that writes no spaces between words."""
    return bisect(_UNSPACED, text[:1]) % 2 == 1


def is_right_to_left(text: str) -> bool:
    """Whether `text` holds a letter of a right-to-left script."""
    return max(text, default="") >= _FIRST_RIGHT_TO_LEFT and _LEFTWARD in map(_direction, text)


def is_mostly_right_to_left(text: str) -> bool:
    """Whether most of the letters are of a script that runs leftwards."""
    if text.isascii():
        return False
    kinds = [unicodedata.bidirectional(character) for character in text]
    return kinds.count("R") + kinds.count("AL") > kinds.count("L")


def runs_leftwards(words: Sequence[Word]) -> bool:
    """Whether the words at a line's ends, or else most of its words, are right-to-left."""
    strong = [d for d in map(_word_direction, words) if d]
    if strong and strong[0] == strong[-1]:
        return strong[0] == _LEFTWARD
    return 2 * strong.count(_LEFTWARD) >= len(strong) > 0


def in_reading_order(words: Sequence[Word]) -> tuple[Word, ...]:
    """A line's words and their glyphs, given from left to right, in the order they are read.

    A word is split where its glyphs are not read one after another, as when the comma after a
    run of embedded words touches the first of them.
    """
    if not is_right_to_left("".join([glyph.text for word in words for glyph in word.glyphs])):
        return tuple(words)
    seen: list[tuple[int, Glyph | None]] = []  # a word's number, and a glyph or its space
    for number, word in enumerate(words):
        if number and word.space_before:
            seen.append((number, None))
        seen += [(number, glyph) for glyph in word.glyphs]
    order = logical_order(
        [glyph.text if glyph else " " for _, glyph in seen], runs_leftwards(words)
    )
    result, spaced = [], True
    for (number, _), run in groupby((seen[i] for i in order), lambda s: (s[0], s[1] is None)):
        if glyphs := tuple(glyph for _, glyph in run if glyph):
            result.append(replace(words[number], glyphs=glyphs, space_before=spaced))
        spaced = not glyphs
    return tuple(result)


def as_seen(word: Word) -> Word:
    """A word in reading order with its glyphs from left to right again."""
    glyphs = word.glyphs
    if glyphs[0].box.left <= glyphs[-1].box.left:
        return word
    if not is_right_to_left(word.text):  # its order depended on its neighbours
        return replace(word, glyphs=tuple(sorted(glyphs, key=lambda glyph: glyph.box.left)))
    order = visual_order(levels_of([glyph.text for glyph in glyphs], right_to_left=True))
    return replace(word, glyphs=tuple(glyphs[index] for index in order))


def _direction(text: str) -> str | None:
    return _DIRECTIONS.get(unicodedata.bidirectional(text[0]))


def _word_direction(word: Word) -> str | None:
    found = set(map(_direction, word.text))
    return next((d for d in (_LEFTWARD, _RIGHTWARD) if d in found), None)
