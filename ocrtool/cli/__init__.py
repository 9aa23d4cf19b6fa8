"""The `ocrtool` command. Commands only parse and print; each is imported when it is called.

Even the parsers are imported late, so that Ctrl-C during start-up is handled too, and a client of
`ocrtool serve` pays for none of them.
"""

import os
import sys

__all__ = ["TRAINING_TOOLS", "main", "stand_in", "training_tool"]

# Tesseract's programs that `ocrtool shim --training` stands in for.
TRAINING_TOOLS = (
    "text2image", "unicharset_extractor", "set_unicharset_properties", "merge_unicharsets",
    "shapeclustering", "mftraining", "cntraining", "combine_tessdata", "wordlist2dawg",
    "dawg2wordlist", "combine_lang_model", "lstmtraining", "lstmeval",
)  # fmt: skip


def main() -> None:
    program = os.path.basename(sys.argv[0]).lower()  # noqa: PTH119  (pathlib is slow to import)
    # Under these names we are a link to `ocrtool`, or a copy of its launcher.
    if (program := program.removesuffix(".exe")) in TRAINING_TOOLS:
        training_tool(program)
    _start(as_tesseract=program == "tesseract")


def stand_in() -> None:
    """The entry point of the `tesseract` shim. Installed shims call it by this name."""
    _start(as_tesseract=True)


def training_tool(name: str) -> None:
    """The entry point of the shim for one of `TRAINING_TOOLS`."""
    from ocrtool.cli.running import run_tool

    run_tool(name)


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
    """Exit without Python's clean-up, which takes as long as reading a line. Files are closed."""
    import atexit
    import threading

    if threading.active_count() == 1:
        atexit._run_exitfuncs()
        os._exit(status)
