"""Bitmap templates: ocrtool's own section in a model's extras component (see `extras`).

Version 1, little-endian: u32 samples N; then for all the samples in turn i32 unichars, u16 pairs of
height and width, and f32 baselines, x-heights, zooms, left bearings and right bearings; then all
their pixels in raster order, eight to a byte from the highest bit, with no padding anywhere.
"""

import struct
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ocrtool.errors import ModelError
from ocrtool.formats import extras
from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharset import Unicharset, parse_unicharset
from ocrtool.support.arrays import Floats, Ink, Ints

SECTION = "templates"
LONGEST_SIDE = 256  # pixels; training reduces a larger sample
MOST_ZOOM = 64.0  # either way
MOST_X_HEIGHTS = 64.0  # that a sample may reach from its baseline, or have beside it
_VERSION = 1
_BYTES_PER_SAMPLE = 28


@dataclass(frozen=True, eq=False)
class Bitmaps:
    """Pictures of glyphs, each cut tight."""

    pixels: Ink  # (P,): each picture in raster order
    shapes: Ints  # (N, 2): height and width

    def __len__(self) -> int:
        return len(self.shapes)

    @staticmethod
    def of(inks: list[Ink]) -> "Bitmaps":
        """There must be at least one picture."""
        pixels = np.concatenate(inks, axis=None, dtype=np.uint8)
        return Bitmaps(pixels, np.array([ink.shape for ink in inks], np.int32))

    def inks(self) -> list[Ink]:
        parts = np.split(self.pixels, np.cumsum(self.shapes.prod(axis=1))[:-1])
        return [part.reshape(shape) for part, shape in zip(parts, self.shapes, strict=True)]


class Specimens(NamedTuple):
    """Labelled glyphs. Averages and scaled forms are derived when a model loads."""

    bitmaps: Bitmaps
    unichars: Ints  # (N,), like the rest
    baselines: Floats  # in pixels, down from the top of the picture
    x_heights: Floats  # in pixels
    zooms: Floats  # the picture's pixels to one pixel of the image that it came from
    bearings: Floats  # (2, N): x-heights of paper to the left and right, which end the set-width


def holds_templates(model: TrainedData) -> bool:
    return SECTION in _sections(model)


def load_templates(model: TrainedData) -> tuple[Unicharset, Specimens]:
    section = _sections(model).get(SECTION)
    if section is None:
        raise ModelError(f"{model.source}: holds no templates; train with --engine template")
    unicharset = parse_unicharset(model.text("unicharset"), model.place("unicharset"))
    return unicharset, parse_templates(section, model.place(SECTION), len(unicharset))


def _sections(model: TrainedData) -> dict[str, extras.Section]:
    data = model.components.get(extras.COMPONENT, b"")
    return extras.parse_sections(data, model.place(extras.COMPONENT))


def parse_templates(section: extras.Section, source: str, unichar_count: int) -> Specimens:
    cursor = section.open(source, _VERSION)
    count = cursor.count(_BYTES_PER_SAMPLE, "I")
    unichars = cursor.array(np.int32, count).copy()
    if not count or not ((unichars > 0) & (unichars < unichar_count)).all():
        raise cursor.damaged("its templates were made for another unicharset")
    shapes = cursor.array(np.uint16, 2 * count).astype(np.int32).reshape(count, 2)
    measures = cursor.array(np.float32, 5 * count).reshape(5, count).copy()
    (baselines, x_heights, zooms), bearings = measures[:3], measures[3:]
    sound = (
        np.isfinite(measures).all()
        and ((shapes > 0) & (shapes <= LONGEST_SIDE)).all()
        and ((zooms >= 1 / MOST_ZOOM) & (zooms <= MOST_ZOOM)).all()
        and (np.maximum(shapes.max(axis=1), np.abs(baselines)) / MOST_X_HEIGHTS <= x_heights).all()
        and (x_heights <= LONGEST_SIDE * MOST_X_HEIGHTS).all()
        and (np.abs(bearings) <= MOST_X_HEIGHTS).all()
    )
    if not sound:
        raise cursor.damaged("the size of a template is out of range")
    size = int(shapes.prod(axis=1).sum())
    pixels = np.unpackbits(cursor.array(np.uint8, -(-size // 8)), count=size)
    return Specimens(Bitmaps(pixels, shapes), unichars, baselines, x_heights, zooms, bearings)


def format_templates(specimens: Specimens) -> extras.Section:
    s = specimens
    arrays = (
        s.unichars.astype("<i4"),
        s.bitmaps.shapes.astype("<u2"),
        np.array([s.baselines, s.x_heights, s.zooms, *s.bearings], "<f4"),
        np.packbits(s.bitmaps.pixels),
    )
    header = struct.pack("<I", len(s.unichars))
    return extras.Section(_VERSION, header + b"".join(array.tobytes() for array in arrays))
