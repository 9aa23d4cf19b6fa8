"""Reflowing pages for Markdown and HTML: lines are joined, and headers and footers left out."""

import io
import os
import re
from abc import abstractmethod
from base64 import b64encode
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from PIL import Image

from ocrtool.image.scan import Scan
from ocrtool.language import cues
from ocrtool.language.direction import is_unspaced
from ocrtool.output.spacing import text_by_position
from ocrtool.output.writer import RecognizedPage, Writer
from ocrtool.page import Block, BlockKind, Box, Page, Paragraph, Role, Word
from ocrtool.settings import Settings

_HEADERS_AND_FOOTERS = ("header", "footer", "page_number")
_INTERRUPTING = ("caption", "footnote", "table", "label")
_MOST_HELD = 20  # elements that may stand between the two parts of a paragraph
_CONFIDENT = 90  # a confidence
_BULLETS = cues.SURE_BULLETS + "*–—-"
_SIGNED = re.compile(r"[-–+>=~→©] ?[$€£¥]?[.,]?\d")  # as in "- 75.50" and "> 20 kg"
_COMPOUND = re.compile(r"\w+-\w+")
_BROKEN_WORD = re.compile(r"([\w-]*[^\W\d])[-‐¬\u00ad]$")


class FlowCell(NamedTuple):
    text: str
    row_span: int
    column_span: int


class FlowFigure(NamedTuple):
    kind: BlockKind
    labels: str
    png: bytes = b""  # if it was asked for
    link: str = ""


class FlowElement(NamedTuple):
    """A paragraph, heading, list item, table or figure of the reflowed document."""

    role: Role
    text: str = ""  # a line end in it is a hard break
    level: int = 0  # of a heading or a list item; for a table, its header rows
    number: int | None = None  # of an item in a numbered list
    rows: Sequence[Sequence[FlowCell]] = ()
    fills_line: bool = False  # its last line is as long as the others
    opens_column: bool = False
    figure: FlowFigure | None = None  # then `text` is its caption


class FlowWriter(Writer[list[FlowElement]]):
    """The base of reflowed formats. It keeps back a paragraph that the next page may extend."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._held: list[FlowElement] = []
        self._saved = 0  # figures

    @abstractmethod
    def markup(self, element: FlowElement) -> str: ...

    def render(self, recognized: RecognizedPage) -> list[FlowElement]:
        wanted = self.options.figures != "mark"
        return list(_elements(recognized.page, recognized.scan if wanted else None))

    def _linked(self, figure: FlowFigure) -> FlowFigure:
        if self.options.figures == "embed" or not self.outbase:
            return figure._replace(link=f"data:image/png;base64,{b64encode(figure.png).decode()}")
        self._saved += 1
        self.attachments[suffix := f"-figure-{self._saved:04}.png"] = figure.png
        return figure._replace(link=quote(os.fsencode(Path(self.outbase + suffix).name)))

    def add(self, part: list[FlowElement]) -> bytes:
        ready = []
        for element in part:
            if element.figure and element.figure.png:
                element = element._replace(figure=self._linked(element.figure))
            if self._held and _continues(self._held[0], element):
                text = _joined(self._held[0].text, element.text, set())
                self._held[0] = self._held[0]._replace(text=text, fills_line=element.fills_line)
            elif element.role in _INTERRUPTING and len(self._held) < _MOST_HELD:
                self._held.append(element)
            else:
                ready += self._held
                self._held = [element]
        return "".join(map(self.markup, ready)).encode(errors="replace")

    def end(self) -> bytes:
        return "".join(map(self.markup, self._held)).encode(errors="replace")


def placeholder(figure: FlowFigure) -> str:
    return f"[{figure.kind.capitalize()}{figure.labels and ': '}{figure.labels}]"


def compounds_of(page: Page) -> set[str]:
    """The page's hyphenated words, which keep their hyphen where a line ends at it."""
    return set(_COMPOUND.findall(page.text.lower()))


def unwrapped(lines: Sequence[str], compounds: set[str]) -> str:
    """Join lines into one, and rejoin the words that were hyphenated at their ends."""
    text = ""
    for line in lines:
        text = _joined(text, line, compounds) if text else line
    return text


def _joined(text: str, more: str, compounds: set[str]) -> str:
    is_address = re.search(r"(?://|www\.|@)\S*$", text[-200:])
    if not is_address and (broken := _BROKEN_WORD.search(text[-60:])):
        start, rest = broken[1], re.split(r"\W", more, maxsplit=1)[0]
        if rest in ("and", "or", "und", "oder"):  # pre- and post-war
            return f"{text} {more}"
        one_word = cues.may_continue(more) or (start.isupper() and rest.isupper())
        if one_word and "-" not in start and f"{start}-{rest}".lower() not in compounds:
            return text[:-1] + more
    if re.search(r"\S[-—/]$", text[-2:]) or (is_unspaced(text[-1]) and is_unspaced(more)):
        return text + more
    return f"{text} {more}"


def _continues(first: FlowElement, second: FlowElement) -> bool:
    """Whether the second element is the rest of the first, after a column or page break."""
    if first.role not in ("paragraph", "list_item") or second.role != "paragraph":
        return False
    if cues.ends_sentence(first.text):
        return False
    if cues.starts_small(second.text):
        return second.opens_column or first.fills_line
    return first.fills_line and second.opens_column


def _elements(page: Page, scan: Scan | None) -> Iterator[FlowElement]:
    """The page's elements in reading order. With a `scan`, figures get their pictures."""
    compounds, above = compounds_of(page), None
    parts = [
        (block, paragraph)
        for block in page.blocks
        for paragraph in ([Paragraph((), "label")] if block.drawing else block.paragraphs)
        if paragraph.role not in _HEADERS_AND_FOOTERS
    ]
    for is_code, run in groupby(parts, lambda part: part[1].role == "code"):
        if is_code:
            code = tuple(Block(block.box, (paragraph,)) for block, paragraph in run)
            yield FlowElement("code", text_by_position(Page(page.width, page.height, code)))
            continue
        for block, paragraph in run:
            if block.drawing:
                yield _figure(block, block.drawing, compounds, scan)
                continue
            if block.table:
                rows = [
                    [
                        FlowCell(
                            unwrapped(c.text.split("\n"), compounds), c.row_span, c.column_span
                        )
                        for c in row
                    ]
                    for row in block.table.cells_by_row
                ]
                yield FlowElement("table", level=block.table.header_rows, rows=rows)
                continue
            top = paragraph.lines[0].box.top
            opens_column = above is None or top <= above
            yield _element(paragraph, compounds)._replace(opens_column=opens_column)
            if paragraph.role not in _INTERRUPTING:
                above = paragraph.lines[-1].box.top


def _figure(block: Block, box: Box, compounds: set[str], scan: Scan | None) -> FlowElement:
    """A figure or formula. A figure gets a role that lets an interrupted paragraph finish first."""
    labels, caption = (
        [line.text for p in block.paragraphs if p.role == role for line in p.lines]
        for role in ("label", "caption")
    )
    file = io.BytesIO()
    if scan:
        margin = max(scan.gray.shape) // 400
        left, top = max(box.left - margin, 0), max(box.top - margin, 0)
        part = scan.image[top : box.bottom + margin, left : box.right + margin]
        Image.fromarray(part).save(file, "PNG")
    figure = FlowFigure(block.kind, "; ".join(labels), file.getvalue())
    role: Role = "formula" if block.kind == "formula" else "label"
    return FlowElement(role, unwrapped(caption, compounds), figure=figure)


def _element(paragraph: Paragraph, compounds: set[str]) -> FlowElement:
    lines, number = [line.text for line in paragraph.lines], None
    longest = max(map(len, lines))
    fills_line = len(lines) > 1 and longest > 20 and len(lines[-1]) > 0.8 * longest
    role = paragraph.role
    if role == "list_item" and _SIGNED.match(lines[0]):
        role = "paragraph"
    elif role == "list_item":
        number, lines[0] = _without_marker(lines[0], paragraph.lines[0].words[0])
    runs = [[lines[0]]]
    # The lines of an address or of verse stay lines.
    is_verse = len(lines) > 2 and longest < 50 and not any(map(cues.may_continue, lines))
    is_verse &= not "".join(lines).isupper()
    for line, following in pairwise(lines):
        short = len(line) + len(following.partition(" ")[0]) < 0.5 * longest
        if (
            paragraph.role == "paragraph"
            and (is_verse or short)
            and not cues.may_continue(following)
        ):
            runs.append([])
        runs[-1].append(following)
    text = "\n".join(unwrapped(run, compounds) for run in runs)
    return FlowElement(role, text, paragraph.level, number, (), fills_line and not is_verse)


def _without_marker(line: str, word: Word) -> tuple[int | None, str]:
    """A list item's number, if it has one, and its first line without the bullet or number.

    Letters, roman numerals, ticks and signs stay. `word` is the line's first word: a sign that was
    read with low confidence is taken for a bullet which the model does not know.
    """
    first, _, rest = line.partition(" ")
    if rest and re.fullmatch(r"(?:0|[1-9][0-9]{0,2})[.)]", first):
        return int(first[:-1]), rest
    is_misread = first in cues.LIKE_BULLETS and (first in "eo°.¢" or word.confidence < _CONFIDENT)
    if rest and (is_misread or (len(first) == 1 and first in _BULLETS)):
        return None, rest
    return None, line.lstrip(cues.SURE_BULLETS).lstrip() or line
