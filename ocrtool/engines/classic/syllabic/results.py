"""Turns a line's reading into words."""

import unicodedata
from itertools import pairwise

import numpy as np

from ocrtool.engines.classic.syllabic.lattice import LinePath
from ocrtool.engines.classic.syllabic.search import Joint, Language
from ocrtool.engines.classic.syllabic.symbols import Group
from ocrtool.engines.interface import Speck
from ocrtool.language.lexicon import TokenKind
from ocrtool.layout.textline import Unit
from ocrtool.page import Candidate, Glyph, Word
from ocrtool.support.arrays import Flags, Floats, Ints

_WIDE_SPACE = 0.9  # bands between two symbols of a script without spaces
_NARROW_SPACE = 0.25
_FULL_WIDTH = 0xFEE0  # from an ASCII mark to its full-width form
_FULL_WIDTH_MARKS = frozenset(",:;!?()")
_STOPS = frozenset(",.:;!?।॥")
# The misfit at which a glyph is as likely wrong as right, and what makes the odds e times less.
_EVEN_MISFIT, _MISFIT_STEP = 1.35, 0.22
_MOST_ALTERNATIVES = 4
_FARTHEST_ALTERNATIVE = 0.5


def words_of(
    reading: LinePath, blots: Flags, language: Language, allowed: Flags, unit: Unit
) -> tuple[Word, ...]:
    if not len(reading.spans):
        return ()
    texts = _texts(reading.unichars, language, allowed)
    glyphs, spaces = _glyphs(reading, texts, language, unit == "character"), unit == "line"
    glyphs = [Speck.of(g) if blot else g for g, blot in zip(glyphs, blots.tolist(), strict=True)]
    unspaced = language.unspaced[[language.ids[text] for text in texts]]
    spaced = _spaces(reading, texts, unspaced, language) & spaces
    # Where there are spaces, punctuation belongs to the word that it touches.
    begins = (unspaced[1:] | unspaced[:-1]) & (reading.joints[1:] != Joint.WITHIN) & spaces | spaced
    begins |= (blots[1:] != blots[:-1]) & spaces
    starts = [0, *(np.flatnonzero(begins) + 1).tolist(), len(glyphs)]
    return tuple(
        Word(
            tuple(glyphs[start:end]),
            min(glyph.confidence for glyph in glyphs[start:end]),
            space_before=not start or bool(spaced[start - 1]),
            in_dictionary=bool(reading.kinds[start:end].max() >= TokenKind.WORD),
        )
        for start, end in pairwise(starts)
    )


def _spaces(reading: LinePath, texts: list[str], unspaced: Flags, language: Language) -> Flags:
    """Whether there is one between each two glyphs."""
    sides, groups = reading.lattice.sides[reading.spans], language.groups[reading.unichars]
    gaps = sides[1:, 0] - sides[:-1, 1]
    wide, is_mark = gaps > _WIDE_SPACE, groups == Group.MARK
    narrowed = language.unspaced[reading.unichars] & ~unspaced  # the search ignored these gaps
    spaced = (reading.joints[1:] == Joint.SPACED) | (narrowed[:-1] & (gaps > _NARROW_SPACE))
    # Some print sets a thin space before a stop, and square type one after a decimal point.
    closes = np.array([t in _STOPS or unicodedata.category(t[0]) in ("Pe", "Pf") for t in texts])
    opens = np.array([unicodedata.category(text[0]) == "Ps" for text in texts])
    spaced &= wide | ~(closes[1:] | opens[:-1])
    if unspaced.any():
        is_digit, is_point = groups == Group.DIGIT, np.array(texts) == "."
        spaced[1:] &= wide[1:] | ~(is_digit[:-2] & is_point[1:-1] & is_digit[2:])
    # A wide mark leaves most of its square empty.
    apart = wide & ~is_mark[1:] & ~is_mark[:-1]
    return np.asarray(np.where(unspaced[1:] | unspaced[:-1], apart, spaced), np.bool_)


def confidences(misfits: Floats) -> Floats:
    return np.asarray(50 + 50 * np.tanh((_EVEN_MISFIT - misfits) / (2 * _MISFIT_STEP)))


def _texts(unichars: Ints, language: Language, allowed: Flags) -> list[str]:
    """A comma and its full-width form look alike, so the script beside them decides."""
    texts = [language.texts[unichar] for unichar in unichars.tolist()]
    beside = np.pad(language.unspaced[unichars] & (language.groups[unichars] != Group.MARK), 1)
    groups = np.pad(language.groups[unichars], 1, constant_values=Group.MARK)
    is_narrow = (groups != Group.MARK) & ~beside
    for place, text in enumerate(texts):
        narrow = chr(ord(text[0]) - _FULL_WIDTH) if ord(text[0]) > _FULL_WIDTH else text
        if narrow in _FULL_WIDTH_MARKS:
            if beside[place] or beside[place + 2]:
                text = chr(ord(narrow) + _FULL_WIDTH)
            elif is_narrow[place] and is_narrow[place + 2]:
                text = narrow
            if text in language.ids and allowed[language.ids[text]]:
                texts[place] = text
    if all(text in language.ids and allowed[language.ids[text]] for text in "（）"):
        _pair_brackets(texts)
    return texts


def _pair_brackets(texts: list[str]) -> None:
    """If one of a pair is of full width, so is the other."""
    opened = []
    for place, text in enumerate(texts):
        if text in ("(", "（"):
            opened.append(place)
        elif text in (")", "）") and opened and texts[start := opened.pop()] + text != "()":
            texts[start], texts[place] = "（", "）"


def _glyphs(reading: LinePath, texts: list[str], language: Language, alone: bool) -> list[Glyph]:
    """A character that stands `alone` lists all its rivals."""
    lattice = reading.lattice
    bounds = np.stack([lattice.firsts[reading.spans], lattice.ends[reading.spans]], axis=1).ravel()
    boxes = np.vstack([lattice.pieces.boxes, lattice.pieces.boxes[-1:]])
    lows, highs = (f.reduceat(boxes, bounds)[::2] for f in (np.minimum, np.maximum))
    misfits = lattice.misfits[reading.spans]
    near = misfits < reading.misfits[:, None] + (np.inf if alone else _FARTHEST_ALTERNATIVE)
    glyphs = []
    for text, box, confidence, others, theirs in zip(
        texts,
        lattice.strip.boxes(np.hstack([lows[:, :2], highs[:, 2:]])),
        confidences(reading.misfits).tolist(),
        np.where(near, lattice.unichars[reading.spans], -1).tolist(),
        confidences(misfits).tolist(),
        strict=True,
    ):
        rivals: dict[str, float] = {}
        for unichar, value in zip(others, theirs, strict=True):
            if unichar >= 0 and language.texts[unichar] != text:
                rivals.setdefault(language.texts[unichar], value)
        alternatives = tuple(map(Candidate._make, rivals.items()))[
            : None if alone else _MOST_ALTERNATIVES
        ]
        glyphs.append(Glyph(text, box, confidence, alternatives))
    return glyphs
