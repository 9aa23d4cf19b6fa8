"""The `ocrtool` command. Commands only parse and print; each is imported when it is called.

Even the parsers are imported late, so that Ctrl-C during start-up is handled too, and a client of
`ocrtool serve` pays for none of them.
"""

import os
import sys

__all__ = ["main", "stand_in"]


def main() -> None:
    program = os.path.basename(sys.argv[0]).lower()  # noqa: PTH119  (pathlib is slow to import)
    # Under this name we are a link to `ocrtool`, or a copy of its launcher.
    _start(as_tesseract=program in ("tesseract", "tesseract.exe"))


def stand_in() -> None:
    """What the scripts that `ocrtool shim` has written call, so its name must stay."""
    _start(as_tesseract=True)


def _start(as_tesseract: bool) -> None:
    reads = as_tesseract or sys.argv[1:2] == ["recognize"]
    if sys.platform != "win32" and reads and (path := os.getenv("OCRTOOL_SERVER")):
        from ocrtool.cli.server.client import hand_over

        hand_over(path, as_tesseract)
    from ocrtool.cli.running import run_locally

    try:
        run_locally(as_tesseract)
    except SystemExit as end:
        if reads and isinstance(end.code, int):
            _leave_at_once(end.code)
        raise


def _leave_at_once(status: int) -> None:
    """Taking the modules apart lasts as long as reading a line. All files are closed by now."""
    import atexit
    import threading

    if threading.active_count() == 1:
        atexit._run_exitfuncs()
        os._exit(status)
