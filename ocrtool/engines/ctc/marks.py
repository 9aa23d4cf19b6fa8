"""Where a network wavers between a comma and a stop, or an I and an old-style 1, the ink decides.

At the 36 rows of a prepared line a full stop is three pixels across, and so is a worn comma.
"""

from collections.abc import Sequence

from ocrtool.engines.interface import preferring
from ocrtool.layout.textline import InkLine
from ocrtool.page import Glyph

# Lengths are in x-heights.
_DOT_HEIGHT = 0.45  # commas are taller
_DOT_ROUNDNESS = 1.25  # height over width; commas have about 1.8
_DOT_DROP = 0.22  # below the baseline; commas reach about 0.33
_ON_BASELINE = 0.1

_OLD_STYLE = {"I": "1", "O": "0", "o": "0"}
_TALL, _LOW = frozenset("ABCDEFGHKLMNPRSTUVWXYZbdhk"), 0.82


def as_stop(glyph: Glyph, following: str, line: InkLine) -> Glyph:
    """A round comma is a full stop, unless a small letter follows. A tailless ";" is a colon."""
    box, unit = glyph.box, line.x_height
    drop = (box.bottom - float(line.baseline[(box.left + box.right) // 2])) / unit
    is_dot = box.height < _DOT_HEIGHT * unit and box.height <= _DOT_ROUNDNESS * box.width
    if glyph.text == "," and is_dot and drop < _DOT_DROP and not following.islower():
        return preferring(glyph, ".")
    return preferring(glyph, ":") if glyph.text == ";" and abs(drop) < _ON_BASELINE else glyph


def as_old_style(word: Sequence[Glyph], line: Sequence[Glyph]) -> Sequence[Glyph]:
    """An I far lower than its line's capitals, in what may be a number, is an old-style 1."""
    if all(glyph.text in _OLD_STYLE or not glyph.text.isalpha() for glyph in word):
        tall = sorted(glyph.box.height for glyph in line if glyph.text in _TALL)
        if tall and word[0].box.height < _LOW * tall[len(tall) // 2]:
            return [preferring(glyph, _OLD_STYLE.get(glyph.text, "")) for glyph in word]
    return word
