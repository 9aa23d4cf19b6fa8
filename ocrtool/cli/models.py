"""`ocrtool models`."""

import sys
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

import click

from ocrtool.cli.guard import complain
from ocrtool.errors import OcrError
from ocrtool.models import (
    BUNDLED,
    find_model,
    installed_models,
    read_model,
    split_languages,
    user_folder,
)
from ocrtool.tessdata.catalogue import KINDS, PPOCR, catalogue

_EXAMPLES = """\b
Examples:
  ocrtool models get deu jpn      then: ocrtool recognize scan.png - -l deu
  ocrtool models get ppocr        then: ocrtool recognize photo.jpg - -l eng+ppocr
"""

_names = click.argument("names", nargs=-1, required=True, metavar="NAME...")
_folder = click.option(
    "--tessdata-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Use this folder alone.",
)


@click.group(epilog=_EXAMPLES)
def models() -> None:
    """List, download and remove models."""


@models.command("list")
@_folder
def list_models(tessdata_dir: Path | None) -> None:
    """Show the models that are installed, and those that can be had."""
    found = installed_models(tessdata_dir)
    rows = [("Installed", "Engines", "Place")]
    for name, path in found:
        unused = "" if path == find_model(name, tessdata_dir) else " (behind another)"
        rows.append((name, _engines(path), f"{path}{unused}"))
    widths = [max(len(row[column]) for row in rows) for column in (0, 1)]
    for name, engines, place in rows:
        click.echo(f"{name:{widths[0]}}  {engines:{widths[1]}}  {place}".encode(errors="replace"))
    click.echo(f"\n'ocrtool models get' fetches these into {tessdata_dir or user_folder()}:")
    click.echo(f"  {PPOCR}: PP-OCRv6, for photographs, handwriting, Chinese and Japanese")
    names = " ".join(name for name in catalogue() if name != PPOCR)
    click.echo(textwrap.indent(textwrap.fill(f"Tesseract's: {names}", 98), "  "))


def _engines(path: Path) -> str:
    from ocrtool.formats.templates import holds_templates  # slow to import

    try:
        data = read_model(str(path.absolute()))
        held = {"onnx": "rec.onnx" in data, "network": "lstm" in data, "classic": "inttemp" in data}
        held["template"] = holds_templates(data)
    except OcrError:
        return "damaged"
    return ", ".join(name for name, is_held in held.items() if is_held) or "none"


@models.command()
@_names
@click.option("--fast", is_flag=True, help="Tesseract's small networks (default).")
@click.option("--best", is_flag=True, help="Its large networks, which are several times slower.")
@click.option("--classic", is_flag=True, help="Its models that hold the classic engine too.")
@click.option(
    "--mirror",
    metavar="URL|DIR",
    envvar="OCRTOOL_MIRROR",
    show_envvar=True,
    help="Fetch from here, under the same paths as from the publishers.",
)
@click.option("--force", is_flag=True, help="Replace another model that has the name.")
@_folder
def get(
    names: Sequence[str], mirror: str | None, force: bool, tessdata_dir: Path | None, **kinds: bool
) -> int:
    """Download models into your data folder, and check them."""
    from ocrtool.jobs.installing import files_of, install

    chosen = [kind for kind in KINDS if kinds[kind]]
    kind = chosen[0] if chosen else None
    if len(chosen) > 1:
        raise click.UsageError("--fast, --best and --classic exclude each other.")
    folder = tessdata_dir or user_folder()
    wanted = {name: files_of(name, kind) for part in names for name in split_languages(part)}

    def fetch(name: str) -> None:
        is_new = install(wanted[name], folder, mirror, _progress_bar, complain, force)
        path = find_model(name, folder)
        click.echo(
            f"{path}: {'installed' if is_new else 'already installed'}".encode(errors="replace")
        )
        if not (used := find_model(name, tessdata_dir)).samefile(path):
            complain(f"warning: -l {name} finds {used} first")
        elif not tessdata_dir and (BUNDLED / path.name).exists():
            complain(f"warning: it hides the bundled {name}, until 'ocrtool models remove {name}'")
        if name == PPOCR and not (find_spec("onnxruntime") and find_spec("yaml")):
            complain(f"warning: {name} also needs: pip install 'ocrtool[onnx]'")

    return _for_each(list(wanted), fetch)


@models.command()
@_names
@_folder
def remove(names: Sequence[str], tessdata_dir: Path | None) -> int:
    """Delete models from your data folder."""
    from ocrtool.jobs.installing import uninstall

    def delete(name: str) -> None:
        path = uninstall(name, tessdata_dir or user_folder())
        click.echo(f"{path}: removed".encode(errors="replace"))

    return _for_each(names, delete)


def _for_each(names: Sequence[str], act: Callable[[str], None]) -> int:
    """One that fails does not stop the rest."""
    status = 0
    for name in names:
        try:
            act(name)
        except OcrError as error:
            complain(error)
            status = 1
    return status


@contextmanager
def _progress_bar(name: str) -> Iterator[Callable[[int, int | None], None]]:
    from tqdm import tqdm

    unwatched = sys.stderr is None or not sys.stderr.isatty()
    with tqdm(desc=name, unit="B", unit_scale=True, leave=False, disable=unwatched) as bar:

        def show(done: int, total: int | None) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield show
