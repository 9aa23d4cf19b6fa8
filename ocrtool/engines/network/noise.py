"""Drops what a network made of stains, page edges and bits of pictures."""

from collections.abc import Sequence

from ocrtool.page import Glyph, Word

_LEGIBLE_LINE = 75.0  # mean confidence of its glyphs
_LEGIBLE_WORD = 70.0  # one such word vouches for its line
_LEGIBLE_MARKS = 65.0  # mean confidence of the glyphs of a word with no letter or digit
_LEAST_LEGIBLE_LINES = 3


def without_noise(lines: Sequence[tuple[Word, ...]]) -> list[tuple[Word, ...]]:
    """A page's lines, with the illegible ones emptied and stray doubtful marks left out.

    Unless most of the page reads well, doubt says nothing about a line, and all is kept.
    """
    legible = [words if _is_legible(words) else () for words in lines]
    kept, found = (
        sum(len(word.glyphs) for words in page for word in words) for page in (legible, lines)
    )
    if sum(map(bool, legible)) < _LEAST_LEGIBLE_LINES or 2 * kept < found:
        return list(lines)
    return [tuple([word for word in words if not _is_stray(word)]) for words in legible]


def _is_legible(words: Sequence[Word]) -> bool:
    if any(word.confidence > _LEGIBLE_WORD and _is_wordlike(word) for word in words):
        return True
    return bool(words) and _mean_confidence(words) > _LEGIBLE_LINE


def _is_stray(word: Word) -> bool:
    if word.confidence > _LEGIBLE_WORD or not word.space_before or _is_wordlike(word):
        return False
    return _mean_confidence([word]) < _LEGIBLE_MARKS


def _is_wordlike(word: Word) -> bool:
    return any(character.isalnum() for character in word.text)


def _mean_confidence(words: Sequence[Word]) -> float:
    confidences = [_legibility(glyph) for word in words for glyph in word.glyphs]
    return sum(confidences) / len(confidences)


def _legibility(glyph: Glyph) -> float:
    """A clear zero is no less legible for being hard to tell from an O."""
    rival = glyph.alternatives[0] if glyph.alternatives else None
    if rival and (pair := glyph.text + rival.text).isalnum() and not pair.isalpha():
        return glyph.confidence + rival.confidence
    return glyph.confidence
