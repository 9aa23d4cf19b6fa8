"""Reading files as people save them, and writing them whole or not at all."""

import codecs
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ocrtool.errors import InputError, OutputError

# The UTF-32 little-endian mark begins with that of UTF-16, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TEMPORARY = ".ocrtool-tmp"


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error


def read_text(path: Path) -> str:
    """The file's text with LF line ends, whichever way it was saved (see `decode_text`)."""
    return decode_text(read_bytes(path), str(path))


def decode_text(data: bytes, source: str) -> str:
    """UTF-8, UTF-16 or UTF-32 with any line ends -> text with LF and no byte-order mark."""
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(
            f"{source}:{line}: not {encoding.upper()} text; save the file as UTF-8"
        ) from error
    if "\0" in text:
        raise InputError(f"{source}: not a text file")
    # Files joined with `cat` have a mark at the start of each part; DOS ends a file with Ctrl-Z.
    text = re.sub(r"\r*\n|\r", "\n", text).removesuffix("\x1a")
    return text.lstrip("\ufeff").replace("\n\ufeff", "\n")


def encoding_of(data: bytes) -> str:
    """Of a file that begins with `data`."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows by the zero half of its spaces, digits and line ends; one is a stray.
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if len(data) % 2 == 0 and max(even, odd) > max(4 * min(even, odd), 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """(number from 1, line) of each line that is not blank. Only LF ends a line."""
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            yield number, line


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Open a temporary file that takes the place of `path` only if the block succeeds."""
    # A rename would replace a device or a pipe, such as /dev/null, instead of writing to it.
    direct = path.exists() and not path.is_file()
    target = path if direct else path.resolve()
    temporary = target if direct else target.parent / f".{os.urandom(6).hex()}{_TEMPORARY}"
    try:
        if not direct and (nameless := _open_nameless(target.parent)):
            with nameless:
                yield nameless
                _give_name(nameless, target, temporary)
            return
        with temporary.open("wb") as file:
            yield file
        if not direct:
            temporary.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"{path}: cannot be written: {error.strerror}") from error
    finally:
        if not direct and temporary.exists():
            temporary.unlink()


def _open_nameless(folder: Path) -> BinaryIO | None:
    """A file that vanishes even if the process is killed. Only Linux has them, on most disks."""
    if sys.platform == "linux" and Path("/proc/self/fd").is_dir():
        with suppress(OSError):
            return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb")
    return None


def _give_name(file: BinaryIO, target: Path, temporary: Path) -> None:
    file.flush()
    source = f"/proc/self/fd/{file.fileno()}"
    try:
        # Any src_dir_fd selects linkat(), which alone can follow that link.
        os.link(source, target, src_dir_fd=file.fileno())
    except FileExistsError:
        os.link(source, temporary, src_dir_fd=file.fileno())
        temporary.replace(target)


def remove_leftovers(folder: Path) -> None:
    """Remove the temporary files of writers that were killed."""
    for path in folder.glob(f".*{_TEMPORARY}"):
        with suppress(OSError):
            path.unlink()


def write_file(path: Path, content: bytes | str) -> None:
    """Write the whole file or leave the old one. Text is written as UTF-8 with LF."""
    with replacing(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


def write_files(contents: Mapping[Path, bytes | str]) -> None:
    """Write files that belong together, making their folders. If one fails, none is replaced."""
    with ExitStack() as stack:
        for path, content in contents.items():
            make_folder(path.parent)
            file = stack.enter_context(replacing(path))
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OutputError(f"{path}: the folder cannot be made: {error.strerror}") from error


def refuse_overwrite(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Raise if an output is one of the inputs, under any name."""
    existing = [output for output in outputs if output.exists()]
    for source in inputs if existing else ():
        for output in existing:
            if source.exists() and output.samefile(source):
                raise OutputError(f"{output}: is also an input; choose another output name")
