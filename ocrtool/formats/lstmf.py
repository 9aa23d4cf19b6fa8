"""`.lstmf` files: the images and text of lines, as `lstm.train` hands them to `lstmtraining`.

A count, then for each line: a byte that says it is present, the name of its image, a page number,
the picture as PNG, a language, its text, boxes, the text of each box, and a byte for vertical text.
"""

from __future__ import annotations

import struct
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ocrtool.errors import InputError, LimitError, ModelError

if TYPE_CHECKING:
    from ocrtool.formats.binary import Buffer, Cursor

MAX_SIDE = 32_767  # pixels; a box has 16-bit coordinates
MAX_PIXELS = 1 << 26

PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_LEAST_RECORD = 30  # bytes


class StoredLine(NamedTuple):
    text: str  # from left to right as it is seen, also in a script that runs the other way
    png: bytes
    page: int = 0
    vertical: bool = False  # it was a column, and has been turned anticlockwise

    @property
    def size(self) -> tuple[int, int]:
        """Width and height."""
        width, height = struct.unpack_from(">II", self.png, 16)
        return width, height


def parse_lstmf(data: Buffer, source: str) -> list[StoredLine]:
    from ocrtool.formats.binary import Cursor  # slow to import, and writing does without

    cursor = Cursor(data, source)
    try:
        lines = [_line(cursor) for _ in range(cursor.count(_LEAST_RECORD, "I"))]
        if cursor.remaining:
            raise cursor.damaged("there is more after its last line")
    except ModelError as error:
        cause = str(error).removeprefix(f"{source}: damaged: ")
        raise InputError(f"{source}: is damaged, or is no .lstmf file: {cause}") from error
    return lines


def _line(cursor: Cursor) -> StoredLine:
    if cursor.integer("B") != 1:
        raise cursor.damaged("a line is missing")
    _bytes(cursor)
    page, png = cursor.integer(), _bytes(cursor)
    _bytes(cursor)
    try:
        text = _bytes(cursor).decode()
    except UnicodeDecodeError:
        raise cursor.damaged("a line's text is not UTF-8") from None
    cursor.take(8 * cursor.count(8, "I"))
    for _ in range(cursor.count(4, "I")):
        _bytes(cursor)
    line = StoredLine(text, png, page, bool(cursor.integer("B")))
    if not png.startswith(PNG_SIGNATURE) or png[12:16] != b"IHDR" or len(png) < 33:
        raise cursor.damaged("a line's picture is not a PNG")
    check_size(*line.size, cursor.source)
    return line


def check_size(width: int, height: int, source: str) -> None:
    if max(width, height) > MAX_SIDE or width * height > MAX_PIXELS:
        raise LimitError(
            f"{source}: a line of {width:,} x {height:,} pixels; the limit is {MAX_SIDE:,} a side, "
            f"and {MAX_PIXELS:,} in all"
        )


def _bytes(cursor: Cursor) -> bytes:
    return bytes(cursor.take(cursor.count(1, "I")))


def format_lstmf(lines: Sequence[StoredLine]) -> bytes:
    """Each line has one box, which is all of its picture."""
    parts = [struct.pack("<I", len(lines))]
    for line in lines:
        text = _counted(line.text.encode())
        parts += b"\1", _counted(b""), struct.pack("<i", line.page), _counted(line.png)
        parts += _counted(b""), text, struct.pack("<I4hI", 1, 0, 0, *line.size, 1), text
        parts.append(bytes([line.vertical]))
    return b"".join(parts)


def _counted(data: bytes) -> bytes:
    return struct.pack("<I", len(data)) + data
