"""The work of `ocrtool inspect` on a box file: finding its suspect boxes, and drawing them all."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ocrtool.errors import InputError
from ocrtool.formats.box import BoxEntry, BoxFile
from ocrtool.support.arrays import Gray
from ocrtool.train.dictionaries import ENGLISH
from ocrtool.train.render.fonts import installed_faces
from ocrtool.train.render.typesetting import Typesetter
from ocrtool.train.samples.box_ink import find_ink, overlaps
from ocrtool.train.samples.from_boxes import (
    Cutout,
    Skip,
    cut_sheet,
    on_page,
    read_boxes,
    samples_of,
)
from ocrtool.train.samples.gathering import gather
from ocrtool.train.samples.inputs import find_inputs, image_of
from ocrtool.train.samples.sheets import BOXES, cut_checked, pages_of
from ocrtool.train.samples.wrong_labels import find_doubts

_SAME_PLACE = 0.7  # the overlap of two boxes, over their union, that makes them one
_CUT_OFF = 0.25  # of a glyph's ink: so much of it outside every box means that its box is too small
_MOST_COMPANY = 20_000  # samples
_READABLE_HEIGHT = 24  # pixels; pages with lower boxes are enlarged
_MOST_PIXELS = 40_000_000  # of an enlarged page
_SOUND, _SUSPECT, _LABEL = (0, 150, 70), (230, 0, 0), (0, 70, 200)


@dataclass(frozen=True)
class BoxCheck:
    entries: Sequence[BoxEntry]  # with those of whole lines divided into symbols
    suspects: Sequence[Skip]
    marked: frozenset[BoxEntry]


def check_boxes(image: Path, boxes: BoxFile, company: Sequence[Path] = ()) -> BoxCheck:
    """Labels are judged as in training: alone, and among the samples of the inputs in `company`.

    By default those are the other sheets of the folder.
    """
    harvest = cut_checked(image, boxes, "")
    cutouts = harvest.cutouts
    own, others = samples_of(cutouts), samples_of(list(_company(image, company)))
    doubts = [*find_doubts(own), *find_doubts(own + others)] if own else []
    likely = {doubt.sample: doubt.likely for doubt in doubts if doubt.sample < len(own)}
    found = [(cutouts[sample].entry, f"looks like {label!r}") for sample, label in likely.items()]
    by_page = defaultdict(list)
    for cutout in cutouts:
        by_page[cutout.entry.page].append(cutout)
    for number, gray in enumerate(pages_of(image)):
        found += _misplaced(gray, by_page[number]) if number in by_page else ()
    skipped = {skip.line for skip in harvest.skips}
    unusable = [entry for entry in boxes.entries if entry.line in skipped]
    doubted = (Skip(boxes.source, entry.line, f"{entry.label!r} {cause}") for entry, cause in found)
    return BoxCheck(
        [*(cutout.entry for cutout in cutouts), *unusable],
        sorted([*harvest.skips, *doubted]),
        frozenset([*unusable, *(entry for entry, _ in found)]),
    )


def _company(image: Path, paths: Sequence[Path]) -> Iterator[Cutout]:
    if paths:
        inputs = find_inputs(paths)
        for labelled in (inputs.sheets, inputs.transcripts):
            for twin in [other for other in labelled if other.samefile(image)]:
                del labelled[twin]
        for harvest in gather(inputs, (), None, str(ENGLISH), lambda note: None):
            yield from harvest.cutouts
        return
    count = 0
    for path in sorted(image.parent.glob(f"*{BOXES}")):
        with suppress(InputError):  # the faults of other sheets are not this one's
            if count < _MOST_COMPANY and (other := image_of(path)) != image:
                cutouts = cut_sheet(pages_of(other), read_boxes(path), "").cutouts
                count += len(cutouts)
                yield from cutouts


def _misplaced(gray: Gray, cutouts: Sequence[Cutout]) -> Iterator[tuple[BoxEntry, str]]:
    """Boxes that repeat another, and boxes that leave part of their glyph outside."""
    entries = [cutout.entry for cutout in cutouts]
    boxes = [on_page(entry, gray) for entry in entries]
    for index, others in enumerate(overlaps(boxes)):
        for other in others:
            a, b = boxes[index], boxes[other]
            width = min(a.right, b.right) - max(a.left, b.left)
            shared = width * (min(a.bottom, b.bottom) - max(a.top, b.top))
            union = a.width * a.height + b.width * b.height - shared
            if other < index and shared > _SAME_PLACE * union:
                yield entries[index], f"has the same place as the box of line {entries[other].line}"
                break
    count, blobs = cv2.connectedComponents(find_ink(gray, boxes, enlarge=False).ink)
    inside = [np.asarray(blobs)[b.top : b.bottom, b.left : b.right].copy() for b in boxes]
    for box in boxes:
        blobs[max(box.top - 1, 0) : box.bottom + 1, max(box.left - 1, 0) : box.right + 1] = 0
    unboxed = np.bincount(blobs[blobs > 0], minlength=count)
    for entry, own in zip(entries, inside, strict=True):
        if own.any():
            areas = np.bincount(own[own > 0])
            if unboxed[areas.argmax()] > _CUT_OFF * areas.sum() + 4:
                yield entry, "cuts through ink that no box holds"


def draw_boxes(image: Path, check: BoxCheck) -> Iterator[Image.Image]:
    """Each page, faded, with its boxes and their labels. Suspect boxes show their line number."""
    for number, gray in enumerate(pages_of(image)):
        entries = [entry for entry in check.entries if entry.page == number]
        yield _picture(gray, entries, check.marked)


def _picture(gray: Gray, entries: Sequence[BoxEntry], marked: frozenset[BoxEntry]) -> Image.Image:
    height = max(float(np.median([entry.top - entry.bottom for entry in entries] or 0)), 1)
    room = (_MOST_PIXELS / gray.size) ** 0.5
    scale = max(int(min(2 * _READABLE_HEIGHT / height, room, 6)), 1) if entries else 1
    faded = Image.fromarray(110 + (gray * (145 / 255)).astype(np.uint8))
    size = round(min(max(0.5 * height * scale, 11), 48))
    picture = Image.new("RGB", (faded.width * scale, faded.height * scale + 2 * size), "white")
    picture.paste(faded.resize((faded.width * scale, faded.height * scale), Image.Resampling.BOX))
    draw = ImageDraw.Draw(picture)
    for entry in sorted(entries, key=lambda entry: entry in marked):
        left, top, right, bottom = (edge * scale for edge in entry.box(len(gray)))
        suspect = entry in marked
        pen = 3 if suspect else 1
        frame = left - pen, top - pen, right + pen - 1, bottom + pen - 1
        draw.rectangle(frame, None, _SUSPECT if suspect else _SOUND, pen)
        label, font = _legible(entry.label[:40], size)
        draw.text(((left + right) / 2, bottom + pen), label, _LABEL, font, "ma")
        if suspect:
            draw.text((left, top - pen), str(entry.line), _SUSPECT, _plain(size), "ld")
    return picture


@cache
def _plain(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(size)


@cache
def _legible(label: str, size: int) -> tuple[str, ImageFont.FreeTypeFont | ImageFont.ImageFont]:
    """A label and an installed font that has it; failing that, its code points."""
    if label.isascii():
        return label, _plain(size)
    setters = _upright_fonts()
    for index, setter in enumerate(setters):
        with suppress(InputError):
            if not setter.missing(label):
                setters.insert(0, setters.pop(index))  # the next label is likely of this script
                return label, setter.face.sized(size)
    return "\n".join(f"{ord(character):04X}" for character in label), _plain(max(size // 2, 8))


@cache
def _upright_fonts() -> list[Typesetter]:
    faces = sorted(installed_faces(), key=lambda face: "Sans" not in face.family)
    return [Typesetter(face, 16) for face in faces if face.name == face.family]
