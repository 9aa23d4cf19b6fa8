"""Gives each symbol that a network read the box of its ink."""

import unicodedata

import numpy as np

from ocrtool.engines.ctc._ink import fit_spans, ink_columns, span_boxes
from ocrtool.engines.ctc.scores import Scores
from ocrtool.engines.interface import boxes_of
from ocrtool.page import Box
from ocrtool.support.arrays import Floats, Ink

NO_INK = -1.0  # the width of a space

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
_UNIT = 0.35  # an x-height, as a share of the height of a network's input

_ITALIC_SLANT = 0.25  # 14 degrees
_ITALIC_GAIN = 0.97  # a line is italic if leaning columns leave at most this share with ink


def symbol_boxes(ink: Ink, scores: Scores, frames: Floats, widths: Floats) -> list[Box]:
    """`frames` are where the symbols were read; `widths` are their usual ones."""
    anchors = scores.xs.take(((frames + 0.5) * scores.frame_width).astype(np.intp), mode="clip")
    columns, slant = ink_columns(ink), 0.0
    leaning = ink_columns(ink, _ITALIC_SLANT)
    if np.count_nonzero(leaning[0]) < _ITALIC_GAIN * np.count_nonzero(columns[0]):
        columns, slant = leaning, _ITALIC_SLANT
        anchors += slant * len(ink) / 2
    unit, total = _UNIT * scores.height, max(float(widths[widths > 0].sum()), 1)
    scale = min(int(np.count_nonzero(columns[0])) / total, 2 * unit)
    spans = fit_spans(columns[0], anchors, widths * np.float32(scale), unit)
    return list(boxes_of(span_boxes(columns, slant, spans, widths)))


def usual_width(text: str) -> float:
    return sum(map(_letter_width, unicodedata.normalize("NFD", text)))


def _letter_width(letter: str) -> float:
    if letter in _WIDTHS:
        return _WIDTHS[letter]
    if unicodedata.category(letter) in ("Mn", "Cf") or "\u1160" <= letter <= "\u11ff":
        return 0.0  # stacked on another letter, as the vowels and finals of Hangul are
    if unicodedata.east_asian_width(letter) in "WF":
        return _WIDE_LETTER if letter.isalnum() else 0.7
    return 1.3 if letter.isupper() else 1.0
