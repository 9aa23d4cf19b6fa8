"""The last stage: from the cells that were read, and rules and pictures, to a page's blocks."""

from collections.abc import Sequence
from typing import NamedTuple

from ocrtool.page import BlockKind, Box, Line


class ReadRegion(NamedTuple):
    """A region whose lines have been read. All boxes are in the input image."""

    box: Box
    kind: BlockKind
    lines: Sequence[Line] = ()
