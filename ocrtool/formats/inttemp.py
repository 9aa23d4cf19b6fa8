"""The shape classifier's templates: class pruners, then each class's protos and configs."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ocrtool.errors import ModelError
from ocrtool.formats.binary import Buffer, Cursor
from ocrtool.support.arrays import Bytes, Ints, starts_of

PRUNER_SIDE = 24  # cells along each of x, y and direction
PRUNER_CELLS = PRUNER_SIDE**3
CLASSES_PER_PRUNER = 32
BUCKETS = 64  # along each axis of a proto pruner
PROTOS_PER_SET = 64
MAX_PROTOS = 512  # in a class
MAX_CONFIGS = 32  # that Tesseract scores; a file can hold twice as many
MAX_CLASSES = 32767

_VERSION = 5
_STORED_CONFIGS = 64
_NO_SPACING = bytes(4)


@dataclass(frozen=True, slots=True)
class Font:
    name: str
    flags: int = 0  # from bit 0: italic, bold, fixed pitch, serif, fraktur
    spacing: bytes = _NO_SPACING  # its entry in the spacing table, as stored


@dataclass(frozen=True, eq=False)
class Templates:
    """Flat, contiguous arrays over all C classes, S proto sets and K configs.

    Class c owns the sets `set_starts[c]:set_starts[c + 1]`, whose first `proto_counts[c]` slots
    are in use, and the configs `config_starts[c]:config_starts[c + 1]`. No proto belongs to a
    config that its class lacks, and no proto pruner names an unused slot.
    """

    class_pruners: NDArray[np.uint64]  # (ceil(C / 32), 24 * 24 * 24); two bits a class
    proto_counts: Ints  # (C,)
    set_starts: Ints  # (C + 1,)
    proto_pruners: NDArray[np.uint64]  # (S, 3, 64): X, Y, direction; bit j stands for slot j
    a: NDArray[np.int8]  # (S, 64), like the five below
    b: Bytes
    c: NDArray[np.int8]
    angles: Bytes
    lengths: Bytes
    configs: NDArray[np.uint64]  # bit i: the proto belongs to its class's config i
    config_starts: Ints  # (C + 1,)
    config_lengths: Ints  # (K,)
    # (K,): each config's entry in its class's font set: a shape id if the model has a shapetable,
    # otherwise a font id; -1 where the file has none.
    config_shapes: Ints
    fonts: tuple[Font, ...] = ()
    trailer: Buffer = b""  # what follows the tables; see `ocrtool.formats.extras`

    def __len__(self) -> int:
        return len(self.proto_counts)

    @property
    def config_classes(self) -> Ints:
        """(K,): the class that each config belongs to."""
        return np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self.config_starts))


def _set_layout(order: str, version: int) -> np.dtype[np.void]:
    bits = order + ("u4" if version == 2 else "u8")
    proto = [("a", "i1"), ("b", "u1"), ("c", "i1"), ("angles", "u1"), ("configs", bits)]
    return np.dtype([("pruner", order + "u8", (3, BUCKETS)), ("protos", proto, PROTOS_PER_SET)])


def parse_inttemp(data: Buffer, source: str, *, big_endian: bool = False) -> Templates:
    """Read versions 2 to 5."""
    cursor = Cursor(data, source, big_endian=big_endian)
    version, pruner_count, class_count = _header(cursor)
    pruners = _bit_fields(cursor.array(np.uint32, 2 * pruner_count * PRUNER_CELLS))
    order = ">" if big_endian else "<"
    layout = _set_layout(order, version)
    counts, config_lengths, lengths, sets = _classes(cursor, class_count, version, layout.itemsize)
    proto_counts, set_counts, config_counts, font_set_ids = counts
    fonts = _fonts(cursor, version) if version >= 4 else ()
    font_sets = _font_sets(cursor) if version >= 4 else [()]
    if not ((font_set_ids >= 0) & (font_set_ids < len(font_sets)))[config_counts > 0].all():
        raise cursor.damaged("a class names a font set that does not exist")
    config_shapes: list[int] = []
    for index, count in zip(font_set_ids.tolist(), config_counts.tolist(), strict=True):
        if count:
            config_shapes += (*font_sets[index], *[-1] * count)[:count]

    stored = np.frombuffer(sets, layout)
    protos, set_starts = stored["protos"], starts_of(set_counts)
    owners = np.repeat(np.arange(class_count), set_counts)
    slots = proto_counts[owners] - PROTOS_PER_SET * (np.arange(len(owners)) - set_starts[owners])
    return Templates(
        class_pruners=pruners.reshape(pruner_count, PRUNER_CELLS),
        proto_counts=proto_counts,
        set_starts=set_starts,
        proto_pruners=_halves_in_order(stored["pruner"]) & _low_bits(slots)[:, None, None],
        a=protos["a"].copy(),
        b=protos["b"].copy(),
        c=protos["c"].copy(),
        angles=protos["angles"].copy(),
        lengths=np.frombuffer(lengths, np.uint8).reshape(-1, PROTOS_PER_SET),
        configs=_halves_in_order(protos["configs"]) & _low_bits(config_counts[owners])[:, None],
        config_starts=starts_of(config_counts),
        config_lengths=np.frombuffer(config_lengths, order + "u2").astype(np.int32),
        config_shapes=np.array(config_shapes, np.int32),
        fonts=fonts,
        trailer=cursor.take(cursor.remaining),
    )


def _header(cursor: Cursor) -> tuple[int, int, int]:
    _, negated_version, pruner_count, class_count = cursor.fields("4i")
    if negated_version >= -1:
        raise ModelError(f"{cursor.source}: not templates of Tesseract 3 or later; train it again")
    if -negated_version > _VERSION:
        raise cursor.damaged(f"its templates have the unknown version {-negated_version}")
    needed = -(-class_count // CLASSES_PER_PRUNER)
    if not 0 < class_count <= MAX_CLASSES or pruner_count != needed:
        raise cursor.damaged(f"{class_count} classes do not fit {pruner_count} class pruners")
    return -negated_version, pruner_count, class_count


def _bit_fields(words: NDArray[np.uint32]) -> NDArray[np.uint64]:
    """Tesseract's 64 bits are two 32-bit words, low first, whatever the file's byte order."""
    pairs = words.astype("<u4", copy=False).view("<u8")
    return np.require(pairs, np.uint64, ["ALIGNED", "C_CONTIGUOUS"])


def _halves_in_order(fields: NDArray[np.uint64]) -> NDArray[np.uint64]:
    if fields.dtype.str == ">u8":
        return fields << np.uint64(32) | fields >> np.uint64(32)
    return fields


def _low_bits(counts: Ints) -> NDArray[np.uint64]:
    masks = np.array([(1 << count) - 1 for count in range(65)], np.uint64)
    return masks[np.clip(counts, 0, 64)]


def _classes(
    cursor: Cursor, class_count: int, version: int, set_size: int
) -> tuple[Ints, bytes, bytes, bytes]:
    """Four rows of counts, then all config lengths, proto lengths and proto sets, joined."""
    fixed_configs = {2: MAX_CONFIGS, 3: _STORED_CONFIGS}.get(version)
    counts, config_lengths, lengths, sets = [], [], [], []
    for index in range(class_count):
        protos, set_count, configs = cursor.fields("HBB")
        too_many = configs > (fixed_configs or _STORED_CONFIGS)
        if too_many or not protos <= set_count * PROTOS_PER_SET <= MAX_PROTOS:
            raise cursor.damaged(f"class {index} claims {protos} protos and {configs} configs")
        config_lengths.append(cursor.take(2 * (fixed_configs or configs))[: 2 * configs])
        lengths.append(cursor.take(set_count * PROTOS_PER_SET))
        sets.append(cursor.take(set_count * set_size))
        counts.append((protos, set_count, configs, cursor.integer() if version >= 4 else 0))
    columns = np.array(counts, np.int32).T.copy()
    return columns, b"".join(config_lengths), b"".join(lengths), b"".join(sets)


def _table_size(cursor: Cursor) -> int:
    cursor.integer()  # its capacity
    return cursor.count(4)


def _fonts(cursor: Cursor, version: int) -> tuple[Font, ...]:
    named = [
        (bytes(cursor.take(cursor.integer("I"))).decode(errors="replace"), cursor.integer("I"))
        for _ in range(_table_size(cursor))
    ]
    spacings = [_spacing(cursor) for _ in range(_table_size(cursor))] if version >= 5 else []
    if cursor.big_endian or len(spacings) != len(named):
        spacings = [_NO_SPACING] * len(named)
    return tuple(Font(*font, spacing) for font, spacing in zip(named, spacings, strict=True))


def _spacing(cursor: Cursor) -> bytes:
    start = cursor.offset
    count = cursor.count(8)
    entries = cursor.array(np.int32, 2 * count)
    if count and entries[1::2].max() > 0:  # kerning pairs make the entries differ in size
        cursor.offset = start + 4
        for _ in range(count):
            if cursor.fields("hhi")[2] > 0:
                cursor.take(4 * cursor.count(4))
                cursor.take(2 * cursor.count(2))
    return bytes(cursor.data[start : cursor.offset])


def _font_sets(cursor: Cursor) -> Sequence[tuple[int, ...]]:
    return [cursor.fields(f"{cursor.count(4)}i") for _ in range(_table_size(cursor))]


def format_inttemp(templates: Templates) -> bytes:
    """Version 5, little-endian."""
    t = templates
    stored = np.zeros(len(t.proto_pruners), _set_layout("<", _VERSION))
    stored["pruner"] = t.proto_pruners
    for field in ("a", "b", "c", "angles", "configs"):
        stored["protos"][field] = getattr(t, field)
    parts: list[Buffer] = [
        struct.pack("<4i", len(t), -_VERSION, len(t.class_pruners), len(t)),
        t.class_pruners.astype("<u8").tobytes(),
    ]
    font_sets: dict[bytes, int] = {}
    sets, configs = pairwise(t.set_starts.tolist()), pairwise(t.config_starts.tolist())
    for protos, (low, high), (first, last) in zip(t.proto_counts, sets, configs, strict=True):
        font_set = np.r_[last - first, t.config_shapes[first:last]].astype("<i4").tobytes()
        parts += [
            struct.pack("<HBB", protos, high - low, last - first),
            t.config_lengths[first:last].astype("<u2").tobytes(),
            t.lengths[low:high].tobytes(),
            stored[low:high].tobytes(),
            struct.pack("<i", font_sets.setdefault(font_set, len(font_sets))),
        ]
    tables = [_font_entry(f) for f in t.fonts], [f.spacing for f in t.fonts], list(font_sets)
    for table in tables:
        parts += [struct.pack("<2i", len(table), len(table)), *table]
    return b"".join([*parts, t.trailer])


def _font_entry(font: Font) -> bytes:
    name = font.name.encode()
    return struct.pack(f"<I{len(name)}sI", len(name), name, font.flags)
