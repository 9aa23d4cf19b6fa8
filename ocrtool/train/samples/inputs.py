"""Sorting the files and folders that a user names into sheets, transcripts and glyph images."""

import os
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ocrtool.errors import InputError
from ocrtool.formats.xml_lines import read_xml_pages
from ocrtool.image.inputs import IMAGE_SUFFIXES, head_of
from ocrtool.image.kinds import kind_of
from ocrtool.train.samples.from_boxes import Skip
from ocrtool.train.samples.from_glyphs import label_of
from ocrtool.train.samples.label_files import BOXES, TRANSCRIPT, XML, beside
from ocrtool.train.samples.rival_labels import choose
from ocrtool.train.samples.text_in_names import text_in_name
from ocrtool.train.samples.xml_truth import images_named_by, is_xml_truth, xml_beside

_EXTRAS = ("font_properties", "unicharambigs", "config")  # the ends of their names


@dataclass
class Inputs:
    sheets: dict[Path, Path] = field(default_factory=dict)  # image -> box file
    transcripts: dict[Path, Path] = field(default_factory=dict)  # image -> transcript
    documents: dict[Path, Path] = field(default_factory=dict)  # image -> PAGE or ALTO file
    named: dict[Path, str] = field(default_factory=dict)  # image -> the text in its name
    glyph_sets: dict[Path, list[tuple[Path, str]]] = field(default_factory=dict)  # by folder
    extras: dict[str, list[Path]] = field(default_factory=dict)  # by the names in `_EXTRAS`
    unlabelled: list[Path] = field(default_factory=list)
    skips: list[Skip] = field(default_factory=list)

    @property
    def files(self) -> list[Path]:
        pairs = (*self.sheets.items(), *self.transcripts.items(), *self.documents.items())
        glyphs = (path for images in self.glyph_sets.values() for path, _ in images)
        extras = (path for paths in self.extras.values() for path in paths)
        return [
            *(path for pair in pairs for path in pair),
            *glyphs,
            *extras,
            *self.unlabelled,
            *self.named,
        ]

    @property
    def labelled(self) -> list[Path]:
        """The images that have a text, in order of name."""
        return sorted({*self.sheets, *self.transcripts, *self.documents, *self.named})

    def only(self, images: Container[Path]) -> "Inputs":
        """Without the labelled images that are not among these."""
        kinds = "sheets", "transcripts", "documents", "named"
        kept: dict[str, Any] = {
            kind: {
                image: labels for image, labels in getattr(self, kind).items() if image in images
            }
            for kind in kinds
        }
        return replace(self, **kept)


def find_inputs(
    paths: Sequence[Path],
    *,
    as_lines: bool = False,
    glyphs: bool = True,
    unlabelled: bool = False,
    named: bool = False,
) -> Inputs:
    """`as_lines` asks for labels that tell lines and spaces, where an image has both kinds.

    Without `glyphs`, an image that has neither is never taken for the image of one glyph.
    With `unlabelled`, such images are listed for a model to label, even if they have XML.
    With `named`, their names are their text.

    A PAGE or ALTO file counts where an image has neither, or if it is itself among `paths`.
    """
    inputs = Inputs()
    seen: set[Path] = set()
    for path in paths:
        if not os.path.exists(path):  # noqa: PTH110, which raises for a name that is too long
            raise InputError(f"{path}: no such file or folder")
        if path.suffix.lower() == XML and path.is_file():
            image = _image_of_xml(path)
            inputs.documents[image] = path
            seen.update((image.resolve(), path.resolve()))
            continue
        files = list(_files_under(path)) if path.is_dir() else [_image_for(path)]
        fresh = [file for file in files if file.resolve() not in seen]
        seen.update(file.resolve() for file in fresh)
        images = [file for file in fresh if not _is_labels(file) and _is_image(file)]
        bare = [file for file in images if not (beside(file, BOXES) or beside(file, TRANSCRIPT))]
        if not path.is_dir() or any(file.suffix.lower() == XML for file in files):
            _find_documents(fresh, images, bare, inputs)
        if named:
            _take_names([image for image in bare if image not in inputs.documents], inputs)
        elif unlabelled:
            inputs.unlabelled += bare
        taken = set(bare) if named or unlabelled else inputs.documents
        _sort_out([file for file in fresh if file not in taken], path, inputs, as_lines, glyphs)
    return inputs


def _find_documents(
    files: Sequence[Path], images: Sequence[Path], bare: Sequence[Path], inputs: Inputs
) -> None:
    """`bare` are the images without a box file or a transcript."""
    inputs.documents |= {image: path for image in bare if (path := xml_beside(image))}
    has_truth = set(images) - {image for image in bare if image not in inputs.documents}
    stems, used = {image.stem for image in has_truth}, set(inputs.documents.values())
    # A second export of the same page, as ALTO beside PAGE, is no orphan.
    others = (f for f in files if f not in used and not stems & {f.stem, Path(f.stem).stem})
    free = [image for image in bare if image not in has_truth]
    for found in images_named_by(list(filter(is_xml_truth, others)), free):
        if isinstance(found, Skip):
            inputs.skips.append(found)
        else:
            inputs.documents[found[0]] = found[1]


def _image_of_xml(path: Path) -> Path:
    """It lies beside the file, or one folder up."""
    stems = [path.stem, Path(read_xml_pages(path)[0].image).stem, Path(path.stem).stem]
    for folder in (path.parent, Path(os.path.normpath(path.parent / ".."))):
        near = [file for file in sorted(folder.iterdir()) if file.stem in stems and file.is_file()]
        for file in sorted(near, key=lambda file: stems.index(file.stem)):
            if not _is_labels(file) and _is_image(file):
                return file
    raise InputError(f"{path}: there is no image of the same name beside it")


def _take_names(images: Sequence[Path], inputs: Inputs) -> None:
    for image in images:
        if text := text_in_name(image):
            inputs.named[image] = text
        else:
            inputs.skips.append(Skip(str(image), 0, "its name holds no text"))


def _files_under(folder: Path) -> Iterator[Path]:
    """In order of name. What file managers and editors hide is left out."""
    for root, folders, names in os.walk(folder):
        folders[:] = sorted(n for n in folders if not n.startswith(".") and n != "__MACOSX")
        paths = (Path(root, name) for name in sorted(names) if not name.startswith("."))
        yield from filter(Path.is_file, paths)


def _is_labels(path: Path) -> bool:
    return path.name.lower().endswith((BOXES, TRANSCRIPT))


def _is_image(path: Path) -> bool:
    """A damaged image still counts, so that its fault is told."""
    return path.suffix.lower() in IMAGE_SUFFIXES or bool(kind_of(head_of(path)))


def _image_for(path: Path) -> Path:
    return image_of(path) if _is_labels(path) else path


def image_of(labels: Path) -> Path:
    """The image that a box file or a transcript belongs to."""
    suffix = TRANSCRIPT if labels.name.lower().endswith(TRANSCRIPT) else BOXES
    stem = labels.name[: -len(suffix)]
    for path in sorted(labels.parent.iterdir()):
        related = path.name.startswith(stem) and path.is_file() and not _is_labels(path)
        if related and beside(path, suffix) == labels and _is_image(path):
            return path
    raise InputError(f"{labels}: there is no image of the same name beside it")


def _sort_out(
    files: Sequence[Path], given: Path, inputs: Inputs, as_lines: bool, glyphs: bool
) -> None:
    loose: list[Path] = []
    used: set[Path] = set()
    for path in files:
        if extra := next((name for name in _EXTRAS if path.name.endswith(name)), None):
            inputs.extras.setdefault(extra, []).append(path)
        elif not _is_labels(path) and (path == given or _is_image(path)):
            boxes, transcript = beside(path, BOXES), beside(path, TRANSCRIPT)
            labels = boxes or transcript
            if boxes and transcript:
                labels, skips = choose(boxes, transcript, as_lines=as_lines)
                inputs.skips += skips
            if labels:
                (inputs.sheets if labels == boxes else inputs.transcripts)[path] = labels
            used.update(filter(None, (boxes, transcript)))
            loose += [] if labels else [path]
    labelled_folders = {path.parent for path in (*used, *inputs.documents)}
    for path in loose:
        root = given if given.is_dir() else given.parent
        label = label_of(path, root) if glyphs and path.parent not in labelled_folders else None
        cause = f"has neither {path.stem}{BOXES} nor {path.stem}{TRANSCRIPT} beside it"
        if broken := beside(path, XML):
            cause += f", and {broken.name} is neither PAGE nor ALTO"
        if label is not None:
            # Folders or files that are named one by one still make one set.
            one_by_one = label == label_of(root / "unnamed", root)
            inputs.glyph_sets.setdefault(root.parent if one_by_one else root, []).append(
                (path, label)
            )
        elif path == given:
            raise InputError(f"{path}: {cause if _is_image(path) else 'is not an image'}")
        else:
            inputs.skips.append(Skip(str(path), 0, cause))
    orphans = (path for path in files if _is_labels(path) and path not in used)
    inputs.skips += (Skip(str(path), 0, "has no image of the same name") for path in orphans)
