"""Makes words of a line's tokens: boxes that fit the ink, confidences, and the right spaces."""

import math
import unicodedata
from collections.abc import Sequence
from itertools import starmap

import numpy as np

from ocrtool.arrays import Floats
from ocrtool.language.direction import in_reading_order, is_unspaced
from ocrtool.language.lexicon import TokenKind
from ocrtool.network._ink import fit_spans, span_boxes
from ocrtool.network.alphabet import SPACE
from ocrtool.network.decoding import Transcript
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


def usual_widths(texts: Sequence[str]) -> Floats:
    """By unichar id, for `place_words`."""
    widths = [sum(map(_letter_width, unicodedata.normalize("NFD", text))) for text in texts]
    return np.array([_SPACE, *widths[1:]], np.float32)


def place_words(
    transcript: Transcript,
    prepared: PreparedLine,
    texts: Sequence[str],
    widths: Floats,
    frame_width: float,
) -> tuple[Word, ...]:
    """In reading order. `texts` and `widths` are by id; `frame_width` is in prepared columns."""
    if not transcript.tokens:
        return ()
    unichars, chances = transcript.unichars.tolist(), (100 * transcript.chances).tolist()
    middles = ((transcript.frames + 0.5) * frame_width).astype(np.intp)
    boxes = _boxes(prepared, prepared.xs.take(middles, mode="clip"), widths[transcript.unichars])
    symbols = map(texts.__getitem__, unichars)
    glyphs = tuple(map(Glyph, symbols, boxes, chances, transcript.alternatives))
    words: list[Word] = []
    for start, end, kind in transcript.tokens:
        space_before = start > 0 and unichars[start - 1] == SPACE
        space_after = end < len(unichars) and unichars[end] == SPACE
        confidence = word_confidence(min(chances[start - space_before : end + space_after]), kind)
        spaced = not words or (space_before and _is_gap(words[-1].glyphs[-1], glyphs[start]))
        words.append(Word(glyphs[start:end], confidence, spaced, kind >= TokenKind.WORD))
    return in_reading_order(words)


def word_confidence(least: float, kind: int) -> float:
    """`least` is the lowest chance, in percent, of its symbols and the spaces beside it."""
    doubt = _LEAST_DOUBT - math.log(max(least / 100, 1e-9))
    return max(0.0, 100 - _POINTS_PER_NAT * doubt * (1 if kind else _UNKNOWN_FACTOR))


def _is_gap(left: Glyph, right: Glyph) -> bool:
    """Whether a space that the network read between these is to be believed."""
    if not (is_unspaced(left.text) and is_unspaced(right.text)):
        return True
    marks = sum(not glyph.text.isalpha() for glyph in (left, right))  # their squares are mostly empty
    size = max(left.box.height, right.box.height)
    return right.box.left - left.box.right > _REAL_GAP * size * (1 + marks)


def as_one_word(words: Sequence[Word]) -> tuple[Word, ...]:
    if len(words) < 2:
        return tuple(words)
    glyphs = tuple(glyph for word in words for glyph in word.glyphs)
    return (Word(glyphs, min(word.confidence for word in words)),)


def _boxes(prepared: PreparedLine, anchors: Floats, widths: Floats) -> list[Box]:
    counts, unit = prepared.columns[0], _UNIT * prepared.height
    scale = min(int(np.count_nonzero(counts)) / max(float(widths[widths > 0].sum()), 1), 2 * unit)
    spans = fit_spans(counts, anchors, widths * np.float32(scale), unit)
    return list(starmap(Box, span_boxes(prepared.columns, spans, widths).tolist()))


def _letter_width(letter: str) -> float:
    if letter in _WIDTHS:
        return _WIDTHS[letter]
    if unicodedata.category(letter) in ("Mn", "Cf") or "\u1160" <= letter <= "\u11ff":
        return 0.0  # stacked on another letter, as the vowels and finals of Hangul are
    if unicodedata.east_asian_width(letter) in "WF":
        return _WIDE_LETTER if letter.isalnum() else 0.7
    return 1.3 if letter.isupper() else 1.0
