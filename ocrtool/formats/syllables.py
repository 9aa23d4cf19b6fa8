"""What the classic engine knows of a script of syllables: two sections (see `extras`).

Both are little-endian, and travel in `fixed-length-dawgs`.

`syllable-shapes`, version 1: u8 setting; the payload of a `discriminant` section, over edge
histograms; then an f32 scale for each of its clusters.

`syllable-ngrams`, version 1: u32 count N; N u64 keys, ascending; N f32 costs; N f32 back-offs.
"""

import struct
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from ocrtool.errors import ModelError
from ocrtool.formats import extras
from ocrtool.formats.discriminant import Gaussians, format_gaussians, read_gaussians
from ocrtool.formats.traineddata import TrainedData
from ocrtool.support.arrays import Floats

SHAPES, NGRAMS = "syllable-shapes", "syllable-ngrams"
DIRECTIONS, COLUMNS, MEASURES = 8, 8, 4
KEY_BITS = 16
_VERSION = 1
_DEAREST = 1e3


class Setting(IntEnum):
    """How a script's syllables stand in a line."""

    SQUARE = 0  # each in a cell of its own, as Han, kana and Hangul do
    HANGING = 1  # from a headline that joins them, as Devanagari does

    @property
    def rows(self) -> int:
        """Of an edge histogram. Signs over and under a hanging syllable need rows of their own."""
        return COLUMNS if self == Setting.SQUARE else 12

    @property
    def inputs(self) -> int:
        return self.rows * COLUMNS * DIRECTIONS + MEASURES


@dataclass(frozen=True, eq=False)
class Shapes:
    setting: Setting
    gaussians: Gaussians
    scales: Floats  # (C,): of each cluster's squared distance; less for one that varies much


@dataclass(frozen=True, eq=False)
class Ngrams:
    """Runs of one to three symbols. A key has 16 bits for each, the last lowest: its id plus 1.

    The space, id 0, stands for the bounds of a word.
    """

    keys: NDArray[np.uint64]
    costs: Floats  # nats, of the last symbol after the others
    backoffs: Floats  # nats, of a symbol after this run that is not listed with it


def holds_syllables(model: TrainedData) -> bool:
    return SHAPES in _sections(model)


def load_syllables(model: TrainedData, unichar_count: int) -> tuple[Shapes, Ngrams]:
    sections = _sections(model)
    for name in (SHAPES, NGRAMS):
        if name not in sections:
            raise ModelError(f"{model.source}: damaged: its {name!r} section is missing")
    return (
        parse_shapes(sections[SHAPES], model.place(SHAPES), unichar_count),
        parse_ngrams(sections[NGRAMS], model.place(NGRAMS)),
    )


def _sections(model: TrainedData) -> dict[str, extras.Section]:
    data = model.components.get(extras.COMPONENT, b"")
    return extras.parse_sections(data, model.place(extras.COMPONENT))


def parse_shapes(section: extras.Section, source: str, unichar_count: int) -> Shapes:
    cursor = section.open(source, _VERSION)
    if (code := cursor.integer("B")) >= len(Setting):
        raise cursor.damaged(f"its syllables have the unknown setting {code}")
    gaussians = read_gaussians(cursor, Setting(code).inputs, unichar_count)
    scales = cursor.array(np.float32, len(gaussians.unichars)).copy()
    if not ((scales > 0) & (scales < _DEAREST)).all():
        raise cursor.damaged("a scale of its syllables is out of range")
    return Shapes(Setting(code), gaussians, scales)


def format_shapes(shapes: Shapes) -> extras.Section:
    scales = shapes.scales.astype("<f4").tobytes()
    return extras.Section(
        _VERSION, bytes([shapes.setting]) + format_gaussians(shapes.gaussians) + scales
    )


def parse_ngrams(section: extras.Section, source: str) -> Ngrams:
    cursor = section.open(source, _VERSION)
    count = cursor.count(16, "I")
    keys = cursor.array(np.uint64, count).copy()
    costs, backoffs = values = cursor.array(np.float32, 2 * count).reshape(2, count).copy()
    if not (count and (keys[1:] > keys[:-1]).all() and (np.abs(values) < _DEAREST).all()):
        raise cursor.damaged("its n-grams are out of order or out of range")
    return Ngrams(keys, costs, backoffs)


def format_ngrams(ngrams: Ngrams) -> extras.Section:
    arrays = ngrams.keys.astype("<u8"), ngrams.costs.astype("<f4"), ngrams.backoffs.astype("<f4")
    header = struct.pack("<I", len(ngrams.keys))
    return extras.Section(_VERSION, header + b"".join(array.tobytes() for array in arrays))
