"""A page's lines as one left-to-right row of pieces, from which characters are put together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ocrtool.engines.classic import features
from ocrtool.engines.classic.chopper import chop
from ocrtool.engines.classic.outlines import trace_runs
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.textline import InkLine
from ocrtool.layout.words import NO_SPACE, find_marks
from ocrtool.support.arrays import Flags, Floats, Ints, starts_of

_CERTAIN_SPACE = 0.3  # in x-heights beyond the least space; narrower gaps are left to the search


@dataclass(frozen=True, eq=False)
class Pieces:
    """Arrays have one entry to a piece. A phrase is the pieces between two certain spaces."""

    blobs: Blobs  # in the pixels of each piece's own line
    lines: Ints
    baselines: Floats
    x_heights: Floats  # as layout measured them
    pitches: Floats
    lengths: Floats  # its share of its mark's outline, in feature steps of the line frame
    starts_mark: Flags  # False if a cut parts it from the piece before
    loose: Flags  # it counts with the mark before, but may be no part of it
    severed: Floats  # x-heights of ink in that cut
    spaces: Floats  # the evidence for a space before it; see `layout.words.Marks`
    phrase_starts: Ints  # (phrases + 1,)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def phrases(self) -> Ints:
        """The phrase that each piece is in."""
        counts = np.diff(self.phrase_starts)
        return np.repeat(np.arange(len(counts), dtype=np.int32), counts)


def cut_into_pieces(lines: Sequence[InkLine], *, chopper: bool = True) -> Pieces:
    """`lines` must not be empty."""
    found = find_marks(lines)
    marks = Blobs.joined([line.blobs for line in found])
    counts = [len(line.blobs) for line in found]
    owners = np.repeat(np.arange(len(lines), dtype=np.int32), counts)
    x_heights = np.array([max(line.x_height, 1) for line in lines], np.float32)[owners]
    pitches = np.array([line.pitch for line in found], np.float32)[owners]
    polygons = trace_runs(marks.runs, marks.starts[:-1], marks.starts[1:])
    lengths = features.moments(polygons)[:, features.LENGTH]
    lengths *= features.X_HEIGHT / features.STEP / x_heights

    blobs, sources, severed = chop(marks, polygons, x_heights, pitches, enabled=chopper)
    loose = np.concatenate([line.loose for line in found])[sources]
    starts_mark = (np.diff(sources, prepend=-1) > 0) & ~loose
    spaces = np.concatenate([line.spaces for line in found])[sources]
    spaces[~starts_mark] = NO_SPACE
    in_line = owners[sources]
    breaks = (spaces > _CERTAIN_SPACE) | (np.diff(in_line, prepend=-1) > 0)
    offsets = starts_of([len(line.baseline) for line in lines])
    centres = offsets[in_line] + (blobs.boxes[:, 0] + blobs.boxes[:, 2] - 1) // 2
    return Pieces(
        blobs=blobs,
        lines=in_line,
        baselines=np.concatenate([line.baseline for line in lines], dtype=np.float32)[centres],
        x_heights=x_heights[sources],
        pitches=pitches[sources],
        lengths=(lengths[sources] * blobs.areas / marks.areas[sources]).astype(np.float32),
        starts_mark=starts_mark,
        loose=loose,
        severed=severed / x_heights[sources],
        spaces=spaces,
        phrase_starts=np.append(np.flatnonzero(breaks), len(sources)).astype(np.int32),
    )
