"""The recoder: how each unichar is spelled in the output classes of a network."""

import struct
from collections.abc import Sequence

from ocrtool.formats.binary import Buffer, Cursor

MAX_CODE_LENGTH = 9

Codes = tuple[tuple[int, ...], ...]  # by unichar id


def parse_recoder(data: Buffer, source: str, *, big_endian: bool = False) -> Codes:
    return read_recoder(Cursor(data, source, big_endian=big_endian))


def read_recoder(cursor: Cursor) -> Codes:
    """Read a recoder from the middle of other data, where older models keep it."""
    codes = []
    for _ in range(cursor.count(5, "I")):
        _, length = cursor.fields("bi")
        if not 0 <= length <= MAX_CODE_LENGTH:
            raise cursor.damaged(f"a character is spelled with {length} classes")
        codes.append(cursor.fields(f"{length}i"))
    return tuple(codes)


def format_recoder(codes: Sequence[Sequence[int]]) -> bytes:
    entries = (struct.pack(f"<bi{len(code)}i", 1, len(code), *code) for code in codes)
    return struct.pack("<I", len(codes)) + b"".join(entries)
