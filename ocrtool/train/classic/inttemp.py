"""Turning protos into the integers and pruner tables of `inttemp`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ocrtool.errors import LimitError
from ocrtool.formats.inttemp import (
    BUCKETS,
    CLASSES_PER_PRUNER,
    MAX_CLASSES,
    PROTOS_PER_SET,
    PRUNER_CELLS,
    PRUNER_SIDE,
    Font,
    Templates,
)
from ocrtool.support.arrays import Flags, Floats, Ints, starts_of
from ocrtool.train.classic.prototypes import STEP

Reals = NDArray[np.floating[Any]]

_END_PAD = STEP / 2
# Of the class pruner's levels 1 to 3: how far a feature may lie beside a proto, and how far it
# may be turned. The proto pruner uses the first.
_LEVELS = ((2.5 * STEP, 45 / 360), (1.2 * STEP, 20 / 360), (0.6 * STEP, 10 / 360))


@dataclass(frozen=True, eq=False)
class ProtoClass:
    """One class before it is rounded. The default is an empty class."""

    protos: Floats = field(default_factory=lambda: np.empty((0, 4), np.float32))  # x, y, length, t
    uses: Flags = field(default_factory=lambda: np.empty((0, 0), bool))  # (configs, protos)
    shapes: Sequence[int] = ()  # one to a config


def pack_templates(classes: Sequence[ProtoClass], fonts: Sequence[Font]) -> Templates:
    check_class_count(len(classes))
    proto_counts = np.array([len(c.protos) for c in classes], np.int32)
    set_starts = starts_of(-(-proto_counts // PROTOS_PER_SET))
    slots = np.concatenate(
        [PROTOS_PER_SET * s + np.arange(n) for s, n in zip(set_starts, proto_counts, strict=False)]
    )

    def in_slots(values: NDArray[Any], dtype: type) -> NDArray[Any]:
        table = np.zeros((set_starts[-1] * PROTOS_PER_SET, *values.shape[1:]), dtype)
        table[slots] = values
        return table.reshape(-1, PROTOS_PER_SET, *values.shape[1:])

    protos = np.concatenate([c.protos for c in classes]).astype(np.float64)
    x, y, length, turns = protos.T
    cos, sin = _axes(turns)
    config_bits = [(1 << np.arange(len(c.uses), dtype=np.uint64)) @ c.uses for c in classes]
    buckets = in_slots(_buckets(protos), bool).transpose(0, 2, 3, 1)
    pruners = np.ascontiguousarray(np.packbits(buckets, axis=-1, bitorder="little"))
    return Templates(
        class_pruners=pack_levels([_levels(c.protos) for c in classes]),
        proto_counts=proto_counts,
        set_starts=set_starts,
        proto_pruners=pruners.view("<u8")[..., 0].astype(np.uint64),
        a=in_slots(np.clip(np.floor(128 * sin), -128, 127), np.int8),
        b=in_slots(np.clip(np.floor(256 * cos), 0, 255), np.uint8),
        c=in_slots(np.clip(np.floor(128 * (y * cos - x * sin)), -128, 127), np.int8),
        angles=in_slots(np.floor(256 * turns) % 256, np.uint8),
        lengths=in_slots(_steps(length), np.uint8),
        configs=in_slots(np.concatenate(config_bits), np.uint64),
        config_starts=starts_of([len(c.uses) for c in classes]),
        config_lengths=np.concatenate([c.uses @ _steps(c.protos[:, 2]) for c in classes]),
        config_shapes=np.array([shape for c in classes for shape in c.shapes], np.int32),
        fonts=tuple(fonts),
    )


def check_class_count(count: int) -> None:
    if count > MAX_CLASSES:
        raise LimitError(
            f"the samples need {count:,} classes and a model holds {MAX_CLASSES:,}; "
            "use fewer fonts, or a lower --max-configs"
        )


def _steps(lengths: Reals) -> Ints:
    return np.clip(np.floor(lengths.astype(np.float64) / STEP + 0.5), 1, 255).astype(np.int32)


def _axes(turns: Reals) -> tuple[Reals, Reals]:
    """The cosine and sine of each direction, or of its opposite if that points rightwards."""
    cos, sin = np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)
    return np.abs(cos), np.where(cos < 0, -sin, sin)


def _buckets(protos: Reals) -> Flags:
    """(P, 3, 64): the buckets of x, y and direction in which a feature can match each proto."""
    x, y, length, turns = protos.T
    cos, sin = np.abs(_axes(turns))
    along, (beside, angle) = length / 2 + _END_PAD, _LEVELS[0]
    axes = []
    for centres, a, b in ((x, cos, sin), (y, sin, cos)):
        reach = np.maximum(along * a, beside * b)
        low, high = (
            np.clip(np.floor(BUCKETS * (centres + 0.5 + r)), 0, BUCKETS - 1)[:, None]
            for r in (-reach, reach)
        )
        axes.append((low <= np.arange(BUCKETS)) & (np.arange(BUCKETS) <= high))
    return np.stack([*axes, _directions(turns, angle, BUCKETS)], axis=1)


def _directions(turns: Reals, pad: float, count: int) -> Flags:
    """(P, count): the parts of the circle within `pad` of each direction."""
    low, high = (np.floor(count * (turns + p)).astype(np.int16)[:, None] for p in (-pad, pad))
    return np.asarray((np.arange(count, dtype=np.int16) - low) % count <= high - low)


def _levels(protos: Floats) -> NDArray[np.uint8]:
    """One class's level in each cell of the class pruner.

    A proto's padded rectangle touches a cell unless one of their four axes separates them.
    """
    levels = np.zeros(PRUNER_CELLS, np.uint8)
    x, y, length, turns = protos.T[..., None]
    # The border cells stand for everything outside the grid, so they reach further out.
    edges = np.linspace(-0.5, 0.5, PRUNER_SIDE + 1, dtype=np.float32)
    edges[[0, -1]] = -0.75, 0.75
    cells, halves = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
    cos, sin = _axes(turns)
    dx, dy, along, rise = cells - x, cells - y, length / 2 + _END_PAD, np.abs(sin)

    def outer(of_x: Reals, of_y: Reals) -> Reals:
        return of_x[:, :, None] + of_y[:, None, :]

    past_end = np.abs(outer(dx * cos, dy * sin)) - outer(halves * cos + along, halves * rise)
    aside = np.abs(outer(-dx * sin, dy * cos)) - outer(halves * rise, halves * cos)
    aside[past_end > 0] = np.inf
    for level, (beside, angle) in enumerate(_LEVELS, 1):
        in_x = np.abs(dx) <= halves + along * cos + beside * rise
        in_y = np.abs(dy) <= halves + along * rise + beside * cos
        touched = (aside <= beside) & in_x[:, :, None] & in_y[:, None, :]
        places = touched.reshape(len(protos), PRUNER_SIDE**2).astype(np.float32)
        directions = _directions(turns[:, 0], angle, PRUNER_SIDE).astype(np.float32)
        levels[(places.T @ directions).ravel() > 0] = level
    return levels


def pack_levels(levels: Sequence[NDArray[np.uint8]]) -> NDArray[np.uint64]:
    """Each class's levels -> class pruners."""
    pruners = np.zeros((-(-len(levels) // CLASSES_PER_PRUNER), PRUNER_CELLS), np.uint64)
    for index, cells in enumerate(levels):
        pruner, place = divmod(index, CLASSES_PER_PRUNER)
        pruners[pruner] |= cells.astype(np.uint64) << np.uint64(2 * place)
    return pruners


def unpack_levels(templates: Templates) -> list[NDArray[np.uint8]]:
    """The inverse of `pack_levels`."""
    places = (divmod(index, CLASSES_PER_PRUNER) for index in range(len(templates)))
    return [
        (templates.class_pruners[pruner] >> np.uint64(2 * place)).astype(np.uint8) & 3
        for pruner, place in places
    ]
