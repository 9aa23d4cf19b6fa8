"""Sorting the files and folders that a user names into sheets, transcripts and glyph images."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ocrtool.errors import InputError
from ocrtool.image.inputs import IMAGE_SUFFIXES, head_of
from ocrtool.image.kinds import kind_of
from ocrtool.train.samples.from_boxes import Skip
from ocrtool.train.samples.from_glyphs import label_of
from ocrtool.train.samples.rival_labels import choose
from ocrtool.train.samples.sheets import BOXES, TRANSCRIPT, beside

_EXTRAS = ("font_properties", "unicharambigs", "config")  # the ends of their names


@dataclass
class Inputs:
    sheets: dict[Path, Path] = field(default_factory=dict)  # image -> box file
    transcripts: dict[Path, Path] = field(default_factory=dict)  # image -> transcript
    glyph_sets: dict[Path, list[tuple[Path, str]]] = field(default_factory=dict)  # by folder
    extras: dict[str, list[Path]] = field(default_factory=dict)  # by the names in `_EXTRAS`
    unlabelled: list[Path] = field(default_factory=list)
    skips: list[Skip] = field(default_factory=list)

    @property
    def files(self) -> list[Path]:
        pairs = (*self.sheets.items(), *self.transcripts.items())
        glyphs = (path for images in self.glyph_sets.values() for path, _ in images)
        extras = (path for paths in self.extras.values() for path in paths)
        return [*(path for pair in pairs for path in pair), *glyphs, *extras, *self.unlabelled]


def find_inputs(
    paths: Sequence[Path], *, as_lines: bool = False, glyphs: bool = True, unlabelled: bool = False
) -> Inputs:
    """`as_lines` asks for labels that tell lines and spaces, where an image has both kinds.

    Without `glyphs`, an image that has neither is never taken for the image of one glyph.
    With `unlabelled`, such images are listed for a model to label.
    """
    inputs = Inputs()
    seen: set[Path] = set()
    for path in paths:
        if not os.path.exists(path):  # noqa: PTH110, which raises for a name that is too long
            raise InputError(f"{path}: no such file or folder")
        files = list(_files_under(path)) if path.is_dir() else [_image_for(path)]
        fresh = [file for file in files if file.resolve() not in seen]
        seen.update(file.resolve() for file in fresh)
        if unlabelled:
            images = (file for file in fresh if not _is_labels(file) and _is_image(file))
            bare = [
                file for file in images if not (beside(file, BOXES) or beside(file, TRANSCRIPT))
            ]
            inputs.unlabelled += bare
            fresh = sorted(set(fresh) - set(bare), key=fresh.index)
        _sort_out(fresh, path, inputs, as_lines, glyphs)
    return inputs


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
    labelled_folders = {path.parent for path in used}
    for path in loose:
        root = given if given.is_dir() else given.parent
        label = label_of(path, root) if glyphs and path.parent not in labelled_folders else None
        cause = f"has neither {path.stem}{BOXES} nor {path.stem}{TRANSCRIPT} beside it"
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
