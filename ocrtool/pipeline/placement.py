"""Moves what was read from each line's own pixels to those of the input image."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ocrtool.layout.boxes import Array
from ocrtool.layout.ink.binarize import ink_of
from ocrtool.layout.textline import Region, TextLine
from ocrtool.page import Box, Dropped, Glyph, Line, Word
from ocrtool.structure.blocks import ReadRegion


class Placer(NamedTuple):
    """For an image of this size. Every box keeps at least a pixel of it."""

    width: int
    height: int

    def regions(
        self, regions: Sequence[Region], readings: Iterator[tuple[Word, ...]]
    ) -> list[ReadRegion]:
        """Takes a reading for each line. Lines and regions that read as nothing are left out."""
        result = []
        for region in regions:
            pairs = zip(region.lines, readings, strict=False)
            lines = [self.line(line, words) for line, words in pairs if words]
            if lines or region.kind != "text":
                result.append(ReadRegion(region.box, region.kind, lines))
        return result

    def line(self, line: TextLine, words: Sequence[Word]) -> Line:
        edges = np.array([edge for word in words for glyph in word.glyphs for edge in glyph.box])
        boxes = self._boxes(line, edges.reshape(-1, 4))
        placed = tuple(
            Word(
                tuple([Glyph(g.text, next(boxes), g.confidence, g.alternatives) for g in w.glyphs]),
                w.confidence,
                w.space_before,
                w.in_dictionary,
            )
            for w in words
        )
        ink, x = ink_of(line), np.array([edges[0::4].min(), edges[2::4].max()])
        start, end = map(tuple, line.outline.points(x, ink.baseline.take(x, mode="clip")).tolist())
        heights = line.outline.scale * np.array([ink.x_height, ink.ascent, ink.descent])
        return Line(placed, (start, end), *heights.tolist())

    def dropped(self, line: TextLine, item: Dropped) -> Dropped:
        return replace(item, box=next(self._boxes(line, np.array([item.box]))))

    def _boxes(self, line: TextLine, own: Array) -> Iterator[Box]:
        boxes, size = line.outline.boxes(own), np.array(self)
        low = np.minimum(np.maximum(boxes[:, :2], 0), size - 1)
        high = np.maximum(np.minimum(boxes[:, 2:], size), low + 1)
        return map(Box._make, np.hstack([low, high]).tolist())
