"""`ocrtool recognize`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ocrtool.cli.options import complete_config, reading_options, request_from, warn_unused
from ocrtool.cli.request import Messages, Request, logging_to, read_image, run_training_config

_EXAMPLES = """\b
Examples:
  ocrtool recognize scan.png -                     print the text
  ocrtool recognize scan.tif out -l deu pdf txt    write out.pdf and out.txt
  ocrtool recognize table.png - layout             keep indentation and columns
  ocrtool recognize meter.jpg - --psm 7 digits     one line of digits
  ls *.png | ocrtool recognize - book pdf          many images, one document
"""


@click.command(epilog=_EXAMPLES)
@click.argument("image", type=click.Path(readable=False, allow_dash=True))
@click.argument("outbase", type=click.Path(readable=False, allow_dash=True))
@click.argument("configs", nargs=-1, metavar="[CONFIG]...", shell_complete=complete_config)
@click.option(
    "--lines",
    type=click.Path(readable=False, path_type=Path),
    metavar="FILE.xml",
    help="Read along the lines of this PAGE or ALTO file, and keep their ids.",
)
@reading_options
@click.option("--loglevel", hidden=True, expose_value=False)  # Tesseract's; only faults are logged
def recognize(
    image: str, outbase: str, configs: tuple[str, ...], lines: Path | None, **values: Any
) -> int:
    """Read the text in an image, a PDF or a list of them.

    IMAGE is a file, a text file that lists one file a line, or - for standard input. Each format
    adds its suffix to OUTBASE; - sends all to standard output.

    A CONFIG is a file of variables, or one of the formats txt (default), layout, md, html, csv,
    tsv, hocr, alto, page, pdf, json, makebox, lstmbox, wordstrbox and unlv.
    """
    if lines:
        warn_unused("with --lines", "psm")
    return run_request(replace(request_from(values, configs), lines=lines), image, outbase)


def run_request(request: Request, image: str, outbase: str) -> int:
    variables = request.variables(messages := Messages())
    inputs = [Path(image), *request.files(variables)]
    with logging_to(variables.settings.output.log_file, inputs, messages):
        if run_training_config(Path(image), outbase, variables):
            return 0
        return 0 if read_image(request, variables, image, outbase, messages) else 1
