"""Where a network wavers between a comma and a stop, the ink decides.

At the 36 rows of a prepared line a full stop is three pixels across, and so is a worn comma.
"""

from ocrtool.engines.interface import preferring
from ocrtool.layout.textline import InkLine
from ocrtool.page import Glyph

# Lengths are in x-heights.
_DOT_HEIGHT = 0.45  # commas are taller
_DOT_ROUNDNESS = 1.25  # height over width; commas have about 1.8
_DOT_DROP = 0.22  # below the baseline; commas reach about 0.33
_ON_BASELINE = 0.1


def as_stop(glyph: Glyph, line: InkLine) -> Glyph:
    """A round comma is a full stop, and a semicolon with no tail a colon."""
    box, unit = glyph.box, line.x_height
    drop = (box.bottom - float(line.baseline[(box.left + box.right) // 2])) / unit
    is_dot = box.height < _DOT_HEIGHT * unit and box.height <= _DOT_ROUNDNESS * box.width
    if glyph.text == "," and is_dot and drop < _DOT_DROP:
        return preferring(glyph, ".")
    return preferring(glyph, ":") if glyph.text == ";" and abs(drop) < _ON_BASELINE else glyph
