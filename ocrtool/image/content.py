"""The characters that a PDF stores for a page. `ocrtool.owntext` decides whether to trust them."""

from typing import NamedTuple

from ocrtool.page import Font
from ocrtool.support.arrays import Bytes, Floats, Gray, Ints

# What may stand before a character. Only a SPACE is in the file; the others are guessed.
GAP, LINE_END, SPACE = 1, 2, 3


class FontRun(NamedTuple):
    """The font, size and angle shared by characters that the PDF draws together."""

    face: int  # tells the page's fonts apart, since several may have one name or none
    font: Font
    em: float  # the size in pixels; unreliable in a font that is drawn by procedures
    angle: float  # of the baseline, in radians clockwise


class PdfCharacters(NamedTuple):
    """A page's characters in the file's order. Positions are pixels of the rendered page."""

    texts: list[str]  # U+FFFD where the file does not tell
    boxes: Floats  # (N, 4), tight round each glyph
    origins: Floats  # (N, 2), on the baseline
    separators: Ints  # (N,): 0, GAP, SPACE or LINE_END
    run_of: Ints  # (N,) places in `runs`
    runs: list[FontRun]
    shown: Gray  # the page's luminance
    ground: Gray  # the same, drawn without any text
    ground_colour: Bytes | None  # if the page has colour
