"""PAGE and ALTO files as documents: the lines that they outline, each with the model's reading."""

import unicodedata
from collections import defaultdict, deque
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ocrtool.editor.document import Document
from ocrtool.editor.lines import OpenLines, Suggestion
from ocrtool.editor.model import Model
from ocrtool.editor.xml_file import XmlFile
from ocrtool.formats.box import BoxEntry
from ocrtool.formats.review import Review
from ocrtool.formats.review_rows import Place, Polygon, Row, State
from ocrtool.image.opening import open_page
from ocrtool.layout.given_lines import cut_lines, page_for
from ocrtool.settings import Settings


class _Line(NamedTuple):
    text: str
    places: tuple[Place, ...] = ()  # one, unless it has no place in the image
    outline: Polygon = ()
    reading: Suggestion = Suggestion("", 0)


def open_xml_lines(path: Path, image: Path, model: Model) -> OpenLines:
    """A line without text gets the model's as a proposal."""
    file, review = XmlFile(path), Review(path, str)
    notes: dict[tuple[Place, ...], deque[Row[str]]] = defaultdict(deque)
    for note in review.rows:
        notes[note.places].append(note)
    lines = {str(number): line for number, line in enumerate(_lines_of(file, image, model), 1)}
    rows = []
    for name, (text, places, _, reading) in lines.items():
        row = Row(name, text or reading.text, State.SAVED if text else State.PROPOSED, places)
        if notes[places]:
            note = notes[places].popleft()
            if note.state == State.REJECTED and not text:
                row = note._replace(id=name)
            elif note.state == State.CHECKED and _plain(note.value) == text:
                row = row._replace(state=State.CHECKED)
        rows.append(row)
    readings = {name: line.reading for name, line in lines.items()}
    outlines = {name: line.outline for name, line in lines.items()}
    return OpenLines(Document(file, review, rows), readings, outlines)


def _plain(text: str) -> str:
    """As a line of the file is read."""
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _lines_of(file: XmlFile, image: Path, model: Model) -> Iterator[_Line]:
    """Each is cut out and read as training would see it."""
    for number in range(len(file.pages)):
        scan = open_page(image, str(image), number, Settings())
        page = page_for(file.pages, scan)
        for line, cut in zip(page.lines, cut_lines(page, scan.gray), strict=True):
            if not cut:
                yield _Line(line.text)
                continue
            place = Place(number, *map(int, BoxEntry.at("", cut.outline.box, len(scan.gray))[1:5]))
            outline = [(round(x), round(y)) for x, y in line.polygon or cut.outline.polygon]
            reading = Suggestion.of(list(model.read_line(cut.gray).lines))
            yield _Line(line.text, (place,), outline, reading)
