"""The one place that leaves out what was read: stains, page edges and bits of pictures."""

import unicodedata
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from itertools import compress, filterfalse, groupby

from ocrtool.engines.interface import Speck
from ocrtool.page import Box, Dropped, Glyph, Word
from ocrtool.settings import ONE_LINE_MODES, Settings

Words = tuple[Word, ...]

_LEGIBLE_LINE, _LEGIBLE_LONG_LINE = 75.0, 79.0  # mean confidence of its glyphs
_LONG = 8  # glyphs: a line with so many and no good word is likelier a scribble
_LEGIBLE_WORD = 70.0  # one such word vouches for its line
_LEGIBLE_MARKS = 65.0  # mean confidence of the glyphs of a word with no letter or digit
_SURE_MARKS = 88.0  # on a page without a letter or digit, where icons are likelier
_SURE_DASH = 90.0  # that is all of a line, as in a table's cell
_LEAST_LEGIBLE_LINES = 3
_SURE_WORDS = (100.0, 100.0, 92.0, 84.0, 76.0, 70.0)  # by the number of letters
_LINES_TO_A_LETTER = 15  # among more, a sure word may be chance
_ALIKE = tuple(map(frozenset, ("-‐–—−", "Il1")))
_MATES = dict(zip("{}[]()", "}{][)(", strict=True))


def drop_noise(
    readings: Sequence[Words], doubts: Sequence[float], settings: Settings
) -> tuple[list[Words], list[tuple[int, Dropped]]]:
    """What is kept of each line of a page; and the rest, each with the number of its line.

    `doubts` are the lines' `TextLine.doubt`.
    """
    if not settings.drop_noise:
        return list(readings), []
    dropped = [(index, speck) for index, words in enumerate(readings) for speck in _specks(words)]
    readings = list(map(_without_specks, readings))
    legible = list(map(_is_legible, readings))
    # Unless most of the page reads well, a low confidence says nothing about a line.
    sizes = [sum(len(word.glyphs) for word in words) for words in readings]
    reads_well = sum(legible) >= _LEAST_LEGIBLE_LINES and not settings.language.narrowed
    reads_well &= 2 * sum(compress(sizes, legible)) >= sum(sizes)
    seen = {
        glyph.text for words in compress(readings, legible) for w in words for glyph in w.glyphs
    }
    has_text = settings.language.narrowed or _has_text(readings, doubts)
    is_bare = settings.page_mode not in ONE_LINE_MODES and not settings.language.narrowed
    is_bare &= not any(_is_wordlike(word) for words in readings for word in words)
    kept: list[Words] = []
    for index, (words, doubt) in enumerate(zip(readings, doubts, strict=True)):
        if has_text and _pairs_up(words, seen):
            kept.append(words)
            continue
        if reads_well and words and not legible[index]:
            dropped.append((index, _record(words, "illegible line")))
            words = ()
        if reads_well and any(map(_is_stray, words)):
            dropped += ((index, _record([w], "stray mark")) for w in filter(_is_stray, words))
            words = tuple(filterfalse(_is_stray, words))
        if is_bare and words and mean_confidence(words) < _SURE_MARKS:
            dropped.append((index, _record(words, "stray mark")))
            words = ()
        if words and doubt and not (has_text and _dispels(words, doubt)):
            dropped.append((index, _record(words, "doubtful line")))
            words = ()
        kept.append(words)
    return kept, dropped


def mean_confidence(words: Sequence[Word]) -> float:
    """Weighted by length; 0 for no words."""
    glyphs = sum(len(word.glyphs) for word in words)
    return sum(word.confidence * len(word.glyphs) for word in words) / max(glyphs, 1)


def _record(words: Sequence[Word], reason: str) -> Dropped:
    text = "".join(" " * word.space_before + word.text for word in words).lstrip()
    return Dropped(text, Box.around(word.box for word in words), mean_confidence(words), reason)


def _specks(words: Words) -> Iterator[Dropped]:
    for kind, run in groupby([glyph for word in words for glyph in word.glyphs], type):
        if kind is Speck:
            yield _record([Word((speck,), speck.confidence, False) for speck in run], "speck")


def _without_specks(words: Words) -> Words:
    kept, spaced = [], True
    for word in words:
        spaced |= word.space_before
        if glyphs := [glyph for glyph in word.glyphs if type(glyph) is not Speck]:
            same = len(glyphs) == len(word.glyphs) and spaced == word.space_before
            kept.append(word if same else replace(word, glyphs=tuple(glyphs), space_before=spaced))
            spaced = False
    return tuple(kept)


def _pairs_up(words: Words, seen: Set[str]) -> bool:
    """Whether they are brackets whose mates were `seen`, as on the last lines of a program."""
    marks = "".join(word.text for word in words).rstrip(",;")
    return bool(marks) and all(_MATES.get(mark) in seen for mark in marks)


def _has_text(readings: Sequence[Words], doubts: Sequence[float]) -> bool:
    """Foliage, icons and patterns too yield letters, but hardly a sure word."""
    if any(words and not doubt for words, doubt in zip(readings, doubts, strict=True)):
        return True
    lengths = (
        letters
        for words, doubt in zip(readings, doubts, strict=True)
        for word in words
        for letters in [sum(map(str.isalnum, word.text))]
        if word.confidence > max(_SURE_WORDS[min(letters, len(_SURE_WORDS) - 1)], doubt)
    )
    return _LINES_TO_A_LETTER * sum(lengths) > sum(map(bool, readings))


def _dispels(words: Words, doubt: float) -> bool:
    text = "".join(word.text for word in words)
    says = any(unicodedata.category(c) in ("Sc", "So") or c.isalnum() for c in text)
    says |= text in _ALIKE[0] and mean_legibility(words) > _SURE_DASH
    return says and mean_confidence(words) >= doubt


def _is_legible(words: Sequence[Word]) -> bool:
    if any(word.confidence > _LEGIBLE_WORD and _is_wordlike(word) for word in words):
        return True
    is_long = sum(len(word.glyphs) for word in words) >= _LONG
    bar = _LEGIBLE_LONG_LINE if is_long else _LEGIBLE_LINE
    return bool(words) and mean_legibility(words) > bar


def _is_stray(word: Word) -> bool:
    if word.confidence > _LEGIBLE_WORD or not word.space_before or _is_wordlike(word):
        return False
    return mean_legibility([word]) < _LEGIBLE_MARKS


def _is_wordlike(word: Word) -> bool:
    """The replacement character stands for a glyph that the user asked to have rejected."""
    return any(character.isalnum() or character == "\ufffd" for character in word.text)


def mean_legibility(words: Sequence[Word]) -> float:
    confidences = [_legibility(glyph) for word in words for glyph in word.glyphs]
    return sum(confidences) / len(confidences)


def _legibility(glyph: Glyph) -> float:
    """A clear zero is no less legible for being like an O, nor a dash for being like a hyphen."""
    for alike in _ALIKE:
        if glyph.text in alike:
            return sum(other.confidence for other in glyph.candidates if other.text in alike)
    rival = glyph.alternatives[0] if glyph.alternatives else None
    if rival and (pair := glyph.text + rival.text).isalnum() and not pair.isalpha():
        return glyph.confidence + rival.confidence
    return glyph.confidence
