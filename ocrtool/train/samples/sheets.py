"""The steps that make or read a sheet: an image with its box file."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from ocrtool.errors import InputError
from ocrtool.formats.box import BoxEntry, BoxFile, format_box
from ocrtool.formats.tr import format_tr
from ocrtool.image.opening import open_pages
from ocrtool.settings import Settings
from ocrtool.support.arrays import Gray
from ocrtool.support.files import read_text, refuse_overwrite, write_files
from ocrtool.train.render.fonts import Face
from ocrtool.train.render.pages import Renderer, Style, format_tiff
from ocrtool.train.samples.from_boxes import (
    UNKNOWN_FONT,
    Harvest,
    cut_sheet,
    font_in_name,
    read_boxes,
    samples_of,
)
from ocrtool.train.samples.label_files import BOXES as BOXES
from ocrtool.train.samples.label_files import TRANSCRIPT as TRANSCRIPT
from ocrtool.train.samples.label_files import beside as beside
from ocrtool.train.samples.rival_labels import compare, contradiction
from ocrtool.train.text.labels import named


def pages_of(image: Path, settings: Settings | None = None) -> Iterator[Gray]:
    return (scan.gray for scan in open_pages(image, str(image), settings or Settings()))


def cut_checked(
    image: Path, boxes: BoxFile, font: str, settings: Settings | None = None
) -> Harvest:
    """The glyphs of the boxes, but for those that the image's transcript contradicts."""
    transcript, skips = beside(image, TRANSCRIPT), []
    if transcript and (text := read_text(transcript)).strip():
        wrong = compare(boxes, text).contradicted
        skips = [contradiction(boxes, entry, other, transcript) for entry, other in wrong.items()]
        boxes = replace(boxes, entries=tuple(e for e in boxes.entries if e not in wrong))
    harvest = cut_sheet(pages_of(image, settings), boxes, font)
    return Harvest(harvest.cutouts, sorted([*harvest.skips, *skips]))


def box_train(image: Path, outbase: str, font: str, settings: Settings) -> Harvest:
    """Writes OUTBASE.tr, unless no box gave a sample."""
    if not image.is_file():
        raise InputError(f"{image}: no such image file")
    box_path, output = beside(image, BOXES), Path(outbase + ".tr")
    if box_path is None:
        raise InputError(
            f"{image.with_suffix('.box')}: no such file; 'ocrtool makebox' makes a box file"
        )
    refuse_overwrite([output], [image, box_path])
    names = ("_".join(font.split()), font_in_name(outbase), font_in_name(image.stem))
    font = next((name for name in names if name and name != UNKNOWN_FONT), UNKNOWN_FONT)
    harvest = cut_checked(image, read_boxes(box_path), font, settings)
    if harvest.cutouts:
        write_files({output: format_tr(samples_of(harvest.cutouts))})
    return harvest


def text2image(
    text: Path, outbase: str, face: Face, style: Style, max_pages: int, warn: Callable[[str], None]
) -> list[BoxEntry]:
    """Writes OUTBASE.tif and OUTBASE.box. A `max_pages` of 0 sets no limit."""
    image, boxes = Path(outbase + ".tif"), Path(outbase + ".box")
    refuse_overwrite([image, boxes], [text, face.path])
    content = read_text(text)
    if not content.strip():
        raise InputError(f"{text}: holds no text")
    renderer = Renderer(face, style)
    entries: list[BoxEntry] = []

    def grays() -> Iterator[Gray]:
        for page in islice(renderer.pages(content), max_pages or None):
            entries.extend(page.entries)
            yield page.gray

    tiff = format_tiff(grays(), style.dpi)
    write_files({image: tiff, boxes: format_box(entries)})
    if missing := renderer.missing(content):
        warn(f"left out, because {face.name} lacks them: {named(missing, 100)}")
    return entries
