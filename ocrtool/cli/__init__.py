"""The `ocrtool` command. Commands only parse and print; each is imported when it is called."""

import sys
from pathlib import Path

from ocrtool.cli.guard import run_guarded

__all__ = ["main"]


def main() -> None:
    run_guarded(_run)


def _run() -> int:
    # Imported only now, so that Ctrl-C during start-up is handled too.
    if Path(sys.argv[0]).stem.lower() == "tesseract":  # a link to us, or a copy of our launcher
        from ocrtool.cli import tesseract

        return tesseract.run(sys.argv[1:])
    from ocrtool.cli import group

    return group.run()
