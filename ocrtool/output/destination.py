"""Where the formats of a document go: files, standard output, or memory."""

import sys
from codecs import BOM_UTF8
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import IO

from ocrtool.errors import OutputError
from ocrtool.support.files import refuse_overwrite, replacing, temporary_in

Write = Callable[[bytes], None]
Destination = Callable[[str], AbstractContextManager[Write]]  # opens the output with this suffix

STANDARD_OUTPUT = ("-", "stdout")
_SPOOL_BYTES = 8 << 20  # more than this waits on disk


def to_files(outbase: str, inputs: Sequence[Path] = ()) -> Destination:
    """Write to OUTBASE plus each suffix. A file gets its name only once it is complete."""

    @contextmanager
    def open_output(suffix: str) -> Iterator[Write]:
        path = Path(outbase + suffix)
        refuse_overwrite([path], inputs)  # the names of further pages are known only now
        with replacing(path) as file:
            yield partial(_write, file, str(path))

    return open_output


def to_memory(outputs: dict[str, bytes | Path], spool: Path | None = None) -> Destination:
    """Store each complete output in `outputs`, under its suffix.

    If `spool` names a folder, a large output is written there, and its path is stored instead.
    """

    @contextmanager
    def open_output(suffix: str) -> Iterator[Write]:
        held, path = bytearray(), temporary_in(spool or Path())
        file: IO[bytes] | None = None
        with ExitStack() as stack:

            def write(data: bytes) -> None:
                nonlocal file
                held.extend(data)
                if spool and (file or len(held) > _SPOOL_BYTES):
                    file = file or stack.enter_context(replacing(path))
                    _write(file, str(spool), bytes(held))
                    held.clear()

            yield write
        outputs[suffix] = path if file else bytes(held)

    return open_output


@contextmanager
def to_standard_error(suffix: str) -> Iterator[Write]:
    yield lambda data: print(data.decode(), end="", file=sys.stderr)


class ToStandardOutput:
    """The first format streams out. The others wait, and follow it one after another."""

    def __init__(self) -> None:
        self._streaming = self._has_table = False
        self._waiting: list[IO[bytes]] = []
        self._spools = ExitStack()

    @contextmanager
    def __call__(self, suffix: str) -> Iterator[Write]:
        with self._open() as write:
            if suffix.endswith(".csv"):  # an empty line parts what would have been files
                write(b"\r\n" * self._has_table)
                if self._has_table:  # only the first may have a byte-order mark
                    yield lambda data: write(data.removeprefix(BOM_UTF8))
                    return
                self._has_table = True
            yield write

    @contextmanager
    def _open(self) -> Iterator[Write]:
        if sys.stdout is None:
            raise OutputError("standard output: cannot be written: it is closed")
        if self._streaming:
            from tempfile import SpooledTemporaryFile  # slow to import

            self._waiting.append(self._spools.enter_context(SpooledTemporaryFile(_SPOOL_BYTES)))  # noqa: SIM115
            yield partial(_write, self._waiting[-1], "a temporary file")
            return
        write = partial(_write, sys.stdout.buffer, "standard output")
        self._streaming = True
        with self._spools:
            yield write
            for spool in self._waiting:
                spool.seek(0)
                while chunk := spool.read(_SPOOL_BYTES):
                    write(chunk)
        self._streaming, self._waiting = False, []


def _write(stream: IO[bytes], name: str, data: bytes) -> None:
    try:
        view = memoryview(data)
        while view:  # an unbuffered stream may take only a part
            view = view[stream.write(view) :]
        stream.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"{name}: cannot be written: {error.strerror}") from error
