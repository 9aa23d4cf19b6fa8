"""A TrueType font whose one character is blank: the carrier of a PDF's invisible text."""

import struct

NAME = "GlyphLessFont"  # PDF tools know an OCR layer by this name
KEY = "/f-0-0"  # in a page's resources; OCRmyPDF copies the font only under this name
EM = 1000
ADVANCE = 500
ASCENT, DESCENT = 780, 220  # viewers draw a selection between these

_GLYPHS = 2  # .notdef, and the blank that every code maps to
_FILE_CHECKSUM = 0xB1B0AFBA


def font_file() -> bytes:
    tables = sorted(_tables().items())
    power = len(tables).bit_length() - 1
    directory = struct.pack(
        ">IHHHH", 0x10000, len(tables), 16 << power, power, 16 * len(tables) - (16 << power)
    )
    body, offsets = b"", {}
    for tag, table in tables:
        offsets[tag] = 12 + 16 * len(tables) + len(body)
        padded = table + bytes(-len(table) % 4)
        directory += struct.pack(">4sIII", tag, _checksum(padded), offsets[tag], len(table))
        body += padded
    font = bytearray(directory + body)
    struct.pack_into(">I", font, offsets[b"head"] + 8, (_FILE_CHECKSUM - _checksum(font)) % 2**32)
    return bytes(font)


def _tables() -> dict[bytes, bytes]:
    bounds = (0, -DESCENT, ADVANCE, ASCENT)
    # One contour of two points on the cell's diagonal: it has an extent, but covers nothing.
    blank = struct.pack(">5hHH2B4h", 1, *bounds, 1, 0, 1, 1, 0, ADVANCE, -DESCENT, EM)
    name = NAME.encode("utf-16-be")
    names = b"".join(struct.pack(">6H", 3, 1, 0x409, kind, len(name), 0) for kind in (1, 4, 6))
    return {
        b"cmap": struct.pack(">2H2HI6H", 0, 1, 1, 0, 12, 6, 12, 0, ord(" "), 1, 1),
        b"glyf": blank,
        b"head": struct.pack(
            ">4I2H2q4h2H3h", 0x10000, 0x10000, 0, 0x5F0F3CF5, 3, EM, 0, 0, *bounds, 0, 8, 2, 0, 0
        ),
        b"hhea": struct.pack(
            ">I3hH6h10xH", 0x10000, ASCENT, -DESCENT, 0, ADVANCE, 0, 0, ADVANCE, 1, 0, 0, _GLYPHS
        ),
        b"hmtx": struct.pack(">Hh", ADVANCE, 0) * _GLYPHS,
        b"loca": struct.pack(">3H", 0, 0, len(blank) // 2),
        b"maxp": struct.pack(">I6H16x", 0x10000, _GLYPHS, 2, 1, 0, 0, 1),
        b"name": struct.pack(">3H", 0, 3, 6 + len(names)) + names + name,
        b"post": struct.pack(">I8xI16x", 0x30000, 1),
    }


def _checksum(data: bytes | bytearray) -> int:
    return int(sum(struct.unpack(f">{len(data) // 4}I", data)) % 2**32)
