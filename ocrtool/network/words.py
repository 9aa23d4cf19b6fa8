"""Makes words of a line's tokens: boxes that fit the ink, confidences, and the right spaces."""

import math
import unicodedata
from collections.abc import Sequence
from functools import cache

import numpy as np

from ocrtool.language.direction import in_reading_order, is_unspaced
from ocrtool.language.lexicon import TokenKind
from ocrtool.layout.textline import TextLine
from ocrtool.network._ink import fit_spans, span_boxes
from ocrtool.network.decoding import Token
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
_SPACE = -1.0
_UNIT = 0.35  # an x-height, as a share of the height of a prepared line
_REAL_GAP = 0.6  # between unspaced characters, in their own size: narrower gaps are not spaces

# Tesseract's scale of word confidence, on which its clients have set their thresholds: 97 at most
# for a dictionary word and 93 for another, falling by this much for each nat of doubt.
_POINTS_PER_NAT = 35
_UNKNOWN_FACTOR = 2.25
_LEAST_DOUBT = 0.085


def place_words(
    tokens: Sequence[Token], line: TextLine, prepared: PreparedLine, frame_width: float
) -> tuple[Word, ...]:
    """In reading order. `frame_width` is in columns of the prepared image."""
    if not tokens:
        return ()
    boxes = iter(_symbol_boxes(tokens, prepared, frame_width))
    words: list[Word] = []
    for token in tokens:
        glyphs = tuple(
            [Glyph(s.text, next(boxes), 100 * s.chance, s.alternatives) for s in token.symbols]
        )
        spaced = not words or _is_spaced(token, words[-1].glyphs[-1], glyphs[0])
        words.append(Word(glyphs, word_confidence(token), spaced, token.kind >= TokenKind.WORD))
    ordered = in_reading_order(words)
    return ordered if line.unit == "line" else (_as_one(ordered),)


def word_confidence(token: Token) -> float:
    doubt = _LEAST_DOUBT - math.log(max(token.chance, 1e-9))
    factor = _UNKNOWN_FACTOR if token.kind == TokenKind.NO_TOKEN else 1
    return max(0.0, 100 - _POINTS_PER_NAT * factor * doubt)


def _is_spaced(token: Token, left: Glyph, right: Glyph) -> bool:
    if token.space_frame is None:
        return False
    if is_unspaced(left.text) and is_unspaced(right.text):
        size = max(left.box.height, right.box.height)
        # A full-width mark leaves most of its square empty.
        marks = sum(not glyph.text.isalpha() for glyph in (left, right))
        return right.box.left - left.box.right > _REAL_GAP * size * (1 + marks)
    return True


def _as_one(words: Sequence[Word]) -> Word:
    glyphs = tuple(glyph for word in words for glyph in word.glyphs)
    confidence = min(word.confidence for word in words)
    return Word(glyphs, confidence, True, len(words) == 1 and words[0].in_dictionary)


def _symbol_boxes(tokens: Sequence[Token], prepared: PreparedLine, frame_width: float) -> list[Box]:
    # A space at each end takes in whatever ink was not read there.
    frames, widths = [0.0], [_SPACE]
    for token in tokens:
        if token.space_frame is not None:
            frames.append(token.space_frame)
            widths.append(_SPACE)
        frames += [symbol.frame for symbol in token.symbols]
        widths += [_usual_width(symbol.text) for symbol in token.symbols]
    expected = np.array([*widths, _SPACE], np.float32)
    middles = (np.array([*frames, frames[-1]]) + 0.5) * frame_width
    anchors = prepared.xs.take(middles.astype(np.intp), mode="clip")
    unit, is_symbol = _UNIT * prepared.height, expected >= 0
    scale = np.count_nonzero(prepared.columns[0]) / max(expected[is_symbol].sum(), 1)
    expected[is_symbol] *= min(scale, 2 * unit)
    spans = fit_spans(prepared.columns[0], anchors, expected, unit)[is_symbol]
    boxes = list(map(Box._make, span_boxes(prepared.columns, spans).tolist()))
    return boxes if all(box.right for box in boxes) else _share_boxes(boxes, prepared)


def _share_boxes(boxes: Sequence[Box], prepared: PreparedLine) -> list[Box]:
    """A symbol with no columns of its own, such as a combining mark, takes its neighbour's box."""
    whole = np.array([[0, prepared.columns.shape[1]]], np.int32)
    last = next(
        (b for b in boxes if b.right), Box(*span_boxes(prepared.columns, whole)[0].tolist())
    )
    return [last := box if box.right else last for box in boxes]


@cache
def _usual_width(text: str) -> float:
    letters = unicodedata.normalize("NFD", text)
    return sum(_letter_width(letter) for letter in letters)


def _letter_width(letter: str) -> float:
    if letter in _WIDTHS:
        return _WIDTHS[letter]
    if unicodedata.category(letter) in ("Mn", "Cf") or "\u1160" <= letter <= "\u11ff":
        return 0.0  # stacked on another letter, as the vowels and finals of Hangul are
    if unicodedata.east_asian_width(letter) in "WF":
        return _WIDE_LETTER if letter.isalnum() else 0.7
    return 1.3 if letter.isupper() else 1.0
