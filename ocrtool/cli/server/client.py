"""Hands a command line to the server. It imports only what Python has loaded or built in."""

import sys

assert sys.platform != "win32"
# ruff: noqa: E402

import _signal  # type: ignore[import-not-found]
import _socket
import marshal
import os

import ocrtool

MOST_FILES = 200  # that one message can carry
_PATIENCE = 2.0  # seconds, for the server's first answer


def identity() -> bytes:
    """What a server must share with a client to give that client's own results."""
    root, package = os.stat("/"), os.stat(ocrtool.__file__)  # noqa: PTH116
    facts = (
        (ocrtool.__version__, package.st_ino, package.st_mtime_ns, sys.version, sys.prefix),
        (root.st_dev, root.st_ino, os.geteuid(), os.getegid(), sys.getfilesystemencoding()),
        os.environ.get("OCRTOOL_SIMD", ""),
    )
    return f"{facts!a}\n".encode()


def is_own(connection: _socket.socket) -> bool:
    """Whether the other end is this user's, as far as the system tells."""
    if sys.platform != "linux":
        return True
    credentials = connection.getsockopt(_socket.SOL_SOCKET, _socket.SO_PEERCRED, 12)
    return int.from_bytes(credentials[4:8], sys.byteorder) == os.geteuid()


def hand_over(path: str, as_tesseract: bool) -> None:
    """Exit as the server's run does. If there is no fit server, return with nothing done."""
    try:
        files = [n for n in map(int, os.listdir("/dev/fd")) if _is_inherited(n)]  # noqa: PTH208
        if files[:3] != [0, 1, 2] or len(files) >= MOST_FILES:
            return
        connection = _socket.socket(_socket.AF_UNIX)
    except OSError:
        return
    try:
        if not _greets(connection, path):
            return
        for number in (_signal.SIGINT, _signal.SIGTERM):
            if number == _signal.SIGTERM or _signal.getsignal(number) != _signal.SIG_IGN:
                _signal.signal(number, lambda number, _: _tell(connection, number))
        _send(connection, files, as_tesseract)
        _exit(connection.recv(2))
    except KeyboardInterrupt:
        os._exit(128 + _signal.SIGINT)
    except OSError:
        _exit(b"")
    finally:
        connection.close()


def _is_inherited(number: int) -> bool:
    try:
        return os.get_inheritable(number)
    except OSError:  # it was that of the listing
        return False


def _greets(connection: _socket.socket, path: str) -> bool:
    try:
        os.close(os.open(".", os.O_RDONLY))
        if os.stat(path).st_uid != os.geteuid():  # noqa: PTH116
            return False
        connection.settimeout(_PATIENCE)
        connection.connect(path)
        return is_own(connection) and connection.recv(4096) == identity()
    except OSError:
        return False


def _send(connection: _socket.socket, files: list[int], as_tesseract: bool) -> None:
    os.umask(mask := os.umask(0))
    request = {
        "argv": sys.argv,
        "as_tesseract": as_tesseract,
        "environment": dict(os.environ),
        "files": files,
        "umask": mask,
        "niceness": os.nice(0),
        "cores": os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None,
        "codecs": [(s.encoding, s.errors) for s in (sys.stdin, sys.stdout, sys.stderr)],
    }
    message = marshal.dumps(request)
    numbers = b"".join(n.to_bytes(4, sys.byteorder) for n in [os.open(".", os.O_RDONLY), *files])
    connection.settimeout(None)
    held = _signal.pthread_sigmask(_signal.SIG_BLOCK, [_signal.SIGINT, _signal.SIGTERM])
    rights = _socket.SOL_SOCKET, _socket.SCM_RIGHTS, numbers
    connection.sendmsg([len(message).to_bytes(4)], [rights])
    connection.sendall(message)
    _signal.pthread_sigmask(_signal.SIG_SETMASK, held)


def _tell(connection: _socket.socket, number: int) -> None:
    try:  # noqa: SIM105
        connection.send(bytes([number]))
    except OSError:  # its status is on the way
        pass


def _exit(answer: bytes) -> None:
    if len(answer) < 2:
        os.write(2, b"ocrtool: the server ended before it had answered\n")
        os._exit(1)
    if (status := int.from_bytes(answer, signed=True)) < 0:
        if -status != _signal.SIGKILL:
            _signal.signal(-status, _signal.SIG_DFL)
        os.kill(os.getpid(), -status)
    os._exit(abs(status))
