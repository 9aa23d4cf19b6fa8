"""Telling that a transcript is not what the image says, from a model's reading or from the ink.

The model is about to be trained, so it may misread anything. Only sure readings count.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrtool.layout.textline import InkLine
from ocrtool.page import Box, Word
from ocrtool.train.align.glyphs import LineText
from ocrtool.train.align.segments import Piece

_SURE = 80  # a word's confidence
_FEWEST_LETTERS = 6  # that must be read before a whole text is judged
_MOSTLY = 0.6
_UNRELATED = 0.4  # the similarity of two texts
_REST_AGREES = 0.75
_CONFIRMED = 0.9  # a reading that agrees so well has vouched for the line
_CLEAR_SPACE = 2.0  # times the wider gaps between letters
_AS_WIDE = 0.8  # of a space
_SPARE_GLYPHS = 1.5  # the ink of so many glyphs, side by side, is no dirt


class Mismatch(NamedTuple):
    why: str
    spare: slice | None = None  # of the words read, if they are all that is wrong


def is_legible(words: Sequence[Word]) -> bool:
    """Whether the model clearly knows the script and type: it is sure of real words."""
    known = (word for word in words if word.in_dictionary or word.text.isdigit())
    sure = sum(len(word.text) for word in known if word.confidence >= _SURE)
    return sure >= max(_FEWEST_LETTERS, _MOSTLY * sum(len(word.text) for word in words))


def other_text(words: Sequence[Word]) -> str:
    return f"is not this image's text, which reads {_shown(words)}"


def _shown(words: Sequence[Word]) -> str:
    text = " ".join(word.text for word in words)
    return repr(text if len(text) <= 60 else text[:60] + "…")


def line_mismatch(words: Sequence[Word], text: str) -> Mismatch | None:
    """Why `text` cannot be the whole text of the line that was read as `words`, if it cannot."""
    read, typed = [_letters(word.text) for word in words], [_letters(w) for w in text.split()]
    seen, told = "".join(read), "".join(typed)
    if is_legible(words) and Levenshtein.normalized_similarity(seen, told) < _UNRELATED:
        return Mismatch(other_text(words))
    if extra := _surplus(read, told, [word.confidence >= _SURE for word in words]):
        return Mismatch(f"lacks {_shown(words[extra])}, whose ink is on its line", extra)
    if is_legible(words) and len(typed) > len(read):
        # The model may be blind to a new character, but not to a word of letters that it knows.
        known = [len(word) > 1 and word.isascii() for word in typed]
        if extra := _surplus(typed, seen, known):
            return Mismatch(f"has {' '.join(text.split()[extra])!r}, which is not on its line")
    return None


def without(line: InkLine, words: Sequence[Word], spare: slice) -> InkLine:
    """The line less the ink of some of its words, up to the middles of the spaces round them."""
    gone = Box.around(word.box for word in words[spare])
    others = [word.box for word in (*words[: spare.start], *words[spare.stop :])]
    left = max(((b.right + gone.left) // 2 for b in others if b.left < gone.left), default=0)
    right = min(((b.left + gone.right) // 2 for b in others if b.left > gone.left), default=None)
    ink = line.ink.copy()
    ink[:, left:right] = 0
    return replace(line, ink=ink)


def _letters(text: str) -> str:
    """Transcripts differ in their marks and spaces, and models in their capitals."""
    return "".join(filter(str.isalnum, text.casefold()))


def _surplus(words: Sequence[str], other: str, counts: Sequence[bool]) -> slice | None:
    """The longest run of `words` that has nothing in its place in `other`, if the rest agrees."""
    whole = "".join(words)
    distance = Levenshtein.distance(whole, other)
    best, most = None, 0
    for start in range(len(words) if len(whole) > len(other) else 0):
        for stop in range(start + 1, len(words) + 1):
            size = sum(map(len, words[start:stop]))
            if size > distance:
                break
            rest = "".join([*words[:start], *words[stop:]])
            left = Levenshtein.distance(rest, other)
            fits = left == distance - size and left <= (1 - _REST_AGREES) * len(other)
            sure = any(counts[index] and words[index] for index in range(start, stop))
            if fits and sure and size > most:
                best, most = slice(start, stop), size
    return best


def has_spare_ink(text: LineText, pieces: Mapping[int, Sequence[Piece]]) -> bool:
    """Whether alignment had to pass over a word's ink, or to stretch a word across a space."""
    read, told = "".join(glyph.text for glyph in text.read), "".join(text.symbols)
    agreement = Levenshtein.normalized_similarity(_letters(read), _letters(told))
    if not pieces or (_letters(read) and agreement > _CONFIRMED):
        return False
    pixels = {index: np.hstack([p.pixels() for p in own]) for index, own in pieces.items()}
    spare = text.line.ink.astype(bool)
    for rows, columns in pixels.values():
        spare[rows, columns] = False
    # The spare ink between each two glyphs, and at both ends.
    middles = sorted(int(columns.mean()) for _, columns in pixels.values())
    between = np.add.reduceat(spare.sum(axis=0), [0, *middles])
    if between.max() > _SPARE_GLYPHS * np.median([own.shape[1] for own in pixels.values()]):
        return True
    spaces, inner = [], []
    for a, b in pairwise(sorted(pixels)):
        columns = np.unique(np.r_[pixels[a][1], pixels[b][1]])
        if " " in text.symbols[a:b]:
            spaces.append(np.diff(columns).max(initial=0))
        elif b == a + 1 and (text.symbols[a] + text.symbols[b]).isalpha():
            inner.append(np.diff(columns).max(initial=0))
    if len(spaces) < 2 or len(inner) < _FEWEST_LETTERS:
        return False
    space = float(np.median(spaces))
    return bool(space > _CLEAR_SPACE * np.percentile(inner, 75) and max(inner) > _AS_WIDE * space)
