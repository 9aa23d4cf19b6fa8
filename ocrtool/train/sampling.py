"""The work of `box.train`: pages and their boxes -> labelled glyphs -> samples."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ocrtool.arrays import Gray, Ink
from ocrtool.errors import InputError
from ocrtool.files import read_text
from ocrtool.formats.box import BoxEntry, BoxFile, parse_box
from ocrtool.formats.tr import Sample
from ocrtool.page import Box
from ocrtool.shape.features import extract
from ocrtool.train.frames import find_frames
from ocrtool.train.ink import find_ink, inks_in
from ocrtool.train.labels import label_fault, normalized

UNKNOWN_FONT = "UnknownFont"  # Tesseract's name for it


class Skip(NamedTuple):
    """Something in the input that gave no sample."""

    source: str
    line: int  # 0 if the whole file is meant
    cause: str

    def __str__(self) -> str:
        return f"{place(self.source, self.line)}: {self.cause}"


def place(source: str, line: int) -> str:
    return f"{source}:{line}" if line else source


@dataclass(frozen=True, eq=False)
class Cutout:
    """One labelled glyph. Every engine trains from these."""

    font: str
    source: str  # the file that labels it
    entry: BoxEntry
    ink: Ink  # cut tight
    baseline: float  # down from the top of `ink`
    x_height: float

    @property
    def label(self) -> str:
        return self.entry.label


@dataclass
class Harvest:
    cutouts: list[Cutout] = field(default_factory=list)
    skips: list[Skip] = field(default_factory=list)

    def add(self, other: "Harvest") -> None:
        self.cutouts += other.cutouts
        self.skips += other.skips


def font_in_name(name: str) -> str:
    """The FONT of LANG.FONT.expN, from a file name without its suffix."""
    _, _, rest = Path(name).name.partition(".")
    return "_".join(rest.rpartition(".")[0].split()) or UNKNOWN_FONT


def read_boxes(path: Path) -> BoxFile:
    boxes = parse_box(read_text(path), str(path))
    if not any(not entry.is_gap for entry in boxes.entries):
        if boxes.faults:
            raise InputError(f"{Skip(boxes.source, *boxes.faults[0])}; no line of it is a box")
        raise InputError(f"{path}: holds no boxes")
    return boxes


def cut_sheet(pages: Iterable[Gray], boxes: BoxFile, font: str) -> Harvest:
    """Every entry that is not a gap becomes a cutout or a skip."""
    skips = [Skip(boxes.source, *fault) for fault in boxes.faults]
    by_page = defaultdict(list)
    for entry in boxes.entries:
        if not entry.is_gap:
            by_page[entry.page].append(entry._replace(label=normalized(entry.label)))
    found: list[tuple[BoxEntry, Ink, Box]] = []
    page_count = 0
    for number, gray in enumerate(pages):
        page_count += 1
        for entry, outcome in _cut_page(gray, by_page.pop(number, [])):
            if isinstance(outcome, str):
                skips.append(Skip(boxes.source, entry.line, f"{entry.label!r} {outcome}"))
            else:
                found.append((entry, *outcome))
    for entry in (entry for entries in by_page.values() for entry in entries):
        cause = f"is on page {entry.page}, but the image's pages are 0 to {page_count - 1}"
        skips.append(Skip(boxes.source, entry.line, f"{entry.label!r} {cause}"))
    found.sort(key=lambda glyph: glyph[0].line)
    return Harvest(_framed(found, font, boxes.source), sorted(skips))


def _cut_page(
    gray: Gray, entries: Sequence[BoxEntry]
) -> Iterator[tuple[BoxEntry, tuple[Ink, Box] | str]]:
    """Each entry with its ink and tight box, or with the reason why it has none."""
    usable, boxes = [], []
    for entry in entries:
        box = on_page(entry, gray)
        if fault := entry_fault(entry, gray):
            yield entry, fault
        else:
            usable.append(entry)
            boxes.append(box)
    if usable:
        page = find_ink(gray, boxes)
        inks = inks_in(page.ink, [page.scaled(box) for box in boxes])
        for entry, ink in zip(usable, inks, strict=True):
            yield entry, ink or "is empty: its box holds no ink"


def on_page(entry: BoxEntry, gray: Gray) -> Box:
    """The part of an entry's box that lies on the page."""
    height, width = gray.shape
    left, top, right, bottom = entry.box(height)
    return Box(max(left, 0), max(top, 0), min(right, width), min(bottom, height))


def entry_fault(entry: BoxEntry, gray: Gray) -> str | None:
    """What rules an entry out before its ink is looked at."""
    if not entry.whole_line and (fault := label_fault(entry.label)):
        return f"cannot be trained: {fault}"
    area = (entry.right - entry.left) * (entry.top - entry.bottom)
    if not area:
        return "is empty: its box has no area"
    box = on_page(entry, gray)
    # Editors let a box overhang the edge a little; that loses no ink.
    if 2 * max(box.width, 0) * max(box.height, 0) < area:
        return f"is off the page, which is {gray.shape[1]} x {gray.shape[0]} pixels"
    return None


def _framed(found: Sequence[tuple[BoxEntry, Ink, Box]], font: str, source: str) -> list[Cutout]:
    if not found:
        return []
    entries, _, boxes = zip(*found, strict=True)
    frames = find_frames(
        np.array(boxes, float), [e.label for e in entries], [e.page for e in entries]
    )
    return [
        Cutout(font, source, entry, ink, baseline - box.top, x_height)
        for (entry, ink, box), baseline, x_height in zip(
            found, frames.baselines.tolist(), frames.x_heights.tolist(), strict=True
        )
    ]


def samples_of(cutouts: Sequence[Cutout]) -> list[Sample]:
    features = extract(
        [cutout.ink for cutout in cutouts],
        [cutout.baseline for cutout in cutouts],
        [cutout.x_height for cutout in cutouts],
    )
    return [
        Sample(c.font, c.label, c.entry[1:5], c.entry.page, glyph)
        for c, glyph in zip(cutouts, features, strict=True)
    ]
