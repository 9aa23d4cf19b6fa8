"""`ocrtool makebox`."""

from pathlib import Path
from typing import Any

import click

from ocrtool.cli.options import reading_options, request_from, warn_unused
from ocrtool.cli.recognize import run_request
from ocrtool.cli.request import Messages, Request
from ocrtool.cli.training_tools import PATH, say, warn
from ocrtool.errors import InputError
from ocrtool.support.files import refuse_overwrite, write_files


@click.command()
@click.argument("image", type=click.Path(readable=False, allow_dash=True))
@click.argument("outbase", type=click.Path(readable=False, allow_dash=True))
@click.argument("configs", nargs=-1, metavar="[CONFIG]...")
@click.option("--text", type=PATH, help="A transcript, PAGE or ALTO file to take the labels from.")
@reading_options
def makebox(
    image: str, outbase: str, configs: tuple[str, ...], text: Path | None, **values: Any
) -> int:
    """Write OUTBASE.box: a box round each character of IMAGE, with its label.

    Without --text the labels are what the model reads, and need correcting. With it they are the
    transcript's, and the script need not be one that a model knows.
    """
    if text is None:
        return run_request(request_from(values, (*configs, "makebox")), image, outbase)
    warn_unused("with --text", "candidates", "ensemble", "jobs")
    _from_transcript(request_from(values, configs), image, outbase, text)
    return 0


def _from_transcript(request: Request, image: str, outbase: str, text: Path) -> None:
    from ocrtool.formats.box import format_box
    from ocrtool.image.inputs import image_files
    from ocrtool.output.destination import STANDARD_OUTPUT
    from ocrtool.pipeline.read_page import Pipeline
    from ocrtool.train.align.transcripts import box_pages, read_transcript
    from ocrtool.train.samples.label_files import XML
    from ocrtool.train.samples.xml_boxes import box_lines

    files = image_files(image)
    if files[0].listed:
        raise InputError(f"{image}: is a list; --text takes one image, which may have many pages")
    output = Path(outbase + ".box")
    transcript = None if text.suffix.lower() == XML else read_transcript(text)
    variables = request.variables(Messages())
    refuse_overwrite([output], [Path(image), text, *request.files(variables)])
    pipeline = Pipeline(request.models(variables))
    if transcript:
        alignment = box_pages(files[0], transcript, pipeline, "tessedit_pageseg_mode" in variables)
    else:
        alignment = box_lines(Path(image), text, pipeline)
    if not alignment.entries:
        first = alignment.unplaced[0]
        raise InputError(f"{text}:{first.line}: {first.cause}; is it that image's transcript?")
    for part in alignment.unplaced:
        warn(f"{text}:{part.line}: {part.cause}")
    if outbase in STANDARD_OUTPUT:
        click.echo(format_box(alignment.entries).encode(), nl=False)
    else:
        write_files({output: format_box(alignment.entries)})
    say(f"{text}: {alignment.placed:,} of {alignment.total:,} characters boxed")
