"""How scripts are set: which run from right to left, and which write no spaces.

Recognizers see a line from left to right. `in_reading_order` undoes what the Unicode bidirectional
algorithm did to it, for text of one level of embedding.
"""

import re
import unicodedata
from bisect import bisect
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import TypeVar

from ocrtool.page import Word

Item = TypeVar("Item")

# Thai and Lao, Myanmar, Khmer, CJK radicals, marks and kana, Han, full-width forms, more Han
_UNSPACED = (
    "\u0e00\u0f00\u1000\u10a0\u1780\u1800\u2e80\u3100\u31f0\ua000\uf900\ufb00"
    "\uff01\uffa0\U00020000\U00040000"
)  # where each range begins and ends
_FIRST_RIGHT_TO_LEFT = "\u0590"
_CLOSING_MARKS = frozenset(".,;:!?،؛؟")

_LEFTWARD, _RIGHTWARD, _NUMBER, _NEUTRAL = "R", "L", "N", " "
_CLASSES = {"R": _LEFTWARD, "AL": _LEFTWARD, "L": _RIGHTWARD, "EN": _NUMBER, "AN": _NUMBER}
_NUMBER_MARKS = {"CS": ",", "ES": ",", "ET": "%"}  # within a number; beside it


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
    strong = [d for d in map(_word_direction, words) if d in (_LEFTWARD, _RIGHTWARD)]
    if strong and strong[0] == strong[-1]:
        return strong[0] == _LEFTWARD
    return 2 * strong.count(_LEFTWARD) >= len(strong) > 0


def in_reading_order(words: Sequence[Word]) -> tuple[Word, ...]:
    """A line's words and their glyphs, given from left to right, in the order they are read."""
    if not is_right_to_left("".join([glyph.text for word in words for glyph in word.glyphs])):
        return tuple(words)
    leftwards = runs_leftwards(words)
    words, inner, parted = _embedded(words, leftwards)
    order = _reordered(range(len(words)), inner.__getitem__, leftwards)
    result = []
    for previous, index in zip([-1, *order], order, strict=False):
        word = _turned(words[index]) if inner[index] != leftwards else words[index]
        # The space between two neighbours is noted on the right-hand one.
        spaced = abs(index - previous) != 1 or words[max(index, previous)].space_before
        result.append(replace(word, space_before=previous < 0 or (spaced and index not in parted)))
    return tuple(result)


def as_seen(word: Word) -> Word:
    """A word in reading order with its glyphs from left to right again."""
    return _turned(word) if word.glyphs[0].box.left > word.glyphs[-1].box.left else word


def _embedded(words: Sequence[Word], leftwards: bool) -> tuple[list[Word], list[bool], set[int]]:
    """The words, whether each runs against the line, and which are marks parted from such a run.

    A run takes in the neutral words and numbers within it. A full stop or comma after it belongs
    to the line, so it stands at the run's far side, where it touches the wrong word.
    """
    against = re.compile("L(?:[^R]*L)?N*" if leftwards else "N*R(?:[^L]*R)?")
    marks = _marked(against, "".join(map(_word_direction, words)))
    result: list[Word] = []
    inner, parted = [], set()
    for index, word in enumerate(words):
        beyond = index - 1 if leftwards else index + 1
        ends_run = marks[index] and not (0 <= beyond < len(words) and marks[beyond])
        mark = word.glyphs[0 if leftwards else -1]
        if ends_run and len(word.glyphs) > 1 and mark.text in _CLOSING_MARKS:
            rest = replace(word, glyphs=word.glyphs[1:] if leftwards else word.glyphs[:-1])
            parted.add(len(result) + (not leftwards))
            result += [rest, replace(word, glyphs=(mark,))][:: -1 if leftwards else 1]
            inner += [not leftwards, leftwards]
        else:
            result.append(word)
            inner.append(marks[index])
    return result, inner, parted


def _direction(text: str) -> str:
    category = unicodedata.bidirectional(text[0])
    return _CLASSES.get(category) or _NUMBER_MARKS.get(category, _NEUTRAL)


def _word_direction(word: Word) -> str:
    found = set(map(_direction, word.text))
    return next((d for d in (_LEFTWARD, _RIGHTWARD, _NUMBER) if d in found), _NEUTRAL)


def _turned(word: Word) -> Word:
    """Reverse the glyphs, but not those of numbers and left-to-right text among them."""
    directions = "".join(_direction(glyph.text) for glyph in word.glyphs)
    kept = _marked(re.compile("L(?:[^R]*[LN])?|%*N(?:,?N)*%*"), directions)
    order = _reordered(range(len(kept)), kept.__getitem__, True)
    return replace(word, glyphs=tuple(word.glyphs[index] for index in order))


def _marked(pattern: re.Pattern[str], directions: str) -> list[bool]:
    """For each place, whether it lies within a match."""
    marks = [False] * len(directions)
    for match in pattern.finditer(directions):
        marks[match.start() : match.end()] = [True] * len(match[0])
    return marks


def _reordered(items: Sequence[Item], inner: Callable[[Item], bool], leftwards: bool) -> list[Item]:
    """Runs of `inner` items go against the direction of the whole."""
    runs = [list(run)[:: -1 if is_inner else 1] for is_inner, run in groupby(items, inner)]
    return [item for run in runs for item in run][:: -1 if leftwards else 1]
