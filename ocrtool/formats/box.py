"""Box files: `LABEL left bottom right top page` for each glyph, with y up from the page's foot."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from ocrtool.page import Box
from ocrtool.support.files import numbered_lines

WORD_GAP = " "  # the label of a box that spans the gap between two words
LINE_END = "\t"  # the label of a small box after the last glyph of a line

_NUMBER = r"[ \t]+(-?[0-9]{1,9})"
_FIELDS = _NUMBER * 4 + f"(?:{_NUMBER})?[ \t]*"
_GLYPH = re.compile(r"[ \t]*([^ \t]+)" + _FIELDS)
# A gap has white space for a label, so its line holds nothing but the numbers.
_GAP = re.compile(_FIELDS)
_WHOLE_LINE = re.compile(r"WordStr" + _FIELDS + "#(.*)")


class BoxEntry(NamedTuple):
    """One line of a box file, in the file's own coordinates."""

    label: str
    left: int
    bottom: int
    right: int
    top: int
    page: int = 0
    line: int = 0  # its place in the file, from 1
    whole_line: bool = False  # a WordStr entry: the label is the text of a word or a line

    @staticmethod
    def at(label: str, box: Box, page_height: int, page: int = 0, line: int = 0) -> "BoxEntry":
        bottom, top = page_height - box.bottom, page_height - box.top
        return BoxEntry(label, box.left, bottom, box.right, top, page, line)

    def box(self, page_height: int) -> Box:
        return Box(self.left, page_height - self.top, self.right, page_height - self.bottom)

    @property
    def is_gap(self) -> bool:
        return self.label in (WORD_GAP, LINE_END) and not self.whole_line


class BoxFault(NamedTuple):
    line: int
    cause: str


@dataclass(frozen=True)
class BoxFile:
    source: str
    entries: tuple[BoxEntry, ...]
    faults: tuple[BoxFault, ...] = ()  # the lines that are no entries

    @property
    def line_ends(self) -> list[int]:
        """The numbers of the file's lines that mark the end of a line of text."""
        return [entry.line for entry in self.entries if entry.label == LINE_END]

    @property
    def glyphs(self) -> list[BoxEntry]:
        """The entries that box one symbol each."""
        return [entry for entry in self.entries if not (entry.is_gap or entry.whole_line)]


def parse_box(text: str, source: str) -> BoxFile:
    """Read every dialect. A malformed line costs only itself."""
    entries, faults = [], []
    for number, line in numbered_lines(text):
        entry = _entry(line, number)
        if entry is None:
            shown = line if len(line) <= 60 else line[:60] + "…"
            cause = f"malformed: expected 'LABEL left bottom right top page', not {shown!r}"
            faults.append(BoxFault(number, cause))
        elif not entry.is_gap and (entry.right < entry.left or entry.top < entry.bottom):
            cause = f"malformed: the edges of {entry.label!r} are not left, bottom, right, top"
            faults.append(BoxFault(number, cause))
        else:
            entries.append(entry)
    return BoxFile(source, tuple(_join_shared_boxes(entries)), tuple(faults))


def _join_shared_boxes(entries: list[BoxEntry]) -> Iterator[BoxEntry]:
    """An `lstmbox` file gives each symbol its whole line's box, and so do the line's gaps."""
    for _, run in groupby(entries, lambda entry: entry[1:6]):
        shared = list(run)
        gaps = sum(entry.is_gap for entry in shared)
        if gaps < len(shared) and (gaps or len(shared) > 2) and not shared[0].whole_line:
            text = "".join(entry.label for entry in shared).strip()
            yield shared[0]._replace(label=text, whole_line=True)
        else:
            yield from shared


def _entry(line: str, number: int) -> BoxEntry | None:
    if whole_line := _WHOLE_LINE.fullmatch(line):
        *fields, label = whole_line.groups("0")
        label = label.strip()
    elif gap := _GAP.fullmatch(line):
        fields = list(gap.groups("0"))
        label = LINE_END if line[0] == LINE_END else WORD_GAP
    elif glyph := _GLYPH.fullmatch(line):
        label, *fields = glyph.groups("0")
    else:
        return None
    left, bottom, right, top, page = map(int, fields)
    return BoxEntry(label, left, bottom, right, top, page, number, bool(whole_line))


def format_box(entries: Iterable[BoxEntry]) -> str:
    lines = []
    for entry in entries:
        fields = f"{entry.left} {entry.bottom} {entry.right} {entry.top} {entry.page}"
        whole = entry.whole_line
        lines.append(f"WordStr {fields} #{entry.label}\n" if whole else f"{entry.label} {fields}\n")
    return "".join(lines)
