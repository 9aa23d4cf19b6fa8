"""The work of `lstm.train`.

It is started once for each line, and importing NumPy and Pillow takes thrice as long as all else.
So a plain PNG that is all one line is stored as it is, without being decoded.
"""

from __future__ import annotations

import io
import struct
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ocrtool.errors import InputError
from ocrtool.formats.box import BoxEntry, BoxFile, parse_box
from ocrtool.formats.box_lines import beside_faults, line_runs
from ocrtool.formats.lstmf import PNG_SIGNATURE, StoredLine, check_size, format_lstmf
from ocrtool.page import Box
from ocrtool.settings import PageMode, Settings
from ocrtool.support.files import read_bytes, read_text, refuse_overwrite, write_files
from ocrtool.train.samples.label_files import BOXES, TRANSCRIPT, beside

if TYPE_CHECKING:
    from ocrtool.support.arrays import Gray

_PADDING = 4  # pixels round a line's boxes, as in Tesseract
_PLAIN_PIXELS = (b"\1\0", b"\x08\0", b"\x08\2")  # bits and colour type: bilevel, grey, RGB
_NOT_PLAIN = (b"tRNS", b"eXIf", b"acTL")  # chunks: see-through, turned, several frames

Warn = Callable[[str], None]


def lstm_train(image: Path, outbase: str, settings: Settings, warn: Warn) -> int:
    """Writes OUTBASE.lstmf from the box file beside `image`, and says how many lines it has."""
    if not image.is_file():
        raise InputError(f"{image}: no such image file")
    path, output = beside(image, BOXES), Path(outbase + ".lstmf")
    if path is None:
        other = "; 'ocrtool train' needs none" if beside(image, TRANSCRIPT) else ""
        raise InputError(f"{image.with_suffix(BOXES)}: no such file{other}")
    refuse_overwrite([output], [image, path])
    boxes = parse_box(read_text(path), str(path))
    for line, cause in boxes.faults:
        warn(f"{path}:{line}: {cause}")
    in_columns = settings.page_mode == PageMode.SINGLE_BLOCK_VERT_TEXT
    if not in_columns and (whole := _as_it_is(image, boxes)):
        lines = [whole]
    else:
        from ocrtool.image.opening import open_pages

        pages = (scan.gray for scan in open_pages(image, str(image), settings))
        lines = list(_lines(boxes, pages, in_columns, warn))
    if not lines:
        raise InputError(f"{path}: none of its boxes gave a line")
    write_files({output: format_lstmf(lines)})
    return len(lines)


def _as_it_is(image: Path, boxes: BoxFile) -> StoredLine | None:
    runs = list(line_runs(boxes))
    if len(runs) != 1 or boxes.faults or runs[0][0].page or image.suffix.lower() != ".png":
        return None
    line = StoredLine(_text(runs[0]), read_bytes(image))
    if not (line.text and _is_plain_png(line.png)):
        return None
    width, height = line.size
    check_size(width, height, str(image))
    box = _padded_box(runs[0], height)
    return line if box[:2] == (0, 0) and box.right >= width and box.bottom >= height else None


def _is_plain_png(data: bytes) -> bool:
    """And whole, by its checksums."""
    place, kind = len(PNG_SIGNATURE), b""
    if not data.startswith(PNG_SIGNATURE + b"\0\0\0\rIHDR") or data[24:26] not in _PLAIN_PIXELS:
        return False
    while place + 12 <= len(data) and kind != b"IEND":
        size, kind = struct.unpack_from(">I4s", data, place)
        end = place + 8 + size
        if (
            kind in _NOT_PLAIN
            or zlib.crc32(data[place + 4 : end]).to_bytes(4) != data[end : end + 4]
        ):
            return False
        place = end + 4
    return kind == b"IEND"


def _text(run: Sequence[BoxEntry]) -> str:
    return " ".join("".join(entry.label for entry in run).split())


def _padded_box(run: Sequence[BoxEntry], page_height: int) -> Box:
    left, top, right, bottom = Box.around(e.box(page_height) for e in run if not e.is_gap)
    edges = left - _PADDING, top - _PADDING, right + _PADDING, bottom + _PADDING
    return Box(*(max(edge, 0) for edge in edges))


def _lines(
    boxes: BoxFile, pages: Iterator[Gray], in_columns: bool, warn: Warn
) -> Iterator[StoredLine]:
    runs = list(line_runs(boxes))
    doubtful = beside_faults(boxes, [run[0].line for run in runs])
    number, gray = 0, next(pages, None)
    for run in sorted(runs, key=lambda run: run[0].page):
        first, text = run[0], _text(run)
        while gray is not None and number < first.page:
            number, gray = number + 1, next(pages, None)
        if gray is None or first.page < 0:
            cause = f"the image has no page {first.page}"
        elif first.line in doubtful:
            cause = f"the malformed line {doubtful[first.line]} may be of it"
        elif not text:
            cause = "it has no text"
        else:
            left, top, right, bottom = _padded_box(run, len(gray))
            if (crop := gray[top:bottom, left:right]).size:
                check_size(crop.shape[1], len(crop), f"{boxes.source}:{first.line}")
                vertical = in_columns and len(crop) > crop.shape[1]
                yield StoredLine(text, _png(crop.T[::-1] if vertical else crop), number, vertical)
                continue
            cause = "its box lies outside the image"
        warn(f"{boxes.source}:{first.line}: {text!r} is left out: {cause}")


def _png(gray: Gray) -> bytes:
    from PIL import Image

    Image.fromarray(gray).save(file := io.BytesIO(), "PNG")
    return file.getvalue()
