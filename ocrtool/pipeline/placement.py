"""Moves what was read from each line's own pixels to those of the input image."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ocrtool.engines.interface import boxes_of, glyphs_of
from ocrtool.layout.boxes import Array
from ocrtool.layout.ink.rows import rows_from_boxes
from ocrtool.layout.textline import Region, TextLine
from ocrtool.page import Box, Dropped, Line, Word
from ocrtool.structure import ReadRegion

_FIELDS = attrgetter("text", "box", "confidence", "alternatives")


class Placer(NamedTuple):
    """For an image of this size. Every box keeps at least a pixel of it."""

    width: int
    height: int
    writes_spaces: bool = True

    def regions(
        self, regions: Sequence[Region], kept: Mapping[TextLine, Sequence[Word]]
    ) -> list[ReadRegion]:
        """Regions of text of which nothing was kept are left out."""
        result = []
        for region in regions:
            lines = [self.line(line, kept[line]) for line in region.lines if line in kept]
            if lines or region.kind != "text":
                result.append(ReadRegion(region.box, region.kind, lines))
        return result

    def line(self, line: TextLine, words: Sequence[Word]) -> Line:
        texts, own, *rest = zip(*[_FIELDS(g) for word in words for g in word.glyphs], strict=True)
        edges = np.fromiter(chain.from_iterable(own), np.intp, 4 * len(own)).reshape(-1, 4)
        glyphs = iter(glyphs_of(len(own), texts, self._boxes(line, edges), *rest))
        placed = tuple(
            Word(
                tuple(islice(glyphs, len(w.glyphs))),
                w.confidence,
                w.space_before and self.writes_spaces,
                w.in_dictionary,
            )
            for w in words
        )
        x = np.array([edges[:, 0].min(), edges[:, 2].max()])
        if ink := line.ink:
            y, heights = ink.baseline.take(x, mode="clip"), (ink.x_height, ink.ascent, ink.descent)
        else:
            (row,) = rows_from_boxes([x], [edges], 0.0)
            y, heights = row.baseline.at(x), row.metrics[:3]
        start, end = map(tuple, line.outline.points(x, y).tolist())
        return Line(placed, (start, end), *(line.outline.scale * float(h) for h in heights))

    def dropped(self, line: TextLine, item: Dropped) -> Dropped:
        return replace(item, box=next(self._boxes(line, np.array([item.box]))))

    def _boxes(self, line: TextLine, own: Array) -> Iterator[Box]:
        boxes = np.minimum(
            np.maximum(line.outline.boxes(own), 0), (self.width - 1, self.height - 1, *self[:2])
        )
        np.maximum(boxes[:, 2:], boxes[:, :2] + 1, out=boxes[:, 2:])
        return boxes_of(boxes)
