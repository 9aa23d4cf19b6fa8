"""The ways in which a line's ink might divide into glyphs: pieces, and runs of adjacent pieces."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from ocrtool.layout.textline import InkLine
from ocrtool.support.arrays import Flags, Floats, Ink, Ints, starts_of
from ocrtool.train.align.baselines import Indices

MAX_RUN = 10  # pieces in one glyph

# Lengths are in x-heights.
_WIDEST_GLYPH = 3.6
_NARROWEST_CUT_BLOB = 0.75
_NARROWEST_PIECE = 0.2
_THICKEST_JOIN = 0.5
_SLANTS = (0, 0.14, 0.21, 0.28, 0.36)
_UPRIGHT_BIAS = 1.02
_GRID = (8, 6)  # rows and columns of a run's picture


@dataclass(frozen=True, eq=False)
class Piece:
    ink: Ink
    left: int
    top: int
    blob: int  # the pieces of one connected blob share this number
    shifts: Ints  # how far each row of the line was moved to the right, to set italics upright

    def pixels(self) -> tuple[Indices, Indices]:
        """The rows and columns of its ink in the line as it was given."""
        rows, columns = np.nonzero(self.ink)
        return rows + self.top, columns + self.left - self.shifts[rows + self.top]

    @property
    def middle(self) -> float:
        return self.left + len(self.ink[0]) / 2


@dataclass(frozen=True, eq=False)
class Runs:
    """Each plausible run of the line's pieces, which stand from left to right."""

    pieces: list[Piece]
    areas: Floats  # by piece, in square x-heights
    gaps: Floats  # before each piece and after the last; negative where ink overlaps
    cut: Flags  # likewise: whether a blob continues across this place
    first: Ints  # by run, like all below
    end: Ints  # one past its last piece
    edges: Ints  # (R, 4): left, top, right, bottom
    shapes: Floats  # (R, 3): its bottom and top above the baseline, and its width
    pictures: Floats  # (R, 48): the share of ink in each cell of its box
    widest_gaps: Floats  # within it


def find_runs(line: InkLine) -> Runs | None:
    pieces = sorted(_pieces(line), key=lambda piece: piece.middle)
    if not pieces:
        return None
    boxes = np.array([(p.left, p.top, *np.add(p.ink.shape[::-1], (p.left, p.top))) for p in pieces])
    first, end, edges = _spans(boxes, _WIDEST_GLYPH * line.x_height)
    reached = np.maximum.accumulate(boxes[:, 2])[:-1]
    ahead = np.minimum.accumulate(boxes[::-1, 0])[::-1][1:]
    gaps = np.r_[np.inf, (ahead - reached) / line.x_height, np.inf].astype(np.float32)
    widest = np.zeros(len(first), np.float32)
    for step in range(1, MAX_RUN):
        inner = first + step < end
        widest[inner] = np.maximum(widest[inner], gaps[first[inner] + step])
    baseline = line.baseline.take((edges[:, 0] + edges[:, 2]) // 2, mode="clip")
    shapes = np.stack(
        [baseline - edges[:, 3], baseline - edges[:, 1], edges[:, 2] - edges[:, 0]], 1
    )
    return Runs(
        pieces,
        np.array([np.count_nonzero(p.ink) / line.x_height**2 for p in pieces], np.float32),
        gaps,
        _cut_places([piece.blob for piece in pieces]),
        first,
        end,
        edges,
        (shapes / line.x_height).astype(np.float32),
        _pictures(pieces, boxes, first, end, edges),
        widest,
    )


def _pieces(line: InkLine) -> Iterator[Piece]:
    count, labels = cv2.connectedComponents(line.ink)
    rows, columns = np.nonzero(line.ink)
    if not len(rows):
        return
    shifts = _upright_shifts(rows, columns, line)
    blobs = np.asarray(labels)[rows, columns]
    order = np.argsort(blobs, kind="stable")
    rows, columns = rows[order], (columns + shifts[rows])[order]
    for blob, (low, high) in enumerate(pairwise(np.cumsum(np.bincount(blobs, None, count)))):
        ys, xs = rows[low:high], columns[low:high]
        left, top = int(xs.min()), int(ys[0])
        own = np.zeros((ys[-1] - top + 1, xs.max() - left + 1), np.uint8)
        own[ys - top, xs - left] = 1
        for start, end in pairwise([0, *_cuts(own, line.x_height), own.shape[1]]):
            _, y, _, height = cv2.boundingRect(own[:, start:end])
            if height:
                yield Piece(own[y : y + height, start:end], left + start, top + y, blob, shifts)


def _upright_shifts(rows: Indices, columns: Indices, line: InkLine) -> Ints:
    """The shear, about the middle of the small letters, that piles the ink into fewest columns."""
    below = np.arange(len(line.ink)) - (line.baseline.mean() - line.x_height / 2)
    shears: list[Ints] = [np.rint(slant * below).astype(np.int32) for slant in _SLANTS]
    piles = [np.square(np.bincount(columns + s[rows] - s[0])).sum() for s in shears]
    piles[0] *= _UPRIGHT_BIAS
    return shears[int(np.argmax(piles))]


def _cuts(blob: Ink, x_height: float) -> list[int]:
    """The columns where touching glyphs might part: the thinnest places between thicker ones."""
    if blob.shape[1] < _NARROWEST_CUT_BLOB * x_height:
        return []
    thickness = np.convolve(blob.sum(axis=0), (0.25, 0.5, 0.25), "same")
    flanks = np.minimum(
        np.maximum.accumulate(thickness), np.maximum.accumulate(thickness[::-1])[::-1]
    )
    padded = np.r_[0, thickness, 0]
    dips = (thickness <= padded[:-2]) & (thickness <= padded[2:]) & (thickness < 0.8 * flanks)
    columns = np.flatnonzero(dips & (thickness < _THICKEST_JOIN * x_height))
    room = max(_NARROWEST_PIECE * x_height, 1)
    cuts = [0, blob.shape[1]]
    for column in columns[np.argsort(thickness[columns], kind="stable")].tolist():
        level = np.flatnonzero(thickness != thickness[column])
        place = np.searchsorted(level, column)
        middle = int(level[place - 1] + level[place] + 1) // 2  # of a flat dip
        if all(abs(middle - cut) >= room for cut in cuts):
            cuts.append(middle)
    return sorted(cuts[2:])


def _spans(boxes: Ints, widest: float) -> tuple[Ints, Ints, Ints]:
    """The first piece, the end and the box of each run that is narrow enough to be a glyph."""
    firsts, ends, edges = [], [], []
    around = boxes
    for length in range(1, min(MAX_RUN, len(boxes)) + 1):
        if length > 1:
            added, around = boxes[length - 1 :], around[:-1]
            around = np.hstack([np.minimum(around, added)[:, :2], np.maximum(around, added)[:, 2:]])
        kept = np.flatnonzero((around[:, 2] - around[:, 0] <= widest) | (length == 1))
        firsts.append(kept)
        ends.append(kept + length)
        edges.append(around[kept])
    return np.concatenate(firsts), np.concatenate(ends), np.concatenate(edges)


def _cut_places(blobs: list[int]) -> Flags:
    last = {blob: index for index, blob in enumerate(blobs)}
    reach = np.maximum.accumulate([last[blob] for blob in blobs])
    return np.concatenate([[False], reach > np.arange(len(blobs))])


def _pictures(pieces: list[Piece], boxes: Ints, first: Ints, end: Ints, edges: Ints) -> Floats:
    """Ink adds up, so all runs are measured from one summed-area table of the pieces."""
    sizes = boxes[:, 2:] - boxes[:, :2]
    offsets = starts_of(sizes[:, 0])
    strip = np.zeros((sizes[:, 1].max(), offsets[-1]), np.uint8)
    for piece, (start, stop) in zip(pieces, pairwise(offsets.tolist()), strict=True):
        strip[: len(piece.ink), start:stop] = piece.ink
    table = np.asarray(cv2.integral(strip))
    ys, xs = (
        np.rint(np.linspace(edges[:, axis], edges[:, axis + 2], cells + 1, axis=1)).astype(np.int32)
        for axis, cells in zip((1, 0), _GRID, strict=True)
    )
    sums = np.zeros((len(first), _GRID[0] + 1, _GRID[1] + 1), np.int32)
    for step in range(int((end - first).max())):
        runs = np.flatnonzero(first + step < end)
        at = first[runs] + step
        rows = np.clip(ys[runs] - boxes[at, 1:2], 0, sizes[at, 1:2])
        columns = np.clip(xs[runs] - boxes[at, 0:1], 0, sizes[at, 0:1]) + offsets[at, None]
        sums[runs] += table.take(rows[:, :, None] * table.shape[1] + columns[:, None, :])
    inked = np.diff(np.diff(sums, axis=1), axis=2)
    cells = np.diff(ys)[:, :, None] * np.diff(xs)[:, None, :]
    # A glyph narrower than the grid has cells without area; they count as ink, like a thin bar.
    return np.where(cells, inked / np.maximum(cells, 1), 1).reshape(len(first), -1).astype("f")
