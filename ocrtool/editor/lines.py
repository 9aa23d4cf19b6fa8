"""Transcripts as documents: each line of text with its place in the image and its reading."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from itertools import groupby
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrtool.editor.document import Document
from ocrtool.editor.model import Model, is_one_line
from ocrtool.editor.text_file import TextFile, check_text
from ocrtool.errors import InputError
from ocrtool.formats.box import BoxEntry
from ocrtool.formats.review import Review
from ocrtool.formats.review_rows import Place, Polygon, Row, State, interleaved
from ocrtool.language.direction import is_right_to_left
from ocrtool.output.escaping import field
from ocrtool.page import Line, Page
from ocrtool.support.files import numbered_lines

_DOWN_COST = 2  # of a distance across the lines, against one along them


class Suggestion(NamedTuple):
    """What the model makes of a line."""

    text: str
    confidence: float  # of its worst word, 0 to 100

    @staticmethod
    def of(lines: Sequence[Line]) -> "Suggestion":
        confidences = (word.confidence for line in lines for word in line.words)
        return Suggestion(field(" ".join(line.text for line in lines)), min(confidences, default=0))

    def confidence_in(self, label: str) -> float:
        """0 to 100. If the two differ then one is wrong, which is worse than any doubt."""
        if (text := " ".join(label.split())) == self.text:
            return self.confidence
        return min(self.confidence, 50) * Levenshtein.normalized_similarity(text, self.text)


class OpenLines(NamedTuple):
    document: Document[str]
    readings: dict[str, Suggestion]  # by the id of a row
    outlines: Mapping[str, Polygon] = MappingProxyType({})  # of the rows whose file gives one


class _Found(NamedTuple):
    """A line of the image."""

    place: Place
    lines: tuple[Line, ...]  # the model's, which may have broken it


def open_lines(path: Path, image: Path, model: Model, boxes: Sequence[BoxEntry]) -> OpenLines:
    """The lines that the file lacks are proposed: the labels of `boxes`, or else the model's."""
    file, review = TextFile(path, _parse, _spell), Review(path, str)
    rows = [
        row
        for row in review.recall(file.values)
        if row.state.is_label or (row.state == State.REJECTED and row.places)
    ]
    pages, written = model.read(image), len(file.values)
    found = [_Found(_place(line, page), (line,)) for page in pages for line in page.lines]
    spelt = [text for page in pages for text in _labels_by_line(page, boxes)]
    if whole_lines := [entry for entry in boxes if entry.whole_line]:
        places = (Place(entry.page, *entry[1:5]) for entry in whole_lines)
        found = [_Found(place, _lines_in(place, found)) for place in places]
        spelt = [entry.label for entry in whole_lines]
    elif written <= 1 and (is_one_line(pages) or len(pages) == written >= len(found)):
        whole = Place(0, 0, 0, pages[0].width, pages[0].height)
        found, spelt = [_Found(whole, _lines_in(whole, found))], [" ".join(spelt).strip()]
        rows = [row._replace(places=(whole,)) for row in rows]
    if not all(row.places for row in rows):
        glyphs = model.place(image, "\n".join(row.value for row in rows if row.state.is_label))
        rows = _placed(rows, glyphs, found)
    rows = list(_without_doubles(interleaved(rows, _uncovered(found, spelt, rows))))
    readings = {
        row.id: Suggestion.of([line for place in row.places for line in _lines_in(place, found)])
        for row in rows
    }
    return OpenLines(Document(file, review, rows), readings)


def check_line(text: str) -> str:
    if not check_text(text).strip():
        raise InputError("a line without text cannot be saved; mark it as not text")
    return text


def _parse(text: str) -> dict[range, str]:
    return {range(number, number + 1): line for number, line in numbered_lines(text)}


def _spell(text: str, example: str) -> str:
    return check_line(text) + "\n"


def _place(line: Line, page: Page) -> Place:
    return Place(page.number, *BoxEntry.at("", line.box, page.height)[1:5])


def _overlap(one: Place, other: Place) -> bool:
    return one.holds(other) or other.holds(one)


def _lines_in(place: Place, found: Sequence[_Found]) -> tuple[Line, ...]:
    own = [each for each in found if each.place == place]
    own = own or [each for each in found if _overlap(place, each.place)]
    return tuple(line for each in own for line in each.lines)


def _uncovered(
    found: Sequence[_Found], spelt: Sequence[str], rows: Sequence[Row[str]]
) -> Iterator[Row[str] | str]:
    """A proposal for each line of the image, or the id of the row that it belongs to."""
    owners = {place: row.id for row in rows for place in row.places}
    # A row whose place is just that of a line says nothing about a line that its corners cut.
    grown = [place for place in owners if all(place != line.place for line in found)]
    for number, (line, text) in enumerate(zip(found, spelt, strict=True)):
        place = next((place for place in grown if _overlap(place, line.place)), line.place)
        text = text or Suggestion.of(line.lines).text
        yield owners.get(place) or Row(f"found {number}", text, State.PROPOSED, (line.place,))


def _without_doubles(rows: Sequence[Row[str]]) -> Iterator[Row[str]]:
    """Lines beside a text that was not found may be that very text, so they are not proposed."""
    for _, group in groupby(rows, lambda row: row.state == State.PROPOSED or not row.places):
        run = list(group)
        yield from [row for row in run if not row.places] or run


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


def _placed(
    rows: Sequence[Row[str]], glyphs: Sequence[BoxEntry], found: Sequence[_Found]
) -> list[Row[str]]:
    """With places for the rows that had none: where training finds their `glyphs`."""
    labels = [row for row in rows if row.state.is_label]
    boxes: dict[str, list[Place]] = defaultdict(list)
    for glyph in glyphs:
        boxes[labels[glyph.line - 1].id].append(Place(glyph.page, *glyph[1:5]))
    places = {row.id: list(row.places) or _runs(boxes[row.id], found) for row in rows}
    if not all(places.values()) and len(printed := _printed_lines(found)) == len(rows):
        # The script is one that no model knows, so only the order tells.
        places = {row.id: [place] for row, place in zip(rows, printed, strict=True)}
    taken = [place for own in places.values() for place in own]
    spare = [line for line in found if not any(_overlap(place, line.place) for place in taken)]
    for row in rows:
        if not row.places:
            _widen(places[row.id], row.value, spare, found)
    return [row if row.places else row._replace(places=tuple(places[row.id])) for row in rows]


def _printed_lines(found: Sequence[_Found]) -> list[Place]:
    """Without the specks, such as the vowel marks of Arabic, that were taken for lines."""
    places = [line.place for line in found]
    usual = max((place.height for place in places), default=0)
    return _levelled([place for place in places if max(place.height, place.width / 2) > usual / 2])


def _runs(glyphs: Sequence[Place], found: Sequence[_Found]) -> list[Place]:
    """A place for each printed line. It takes in the model's, to show a word that has no text."""
    runs = []
    for run in _levelled(glyphs):
        runs.append(reduce(Place.around, (f.place for f in found if _overlap(run, f.place)), run))
    return _levelled(runs)


def _levelled(places: Sequence[Place]) -> list[Place]:
    """Neighbours in the list are joined if they are of one printed line, in either direction."""
    runs: list[Place] = []
    for place in places:
        while runs and _are_of_one_line(runs[-1], place):
            place = runs.pop().around(place)
        runs.append(place)
    return runs


def _are_of_one_line(one: Place, other: Place) -> bool:
    """A comma beside a quote is not level with it, but lies closer than the next line does."""
    across = max(one.left - other.right, other.left - one.right)
    down = max(one.bottom - other.top, other.bottom - one.top)
    is_beside = 0 <= across < 2 * max(one.height, other.height) > down
    return one.is_level_with(other) or (is_beside and one.page == other.page)


def _widen(places: list[Place], text: str, spare: list[_Found], found: Sequence[_Found]) -> None:
    """Takes from `spare` the rest of a line that the model broke, if `text` is long enough."""
    for index, line in ((i, line) for line in list(spare) for i in range(len(places))):
        if line in spare and places[index].is_level_with(line.place):
            read = Suggestion.of([own for place in places for own in _lines_in(place, found)]).text
            if 2 * (len(text) - len(read)) > len(Suggestion.of(line.lines).text):
                places[index] = places[index].around(line.place)
                spare.remove(line)
