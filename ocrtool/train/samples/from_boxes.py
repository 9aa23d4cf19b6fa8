"""The work of `box.train`: pages and their boxes -> labelled glyphs -> samples."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ocrtool.engines.classic.features import extract
from ocrtool.errors import InputError
from ocrtool.formats.box import BoxEntry, BoxFault, BoxFile, parse_box
from ocrtool.formats.tr import Sample
from ocrtool.page import Box
from ocrtool.settings import PageMode, Settings
from ocrtool.support.arrays import Gray, Ink
from ocrtool.support.files import read_text
from ocrtool.train.align.baselines import find_frames
from ocrtool.train.samples.box_ink import find_ink, inks_in
from ocrtool.train.text.labels import label_fault, normalized, symbols_of

UNKNOWN_FONT = "UnknownFont"  # Tesseract's name for it
_PAD = 8  # pixels of paper round a line that is cut out


class Skip(NamedTuple):
    """Something in the input that gave no sample."""

    source: str
    line: int  # 0 if the whole file is meant
    cause: str

    def __str__(self) -> str:
        return f"{place(self.source, self.line)}: {self.cause}"

    @staticmethod
    def of(error: InputError, *files: Path) -> "Skip":
        """For an error whose message begins with the place in one of `files`."""
        for file in map(str, files):
            if found := re.match(rf"{re.escape(file)}(?::(\d+))?: ", str(error)):
                return Skip(file, int(found[1] or 0), str(error)[found.end() :])
        return Skip(str(files[0]), 0, str(error))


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
    zoom: int = 1  # how many times larger `ink` is than in its image

    @property
    def label(self) -> str:
        return self.entry.label


@dataclass
class Harvest:
    cutouts: list[Cutout] = field(default_factory=list)
    skips: list[Skip] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)  # the transcripts that the glyphs came from

    def add(self, other: "Harvest") -> None:
        self.cutouts += other.cutouts
        self.skips += other.skips
        self.texts += other.texts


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
    zooms: dict[int, int] = {}  # by page
    page_count = 0
    for number, gray in enumerate(pages):
        page_count += 1
        entries = by_page.pop(number, [])
        if any(entry.whole_line for entry in entries):
            entries, unplaced = split_whole_lines(gray, entries)
            skips += (Skip(boxes.source, *fault) for fault in unplaced)
        for entry, outcome, zoom in _cut_page(gray, entries):
            if isinstance(outcome, str):
                skips.append(Skip(boxes.source, entry.line, f"{entry.label!r} {outcome}"))
            else:
                found.append((entry, *outcome))
                zooms[number] = zoom
    for entry in (entry for entries in by_page.values() for entry in entries):
        cause = f"is on page {entry.page}, but the image's pages are 0 to {page_count - 1}"
        skips.append(Skip(boxes.source, entry.line, f"{entry.label!r} {cause}"))
    found.sort(key=lambda glyph: glyph[0].line)
    cutouts = framed(found, font, boxes)
    if any(zoom > 1 for zoom in zooms.values()):
        cutouts = [replace(cutout, zoom=zooms[cutout.entry.page]) for cutout in cutouts]
    return Harvest(cutouts, sorted(skips))


def _cut_page(
    gray: Gray, entries: Sequence[BoxEntry]
) -> Iterator[tuple[BoxEntry, tuple[Ink, Box] | str, int]]:
    """Each entry with its ink and tight box, or with the reason why it has none; and the zoom."""
    usable, boxes = [], []
    for entry in entries:
        box = on_page(entry, gray)
        if fault := entry_fault(entry, gray):
            yield entry, fault, 1
        else:
            usable.append(entry)
            boxes.append(box)
    if usable:
        page = find_ink(gray, boxes)
        inks = inks_in(page.ink, [page.scaled(box) for box in boxes])
        for entry, ink in zip(usable, inks, strict=True):
            yield entry, ink or "is empty: its box holds no ink", page.scale


def split_whole_lines(
    gray: Gray, entries: Sequence[BoxEntry]
) -> tuple[list[BoxEntry], list[BoxFault]]:
    """One page's entries, with a box for each symbol of those that hold a word or a line."""
    from ocrtool.train.align.transcripts import (  # slow to import, and rarely needed
        Transcript,
        align,
    )

    lines = [entry for entry in entries if entry.whole_line and not entry_fault(entry, gray)]
    kept = sorted(set(entries) - set(lines), key=lambda entry: entry.line)
    faults: list[BoxFault] = []
    boxes = [on_page(entry, gray) for entry in lines]
    paper = 255 - find_ink(gray, boxes, enlarge=False).ink * np.uint8(255) if lines else gray
    pairings = []
    for entry, box in zip(lines, boxes, strict=True):
        symbols = entry.label.split()
        # Tesseract's tools put a space after every symbol, which then says nothing about gaps.
        spaced = len(symbols) == len(symbols_of("".join(symbols)))
        picture = np.pad(
            paper[box.top : box.bottom, box.left : box.right], _PAD, constant_values=255
        )
        transcript = Transcript(("" if spaced else " ").join(symbols))
        pairings.append(transcript.pair([picture], Settings(), [PageMode.SINGLE_LINE]))
    for entry, box, alignment in zip(lines, boxes, align(pairings), strict=True):
        x, y = box.left - _PAD, len(gray) - box.bottom - _PAD
        kept += (
            BoxEntry(e.label, e.left + x, e.bottom + y, e.right + x, e.top + y, *entry[5:7])
            for e in alignment.entries
        )
        faults += (BoxFault(entry.line, part.cause) for part in alignment.unplaced)
        if not alignment.total:
            faults.append(BoxFault(entry.line, "has no text after its #"))
    return kept, faults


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


def framed(found: Sequence[tuple[BoxEntry, Ink, Box]], font: str, file: BoxFile) -> list[Cutout]:
    """Cutouts of glyphs from one box file."""
    if not found:
        return []
    entries, _, boxes = zip(*found, strict=True)
    frames = find_frames(np.array(boxes, float), entries, file.line_ends)
    return [
        Cutout(font, file.source, entry, ink, baseline - box.top, x_height)
        for (entry, ink, box), baseline, x_height in zip(
            found, frames.baselines.tolist(), frames.x_heights.tolist(), strict=True
        )
    ]


def samples_of(cutouts: Sequence[Cutout]) -> list[Sample]:
    if not cutouts:
        return []
    features = extract(
        [cutout.ink for cutout in cutouts],
        [cutout.baseline for cutout in cutouts],
        [cutout.x_height for cutout in cutouts],
    )
    return [
        Sample(c.font, c.label, c.entry[1:5], c.entry.page, glyph)
        for c, glyph in zip(cutouts, features, strict=True)
    ]
