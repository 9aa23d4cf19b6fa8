"""The discriminant: ocrtool's own section at the end of `inttemp` (see `extras`).

Version 1, little-endian: u32 inputs I, dimensions D, clusters C and axes A; f32 share; then the
arrays of `Gaussians` in order. The axes are stored as (C, A) f32 scales and (C, D, A) i8 values.
"""

import struct
from dataclasses import dataclass

import numpy as np

from ocrtool.formats.binary import Cursor
from ocrtool.formats.extras import Section
from ocrtool.support.arrays import Floats, Ints

SECTION = "discriminant"
INPUTS = 513  # a direction histogram, and the ratio of width to height
AXES = 16
_VERSION = 1
_LARGEST = 1e6  # keeps every sum of squares finite


@dataclass(frozen=True, eq=False)
class Gaussians:
    """Clusters of glyphs in a projected space. A unichar may have several.

    With r = (input - centre) @ projection - mean, a cluster's quadratic distance is
    |r|² - |r @ axes|² + offset.
    """

    share: float  # of the discriminant in the fused distance, 0 to 1
    centre: Floats  # (I,)
    projection: Floats  # (I, D)
    unichars: Ints  # (C,)
    means: Floats  # (C, D)
    offsets: Floats  # (C,)
    axes: Floats  # (C, D, A)


def parse_discriminant(section: Section, source: str, unichar_count: int) -> Gaussians:
    return read_gaussians(section.open(source, _VERSION), INPUTS, unichar_count)


def read_gaussians(cursor: Cursor, expected_inputs: int, unichar_count: int) -> Gaussians:
    inputs, dimensions, clusters, axes, share = cursor.fields("4If")
    is_empty = not (dimensions and clusters)
    if (inputs, axes) != (expected_inputs, AXES) or is_empty or not 0 <= share <= 1:
        raise cursor.damaged("the header of its discriminant is out of range")

    def floats(rows: int, columns: int) -> Floats:
        values = cursor.array(np.float32, rows * columns).reshape(rows, columns).copy()
        if not (np.abs(values) < _LARGEST).all():
            raise cursor.damaged("a number of its discriminant is out of range")
        return values

    centre, projection = floats(1, inputs)[0], floats(inputs, dimensions)
    unichars = cursor.array(np.int32, clusters).copy()
    if not ((unichars > 0) & (unichars < unichar_count)).all():
        raise cursor.damaged("its discriminant was made for another unicharset")
    means, offsets = floats(clusters, dimensions), floats(1, clusters)[0]
    scales = floats(clusters, axes)
    steps = cursor.array(np.int8, clusters * dimensions * axes).reshape(clusters, dimensions, axes)
    return Gaussians(share, centre, projection, unichars, means, offsets, steps * scales[:, None])


def format_discriminant(gaussians: Gaussians) -> Section:
    return Section(_VERSION, format_gaussians(gaussians))


def format_gaussians(gaussians: Gaussians) -> bytes:
    g = gaussians
    scales = np.abs(g.axes).max(axis=1) / 127
    steps = np.rint(g.axes / np.maximum(scales, 1e-20)[:, None])
    arrays = (
        *(values.astype("<f4") for values in (g.centre, g.projection)),
        g.unichars.astype("<i4"),
        *(values.astype("<f4") for values in (g.means, g.offsets, scales)),
        steps.astype(np.int8),
    )
    header = struct.pack("<4If", *g.projection.shape, len(g.unichars), AXES, g.share)
    return header + b"".join(array.tobytes() for array in arrays)
