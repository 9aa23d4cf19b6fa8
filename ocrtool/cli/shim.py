"""`ocrtool shim`."""

from pathlib import Path

import click

_EXAMPLES = """\b
Example:
  ocrtool shim ~/ocrtool-bin
  PATH=~/ocrtool-bin:$PATH ocrmypdf scan.pdf searchable.pdf
"""


@click.command(epilog=_EXAMPLES)
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def shim(folder: Path) -> None:
    """Write DIR/tesseract, for programs that call Tesseract.

    It takes Tesseract's arguments and gives its messages and exit statuses, so pytesseract, pyocr
    and OCRmyPDF use ocrtool wherever DIR comes first on PATH. The path written is printed.
    """
    from ocrtool.shim import write_shim

    click.echo(write_shim(folder))
