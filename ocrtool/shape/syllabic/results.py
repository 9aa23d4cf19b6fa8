"""Turns a line's reading into words."""

import unicodedata
from itertools import pairwise

import numpy as np

from ocrtool.arrays import Flags, Floats, Ints
from ocrtool.language.lexicon import TokenKind
from ocrtool.page import Candidate, Glyph, Word
from ocrtool.shape.syllabic.lattice import Reading
from ocrtool.shape.syllabic.search import Joint, Language
from ocrtool.shape.syllabic.symbols import Group

_WIDE_SPACE = 0.9  # bands between two symbols of a script without spaces
_FULL_WIDTH = 0xFEE0  # from an ASCII mark to its full-width form
_FULL_WIDTH_MARKS = frozenset(",:;!?()")
_STOPS = frozenset(",.:;!?।॥")
# The misfit at which a glyph is as likely wrong as right, and what makes the odds e times less.
_EVEN_MISFIT, _MISFIT_STEP = 1.35, 0.22
_MOST_ALTERNATIVES = 4
_FARTHEST_ALTERNATIVE = 0.5


def words_of(
    reading: Reading, language: Language, allowed: Flags, *, spaces: bool
) -> tuple[Word, ...]:
    if not len(reading.spans):
        return ()
    texts = _texts(reading.unichars, language, allowed)
    glyphs = _glyphs(reading, texts, language)
    sides = reading.lattice.sides[reading.spans]
    wide = sides[1:, 0] - sides[:-1, 1] > _WIDE_SPACE
    is_mark = language.groups[reading.unichars] == Group.MARK
    unspaced = language.unspaced[[language.ids[text] for text in texts]]
    free = unspaced[1:] | unspaced[:-1]
    # Some print sets a thin space before a stop, and a wide mark leaves most of its square empty.
    closes = np.array([t in _STOPS or unicodedata.category(t[0]) in ("Pe", "Pf") for t in texts])
    spaced = (reading.joints[1:] == Joint.SPACED) & (wide | ~closes[1:])
    spaced = np.where(free, wide & ~is_mark[1:] & ~is_mark[:-1], spaced) & spaces
    # Where there are spaces, punctuation belongs to the word that it touches.
    begins = spaced | (free & (reading.joints[1:] != Joint.WITHIN) & spaces)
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
    return texts


def _glyphs(reading: Reading, texts: list[str], language: Language) -> list[Glyph]:
    lattice = reading.lattice
    bounds = np.stack([lattice.firsts[reading.spans], lattice.ends[reading.spans]], axis=1).ravel()
    boxes = np.vstack([lattice.pieces.boxes, lattice.pieces.boxes[-1:]])
    lows, highs = (f.reduceat(boxes, bounds)[::2] for f in (np.minimum, np.maximum))
    misfits = lattice.misfits[reading.spans]
    near = misfits < reading.misfits[:, None] + _FARTHEST_ALTERNATIVE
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
        alternatives = tuple(map(Candidate._make, rivals.items()))[:_MOST_ALTERNATIVES]
        glyphs.append(Glyph(text, box, confidence, alternatives))
    return glyphs
