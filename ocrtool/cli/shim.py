"""`ocrtool shim`: writing executables with Tesseract's names, which run ocrtool."""

import shlex
import sys
import sysconfig
from pathlib import Path

import click

from ocrtool.cli import TRAINING_TOOLS
from ocrtool.errors import OutputError
from ocrtool.support.files import make_folder, read_bytes, write_file

_MODULE = "ocrtool.cli"  # every shim holds this name, which is how we know our own

_EXAMPLES = """\b
Examples:
  ocrtool shim ~/ocrtool-bin
  PATH=~/ocrtool-bin:$PATH ocrmypdf scan.pdf searchable.pdf
  ocrtool shim ~/ocrtool-bin --training
  PATH=~/ocrtool-bin:$PATH make -C tesstrain training MODEL_NAME=mine
"""


@click.command(epilog=_EXAMPLES)
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--training", is_flag=True, help="Also write lstmtraining and the other tools.")
def shim(folder: Path, training: bool) -> None:
    """Write DIR/tesseract, for programs that call Tesseract.

    It takes Tesseract's arguments and gives its messages and exit statuses, so pytesseract, pyocr
    and OCRmyPDF use ocrtool wherever DIR comes first on PATH. The paths written are printed.
    """
    names = ("tesseract", *TRAINING_TOOLS) if training else ("tesseract",)
    for name in names:
        _shim_file(folder, name)  # so that all are written, or none
    for name in names:
        click.echo(write_shim(folder, name))


def write_shim(folder: Path, name: str = "tesseract") -> Path:
    """Returns the executable's path."""
    path, content = _shim_file(folder, name)
    make_folder(folder)
    write_file(path, content)
    mode = path.stat().st_mode
    path.chmod(mode | (mode & 0o444) >> 2)  # whoever may read it may run it
    return path


def _shim_file(folder: Path, name: str) -> tuple[Path, bytes]:
    """Another program of that name is never replaced."""
    path, content = (_windows_launcher if sys.platform == "win32" else _script)(folder, name)
    ours = path.is_file() and not path.is_symlink() and _MODULE.encode() in read_bytes(path)
    if (path.exists() or path.is_symlink()) and not ours:
        raise OutputError(f"{path}: is another program; remove it, or choose another folder")
    return path, content


def _script(folder: Path, name: str) -> tuple[Path, bytes]:
    # A `#!` line could not hold a long path or one with spaces. -P keeps the client's working
    # directory off the import path.
    code = f"from {_MODULE} import stand_in; stand_in()"
    if name in TRAINING_TOOLS:
        code = f'from {_MODULE} import training_tool; training_tool("{name}")'
    command = f'exec {shlex.join([sys.executable, "-P", "-c", code])} "$@"'
    script = f"#!/bin/sh\n# Written by 'ocrtool shim'.\n{command}\n"
    return folder / name, script.encode(errors="surrogateescape")


def _windows_launcher(folder: Path, name: str) -> tuple[Path, bytes]:
    """Programs find only an .exe by name. Under that name, our own launcher stands in."""
    for scheme in (sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user")):
        launcher = Path(sysconfig.get_path("scripts", scheme), "ocrtool.exe")
        if launcher.is_file():
            return folder / f"{name}.exe", read_bytes(launcher)
    raise OutputError("ocrtool.exe was not found beside Python; install ocrtool with pip")
