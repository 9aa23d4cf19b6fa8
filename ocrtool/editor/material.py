"""What training is given of each image: the image itself, or a copy with one of its label files.

Of an image with both boxes and lines training uses one file, which must not be the one that has
hardly been begun.
"""

import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ocrtool.editor.images import KINDS, Image, Kind, is_xml
from ocrtool.errors import OcrError
from ocrtool.formats.review import review_path
from ocrtool.formats.review_rows import State
from ocrtool.support.files import make_folder
from ocrtool.train.samples.label_files import BOXES, TRANSCRIPT, XML, beside
from ocrtool.train.samples.xml_truth import xml_beside


class Origin(NamedTuple):
    """Of a label file that training reads."""

    image: int  # its number
    path: Path  # the user's own file


@dataclass
class Material:
    inputs: list[Path] = field(default_factory=list)
    origins: dict[str, Origin] = field(default_factory=dict)  # by the path of a label file
    notes: list[str] = field(default_factory=list)


def gather(images: Sequence[Image], wants_lines: bool, scratch: Path) -> Material:
    """`scratch` is an empty folder for the copies."""
    material = Material()
    for number, image in enumerate(images):
        if kinds := [kind for kind in KINDS if _has_labels(image, kind)]:
            files = [(image.path, image.labels(kind)) for kind in kinds]
            with suppress(OcrError):  # training names a file that cannot be read
                if len(kinds) > 1 and _are_rivals(image):
                    kinds = ["lines" if wants_lines else _fuller(image, material.notes)]
                    files = [_copied(image, kinds[0], scratch / str(number))]
                elif image.xml and (
                    image.xml != xml_beside(image.path) or beside(image.path, TRANSCRIPT)
                ):
                    files = [_copied(image, "lines", scratch / str(number))]
            material.inputs += dict.fromkeys(picture for picture, _ in files)
            for _, labels in files:
                own = image.labels("boxes" if labels.suffix.lower() == BOXES else "lines")
                material.origins[str(labels)] = Origin(number, own)
    return material


def _has_labels(image: Image, kind: Kind) -> bool:
    """A PAGE or ALTO file may only outline the lines that are yet to be transcribed."""
    try:
        return bool(image.text(kind).strip())
    except OcrError:
        return True  # so that training names the fault


def _are_rivals(image: Image) -> bool:
    """Finished boxes and a finished transcript check each other, which training sees to."""
    is_unfinished = any(image.states(kind)[State.PROPOSED] for kind in KINDS)
    return is_unfinished or is_xml(image.labels("lines"))


def _fuller(image: Image, notes: list[str]) -> Kind:
    less, more = sorted(KINDS, key=lambda kind: len("".join(image.text(kind).split())))
    notes.append(
        f"{image.labels(less)} is left out, since {image.labels(more)} has more of the page"
    )
    return more


def _copied(image: Image, kind: Kind, folder: Path) -> tuple[Path, Path]:
    make_folder(folder)
    labels = image.labels(kind)
    suffix = BOXES if kind == "boxes" else XML if is_xml(labels) else TRANSCRIPT
    copies = folder / image.path.name, folder / (image.path.stem + suffix)
    for source, copy in zip((image.path, labels), copies, strict=True):
        shutil.copyfile(source, copy)
    if review_path(labels).exists():
        shutil.copyfile(review_path(labels), review_path(copies[1]))
    return copies
