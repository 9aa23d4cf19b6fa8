"""Where a network wavers between a letter and a digit or a slash, neighbours and ink decide."""

from collections.abc import Container, Sequence

import cv2
import numpy as np

from ocrtool.engines.ctc.decoding import Token
from ocrtool.engines.interface import preferring
from ocrtool.language.lexicon import TokenKind
from ocrtool.page import Box, Glyph
from ocrtool.support.arrays import Ink

_SEEN = 3.0  # the least confidence of a zero or an O that the ink speaks for
_CURRENCIES, _RINGS, _STEMS = frozenset("$£€¥"), frozenset("O0"), frozenset("Il")
SAME_IN_BOTH_CASES = frozenset("CSVWXZ")
_OLD_STYLE = {"I": "1", "O": "0", "o": "0"}
_TALL, _LOW = frozenset("ABCDEFGHKLMNPRSTUVWXYZbdhk"), 0.82
_LEAST_HEIGHT = 12  # pixels, to see a dot within a zero
_SLANT = 0.13  # columns for each row; slashes and italics have about 0.2 or more
_AROUND = 8  # heights of a stroke, within which the slant of the type is taken


def settled(glyphs: Sequence[Glyph], tokens: Sequence[Token], ink: Ink) -> list[Glyph]:
    """A line's glyphs, spaces included. The user's words and patterns stay as they are."""
    result, rings = list(glyphs), []
    for start, end, kind in tokens:
        if kind >= TokenKind.USER_PATTERN:
            continue
        word = glyphs[start:end]
        if word[0].text == "I":
            result[start:end] = _as_old_style(word, glyphs)
        if word[0].text in _CURRENCIES and [g.text in _RINGS for g in word[1:4]] == [True] * 3:
            result[start + 1 : start + 4] = (preferring(glyph, "0") for glyph in word[1:4])
            continue  # thousands, as in "$000s"
        for place, glyph in enumerate(word, start):
            if not glyph.alternatives:
                continue
            if glyph.text in _RINGS and not (kind == TokenKind.NUMBER and len(word) > 2):
                rings.append(place)
            elif glyph.text in _STEMS and _chance(glyph, "/") and _leans_alone(glyph.box, ink):
                result[place] = preferring(glyph, "/")
            elif glyph.text in SAME_IN_BOTH_CASES and place + 1 < end:
                after = glyphs[place + 1]  # as in "v1.2" and "640x480"
                if after.text.isdigit() and glyph.box.height < _LOW * after.box.height:
                    result[place] = preferring(glyph, glyph.text.lower())
    rings = [place for place in rings if _chance(result[place], _RINGS) > _SEEN]
    # A face that marks one zero marks them all.
    if rings and any(_is_marked(glyph.box, ink) for glyph in glyphs if glyph.text in _RINGS):
        for place in rings:
            if (is_marked := _is_marked(glyphs[place].box, ink)) is not None:
                result[place] = preferring(result[place], "0" if is_marked else "O")
    return result


def _as_old_style(word: Sequence[Glyph], line: Sequence[Glyph]) -> list[Glyph]:
    """An I far lower than its line's capitals, in what may be a number, is an old-style 1."""
    if all(glyph.text in _OLD_STYLE or not glyph.text.isalpha() for glyph in word):
        tall = sorted(glyph.box.height for glyph in line if glyph.text in _TALL)
        if tall and word[0].box.height < _LOW * tall[len(tall) // 2]:
            return [preferring(glyph, _OLD_STYLE.get(glyph.text, "")) for glyph in word]
    return list(word)


def _chance(glyph: Glyph, texts: Container[str]) -> float:
    """That it is one of these instead."""
    return sum(other.confidence for other in glyph.alternatives if other.text in texts)


def _is_marked(box: Box, ink: Ink) -> bool | None:
    """Whether a ring has a dot or a stroke through its middle. None if it is no clear ring."""
    ring = ink[box.top : box.bottom, box.left : box.right]
    if len(ring) < _LEAST_HEIGHT or not ring.size:
        return None
    column = np.r_[0, ring[:, ring.shape[1] // 2], 0]
    edges = np.flatnonzero(np.diff(column)) / len(ring)
    if len(edges) == 6 and edges[2] < 0.55 and edges[3] > 0.45:
        return True
    return False if len(edges) == 4 and edges[1] < 0.3 and edges[2] > 0.7 else None


def _leans_alone(box: Box, ink: Ink) -> bool:
    """Whether a stroke leans to the right, and the letters beside it do not."""
    rows = ink[box.top : box.bottom - box.height // 4]  # without the feet of its neighbours
    moments = cv2.moments(np.ascontiguousarray(rows[:, box.left : box.right]), True)
    if not moments["mu02"] or (slant := -moments["mu11"] / moments["mu02"]) < _SLANT:
        return False
    around = rows[:, max(box.left - _AROUND * len(rows), 0) : box.right + _AROUND * len(rows)]
    ys, xs = np.nonzero(around[:, 1:] > around[:, :-1])  # the left edges of strokes
    upright, leaning = (
        np.square(np.bincount(np.rint(xs + shear * ys).astype(np.intp))).sum()
        for shear in (0, slant)
    )
    return bool(upright > leaning)
