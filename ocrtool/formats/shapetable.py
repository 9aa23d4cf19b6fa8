"""What each config stands for: a shape, which is one or more unichars, each in some fonts."""

import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ocrtool.formats.binary import Buffer, Cursor
from ocrtool.support.arrays import Ints, starts_of

Shape = Mapping[int, Sequence[int]]  # unichar id -> font ids


@dataclass(frozen=True, eq=False)
class ShapeTable:
    """Shape s has the entries `starts[s]:starts[s + 1]`; an entry is a unichar and its fonts."""

    starts: Ints
    unichars: Ints  # one to an entry
    font_starts: Ints  # entry e has the fonts `font_starts[e]:font_starts[e + 1]`
    fonts: Ints

    @staticmethod
    def of(shapes: Iterable[Shape]) -> "ShapeTable":
        shapes = list(shapes)
        font_lists = [fonts for shape in shapes for fonts in shape.values()]
        return ShapeTable(
            starts_of([len(shape) for shape in shapes]),
            np.array([unichar for shape in shapes for unichar in shape], np.int32),
            starts_of([len(fonts) for fonts in font_lists]),
            np.array([font for fonts in font_lists for font in fonts], np.int32),
        )

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __iter__(self) -> Iterator[Shape]:
        unichars, fonts = self.unichars.tolist(), self.fonts.tolist()
        font_lists = [tuple(fonts[low:high]) for low, high in pairwise(self.font_starts.tolist())]
        for low, high in pairwise(self.starts.tolist()):
            yield dict(zip(unichars[low:high], font_lists[low:high], strict=True))


def parse_shapetable(data: Buffer, source: str, *, big_endian: bool = False) -> ShapeTable:
    """Unichar ids are not negative; the caller checks them against its unicharset."""
    cursor = Cursor(data, source, big_endian=big_endian)
    count = cursor.count(1, "I")
    table = _flat_table(cursor, count)
    if table is None:
        table = ShapeTable.of(_shape(cursor) for _ in range(count))
    if (table.unichars < 0).any():
        raise cursor.damaged("a shape has a negative unichar id")
    return table


def _flat_table(cursor: Cursor, count: int) -> ShapeTable | None:
    """The usual table, with one unichar in every shape, is read without a record for each."""
    order = ">" if cursor.big_endian else "<"
    head = struct.Struct(order + "BxIiI")  # present, unichar count, unichar, font count
    data, offset = cursor.data, cursor.offset
    unichars, font_lists = [], []
    for _ in range(count):
        if offset + head.size > len(data):
            return None
        present, unichar_count, unichar, font_count = head.unpack_from(data, offset)
        start, offset = offset + head.size, offset + head.size + 4 * font_count
        if not present or unichar_count != 1 or offset > len(data):
            return None
        unichars.append(unichar)
        font_lists.append(data[start:offset])
    return ShapeTable(
        np.arange(count + 1, dtype=np.int32),
        np.array(unichars, np.int32),
        starts_of([len(fonts) // 4 for fonts in font_lists]),
        np.frombuffer(b"".join(font_lists), order + "i4").astype(np.int32),
    )


def _shape(cursor: Cursor) -> Shape:
    if not cursor.integer("B"):
        return {}
    cursor.take(1)  # whether its unichars are in order
    shape = {}
    for _ in range(cursor.count(8, "I")):
        unichar = cursor.integer()
        shape[unichar] = cursor.fields(f"{cursor.count(4, 'I')}i")
    return shape


def format_shapetable(table: ShapeTable) -> bytes:
    parts = [struct.pack("<I", len(table))]
    for shape in table:
        parts.append(struct.pack("<BBI", 1, 1, len(shape)))
        for unichar, fonts in sorted(shape.items()):
            parts.append(struct.pack(f"<iI{len(fonts)}i", unichar, len(fonts), *fonts))
    return b"".join(parts)
