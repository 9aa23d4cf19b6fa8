"""Box files as documents, and how doubtful each of their boxes is."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ocrtool.editor.document import Document
from ocrtool.editor.text_file import TextFile, check_text
from ocrtool.errors import InputError
from ocrtool.formats.box import LINE_END, BoxEntry, BoxFile, format_box, parse_box
from ocrtool.formats.review import Review
from ocrtool.formats.review_rows import Row, State, interleaved
from ocrtool.support.files import numbered_lines, read_text
from ocrtool.train.samples.from_boxes import Skip, cut_sheet, samples_of
from ocrtool.train.samples.label_files import TRANSCRIPT, beside
from ocrtool.train.samples.rival_labels import compare, contradiction
from ocrtool.train.samples.sheets import pages_of
from ocrtool.train.samples.wrong_labels import find_doubts, typicality

BoxDocument = Document[BoxEntry]  # the `line` of its entries is 0: rows have names instead

_LSTMBOX_END = re.compile(r"[\r\n]\t")
_FIVE_COLUMNS = re.compile(r"\S+(?: -?[0-9]+){4}\s*")


class Verdict(NamedTuple):
    document: int
    row: str
    typicality: float  # the lower, the less it is like the other samples of its label
    likely: str = ""  # the label that it looks like, if its own is probably wrong
    fault: str = ""  # why training cannot use it


def open_boxes(path: Path, propose: Callable[[], Sequence[BoxEntry]], proposer: str) -> BoxDocument:
    """Boxes are proposed if there is no file, and anew if those that wait are another's."""
    file, review = TextFile(path, _parse, _spell), Review(path, BoxEntry)
    rows = review.recall(file.values)
    kept = [row for row in rows if row.state != State.PROPOSED]
    is_unfinished = len(kept) < len(rows)
    is_lost = file.data is None and any(row.state.is_label for row in review.rows)
    if (is_unfinished and review.proposer != proposer) or is_lost or not (rows or path.exists()):
        rows = interleaved(kept, _uncovered(propose(), kept))
    return Document(file, review, rows, proposer)


def current_boxes(path: Path) -> list[BoxEntry]:
    """The boxes of a file, with the proposals that wait between them. Empty if none is saved."""
    labels = TextFile(path, _parse, _spell).values
    rows = Review(path, BoxEntry).recall(labels) if labels else []
    return [row.value for row in rows if row.state.is_label or row.state.is_proposal]


def _uncovered(
    proposals: Sequence[BoxEntry], rows: Sequence[Row[BoxEntry]]
) -> Iterator[Row[BoxEntry] | str]:
    """Each proposal, or the id of a row that shares over half the area of the smaller of them."""
    rows = [row for row in rows if not row.value.is_gap]
    left, bottom, right, top, page = np.array([row.value[1:6] for row in rows]).reshape(-1, 5).T
    areas = (right - left) * (top - bottom)
    for number, box in enumerate(proposals):
        across = (np.minimum(right, box.right) - np.maximum(left, box.left)).clip(0)
        down = (np.minimum(top, box.top) - np.maximum(bottom, box.bottom)).clip(0)
        smaller = np.minimum(areas, (box.right - box.left) * (box.top - box.bottom))
        covering = np.flatnonzero((2 * across * down > smaller) & (page == box.page))
        proposal = Row(f"proposed {number}", box, State.PROPOSED)
        yield rows[covering[-1]].id if len(covering) else proposal


def _parse(text: str) -> dict[range, BoxEntry]:
    """One entry may take many lines: those of an `lstmbox` file that share a box."""
    file = parse_box(text, "")
    starts = {item.line for item in file.entries} | {fault.line for fault in file.faults}
    ends, start = {}, 0
    for number, _ in numbered_lines(text):
        start = number if number in starts else start
        ends[start] = number + 1
    return {range(e.line, ends[e.line]): e._replace(line=0) for e in file.entries}


def _spell(entry: BoxEntry, example: str) -> str:
    check_text(entry.label)
    text = format_box([entry])
    if parse_box(text, "").entries != (entry._replace(line=1),):
        raise InputError(f"{text.strip()!r}: is not a line that a box file can hold")
    if entry.whole_line and _LSTMBOX_END.search(example):
        end = BoxEntry(LINE_END, entry.right + 1, entry.bottom, entry.right + 5, *entry[4:6])
        return text + format_box([end])
    if not (entry.whole_line or entry.page) and _FIVE_COLUMNS.fullmatch(example):
        return text.removesuffix(" 0\n") + "\n"  # Tesseract 2 has no column for the page
    return text


def judge(sheets: Mapping[int, tuple[Path, dict[str, BoxEntry]]]) -> Iterator[Verdict]:
    """Of each glyph, as training would see it. `sheets` has each document's image and values."""
    rows, cutouts = [], []
    wrong: list[Verdict] = []
    for document, (image, values) in sheets.items():
        names = dict(enumerate(values, 1))
        entries = [values[name]._replace(line=line) for line, name in names.items()]
        # Dividing whole lines is slow, and their glyphs have no rows to relabel.
        file = BoxFile("", tuple(entry for entry in entries if not entry.whole_line))
        harvest = cut_sheet(pages_of(image), file, "")
        faults = list(harvest.skips)
        rows += [(document, names[cutout.entry.line]) for cutout in harvest.cutouts]
        cutouts += harvest.cutouts
        faults += _contradicted(image, BoxFile("", tuple(entries)))
        wrong += (Verdict(document, names[f.line], 0, fault=f.cause) for f in faults if f.line)
    if samples := samples_of(cutouts):
        likely = {doubt.sample: doubt.likely for doubt in find_doubts(samples)}
        for index, score in enumerate(typicality(samples).tolist()):
            yield Verdict(*rows[index], round(score, 4), likely.get(index, ""))
    yield from wrong  # last, so that they count


def _contradicted(image: Path, boxes: BoxFile) -> Iterator[Skip]:
    """Training sets the whole box file aside if the image's transcript says otherwise."""
    if transcript := beside(image, TRANSCRIPT):
        with suppress(InputError):  # the view of lines tells what is wrong with it
            text = read_text(transcript)
            for entry, instead in compare(boxes, text).contradicted.items() if text.strip() else ():
                yield contradiction(boxes, entry, instead, transcript)
