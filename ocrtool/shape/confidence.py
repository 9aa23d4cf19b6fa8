"""How likely a reading is to be right, from 0 to 100."""

import numpy as np

from ocrtool.arrays import Floats
from ocrtool.language.lexicon import TokenKind
from ocrtool.shape.search import Reading

# The log-odds of a right word are a sum of these terms.
_BASE = 4.4
_PER_DISTANCE = -18.0  # of its worst glyph
_PER_MARGIN = 0.6  # over its best rival, up to the widest
_WIDEST_MARGIN = 4.0
_UNKNOWN = -1.6  # if the model has a word list that lacks it


def glyph_confidences(distances: Floats) -> Floats:
    """Tesseract's scale: 100 + 5 × certainty, where certainty is -20 × distance."""
    return np.clip(100 - 100 * distances, 0, 100)


def word_confidences(reading: Reading, *, has_words: bool) -> Floats:
    odds = _BASE + _PER_DISTANCE * reading.most_in_words(reading.distances)
    odds += _PER_MARGIN * np.minimum(reading.least_in_words(reading.margins), _WIDEST_MARGIN)
    if has_words:
        odds += _UNKNOWN * (reading.least_in_words(reading.kinds) < TokenKind.NUMBER)
    return np.asarray(100 / (1 + np.exp(-odds)), np.float32)
