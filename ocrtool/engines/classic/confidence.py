"""How likely a reading is to be right, from 0 to 100."""

import numpy as np

from ocrtool.engines.classic.search import BestPath
from ocrtool.language.lexicon import TokenKind
from ocrtool.support.arrays import Floats

# The log-odds of a right word are a sum of these terms.
_BASE = 0.9
_PER_DISTANCE = -12.0  # of its worst glyph
_PER_PAGE_DISTANCE = 8.0  # of the page's median glyph: a strange font is far off throughout
_PER_MARGIN, _WIDEST_MARGIN = 0.88, 4.0  # over its best rival
_PER_GLYPH, _MOST_GLYPHS = 0.3, 6  # a long word is seldom made by chance
_UNKNOWN = -1.0  # if the model has a word list that lacks it


def glyph_confidences(distances: Floats) -> Floats:
    """Tesseract's scale: 100 + 5 × certainty, where certainty is -20 × distance."""
    return np.clip(100 - 100 * distances, 0, 100)


def word_confidences(reading: BestPath, *, has_words: bool) -> Floats:
    odds = _BASE + _PER_DISTANCE * reading.most_in_words(reading.distances)
    odds += _PER_MARGIN * np.minimum(reading.least_in_words(reading.margins), _WIDEST_MARGIN)
    odds += _PER_GLYPH * np.minimum(np.diff(reading.word_starts), _MOST_GLYPHS)
    odds += _PER_PAGE_DISTANCE * reading.typical_distance
    if has_words:
        odds += _UNKNOWN * (reading.least_in_words(reading.kinds) < TokenKind.NUMBER)
    return np.asarray(100 / (1 + np.exp(-odds)), np.float32)
