"""Runs the command line of this process, as ocrtool's or as Tesseract's."""

import sys
from functools import partial
from typing import NoReturn

from ocrtool.cli.guard import run_guarded


def run_locally(as_tesseract: bool) -> NoReturn:
    run_guarded(_run_shim if as_tesseract else _run)


def run_tool(name: str) -> NoReturn:
    run_guarded(partial(_run_tool, name))


def _run_tool(name: str) -> int:
    """As Tesseract's training program of that name, whose status is 1 for a wrong flag too."""
    from ocrtool.cli import group, tesseract_help

    if sys.argv[1:2] in (["-v"], ["--version"]):
        print(tesseract_help.FIXED_ANSWERS["--version"].split()[1])
        return 0
    status = group.run([name, *sys.argv[1:]])
    return 1 if status == 2 else status


def _run() -> int:
    from ocrtool.cli import group

    return group.run()


def _run_shim() -> int:
    from ocrtool.cli.tesseract_help import FIXED_ANSWERS

    if len(sys.argv) == 2 and sys.argv[1] in FIXED_ANSWERS:  # pyocr asks -v before every page
        print(FIXED_ANSWERS[sys.argv[1]])
        return 0
    from ocrtool.cli import tesseract

    return tesseract.run(sys.argv[1:])
