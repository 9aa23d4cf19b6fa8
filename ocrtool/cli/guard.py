"""The one error handler: whatever ends a command becomes a line and an exit status."""

import gc
import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from types import FrameType
from typing import Any, NoReturn

from ocrtool.errors import OcrError
from ocrtool.support.threads import confine_libraries

# As a shell reports death by a signal: 128 plus its number.
INTERRUPTED, PIPE_CLOSED, TERMINATED = 130, 141, 143

# Imports and results make many objects and hardly a cycle. Python's 700 would look for cycles
# hundreds of times in a run that reads one page.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000

# How the loaders of Linux and Windows, OpenCV, C++ and `threading` say that memory has run out.
_LACK_OF_MEMORY = (
    "failed to map segment",
    "cannot map zero-fill pages",
    "annot allocate memory",
    "paging file is too small",
    "Insufficient memory",
    "std::bad_alloc",
    "can't start new thread",
)


def one_line(message: object) -> str:
    """A message with its line ends and terminal codes escaped, since a file name may hold them."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(message))


def complain(message: object) -> None:
    """Print a message on standard error."""
    with suppress(OSError, AttributeError):  # it may be closed
        sys.stderr.write(f"ocrtool: {one_line(message)}\n")


class _Log(io.FileIO):
    """A log file that ignores write errors, so that the work goes on."""

    def write(self, data: Any) -> int:
        with suppress(OSError):
            return super().write(data) or len(data)
        return len(data)


def open_log(file: str | int, encoding: str = "utf-8") -> io.TextIOWrapper:
    log = _Log(file, "w", closefd=isinstance(file, str))
    return io.TextIOWrapper(log, encoding, "backslashreplace", write_through=True)


def _harden_streams() -> None:
    if sys.stderr is None:  # or the next file to be opened would get its number
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        sys.stderr = open_log(2)
    elif not sys.stderr.isatty() and getattr(sys.stderr, "name", "") == "<stderr>":
        sys.stderr = open_log(2, sys.stderr.encoding)
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")


def _leave_ascii() -> None:
    """In the C locale, Python may be unable to spell names and arguments. Start again in UTF-8."""
    if sys.getfilesystemencoding() == "ascii" and "utf8" not in sys._xoptions:
        with suppress(OSError):
            os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])


def run_guarded(command: Callable[[], int]) -> NoReturn:
    """Run a command as the whole process, and exit with its status."""
    _leave_ascii()
    _harden_streams()
    confine_libraries()
    # These warn of damaged parts that they go on without; standard error is kept for faults.
    warnings.filterwarnings("ignore", module=r"(PIL|pikepdf)\.")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    signal.signal(signal.SIGTERM, _terminate)
    sys.unraisablehook = _signal_again
    try:
        status = status_of(command)
    finally:  # nothing is left to unwind
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
    try:
        sys.stdout.flush()
    except (OSError, AttributeError):
        # Otherwise Python tries again on its way out, and prints a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    gc.freeze()  # spares the collections at exit a walk through every module
    sys.exit(status)


def status_of(command: Callable[[], int]) -> int:
    try:
        status = command()
        if sys.stdout is not None:
            sys.stdout.flush()
    except OcrError as error:
        complain(error)
    except BrokenPipeError:
        return PIPE_CLOSED
    except OSError as error:
        complain(f"{error.filename or 'cannot write the output'}: {error.strerror or error}")
    except MemoryError:
        complain("out of memory; use fewer --jobs or a smaller image")
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        told = f"{error} {error.__context__}"  # numpy 2.0 answers with an error of its own
        if not any(words in told for words in _LACK_OF_MEMORY):
            raise
        work = "to start" if isinstance(error, ImportError) else "to go on"
        complain(f"not enough memory {work}; free some, or raise 'ulimit -v'")
    else:
        return status
    return 1


def _terminate(number: int, frame: FrameType | None) -> None:
    """Raise on a signal, so that temporary files and workers are cleaned up."""
    raise SystemExit(TERMINATED)


def _signal_again(lost: Any) -> None:
    """Python ignores what is raised in a finalizer, even if a signal's handler raised it."""
    numbers = {SystemExit: signal.SIGTERM, KeyboardInterrupt: signal.SIGINT}
    if lost.exc_type in numbers:
        threading.Timer(0.01, os.kill, (os.getpid(), numbers[lost.exc_type])).start()
    else:
        sys.__unraisablehook__(lost)
