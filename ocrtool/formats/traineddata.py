"""The container of a model: a table of offsets, then numbered components."""

import io
import mmap
import os
import struct
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from ocrtool.errors import InputError, LimitError, ModelError
from ocrtool.support.files import decode_text, read_bytes

MAX_BYTES = 1 << 30
_MAX_SLOTS = 1000

# A component's place in this tuple is its id; its name is the suffix of its unpacked file.
COMPONENTS = (
    "config", "unicharset", "unicharambigs", "inttemp", "pffmtable", "normproto",
    "punc-dawg", "word-dawg", "number-dawg", "freq-dawg",
    "fixed-length-dawgs", "cube-unicharset", "cube-word-dawg",
    "shapetable", "bigram-dawg", "unambig-dawg", "params-model",
    "lstm", "lstm-punc-dawg", "lstm-word-dawg", "lstm-number-dawg",
    "lstm-unicharset", "lstm-recoder", "version",
)  # fmt: skip

Components = dict[str, bytes]  # by those names


@dataclass(frozen=True)
class TrainedData:
    components: Mapping[str, bytes | memoryview]
    source: str = "model"  # names the file in messages
    big_endian: bool = False
    stamp: tuple[int, ...] = field(default=(), compare=False)  # changes with a mapped file

    def __contains__(self, name: str) -> bool:
        return name in self.components

    def __getitem__(self, name: str) -> bytes | memoryview:
        if name not in self.components:
            raise ModelError(f"{self.source}: has no {name} component")
        return self.components[name]

    def place(self, name: str) -> str:
        """How messages name one component."""
        return f"{self.source} ({name})"

    def text(self, name: str) -> str:
        data = bytes(self[name])
        try:
            return decode_text(data, self.place(name))
        except InputError as error:
            raise ModelError(str(error)) from error


def read_traineddata(path: Path) -> TrainedData:
    if path.is_file() and path.stat().st_size > MAX_BYTES:
        raise LimitError(f"{path}: a model may not exceed 1 GiB")
    return parse_traineddata(read_bytes(path), str(path))


def map_traineddata(path: Path) -> TrainedData:
    """For a file that nobody writes over: that would end a process which is using it."""
    try:
        with path.open("rb") as file:
            status = os.fstat(file.fileno())
            view = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    except (OSError, ValueError):
        return read_traineddata(path)
    stamp = status.st_ino, status.st_size, status.st_ctime_ns
    return replace(parse_traineddata(view, str(path)), stamp=stamp)


def parse_traineddata(data: bytes | memoryview, source: str) -> TrainedData:
    """Read the plain form in either byte order, or the zip form."""
    if data[:4] == b"PK\x03\x04":
        return TrainedData(_unzip(data, source), source)
    if len(data) < 4:
        raise ModelError(f"{source}: is empty; it is not a traineddata file")
    big_endian = int.from_bytes(data[:4], "little") > _MAX_SLOTS
    slots = int.from_bytes(data[:4], "big" if big_endian else "little")
    header = 4 + 8 * slots
    if not 0 < slots <= _MAX_SLOTS:
        raise ModelError(f"{source}: not a traineddata file")
    if header > len(data):
        raise ModelError(f"{source}: damaged: it ends inside its table of contents")
    offsets = struct.unpack_from(f"{'>' if big_endian else '<'}{slots}q", data, 4)
    present = [(slot, offset) for slot, offset in enumerate(offsets) if offset != -1]
    bounds = [header, *(offset for _, offset in present), len(data)]
    if bounds != sorted(bounds):
        raise ModelError(f"{source}: damaged: it is cut short, or its table of contents is wrong")
    view = memoryview(data)
    components = {
        COMPONENTS[slot]: view[start:end]
        for (slot, start), end in zip(present, bounds[2:], strict=True)
        if slot < len(COMPONENTS) and end > start
    }
    return TrainedData(components, source, big_endian)


def _unzip(data: bytes | memoryview, source: str) -> dict[str, bytes]:
    import lzma  # slow to import, and few models are zipped
    import zipfile
    import zlib

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {member.filename.rpartition(".")[2]: member for member in archive.infolist()}
            members = {name: member for name, member in members.items() if name in COMPONENTS}
            if sum(member.file_size for member in members.values()) > MAX_BYTES:
                raise LimitError(f"{source}: a model may not exceed 1 GiB unpacked")
            return {name: archive.read(member) for name, member in members.items()}
    except (
        zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError
    ) as error:  # fmt: skip
        raise ModelError(f"{source}: damaged zip archive: {error}") from error


def format_traineddata(components: Mapping[str, bytes | memoryview]) -> bytes:
    """The plain form. Tesseract needs the components in id order and without gaps."""
    parts = [components.get(name, b"") for name in COMPONENTS]
    offsets = []
    position = 4 + 8 * len(parts)
    for part in parts:
        offsets.append(position if part else -1)
        position += len(part)
    return b"".join([struct.pack(f"<i{len(parts)}q", len(parts), *offsets), *parts])
