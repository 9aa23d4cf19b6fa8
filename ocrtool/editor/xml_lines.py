"""PAGE and ALTO files as documents: the lines that they outline, each with the model's reading."""

import unicodedata
from collections import defaultdict, deque
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from ocrtool.editor.document import Document
from ocrtool.editor.lines import OpenLines, Reading
from ocrtool.editor.model import Model
from ocrtool.editor.pictures import page_gray
from ocrtool.editor.review import Review
from ocrtool.editor.rows import Place, Row, State
from ocrtool.editor.xml_file import XmlFile
from ocrtool.formats.xml_lines import XmlLine
from ocrtool.image.opening import open_page
from ocrtool.settings import Settings
from ocrtool.support.arrays import Gray

_BASELINE_REACH = (0.02, 0.008)  # above and below a bare baseline, in heights of the page


def open_xml_lines(path: Path, image: Path, model: Model) -> OpenLines:
    """A line without text gets the model's as a proposal."""
    file, review = XmlFile(path), Review(path, str)
    notes: dict[tuple[Place, ...], deque[Row[str]]] = defaultdict(deque)
    for note in review.rows:
        notes[note.places].append(note)
    rows, readings = [], {}
    for number, (text, places, reading) in enumerate(_lines_of(file, image, model), 1):
        row = Row(
            str(number), text or reading.text, State.SAVED if text else State.PROPOSED, places
        )
        if notes[places]:
            note = notes[places].popleft()
            if note.state == State.REJECTED and not text:
                row = note._replace(id=row.id)
            elif note.state == State.CHECKED and _plain(note.value) == text:
                row = row._replace(state=State.CHECKED)
        rows.append(row)
        readings[row.id] = reading
    return OpenLines(Document(file, review, rows), readings)


def _plain(text: str) -> str:
    """As a line of the file is read."""
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _lines_of(
    file: XmlFile, image: Path, model: Model
) -> Iterator[tuple[str, tuple[Place, ...], Reading]]:
    for number, page in enumerate(file.pages):
        gray = page_gray(image, number)
        dpi = open_page(image, str(image), number, Settings()).dpi if not page.size else None
        for line in page.fitted_to(gray.shape[1], len(gray), dpi).lines:
            outline = _outline(line, gray)
            left, top, width, height = cv2.boundingRect(outline) if len(outline) else (0, 0, 0, 0)
            if min(width, height) < 2:
                yield line.text, (), Reading("", 0)
                continue
            crop = gray[top : top + height, left : left + width]
            inside = cv2.fillPoly(np.zeros_like(crop), [outline - (left, top)], [1]) > 0
            alone = np.where(inside, crop, np.median(crop[inside])).astype(np.uint8)
            place = Place(number, left, len(gray) - top - height, left + width, len(gray) - top)
            yield line.text, (place,), Reading.of(list(model.read_line(alone).lines))


def _outline(line: XmlLine, gray: Gray) -> "np.typing.NDArray[np.int32]":
    """(N, 2) points within the page; none if the line has neither polygon nor baseline."""
    above, below = (share * len(gray) for share in _BASELINE_REACH)
    points = line.polygon or (
        *((x, y - above) for x, y in line.baseline),
        *((x, y + below) for x, y in reversed(line.baseline)),
    )
    farthest = gray.shape[1] - 1, len(gray) - 1
    return np.array(points).reshape(-1, 2).round().clip(0, farthest).astype(np.int32)
