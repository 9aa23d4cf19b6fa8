"""`ocrtool inspect`."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ocrtool.cli.options import reading_options, request_from, warn_unused
from ocrtool.cli.request import Messages, Request
from ocrtool.cli.training_tools import PATH, say
from ocrtool.errors import InputError
from ocrtool.support.files import refuse_overwrite, write_files
from ocrtool.support.wording import counted

if TYPE_CHECKING:
    from PIL.Image import Image


@click.command()
@click.argument("target", metavar="IMAGE|BOX|MODEL")
@click.option(
    "-o", "folder", type=PATH, default=".", metavar="DIR", help="The folder for pictures."
)
@click.option(
    "--word", metavar="TEXT", help="Draw how the classic engine reads this word of an IMAGE."
)
@click.option(
    "--with",
    "other_samples",
    multiple=True,
    type=PATH,
    metavar="INPUT",
    help="Judge the labels of a BOX among these inputs. Default: the sheets of its folder.",
)
@reading_options
def inspect(
    target: str, folder: Path, word: str | None, other_samples: tuple[Path, ...], **values: Any
) -> None:
    """Show how an image is analyzed, or what is in a box file or a model.

    An IMAGE gets a picture of each stage, from NAME.1-gray.png to NAME.7-left-out.png, and a
    list of what was read and dropped as noise.
    With --word it gets that word's cuts and matches instead: NAME.chops.png, NAME.features.png.
    A BOX file is drawn over its image as NAME.boxes.png, and its suspect boxes are marked and
    listed. A MODEL, given by name or path, has its contents listed.
    """
    from ocrtool.image.inputs import IMAGE_SUFFIXES, head_of
    from ocrtool.image.kinds import kind_of

    path, request = Path(target), request_from(values, ())
    if path.suffix.lower() == ".box":
        warn_unused("on a box file", "word", *set(values) - {"replace_text"})
        _boxes(path, folder, other_samples)
    elif path.suffix != ".traineddata" and path.is_file() and kind_of(head_of(path)):
        if word is None:
            _image(path, folder, request, other_samples)
        else:
            _word(path, word, folder, request)
    elif path.suffix.lower() in IMAGE_SUFFIXES:
        raise InputError(f"{path}: is missing, or is not an image")
    else:
        reading = set(values) - {"replace_text", "tessdata_dir"}
        warn_unused("on a model", "word", "folder", "other_samples", *reading)
        _model(target, request)


def _save(picture: "Image", path: Path, inputs: Iterable[Path]) -> None:
    refuse_overwrite([path], inputs)
    stream = io.BytesIO()
    picture.save(stream, "PNG", compress_level=1)
    write_files({path: stream.getvalue()})
    say(f"{path}: written")


def _boxes(path: Path, folder: Path, other_samples: Sequence[Path]) -> None:
    from ocrtool.train.check.boxcheck import check_boxes, draw_boxes
    from ocrtool.train.samples.from_boxes import read_boxes
    from ocrtool.train.samples.inputs import image_of

    boxes, image = read_boxes(path), image_of(path)
    check = check_boxes(image, boxes, other_samples)
    for suspect in check.suspects:
        click.echo(str(suspect).encode(errors="replace"))
    for number, picture in enumerate(draw_boxes(image, check), 1):
        page = f"-{number}" if number > 1 else ""
        _save(picture, folder / f"{path.stem}.boxes{page}.png", [image])
    say(f"{path}: {counted(len(check.entries), 'box')}, {counted(len(check.suspects), 'doubt')}")


def _image(path: Path, folder: Path, request: Request, other_samples: Sequence[Path]) -> None:
    from PIL.Image import fromarray

    from ocrtool.image.inputs import zones_beside
    from ocrtool.image.opening import open_pages
    from ocrtool.pipeline.debug_pictures import stage_pictures
    from ocrtool.pipeline.read_page import Pipeline
    from ocrtool.train.samples.sheets import BOXES, beside

    pipeline = Pipeline(request.models(request.variables(Messages())))
    zones = zones_beside(path, pipeline.settings.page_mode)
    for scan in open_pages(path, str(path), pipeline.settings):
        stem = f"{path.stem}-{scan.number + 1}" if scan.number else path.stem
        layout = pipeline.lay_out(scan, zones, debug_info=True)
        page = pipeline.recognize(scan, layout)
        for step, (stage, picture) in enumerate(stage_pictures(scan, layout, page), 1):
            _save(fromarray(picture), folder / f"{stem}.{step}-{stage}.png", [path])
        for item in page.dropped:
            place = f"{stem}: {item.reason} at {','.join(map(str, item.box))}"
            click.echo(f"{place}: {item.text!r} ({item.confidence:.0f})".encode(errors="replace"))
    if boxes := beside(path, BOXES):
        _boxes(boxes, folder, other_samples)


def _word(path: Path, text: str, folder: Path, request: Request) -> None:
    from ocrtool.engines.classic.debug_pictures import draw_word
    from ocrtool.engines.classic.engine import ClassicEngine
    from ocrtool.image.inputs import zones_beside
    from ocrtool.image.opening import open_pages
    from ocrtool.layout.ink.binarize import ink_of
    from ocrtool.pipeline.read_page import Pipeline
    from ocrtool.settings import EngineMode

    model = request.models(request.variables(Messages()))[0]
    engine = ClassicEngine(model.data, model.settings)
    classic = replace(model.settings, engine_mode=EngineMode.CLASSIC)  # which finds lines by ink
    pipeline = Pipeline([replace(model, settings=classic)])
    zones = zones_beside(path, model.settings.page_mode)
    for scan in open_pages(path, str(path), model.settings):
        lines = list(map(ink_of, pipeline.lay_out(scan, zones).lines))
        if pictures := draw_word(engine, lines, text):
            for name, picture in pictures.items():
                _save(picture, folder / f"{path.stem}.{name}.png", [path])
            return
    raise InputError(f"{path}: no word was read as {text!r}; give it as --oem 0 reads it")


def _model(name: str, request: Request) -> None:
    from ocrtool.models import read_model
    from ocrtool.train.check.model_summary import describe_model

    lines = describe_model(read_model(name, request.tessdata_dir))
    click.echo("\n".join(lines).encode(errors="replace"))
