"""What the server's fork does: take on the client's surroundings, and run its command line."""

import sys

assert sys.platform != "win32"
# ruff: noqa: E402

import fcntl
import io
import marshal
import os
import pickle
import signal
import socket
import tempfile
import time
import traceback
from contextlib import suppress
from typing import Any

from ocrtool.cli.running import run_locally
from ocrtool.cli.server.client import MOST_FILES, identity
from ocrtool.jobs import pipeline_cache

_PATIENCE = 10.0  # seconds, for the request


def answer(connection: socket.socket, notes: int) -> None:
    """Into the file `notes` goes what the server should load for the next such request."""
    os.setsid()  # the server's Ctrl-C is not for us, nor may its terminal stop us
    connection.settimeout(_PATIENCE)
    connection.sendall(identity())
    size, files, *_ = socket.recv_fds(connection, 4, MOST_FILES)
    if not files:
        return
    connection.settimeout(None)
    request = marshal.loads(connection.recv(int.from_bytes(size), socket.MSG_WAITALL))
    os.fchdir(files[0])
    own, notes = _renumber(files[1:], request["files"], [connection.detach(), notes])
    connection, known = socket.socket(fileno=own), set(sys.modules)
    _adopt(request)
    status = _status_of_run(connection, request["as_tesseract"])
    for number in request["files"]:  # whoever reads them is waiting for their end
        with suppress(OSError):
            os.close(number)
    connection.send(status.to_bytes(2, signed=True))
    modules = [name for name in list(sys.modules) if name not in known]
    if not status:
        with os.fdopen(notes, "wb") as file:
            pickle.dump((modules, pipeline_cache.used()), file)


def _renumber(files: list[int], numbers: list[int], own: list[int]) -> list[int]:
    """Give `files` the numbers that they have in the client, so that /dev/fd/63 is the same."""
    above = max(numbers) + 1
    moved = [fcntl.fcntl(file, fcntl.F_DUPFD_CLOEXEC, above) for file in (*files, *own)]
    for file in (*files, *own):
        os.close(file)
    for file, number in zip(moved, numbers, strict=False):
        os.dup2(file, number)
        os.close(file)
    return moved[len(files) :]


def _adopt(request: dict[str, Any]) -> None:
    sys.argv = request["argv"]
    os.environ.clear()
    os.environ.update(request["environment"])
    os.umask(request["umask"])
    time.tzset()
    tempfile.tempdir = None
    with suppress(OSError):
        if sys.platform == "linux":
            os.sched_setaffinity(0, request["cores"])
        os.nice(request["niceness"] - os.nice(0))
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        file = io.FileIO(number, "w" if number else "r", closefd=False)
        file.name = f"<{name}>"
        buffer = io.BufferedWriter(file) if number else io.BufferedReader(file)
        encoding, errors = request["codecs"][number]
        by_line = number == 2 or file.isatty()
        setattr(sys, name, io.TextIOWrapper(buffer, encoding, errors, None, by_line))


def _status_of_run(connection: socket.socket, as_tesseract: bool) -> int:
    def relay(*_: object) -> None:
        try:
            (number,) = connection.recv(1) or [signal.SIGTERM]
        except BlockingIOError:
            return
        except OSError:
            number = signal.SIGTERM
        signal.raise_signal(number)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGIO, relay)
    fcntl.fcntl(connection, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(connection, fcntl.F_SETFL, os.O_ASYNC | os.O_NONBLOCK)
    try:
        try:
            relay()
            run_locally(as_tesseract)
        finally:
            signal.signal(signal.SIGIO, signal.SIG_IGN)
    except SystemExit as end:
        return end.code if isinstance(end.code, int) else int(end.code is not None)
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except Exception:
        traceback.print_exc()
        return 1
