"""Reading files as people save them, and writing them whole or not at all."""

import codecs
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from ocrtool.errors import InputError, OutputError

# The UTF-32 little-endian mark begins with that of UTF-16, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TEMPORARY = ".ocrtool-tmp"
_HEAD = 1024
_PATIENCE = 0.1  # seconds


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read() if file.seekable() else read_pipe(file)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error


def read_pipe(pipe: Any) -> bytes:
    chunks = []
    while chunk := _next_chunk(pipe):
        chunks.append(chunk)
    return b"".join(chunks)


def _next_chunk(pipe: Any) -> Any:
    """Python acts on a signal that comes just before a system call only when that call returns."""
    import select

    with suppress(OSError, ValueError):  # not everything can be waited for, least of all on Windows
        while not select.select([pipe], [], [], _PATIENCE)[0]:
            pass
    return pipe.read1(1 << 16)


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


def temporary_in(folder: Path) -> Path:
    return folder / f".{os.urandom(6).hex()}{_TEMPORARY}"


@contextmanager
def replacing(path: Path, like: os.stat_result | None = None) -> Iterator[BinaryIO]:
    """Open a temporary file that takes the place of `path` only if the block succeeds.

    It has the mode and, if that is allowed, the owner of the file that it replaces, or of `like`.
    """
    # A rename would replace a device or a pipe, such as /dev/null, instead of writing to it.
    direct = path.exists() and not path.is_file()
    target = path if direct else path.resolve()
    temporary = target if direct else temporary_in(target.parent)
    try:
        like = like or (None if direct else status_of(target))
        if not direct and (nameless := _open_nameless(target.parent)):
            with nameless:
                _take_mode(nameless, like)
                yield nameless
                _give_name(nameless, target, temporary)
            return
        opener = partial(os.open, mode=0o600 if like else 0o666)
        with open(temporary, "wb", opener=opener) as file:
            _take_mode(file, like)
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


def status_of(path: Path) -> os.stat_result | None:
    """None if there is no such file."""
    try:
        return path.stat()
    except (OSError, ValueError):
        return None


def _take_mode(file: BinaryIO, old: os.stat_result | None) -> None:
    if sys.platform != "win32" and old:
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.fchown(file.fileno(), owner, group)
        # What the old group might do is not for another group.
        mask = 0o777 if os.fstat(file.fileno()).st_gid == old.st_gid else 0o707
        with suppress(OSError):  # some disks have no modes
            os.fchmod(file.fileno(), old.st_mode & mask)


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


def identity_of(path: Path) -> tuple[int, int] | None:
    """The same for every name of one file; None if there is no such file."""
    status = status_of(path)
    return (status.st_dev, status.st_ino) if status and stat.S_ISREG(status.st_mode) else None


def refuse_overwrite(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Raise if an output is one of the inputs, or another output, under any name."""
    seen: dict[object, Path] = {}
    for output in outputs:
        identity = identity_of(output)
        if identity is None and status_of(output):  # a device, such as /dev/null
            continue
        if (other := seen.setdefault(identity or os.path.realpath(output), output)) is not output:
            raise OutputError(f"{output}: would replace the output {other}; choose another name")
    for source in inputs if any(isinstance(key, tuple) for key in seen) else ():
        if clash := seen.get(identity_of(source)):
            raise OutputError(f"{clash}: is also an input; choose another output name")


def refuse_other_kind(output: Path, kind: str, beginning: bytes) -> None:
    """Raise if `output` would replace a file whose start does not match the pattern `beginning`.

    Such a name is an input that slipped into the output's place, as in `-O *.tr`.
    """
    with suppress(OSError):
        if identity_of(output):
            with output.open("rb") as file:
                head = file.read(_HEAD)
            if head.strip() and not re.match(beginning, head):
                raise OutputError(f"{output}: is not {kind}; remove it, or choose another output")


def file_name(text: str) -> str:
    """A name that stands in a text file, as the system spells it under any locale."""
    return text if os.path.exists(text) else os.fsdecode(text.encode(errors="surrogateescape"))  # noqa: PTH110
