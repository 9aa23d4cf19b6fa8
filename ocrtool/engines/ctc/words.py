"""Makes words of a line's transcript: boxes that fit the ink, confidences and the right spaces."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocrtool.engines.ctc.alphabet import Alphabet
from ocrtool.engines.ctc.boxes import NO_INK, symbol_boxes, usual_width
from ocrtool.engines.ctc.decoding import Token, Transcript
from ocrtool.engines.ctc.marks import as_old_style, as_stop
from ocrtool.engines.ctc.scores import Scores
from ocrtool.engines.interface import glyphs_of
from ocrtool.language.direction import in_reading_order, is_unspaced
from ocrtool.language.lexicon import TokenKind
from ocrtool.layout.textline import InkLine
from ocrtool.page import Glyph, Word

_REAL_GAP = 0.6  # between unspaced characters, in their own size: narrower gaps are not spaces

# Tesseract's scale of word confidence, on which its clients have set their thresholds: 97 at most
# for a dictionary word and 93 for another, falling by this much for each nat of cost.
_POINTS_PER_NAT = 35
_UNKNOWN_FACTOR = 2.25
_LEAST_COST = 0.085


class WordMaker:
    """Threads may share it."""

    def __init__(self, alphabet: Alphabet, *, revises: bool, is_strict: bool) -> None:
        """`revises` is for lines of print. If it `is_strict`, the text stays as decoded."""
        self._texts, self._revises, self._is_strict = alphabet.texts, revises, is_strict
        self._widths = np.array([NO_INK, *map(usual_width, alphabet.texts[1:])], np.float32)

    def words(self, transcript: Transcript, scores: Scores, line: InkLine) -> tuple[Word, ...]:
        """In reading order."""
        if not transcript.tokens:
            return ()
        boxes = symbol_boxes(line.ink, scores, transcript.frames, self._widths[transcript.unichars])
        texts = map(self._texts.__getitem__, transcript.unichars.tolist())
        confidences = (100 * transcript.probabilities).tolist()
        glyphs = glyphs_of(len(boxes), texts, boxes, confidences, transcript.alternatives)
        has_baseline = self._revises and line.unit == "line" and line.x_height
        has_baseline = has_baseline and any(glyph.text.isalnum() for glyph in glyphs)  # not ");"
        for start, end, kind in () if self._is_strict else transcript.tokens:
            if glyphs[start].text == "I" and kind < TokenKind.USER_PATTERN:
                glyphs[start:end] = as_old_style(glyphs[start:end], glyphs)
            if has_baseline and glyphs[end - 1].text in ",;":
                following = "".join(glyph.text for glyph in glyphs[end + 1 : end + 2])
                glyphs[end - 1] = as_stop(glyphs[end - 1], following, line)
        words = in_reading_order(_assemble(transcript.tokens, glyphs))
        if line.unit != "line" and len(words) > 1:
            words = (_as_one(words),)
        return tuple(map(_as_character, words)) if line.unit == "character" else words


def word_confidence(least: float, kind: int) -> float:
    """`least` is the lowest probability, in percent, of its symbols and the spaces beside it."""
    cost = _LEAST_COST - math.log(max(least / 100, 1e-9))
    return max(0.0, 100 - _POINTS_PER_NAT * cost * (1 if kind else _UNKNOWN_FACTOR))


def _assemble(tokens: Sequence[Token], glyphs: Sequence[Glyph]) -> list[Word]:
    words: list[Word] = []
    confidences = [glyph.confidence for glyph in glyphs]
    last_end = 0
    for start, end, kind in tokens:
        before = start > 0 and glyphs[start - 1].text == " "
        after = end < len(glyphs) and glyphs[end].text == " "
        confidence = word_confidence(min(confidences[start - before : end + after]), kind)
        spaced = not words or (start > last_end and _is_gap(glyphs[last_end - 1], glyphs[start]))
        words.append(Word(tuple(glyphs[start:end]), confidence, spaced, kind >= TokenKind.WORD))
        last_end = end
    return words


def _is_gap(left: Glyph, right: Glyph) -> bool:
    """Whether a space that the network read between these is to be believed."""
    if not (is_unspaced(left.text) and is_unspaced(right.text)):
        return True
    sparse = sum(not glyph.text.isalpha() for glyph in (left, right))  # a mark's square is empty
    size = max(left.box.height, right.box.height)
    return right.box.left - left.box.right > _REAL_GAP * size * (1 + sparse)


def _as_one(words: Sequence[Word]) -> Word:
    glyphs = tuple(glyph for word in words for glyph in word.glyphs)
    return Word(glyphs, min(word.confidence for word in words))


def _as_character(word: Word) -> Word:
    """One glyph, though a network may read one piece of ink twice, as in "Oo"."""
    box, glyphs = word.box, word.glyphs
    best = max(glyphs, key=lambda glyph: glyph.confidence)
    return replace(word, glyphs=(replace(best, box=box),))
