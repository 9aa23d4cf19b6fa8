"""The server itself. It never touches a request, so none can hold it up or bring it down."""

import sys

assert sys.platform != "win32"
# ruff: noqa: E402

import gc
import os
import pickle
import select
import signal
import socket
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import IO, NoReturn

from ocrtool.cli.server.client import is_own
from ocrtool.cli.server.fork import answer
from ocrtool.errors import OutputError
from ocrtool.jobs import pipeline_cache

_MODULES = ("ocrtool.cli.recognize", "ocrtool.cli.tesseract", "ocrtool.jobs.document")


@contextmanager
def listening(path: Path) -> Iterator[socket.socket]:
    """A socket that only its owner can open. One that a dead server left is replaced."""
    with socket.socket(socket.AF_UNIX) as listener, socket.socket(socket.AF_UNIX) as probe:
        mask = os.umask(0o177)
        try:
            if path.is_socket():
                if not probe.connect_ex(str(path)):
                    raise OutputError(f"{path}: a server is already listening there")
                path.unlink()
            elif os.path.lexists(path):
                raise OutputError(f"{path}: exists, and is no socket")
            listener.bind(str(path))
        except OSError as error:
            raise OutputError(f"{path}: cannot listen there: {error.strerror or error}") from error
        finally:
            os.umask(mask)
        own = path.stat()
        try:
            listener.listen(socket.SOMAXCONN)
            yield listener
        finally:
            with suppress(OSError):
                if os.path.samestat(own, path.stat()):
                    path.unlink()


class Server:
    def __init__(self, listener: socket.socket) -> None:
        self._listener = listener
        self._running: dict[int, tuple[socket.socket, IO[bytes]]] = {}  # by process id
        self._woken, self._waker = socket.socketpair()
        for name in _MODULES:
            import_module(name)

    def run(self) -> NoReturn:
        """Until a signal ends it. Requests that have begun are finished by their forks."""
        for own in (self._listener, self._waker):
            own.setblocking(False)
        signal.signal(signal.SIGCHLD, lambda *_: None)
        signal.set_wakeup_fd(self._waker.fileno(), warn_on_full_buffer=False)
        try:
            self._serve()
        finally:
            signal.set_wakeup_fd(-1)  # a fork may end after the socket has been closed

    def _serve(self) -> NoReturn:
        while True:
            ready = select.select([self._listener, self._woken], [], [])[0]
            if self._woken in ready:
                # An import can swallow what a signal's handler raises, so that gets another turn.
                for number in set(self._woken.recv(4096)) - {signal.SIGCHLD}:
                    signal.raise_signal(number)
                self._reap()
            if self._listener in ready:
                with suppress(OSError):  # out of files or processes: the client reads by itself
                    self._accept()

    def _accept(self) -> None:
        connection = self._listener.accept()[0]
        if not is_own(connection):
            connection.close()
            return
        notes = tempfile.TemporaryFile()  # noqa: SIM115
        if pid := os.fork():
            self._running[pid] = connection, notes
            return
        status = 1
        try:
            signal.set_wakeup_fd(-1)
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            for files in ((self._listener, self._woken, self._waker), *self._running.values()):
                for file in files:
                    file.close()
            answer(connection, notes.fileno())
            status = 0
        finally:
            os._exit(status)

    def _reap(self) -> None:
        while self._running and (ended := os.waitpid(-1, os.WNOHANG))[0]:
            if ended[0] not in self._running:
                continue
            connection, notes = self._running.pop(ended[0])
            with connection, notes:
                if status := os.waitstatus_to_exitcode(ended[1]):
                    with suppress(OSError):
                        connection.send(status.to_bytes(2, signed=True))
                elif notes.tell():
                    notes.seek(0)
                    _learn(notes)


def _learn(notes: IO[bytes]) -> None:
    """Load what a fork has used without harm."""
    modules, used = pickle.load(notes)
    # ONNX Runtime starts its telemetry as it loads. It is left to its engine, which stops that.
    for name in (name for name in modules if not name.startswith("onnxruntime")):
        with suppress(Exception):  # not all that is in `sys.modules` can be imported by name
            import_module(name)
    with suppress(Exception):  # such as a lack of memory; the next fork then loads it again
        pipeline_cache.keep(used)
    if modules or not isinstance(used, int):
        gc.unfreeze()
        gc.collect()
        gc.freeze()  # or a fork's collections would copy every page
