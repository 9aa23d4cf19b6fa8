"""From the IMAGE argument of a command to the files and pages that it stands for."""

import os
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ocrtool.errors import InputError
from ocrtool.formats.uzn import parse_uzn
from ocrtool.image.kinds import HEAD_SIZE, KINDS, kind_of
from ocrtool.image.opening import Scan, page_numbers
from ocrtool.page import Box
from ocrtool.settings import PageMode, Settings
from ocrtool.support.files import (
    decode_text,
    file_name,
    numbered_lines,
    read_bytes,
    read_pipe,
    read_text,
)

# A file with such a name counts as an image whatever it holds, so that a broken one is reported.
IMAGE_SUFFIXES = frozenset(
    ".avif .bmp .gif .heic .heif .j2k .jp2 .jpeg .jpg .pam .pbm .pdf .pgm .png .pnm .ppm "  # noqa: SIM905
    ".tif .tiff .webp".split()
)
STANDARD_INPUT = ("-", "stdin")
_MAX_LIST_BYTES = 1 << 30


class ImageFile(NamedTuple):
    """One input file, which may have several pages."""

    name: str
    source: Path | bytes  # bytes if it came through a pipe, which can be read only once
    listed: bool = False  # a list named it
    zones: Sequence[Box] = ()
    time: int | None = None

    def is_pdf(self) -> bool:
        with suppress(InputError):  # a listed pipe must keep its first bytes
            if isinstance(self.source, bytes) or os.path.isfile(self.source):  # noqa: PTH113
                return kind_of(head_of(self.source)) == "PDF"
        return False

    def with_zones_and_time(self, mode: PageMode) -> "ImageFile":
        """A copy with its .uzn zones and date looked up, so a worker needs only its bytes."""
        if self.time is not None:
            return self
        return self._replace(zones=zones_beside(self.source, mode), time=_time_of(self.source))


@dataclass(frozen=True)
class PageTask:
    """One page to read, and its place in the output document."""

    file: int  # its place among the document's files
    number: int  # within that file
    index: int  # within the document; a page that fails keeps its place
    error: InputError | None = None  # it is already known that the page cannot be read


def image_files(image: str) -> list[ImageFile]:
    """The file that IMAGE names or, if that is a text file, the files that it lists."""
    name, source = ("stdin", _standard_input()) if image in STANDARD_INPUT else (image, _at(image))
    if kind_of(head_of(source)):
        return [ImageFile(name, source)]
    entries = [_entry(line) for _, line in numbered_lines(_list_text(source, name))]
    if not entries:
        raise InputError(f"{name}: is empty; it is neither an image nor a list of images")
    if not any(map(os.path.exists, entries)):
        raise InputError(
            f"{name}: is neither an image nor a list of images: "
            f"its first line, {entries[0][:200]!r}, names no file"
        )
    return [ImageFile(entry, Path(entry), listed=True) for entry in entries]


def zones_beside(image: Path | bytes, mode: PageMode) -> Sequence[Box]:
    """The zones in the .uzn file beside an image. They apply only with --psm 4 or more."""
    if isinstance(image, bytes) or mode <= PageMode.AUTO:
        return ()
    path = image.with_suffix(".uzn")
    return parse_uzn(read_text(path), str(path)) if os.path.isfile(path) else ()  # noqa: PTH113


def check_zones(zones: Sequence[Box], scan: Scan) -> None:
    """Raise `InputError` if a zone lies wholly outside the page."""
    height, width = scan.gray.shape
    for number, zone in enumerate(zones, 1):
        if zone.left >= width or zone.top >= height or zone.right <= 0 or zone.bottom <= 0:
            raise InputError(
                f"{Path(scan.name).with_suffix('.uzn')}: zone {number}, of {zone.width} x "
                f"{zone.height} at {zone.left}, {zone.top}, lies outside {scan.name}, which is "
                f"{width} x {height} pixels"
            )


def _time_of(image: Path | bytes) -> int:
    """SOURCE_DATE_EPOCH, else the file's time, so that a rerun writes the same bytes."""
    stated = os.environ.get("SOURCE_DATE_EPOCH", "")
    if stated.isdecimal() and len(stated) <= 10:
        return int(stated)
    with suppress(OSError):
        if isinstance(image, Path):
            return max(int(image.stat().st_mtime), 0)
    return int(time.time())


def head_of(source: Path | bytes) -> bytes:
    """The first bytes of a file, which tell its kind."""
    if isinstance(source, bytes):
        return source[:HEAD_SIZE]
    try:
        with source.open("rb") as file:
            return file.read(HEAD_SIZE)
    except OSError as error:
        raise InputError(f"{source}: cannot be read: {error.strerror}") from error


def page_tasks(files: Iterable[ImageFile], settings: Settings) -> Iterator[PageTask]:
    """The selected pages of each file in turn, found from headers alone."""
    index = 0
    for place, file in enumerate(files):
        try:
            for number in page_numbers(file.source, file.name, settings):
                yield PageTask(place, number, index)
                index += 1
        except InputError as error:
            yield PageTask(place, 0, index, error)
            index += 1


def _standard_input() -> bytes:
    if sys.stdin is None:
        raise InputError("stdin: is closed")
    return read_pipe(sys.stdin.buffer)


def _at(name: str) -> Path | bytes:
    if os.path.isfile(name):  # noqa: PTH113  (unlike Path.is_file, it never raises)
        return Path(name)
    if os.path.isdir(name):  # noqa: PTH112
        raise InputError(f"{name}: is a folder; read it with 'ocrtool batch {name} -o DIR'")
    if "://" in name:
        raise InputError(f"{name}: ocrtool downloads nothing; fetch the image and pipe it to '-'")
    return read_bytes(Path(name))


def _list_text(source: Path | bytes, name: str) -> str:
    foreign = InputError(f"{name}: not an image; the kinds read are {', '.join(KINDS)}")
    if isinstance(source, Path) and source.stat().st_size > _MAX_LIST_BYTES:
        raise foreign
    data = source if isinstance(source, bytes) else read_bytes(source)
    try:
        return decode_text(data, name)
    except InputError:
        # File names need not be UTF-8, and `ls` and `find` print them as they are.
        names = "" if b"\0" in data else data.decode(errors="surrogateescape").replace("\r", "\n")
        if any(map(os.path.exists, names.split("\n"))):
            return names
        raise foreign from None


def _entry(line: str) -> str:
    """A listed file name, without blanks and quotes around it, unless such a file exists."""
    name = file_name(line)
    return name if os.path.exists(name) else file_name(line.strip().strip('"'))  # noqa: PTH110
