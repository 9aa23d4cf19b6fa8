"""Makes words of a line's transcript: boxes that fit the ink, confidences and the right spaces."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocrtool.engines.ctc import lookalikes, marks
from ocrtool.engines.ctc.alphabet import Alphabet, Shape
from ocrtool.engines.ctc.boxes import NO_INK, symbol_boxes, usual_width
from ocrtool.engines.ctc.decoding import Token, Transcript
from ocrtool.engines.ctc.scores import Scores
from ocrtool.engines.interface import Speck, glyphs_of
from ocrtool.language.direction import in_reading_order, is_unspaced
from ocrtool.language.lexicon import TokenKind
from ocrtool.layout.textline import InkLine
from ocrtool.page import Glyph, Word
from ocrtool.support.arrays import Floats

_REAL_GAP = 0.6  # between unspaced characters, in their own size: narrower gaps are not spaces

# Tesseract's scale of word confidence, on which its clients have set their thresholds: 97 at most
# for a dictionary word and 93 for another, falling by this much for each nat of doubt.
_POINTS_PER_NAT = 35
_UNKNOWN_FACTOR = 2.25
_LEAST_DOUBT = 0.085


class WordMaker:
    """Threads may share it."""

    def __init__(self, alphabet: Alphabet, *, revises: bool, is_strict: bool) -> None:
        """`revises` is for lines of print. If it `is_strict`, the text stays as decoded."""
        self._texts, self._is_strict = alphabet.texts, is_strict
        self._revises = revises and not is_strict
        self._widths = np.array([NO_INK, *map(usual_width, alphabet.texts[1:])], np.float32)
        self._shapes = alphabet.shapes
        self._has_capital_i = any(alphabet.texts[i] == "I" for i in alphabet.spelled.values())

    def words(self, transcript: Transcript, scores: Scores, line: InkLine) -> tuple[Word, ...]:
        """In reading order."""
        tokens, widths = transcript.tokens, self._widths[transcript.unichars]
        if not tokens:
            return ()
        glyphs = self._glyphs(transcript, scores, line, widths)
        if self._revises and self._has_x_height(transcript, line):
            ends = {place for start, end, _ in tokens for place in (start, end - 1)}
            specks = {i: Speck.of(glyphs[i]) for i in ends if marks.is_imagined(glyphs[i], line)}
            if specks:  # their ink goes back to their neighbours
                widths[list(specks)] = NO_INK
                glyphs = self._glyphs(transcript, scores, line, widths)
            trimmed = (Token(s + (s in specks), e - (e - 1 in specks), k) for s, e, k in tokens)
            self._revise([token for token in trimmed if token.start < token.end], glyphs, line)
            for place, speck in specks.items():
                glyphs[place] = speck
        if not self._is_strict:
            glyphs = lookalikes.settled(glyphs, tokens, line.ink)
        assembled = list(map(marks.with_plain_sign, _assemble(tokens, glyphs)))
        if not self._is_strict:
            assembled = marks.with_whole_ellipses(assembled, line.ink)
        if self._revises and not marks.DOUBLE_QUOTES.isdisjoint(glyph.text for glyph in glyphs):
            assembled = [marks.without_third_tick(word, line) for word in assembled]
        words = in_reading_order(assembled)
        if line.unit != "line" and len(words) > 1:
            words = (_as_one(words),)
        return tuple(map(_as_character, words)) if line.unit == "character" else words

    def _has_x_height(self, transcript: Transcript, line: InkLine) -> bool:
        """Whether marks can be measured against the line: only in a script with small letters."""
        shapes = self._shapes[transcript.unichars]
        caseless = 2 * int(np.count_nonzero(shapes == Shape.NONE)) > len(shapes)
        return line.unit == "line" and line.x_height > 0 and not caseless

    def _glyphs(
        self, transcript: Transcript, scores: Scores, line: InkLine, widths: Floats
    ) -> list[Glyph]:
        """One for each symbol of the transcript, spaces included."""
        boxes = symbol_boxes(line.ink, scores, transcript.frames, widths)
        texts = map(self._texts.__getitem__, transcript.unichars.tolist())
        confidences = (100 * transcript.chances).tolist()
        return glyphs_of(len(boxes), texts, boxes, confidences, transcript.alternatives)

    def _revise(self, tokens: Sequence[Token], glyphs: list[Glyph], line: InkLine) -> None:
        for index, (start, end, kind) in enumerate(tokens, 1):
            if kind == TokenKind.NO_TOKEN:
                glyphs[start:end] = lookalikes.among_digits(glyphs[start:end])
            if glyphs[end - 1].text not in marks.REVISABLE:
                continue
            glyphs[end - 1] = marks.revised(glyphs[end - 1], line)
            following = glyphs[tokens[index].start] if index < len(tokens) else glyphs[start]
            if kind >= TokenKind.WORD and index < len(tokens):
                glyphs[end - 1] = marks.in_sentence(glyphs[start:end], following)
            if self._has_capital_i and marks.is_capital_i(glyphs[start:end], following, line):
                glyphs[start] = replace(glyphs[start], text="I", alternatives=())


def word_confidence(least: float, kind: int) -> float:
    """`least` is the lowest chance, in percent, of its symbols and the spaces beside it."""
    doubt = _LEAST_DOUBT - math.log(max(least / 100, 1e-9))
    return max(0.0, 100 - _POINTS_PER_NAT * doubt * (1 if kind else _UNKNOWN_FACTOR))


def _assemble(tokens: Sequence[Token], glyphs: Sequence[Glyph]) -> list[Word]:
    words: list[Word] = []
    confidences = [glyph.confidence for glyph in glyphs]
    last_end = 0
    for start, end, kind in tokens:
        before = start > 0 and glyphs[start - 1].text == " "
        after = end < len(glyphs) and glyphs[end].text == " "
        first = start + 1 if isinstance(glyphs[start], Speck) else start - before
        last = end - 1 if isinstance(glyphs[end - 1], Speck) else end + after
        confidence = word_confidence(min(confidences[first:last] or confidences[start:end]), kind)
        spaced = not words or (start > last_end and _is_gap(glyphs[last_end - 1], glyphs[start]))
        words.append(Word(tuple(glyphs[start:end]), confidence, spaced, kind >= TokenKind.WORD))
        last_end = end
    return words


def _is_gap(left: Glyph, right: Glyph) -> bool:
    """Whether a space that the network read between these is to be believed."""
    if right.text == "[" and right.box.bottom < left.box.top:  # a raised citation
        return right.box.left - left.box.right > _REAL_GAP * right.box.height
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
