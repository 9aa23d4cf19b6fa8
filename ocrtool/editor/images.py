"""The images that the user named, and which files hold their labels."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ocrtool.errors import OcrError
from ocrtool.formats.box import BoxEntry, parse_box
from ocrtool.formats.review import Review, review_path
from ocrtool.formats.xml_lines import read_xml_pages
from ocrtool.image.inputs import IMAGE_SUFFIXES
from ocrtool.support.files import read_text
from ocrtool.train.samples.label_files import BOXES, TRANSCRIPT, XML, beside
from ocrtool.train.samples.xml_truth import xml_beside

Kind = Literal["boxes", "lines"]
KINDS: tuple[Kind, ...] = "boxes", "lines"


@dataclass(frozen=True)
class Image:
    path: Path
    name: str  # the end of its path that tells it from the others
    twins: tuple[Path, ...] = ()  # the images beside it whose names differ in the suffix alone
    xml: Path | None = None  # the PAGE or ALTO file that was named for it, or that names it

    def labels(self, kind: Kind) -> Path:
        """Its box file, or its transcript or PAGE or ALTO file. It need not exist yet."""
        suffix = BOXES if kind == "boxes" else TRANSCRIPT
        found = beside(self.path, suffix)
        if kind == "lines":
            found = self.xml or found or xml_beside(self.path)
        if found:
            return found
        return self.path.with_name((self.path.name if self.twins else self.path.stem) + suffix)

    def sharers(self, kind: Kind) -> list[str]:
        """The names of the other images that have the same label file."""
        own = self.labels(kind)
        return [
            twin.name for twin in self.twins if Image(twin, "", (self.path,)).labels(kind) == own
        ]

    def text(self, kind: Kind) -> str:
        """The saved labels without their coordinates."""
        path = self.labels(kind)
        if not path.exists():
            return ""
        if kind == "boxes":
            return "".join(entry.label for entry in parse_box(read_text(path), "").entries)
        return "".join(p.text for p in read_xml_pages(path)) if is_xml(path) else read_text(path)

    def states(self, kind: Kind) -> Counter[str]:
        """How many rows its review has in each state. A fault is told when it is opened."""
        path = self.labels(kind)
        with suppress(OcrError):
            if review_path(path).exists():
                rows = Review(path, BoxEntry if kind == "boxes" else str).rows
                return Counter(r.state for r in rows if kind == "lines" or not r.value.is_gap)
        return Counter()


def is_xml(labels: Path) -> bool:
    return labels.suffix.lower() == XML


def images_of(files: Sequence[Path], documents: Mapping[Path, Path]) -> Iterator[Image]:
    root = os.path.commonpath([file.absolute().parent for file in files])
    by_stem = defaultdict(list)
    for folder in {file.parent for file in files}:
        with suppress(OSError):  # a folder may let its files be read, but not listed
            for path in folder.iterdir():
                if path.suffix.lower() in IMAGE_SUFFIXES:
                    by_stem[folder, path.stem].append(path)
    for file in files:
        twins = sorted(path for path in by_stem[file.parent, file.stem] if path != file)
        yield Image(file, str(file.absolute().relative_to(root)), tuple(twins), documents.get(file))
