"""Makes words of a line's transcript: boxes that fit the ink, confidences and the right spaces."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import starmap

import numpy as np

from ocrtool.arrays import Flags, Floats
from ocrtool.language.direction import in_reading_order, is_unspaced
from ocrtool.language.lexicon import TokenKind
from ocrtool.layout.textline import TextLine
from ocrtool.network import marks
from ocrtool.network._ink import fit_spans, span_boxes
from ocrtool.network.alphabet import Alphabet
from ocrtool.network.decoding import Token, Transcript
from ocrtool.network.preparation import PreparedLine
from ocrtool.page import Box, Glyph, Word

# Usual widths of ink, in x-heights. Other symbols have 1, or 1.3 if they are capitals.
_WIDTHS = {
    **dict.fromkeys(".,:;'‘’!|·`،", 0.3),
    **dict.fromkeys("ijlI()[]{}ا", 0.5),
    **dict.fromkeys('frt1J-"“”*/°', 0.7),
    **dict.fromkeys("cszSг", 0.85),
    **dict.fromkeys("mwæœжфшщюы%&", 1.5),
    **dict.fromkeys("MWÆŒЖШЩЮ—@", 1.9),
}
_WIDE_LETTER = 2.0
_NO_INK = -1.0
_UNIT = 0.35  # an x-height, as a share of the height of a prepared line
_REAL_GAP = 0.6  # between unspaced characters, in their own size: narrower gaps are not spaces

# Tesseract's scale of word confidence, on which its clients have set their thresholds: 97 at most
# for a dictionary word and 93 for another, falling by this much for each nat of doubt.
_POINTS_PER_NAT = 35
_UNKNOWN_FACTOR = 2.25
_LEAST_DOUBT = 0.085


class WordMaker:
    """Threads may share it."""

    def __init__(self, alphabet: Alphabet, frame_width: int, *, revises: bool) -> None:
        """`frame_width` is as in `Geometry`. Without `revises`, the text stays as decoded."""
        self._texts, self._frame_width, self._revises = alphabet.texts, frame_width, revises
        self._widths = np.array([_NO_INK, *map(_usual_width, alphabet.texts[1:])], np.float32)
        self._has_capital_i = any(alphabet.texts[i] == "I" for i in alphabet.spelled.values())

    def words(
        self, transcript: Transcript, prepared: PreparedLine, line: TextLine
    ) -> tuple[Word, ...]:
        """In reading order."""
        tokens, widths = transcript.tokens, self._widths[transcript.unichars]
        if not tokens:
            return ()
        glyphs = self._glyphs(transcript, prepared, widths)
        if self._revises and line.unit == "line" and line.x_height > 0:
            tokens = [part for token in tokens if (part := _without_imagined(token, glyphs, line))]
            if tokens != transcript.tokens:  # their ink goes back to their neighbours
                widths[~_covered(tokens, len(widths))] = _NO_INK
                glyphs = self._glyphs(transcript, prepared, widths)
            self._revise(tokens, glyphs, line)
        words = in_reading_order(_assemble(tokens, glyphs))
        return words if line.unit == "line" or len(words) < 2 else (_as_one(words),)

    def _glyphs(
        self, transcript: Transcript, prepared: PreparedLine, widths: Floats
    ) -> list[Glyph]:
        """One for each symbol of the transcript, spaces included."""
        middles = (transcript.frames + 0.5) * (self._frame_width or len(prepared.xs))
        anchors = prepared.xs.take(middles.astype(np.intp), mode="clip")
        counts, unit = prepared.columns[0], _UNIT * prepared.height
        scale = min(
            int(np.count_nonzero(counts)) / max(float(widths[widths > 0].sum()), 1), 2 * unit
        )
        spans = fit_spans(counts, anchors, widths * np.float32(scale), unit)
        boxes = starmap(Box, span_boxes(prepared.columns, spans, widths).tolist())
        texts = map(self._texts.__getitem__, transcript.unichars.tolist())
        confidences = (100 * transcript.chances).tolist()
        return list(map(Glyph, texts, boxes, confidences, transcript.alternatives))

    def _revise(self, tokens: Sequence[Token], glyphs: list[Glyph], line: TextLine) -> None:
        for index, (start, end, _) in enumerate(tokens, 1):
            if glyphs[end - 1].text not in marks.REVISABLE:
                continue
            glyphs[end - 1] = marks.revised(glyphs[end - 1], line)
            following = glyphs[tokens[index].start] if index < len(tokens) else glyphs[start]
            if self._has_capital_i and marks.is_capital_i(glyphs[start:end], following, line):
                glyphs[start] = replace(glyphs[start], text="I", alternatives=())


def word_confidence(least: float, kind: int) -> float:
    """`least` is the lowest chance, in percent, of its symbols and the spaces beside it."""
    doubt = _LEAST_DOUBT - math.log(max(least / 100, 1e-9))
    return max(0.0, 100 - _POINTS_PER_NAT * doubt * (1 if kind else _UNKNOWN_FACTOR))


def _without_imagined(token: Token, glyphs: Sequence[Glyph], line: TextLine) -> Token | None:
    start, end, kind = token
    start += marks.is_imagined(glyphs[start], line)
    end -= marks.is_imagined(glyphs[end - 1], line)
    return Token(start, end, kind) if start < end else None


def _covered(tokens: Sequence[Token], count: int) -> Flags:
    covered = np.zeros(count, np.bool_)
    for start, end, _ in tokens:
        covered[start:end] = True
    return covered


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


def _usual_width(text: str) -> float:
    return sum(map(_letter_width, unicodedata.normalize("NFD", text)))


def _letter_width(letter: str) -> float:
    if letter in _WIDTHS:
        return _WIDTHS[letter]
    if unicodedata.category(letter) in ("Mn", "Cf") or "\u1160" <= letter <= "\u11ff":
        return 0.0  # stacked on another letter, as the vowels and finals of Hangul are
    if unicodedata.east_asian_width(letter) in "WF":
        return _WIDE_LETTER if letter.isalnum() else 0.7
    return 1.3 if letter.isupper() else 1.0
