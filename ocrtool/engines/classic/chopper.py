"""Finds where touching characters might be cut apart (Smith 2007, §3.3 and §4.1).

A cut starts at a concave vertex of the outline, a thin neck, or the edge of a fixed-pitch cell, and
severs as little ink as it can on its way to the top and the bottom. One cut thus parts letters
that touch in several places. All cuts are made at once and none is final: the associator tries
them.
"""

import numpy as np

from ocrtool.engines.classic import _chopper
from ocrtool.engines.classic.outlines import Polygons
from ocrtool.layout.blobs import Blobs
from ocrtool.support.arrays import Flags, Floats, Ints, starts_of

LONGEST_SPAN = 10  # pieces that are tried as one character

# In x-heights.
WIDEST_SPAN = 2.6
_NARROWEST_BLOB = 0.55
_WIDTH_PER_CUT = 0.2
_LEAST_AREA = 0.05  # a serif has less ink than this
_THICKEST_CUT = 0.6
_THICKEST_CELL_CUT = 2.0
_TALLEST_BLOB = 5.0
_NECKED = 0.85  # the least width of two letters
_THICKEST_NECK, _NECK_REACH = 0.36, 0.15
_LEAST_TURN = 0.6  # radians; the inside of a bowl turns less at each vertex


def concave_vertices(polygons: Polygons) -> tuple[Ints, Ints]:
    """The (V, 2) points where an outline turns into the ink, and the glyph that each is of."""
    starts, points = polygons.outline_starts, polygons.points
    following = np.arange(1, len(points) + 1)
    following[starts[1:] - 1] = starts[:-1]
    leaving = (points[following] - points).astype(np.float32)
    arriving = np.empty_like(leaving)
    arriving[following] = leaving
    cross = arriving[:, 0] * leaving[:, 1] - arriving[:, 1] * leaving[:, 0]
    dot = arriving[:, 0] * leaving[:, 0] + arriving[:, 1] * leaving[:, 1]
    concave = np.arctan2(cross, dot) < -_LEAST_TURN
    owners = np.repeat(np.arange(len(polygons)), np.diff(starts[polygons.glyph_starts]))
    return points[concave], owners[concave].astype(np.int32)


def chop(
    blobs: Blobs, polygons: Polygons, x_heights: Floats, pitches: Floats, *, enabled: bool = True
) -> tuple[Blobs, Ints, Floats]:
    """The pieces, the blob that each came from, and the pixels of ink severed before each."""
    cells = np.rint(blobs.widths / np.where(pitches > 0, pitches, np.inf)).astype(np.int32)
    points, owners = concave_vertices(polygons)
    free = pitches[owners] == 0
    seeds = [(points[free], owners[free]), _cell_edges(blobs, cells), _overhangs(blobs, polygons)]
    seeds.append(_necks(blobs, x_heights, (pitches == 0) & (blobs.widths > _NECKED * x_heights)))
    points, owners = (np.concatenate(part, dtype=np.int32) for part in zip(*seeds, strict=True))
    cuttable = (blobs.widths >= _NARROWEST_BLOB * x_heights) & enabled
    cuttable &= blobs.heights <= _TALLEST_BLOB * x_heights
    most_cuts = np.where(pitches > 0, cells - 1, blobs.widths / (_WIDTH_PER_CUT * x_heights))
    # What may be one letter must fit into one span.
    narrow = blobs.widths <= WIDEST_SPAN * x_heights
    most_cuts[narrow] = np.minimum(most_cuts[narrow], LONGEST_SPAN - 1)
    runs, starts, boxes, areas, sources, severed = _chopper.chop(
        blobs.runs,
        blobs.starts,
        blobs.boxes,
        blobs.areas,
        points[np.argsort(owners, kind="stable")],
        starts_of(np.bincount(owners, minlength=len(blobs))),
        np.where(cuttable, most_cuts.clip(0), 0).astype(np.int32),
        np.maximum(_LEAST_AREA * x_heights**2, 1).astype(np.int32),
        np.where(pitches > 0, _THICKEST_CELL_CUT, _THICKEST_CUT).astype(np.float32) * x_heights,
    )
    return Blobs(runs, starts, boxes, areas), sources, severed


def _cell_edges(blobs: Blobs, cells: Ints) -> tuple[Ints, Ints]:
    cuts = np.maximum(cells - 1, 0)
    owners = np.repeat(np.arange(len(blobs), dtype=np.int32), cuts)
    edges = np.arange(len(owners)) - starts_of(cuts)[owners] + 1
    left, top, right, bottom = blobs.boxes[owners].T
    x = left + np.rint((right - left) * edges / cells[owners])
    return np.stack([x, (top + bottom) // 2], axis=1).astype(np.int32), owners


def _necks(blobs: Blobs, x_heights: Floats, wanted: Flags) -> tuple[Ints, Ints]:
    """Columns with less ink than their neighbours. Serifs that run together leave no corner."""
    offsets = starts_of(blobs.widths + 1)  # all blobs' columns in a row, with a gap after each
    y, left, right = blobs.runs.T
    shifts = np.repeat(offsets[:-1] - blobs.boxes[:, 0], np.diff(blobs.starts))

    def by_column(values: Ints | None) -> Floats:
        begun, ended = (np.bincount(x + shifts, values, offsets[-1]) for x in (left, right))
        return np.asarray(np.cumsum(begun - ended), np.float32)

    ink, owners = by_column(None), np.repeat(np.arange(len(blobs)), blobs.widths + 1)
    thin = (ink > 0) & (ink < _THICKEST_NECK * x_heights[owners]) & wanted[owners]
    columns = np.flatnonzero(thin & (ink < np.roll(ink, 1)) & (ink <= np.roll(ink, -1)))
    reach = np.ceil(_NECK_REACH * x_heights[owners[columns]]).astype(np.intp)
    sides = (ink.take(columns + way * reach, mode="clip") for way in (-1, 1))
    inside = np.minimum(columns - offsets[owners[columns]], offsets[owners[columns] + 1] - columns)
    columns = columns[(np.minimum(*sides) > ink[columns]) & (inside > reach + 1)]
    x = columns - offsets[owners[columns]] + blobs.boxes[owners[columns], 0]
    points = np.stack([x, by_column(y)[columns] // ink[columns]], axis=1)
    return points.astype(np.int32), owners[columns].astype(np.int32)


def _overhangs(blobs: Blobs, polygons: Polygons) -> tuple[Ints, Ints]:
    """A vertex of each outline of blobs that have several: a stop under `f` is freed there."""
    counts = np.diff(polygons.glyph_starts)
    owners = np.repeat(np.arange(len(blobs), dtype=np.int32), counts)
    several = counts[owners] > 1
    return polygons.points[polygons.outline_starts[:-1][several]], owners[several]
