"""A second look at doubtful glyphs, above all small marks, whose size and place show in the ink.

At the 36 rows of a prepared line a full stop is three pixels across, and so is a speck of dirt.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np

from ocrtool.layout.textline import InkLine
from ocrtool.page import Box, Candidate, Glyph, Word
from ocrtool.support.arrays import Ink

# Lengths are in x-heights.
_DOT_HEIGHT = 0.45  # commas are taller
_DOT_ROUNDNESS = 1.25  # height over width; commas have about 1.8
_DOT_DROP = 0.22  # below the baseline; commas reach about 0.33
_ON_BASELINE = 0.1
_CAPITAL_HEIGHTS = (1.2, 1.7)
_HAIRLINE = 0.15  # width over height of what is left of a rule
_QUOTE_FLOOR = -0.45  # a quotation mark ends further above the baseline than this
_LEAST_SIZES = {**dict.fromkeys("'‘’", 0.25), **dict.fromkeys(".,", 0.13), ":": 0.5, "-": 0.25}

_BEYOND_DOUBT = 90.0  # a mark read with this confidence is never dropped

_SINGLE_QUOTES, DOUBLE_QUOTES = frozenset("'‘’"), frozenset('"“”')

REVISABLE = frozenset(".,;|")
_ABBREVIATION = 4  # glyphs, with its full stop


def revised(glyph: Glyph, line: InkLine) -> Glyph:
    """A round comma is a full stop, and a semicolon with no tail a colon, if the network wavers."""
    box, unit = glyph.box, line.x_height
    is_dot = box.height < _DOT_HEIGHT * unit and box.height <= _DOT_ROUNDNESS * box.width
    if glyph.text == "," and is_dot and _drop(glyph, line) < _DOT_DROP:
        return preferring(glyph, ".")
    if glyph.text == ";" and abs(_drop(glyph, line)) < _ON_BASELINE:
        return preferring(glyph, ":")
    return glyph


def in_sentence(word: Sequence[Glyph], following: Glyph) -> Glyph:
    """A word's last glyph. A full stop before a small letter is a comma that lost its tail."""
    runs_on = word[-1].text == "." and following.text.islower() and len(word) > _ABBREVIATION
    runs_on = runs_on and word[-2].text != "."
    return preferring(word[-1], ",") if runs_on else word[-1]


def is_capital_i(word: Sequence[Glyph], following: Glyph, line: InkLine) -> bool:
    """Whether a lone bar is the sans-serif "I" of a sentence: a true bar crosses the baseline."""
    if len(word) > 1 or word[0].text != "|" or not following.text.islower():
        return False
    low, high = _CAPITAL_HEIGHTS
    tall = low < word[0].box.height / line.x_height < high
    return tall and abs(_drop(word[0], line)) < _ON_BASELINE


def with_plain_sign(word: Word) -> Word:
    """A dash before a number is a hyphen, as programs expect a minus, if the network wavers."""
    sign = word.glyphs[0]
    if sign.text in "–—" and sign.confidence < _BEYOND_DOUBT and word.text[1:2].isdigit():
        return replace(word, glyphs=(preferring(sign, "-"), *word.glyphs[1:]))
    return word


def with_whole_ellipses(words: Sequence[Word], ink: Ink) -> list[Word]:
    """Of three dots a network often reads one or two. The words run from left to right."""
    result = list(words)
    for index, word in enumerate(words):
        if word.glyphs[-1].text == "." and not word.text.endswith("..."):
            stem = word.glyphs[: len(word.glyphs) - 1 - word.text.endswith("..")]
            stop = word.glyphs[-1]
            left = stem[-1].box.right if stem else word.box.left
            right = words[index + 1].box.left if index + 1 < len(words) else ink.shape[1]
            if dots := _three_dots(stop.box, ink, left, right):
                stops = (Glyph(".", box, stop.confidence) for box in dots)
                result[index] = replace(word, glyphs=(*stem, *stops))
    return result


def _three_dots(dot: Box, ink: Ink, left: int, right: int) -> list[Box]:
    """The ink between these columns, if it is three evenly spaced dots of this one's size."""
    edges = left + np.flatnonzero(np.diff(ink[:, left:right].any(axis=0), prepend=0, append=0))
    if len(edges) != 6:
        return []
    rows = np.flatnonzero(ink[:, left:right].any(axis=1))
    sizes, steps = np.r_[np.diff(edges)[::2], np.ptp(rows) + 1, dot.height], np.diff(edges[::2])
    if sizes.max() > 2 * sizes.min() or steps.max() > 1.3 * steps.min():
        return []
    return [Box(a, int(rows[0]), b, int(rows[-1]) + 1) for a, b in edges.reshape(3, 2).tolist()]


def without_third_tick(word: Word, line: InkLine) -> Word:
    """Two ticks that stand apart may be read both as a double quotation mark and as a single."""
    for place, pair in enumerate(pairwise(word.glyphs)):
        double, other = pair if pair[0].text in DOUBLE_QUOTES else pair[::-1]
        if double.text in DOUBLE_QUOTES and other.text in _SINGLE_QUOTES:
            box = Box.around(glyph.box for glyph in pair)
            ink = line.ink[box.top : box.bottom, box.left : box.right]
            if ink.size and cv2.connectedComponents(ink)[0] - 1 == 2:
                both = replace(double, box=box)
                return replace(word, glyphs=(*word.glyphs[:place], both, *word.glyphs[place + 2 :]))
    return word


def is_imagined(glyph: Glyph, line: InkLine) -> bool:
    """Whether a doubtful mark has only a speck for ink, or ink where no such mark stands."""
    if glyph.text not in _LEAST_SIZES or glyph.confidence >= _BEYOND_DOUBT:
        return False
    if max(glyph.box.width, glyph.box.height) < _LEAST_SIZES[glyph.text] * line.x_height:
        return True
    if glyph.text == "," and glyph.box.width < _HAIRLINE * glyph.box.height:
        return True
    return glyph.text in "'‘’" and _drop(glyph, line) > _QUOTE_FLOOR


def _drop(glyph: Glyph, line: InkLine) -> float:
    """How far the glyph reaches below the baseline."""
    box = glyph.box
    return (box.bottom - float(line.baseline[(box.left + box.right) // 2])) / line.x_height


def preferring(glyph: Glyph, text: str) -> Glyph:
    """If `text` is among the alternatives, it changes places with the reading."""
    if all(other.text != text for other in glyph.alternatives):
        return glyph
    others = (
        Candidate(glyph.text, o.confidence) if o.text == text else o for o in glyph.alternatives
    )
    return replace(glyph, text=text, alternatives=tuple(others))
