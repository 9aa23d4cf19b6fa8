"""Which way text runs and how it is grouped, for the formats that place it."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ocrtool.page import Block, Box, Line, Point


class TextAxes(NamedTuple):
    """The unit vector along a line of text, in the image."""

    dx: float = 1.0
    dy: float = 0.0

    @staticmethod
    def of(line: Line) -> "TextAxes":
        (x0, y0), (x1, y1) = line.baseline
        length = math.hypot(x1 - x0, y1 - y0)
        return TextAxes((x1 - x0) / length, (y1 - y0) / length) if length else TextAxes()

    @property
    def quarter_turns(self) -> int:
        """The text's rotation from upright, in anticlockwise quarter turns from 0 to 3."""
        return round(math.atan2(-self.dy, self.dx) / (math.pi / 2)) % 4

    def along(self, point: Point) -> float:
        """A point's coordinate in the direction of the text."""
        return point[0] * self.dx + point[1] * self.dy

    def down(self, point: Point) -> float:
        """A point's coordinate at a right angle to the text, growing towards the next line."""
        return point[1] * self.dx - point[0] * self.dy

    def span(self, box: Box) -> tuple[float, float]:
        """Where a box of text starts and ends along the line."""
        middle = self.along(((box.left + box.right) / 2, (box.top + box.bottom) / 2))
        half = (box.height if abs(self.dy) > abs(self.dx) else box.width) / 2
        return middle - half, middle + half


def by_role(blocks: Iterable[Block]) -> Iterator[Block]:
    """Split blocks so that each has one role, for formats that give a region one type."""
    for block in blocks:
        if block.drawing:
            yield Block(block.drawing, (), block.kind)
            yield from (Block(paragraph.box, (paragraph,)) for paragraph in block.paragraphs)
        elif block.table or all(paragraph.role == "paragraph" for paragraph in block.paragraphs):
            yield block
        else:
            yield from (Block(paragraph.box, (paragraph,)) for paragraph in block.paragraphs)
