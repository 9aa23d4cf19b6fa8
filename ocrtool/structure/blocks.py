"""Builds blocks of the regions that a line finder gave."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ocrtool.language.direction import is_mostly_right_to_left
from ocrtool.page import Block, BlockKind, Box, Line, Paragraph

Row = Sequence[Line]  # its cells, from left to right as the upright text runs; never empty


class ReadRegion(NamedTuple):
    """A region whose lines have been read. All boxes are in the input image."""

    box: Box
    kind: BlockKind
    paragraphs: Sequence[Sequence[Row]] = ()  # none is empty


def build_blocks(regions: Sequence[ReadRegion]) -> tuple[Block, ...]:
    """`regions` are in the finder's reading order, and include rules and pictures."""
    blocks = []
    for box, kind, found in regions:
        paragraphs = tuple(Paragraph(tuple(map(join_cells, rows))) for rows in found)
        if paragraphs:
            box = Box.around(paragraph.box for paragraph in paragraphs)
        blocks.append(Block(box, paragraphs, kind))
    return tuple(blocks)


def join_cells(cells: Row) -> Line:
    if len(cells) == 1:
        return cells[0]
    longest = max(cells, key=lambda cell: len(cell.text))
    baseline = cells[0].baseline[0], cells[-1].baseline[1]
    if is_mostly_right_to_left("".join(cell.text for cell in cells)):
        cells = cells[::-1]
    words = [
        word if index else replace(word, space_before=True)
        for cell in cells
        for index, word in enumerate(cell.words)
    ]
    return replace(longest, words=tuple(words), baseline=baseline)
