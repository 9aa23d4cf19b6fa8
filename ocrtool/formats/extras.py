"""ocrtool's own additions to a model, in places that Tesseract carries along but never reads.

A run of sections is appended to `inttemp` (data that belongs to those templates) or fills the
obsolete `fixed-length-dawgs` component (data that does not). A section is

    "ocrtool\\0", u16 name length, name, u16 version, u32 CRC-32 of the payload, u64 size, payload

in little-endian order. Readers keep sections whose names they do not know.
"""

import struct
import zlib
from collections.abc import Mapping
from typing import NamedTuple

from ocrtool.errors import ModelError
from ocrtool.formats.binary import Buffer, Cursor

COMPONENT = "fixed-length-dawgs"
_MAGIC = b"ocrtool\0"


class Section(NamedTuple):
    version: int
    payload: Buffer

    def open(self, source: str, newest: int) -> Cursor:
        """A cursor on the payload, unless its version is one that this release cannot know."""
        if self.version > newest:
            raise ModelError(f"{source}: was made by a newer ocrtool; upgrade to read it")
        return Cursor(self.payload, source)


def parse_sections(data: Buffer, source: str) -> dict[str, Section]:
    """The sections in `data`; none if it holds something else."""
    cursor = Cursor(data, source)
    sections = {}
    while cursor.data[cursor.offset : cursor.offset + len(_MAGIC)] == _MAGIC:
        cursor.take(len(_MAGIC))
        name = bytes(cursor.take(cursor.integer("H"))).decode(errors="replace")
        version, checksum, size = cursor.fields("HIQ")
        payload = cursor.take(size)
        if zlib.crc32(payload) != checksum:
            raise cursor.damaged(f"its {name!r} section fails its checksum")
        sections[name] = Section(version, payload)
    return sections


def format_sections(sections: Mapping[str, Section]) -> bytes:
    parts: list[Buffer] = []
    for name, section in sections.items():
        label, payload = name.encode(), section.payload
        header = struct.pack("<HIQ", section.version, zlib.crc32(payload), len(payload))
        parts += [_MAGIC, struct.pack("<H", len(label)), label, header, payload]
    return b"".join(parts)
