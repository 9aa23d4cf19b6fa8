"""Logical layout analysis: from recognized lines to columns, tables, figures and paragraphs.

`blocks.py` runs the stage. The modules share these words:

size     The height of a capital letter, about 0.7 em. It is the unit of most lengths here: a word
         space is half a size, and lines of prose are 1.7 sizes apart.
view     The page, rotated and mirrored so that its text is level and runs from left to right.
chunk    Words that stand side by side and are handled as a unit, such as one line of a table cell.
channel  A vertical strip of white space between chunks.
gutter   A channel between two columns of the page, as opposed to the columns of a table.
rule     A printed line. `across` are the horizontal ones, and `down` the vertical ones.
passage  A paragraph whose role and level are still being decided.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ocrtool.page import BlockKind, Box, Line


class ReadRegion(NamedTuple):
    """A region whose lines have been read. All boxes are in the input image."""

    box: Box
    kind: BlockKind
    lines: Sequence[Line] = ()
