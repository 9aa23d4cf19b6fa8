"""Transcripts as documents: each line of text with its place in the image and its confidence."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrtool.editor.document import Document, check_text
from ocrtool.editor.model import Model, is_one_line
from ocrtool.editor.pictures import Place
from ocrtool.formats.box import BoxEntry
from ocrtool.language.direction import is_right_to_left
from ocrtool.output.escaping import field
from ocrtool.page import Line, Page
from ocrtool.support.files import numbered_lines, read_text

_DOWN_COST = 2  # of a distance across the lines, against one along them


class LineRow(NamedTuple):
    id: str
    value: str | None  # None for a line of the image that the transcript lacks
    places: list[Place]  # none if the text is not found; many if it runs over several lines
    reading: str  # the model's
    confidence: float  # 0 to 100, that `value` is right


class _Found(NamedTuple):
    """A line of the image."""

    place: Place
    reading: str
    confidence: float  # of its worst word


def open_lines(
    path: Path, image: Path, model: Model, boxes: Sequence[BoxEntry]
) -> tuple[Document[str], list[LineRow]]:
    """Without a file, the text is the labels of `boxes`, or else what the model reads."""
    pages = model.read(image)
    found = [_found(line, page) for page in pages for line in page.lines]
    written = _count_lines(path)
    is_whole = written <= 1 and (is_one_line(pages) or len(pages) == written >= len(found))
    if is_whole:
        found = [_joined(found, Place(0, 0, 0, pages[0].width, pages[0].height))]
    texts = [line.reading for line in found]
    if whole_lines := [entry for entry in boxes if entry.whole_line]:
        found, texts = _of_whole_lines(whole_lines, found), [e.label for e in whole_lines]
    elif boxes and not path.exists():
        texts = [text for page in pages for text in _labels_by_line(page, boxes)]
        texts = [" ".join(texts)] if is_whole else texts
    document = Document(path, _parse, _spell, lambda: "".join(field(t) + "\n" for t in texts))
    values = document.values
    if document.is_draft:
        rows = [_row(str(n), values.get(str(n)), [line]) for n, line in enumerate(found, 1)]
    elif is_whole and len(values) == 1:
        rows = [_row(*next(iter(values.items())), found)]
    else:
        rows = list(_paired(values, model.place(image, read_text(path)), found))
    return document, rows


def _parse(text: str) -> dict[range, str]:
    return {range(number, number + 1): line for number, line in numbered_lines(text)}


def _spell(text: str, example: str) -> str:
    return check_text(text) + "\n"


def _count_lines(path: Path) -> int:
    return len(_parse(read_text(path))) if path.exists() else 0


def _found(line: Line, page: Page) -> _Found:
    place = Place(page.number, *BoxEntry.at("", line.box, page.height)[1:5])
    return _Found(place, line.text, min(word.confidence for word in line.words))


def _joined(lines: Sequence[_Found], place: Place) -> _Found:
    reading = " ".join(line.reading for line in lines)
    return _Found(place, reading, min((line.confidence for line in lines), default=0))


def _row(name: str, value: str | None, lines: Sequence[_Found]) -> LineRow:
    _, reading, confidence = _joined(lines, Place(0, 0, 0, 0, 0))
    if (text := " ".join((value or "").split())) != reading:
        # One of the two is wrong, which is worse than any doubt.
        confidence = min(confidence, 50) * Levenshtein.normalized_similarity(text, reading)
    return LineRow(name, value, [line.place for line in lines], reading, round(confidence, 1))


def _of_whole_lines(entries: Sequence[BoxEntry], found: Sequence[_Found]) -> list[_Found]:
    places = (Place(entry.page, *entry[1:5]) for entry in entries)
    return [_joined([line for line in found if p.holds(line.place)], p) for p in places]


def _labels_by_line(page: Page, boxes: Sequence[BoxEntry]) -> list[str]:
    """The model's lines and words, spelt with the labels of the boxes that lie nearest to them."""
    areas = np.array([word.box for word in page.words]).reshape(-1, 4)
    left, top, right, bottom = areas.T
    labels: list[list[str]] = [[] for _ in areas]
    glyphs = (box for box in boxes if box.page == page.number and not box.is_gap and len(areas))
    for glyph in sorted(glyphs, key=lambda glyph: glyph.left + glyph.right):
        x, y = (glyph.left + glyph.right) / 2, page.height - (glyph.bottom + glyph.top) / 2
        across, down = np.maximum(left - x, x - right).clip(0), abs(y - (top + bottom) / 2)
        nearest = (across + _DOWN_COST * down).argmin()
        if down[nearest] < 1.5 * np.median(bottom - top):  # or its line was not found at all
            labels[nearest].append(glyph.label)
    spelt = ("".join(own[::-1] if is_right_to_left("".join(own)) else own) for own in labels)
    texts = ("".join(" " * w.space_before + next(spelt) for w in line.words) for line in page.lines)
    return [" ".join(text.split()) for text in texts]


def _paired(
    values: dict[str, str], glyphs: Sequence[BoxEntry], found: Sequence[_Found]
) -> Iterator[LineRow]:
    """The transcript's rows where training finds them, and the image's lines that are left over."""
    runs: dict[str, list[Place]] = defaultdict(list)
    for glyph in glyphs:
        place, own = Place(glyph.page, *glyph[1:5]), runs[str(glyph.line)]
        if own and own[-1].is_level_with(place):
            place = own.pop().around(place)
        own.append(place)
    owners: dict[_Found, str] = {}
    rows = []
    for name, text in values.items():
        lines = []
        for run in runs[name]:
            inside = [line for line in found if run.holds(line.place) or line.place.holds(run)]
            owners |= dict.fromkeys(inside, name)
            for line in inside:  # so that the picture shows a word which the text lacks
                run = run.around(line.place)
            lines.append(_joined(inside, run))
        rows.append(_row(name, text, lines))
    following: dict[str, list[LineRow]] = defaultdict(list)
    owner = ""
    for number, line in enumerate(found):
        if line in owners:
            owner = owners[line]
        else:
            following[owner].append(_row(f"found {number}", None, [line]))
    yield from following[""]
    for row in rows:
        yield from (row, *following[row.id])
