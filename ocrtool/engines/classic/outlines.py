"""Glyphs as polygons, many to a record."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ocrtool.engines.classic import _outlines
from ocrtool.layout.blobs import ink_runs
from ocrtool.support.arrays import Ink, Ints, starts_of


@dataclass(frozen=True, eq=False)
class Polygons:
    """The outlines of glyphs, with the ink on their right: holes run against their parents."""

    points: Ints  # (V, 2): x and y of each vertex, at pixel corners, y down
    outline_starts: Ints  # outline i has the points from entry i up to entry i + 1
    glyph_starts: Ints  # likewise, the outlines of each glyph
    boxes: Ints  # (G, 4): left, top, right, bottom of each glyph's ink

    def __len__(self) -> int:
        return len(self.boxes)

    @staticmethod
    def joined(parts: Sequence["Polygons"]) -> "Polygons":
        return Polygons(
            np.concatenate([part.points for part in parts]),
            starts_of(np.concatenate([np.diff(part.outline_starts) for part in parts])),
            starts_of(np.concatenate([np.diff(part.glyph_starts) for part in parts])),
            np.concatenate([part.boxes for part in parts]),
        )

    def take(self, glyphs: NDArray[np.intp]) -> "Polygons":
        outlines, glyph_starts = _members(self.glyph_starts, glyphs)
        points, outline_starts = _members(self.outline_starts, outlines)
        return Polygons(
            self.points.take(points, axis=0), outline_starts, glyph_starts, self.boxes[glyphs]
        )

    def outlines(self, glyph: int) -> list[Ints]:
        starts = self.outline_starts
        indices = range(self.glyph_starts[glyph], self.glyph_starts[glyph + 1])
        return [self.points[starts[index] : starts[index + 1]] for index in indices]


def _members(starts: Ints, chosen: NDArray[np.intp]) -> tuple[NDArray[np.intp], Ints]:
    """The indices in the chosen ranges, and where each range begins among them."""
    counts = starts[chosen + 1] - starts[chosen]
    own = starts_of(counts)
    return np.repeat(starts[chosen] - own[:-1], counts) + np.arange(own[-1]), own


def trace_runs(runs: Ints, first: Ints, last: Ints) -> Polygons:
    """Glyph i is the ink of runs[first[i]:last[i]]. Glyphs may share runs."""
    return Polygons(*_outlines.trace(runs, first, last))


def trace_images(inks: Sequence[Ink]) -> Polygons:
    """One glyph from all the ink of each image."""
    runs = [np.empty((0, 3), np.int32), *map(ink_runs, inks)]
    starts = np.cumsum([len(part) for part in runs], dtype=np.int32)
    return trace_runs(np.concatenate(runs), starts[:-1], starts[1:])
