"""The `ocrtool` command. Commands only parse and print; each is imported when it is called.

Even the parsers are imported late, so that Ctrl-C during start-up is handled too.
"""

import os
import sys

from ocrtool.cli.guard import run_guarded

__all__ = ["main", "stand_in"]


def main() -> None:
    program = os.path.basename(sys.argv[0]).lower()  # noqa: PTH119  (pathlib is slow to import)
    # Under this name we are a link to `ocrtool`, or a copy of its launcher.
    run_guarded(_run_stand_in if program in ("tesseract", "tesseract.exe") else _run)


def stand_in() -> None:
    """What the scripts that `ocrtool shim` has written call, so its name must stay."""
    run_guarded(_run_stand_in)


def _run() -> int:
    from ocrtool.cli import group

    return group.run()


def _run_stand_in() -> int:
    from ocrtool.cli.tesseract_help import FIXED_ANSWERS

    if len(sys.argv) == 2 and sys.argv[1] in FIXED_ANSWERS:  # pyocr asks -v before every page
        print(FIXED_ANSWERS[sys.argv[1]])
        return 0
    from ocrtool.cli import tesseract

    return tesseract.run(sys.argv[1:])
