"""A document as running text, for Markdown and HTML: unwrapped, and without running heads."""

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
from ocrtool.output.writer import ScannedPage, Writer
from ocrtool.page import Block, BlockKind, Box, Page, Paragraph, Role, Word
from ocrtool.settings import Settings

_RUNNING = ("header", "footer", "page_number")
_INTERRUPTING = ("caption", "footnote", "table", "label")
_MOST_HELD = 20  # elements that may stand between the two parts of a paragraph
_SURE = 90  # a confidence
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


class Element(NamedTuple):
    role: Role
    text: str = ""  # a line end in it is meant
    level: int = 0  # of a heading or a list item; for a table, its header rows
    number: int | None = None  # of an item in a numbered list
    rows: Sequence[Sequence[FlowCell]] = ()
    fills_line: bool = False  # its last line is as long as the others
    opens_column: bool = False
    figure: FlowFigure | None = None  # then `text` is its caption


class FlowWriter(Writer[list[Element]]):
    """It holds back a page's last paragraph, which the next page may continue."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._held: list[Element] = []
        self._saved = 0  # figures

    @abstractmethod
    def markup(self, element: Element) -> str: ...

    def render(self, scanned: ScannedPage) -> list[Element]:
        wanted = self.options.figures != "mark"
        return list(_elements(scanned.page, scanned.scan if wanted else None))

    def _linked(self, figure: FlowFigure) -> FlowFigure:
        if self.options.figures == "embed" or not self.outbase:
            return figure._replace(link=f"data:image/png;base64,{b64encode(figure.png).decode()}")
        self._saved += 1
        self.attachments[suffix := f"-figure-{self._saved:04}.png"] = figure.png
        return figure._replace(link=quote(os.fsencode(Path(self.outbase + suffix).name)))

    def add(self, part: list[Element]) -> bytes:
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
    """Words that are printed with a hyphen, which they keep if a line ends there."""
    return set(_COMPOUND.findall(page.text.lower()))


def unwrapped(lines: Sequence[str], compounds: set[str]) -> str:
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


def _continues(first: Element, second: Element) -> bool:
    if first.role not in ("paragraph", "list_item") or second.role != "paragraph":
        return False
    if cues.ends_sentence(first.text):
        return False
    if cues.starts_small(second.text):
        return second.opens_column or first.fills_line
    return first.fills_line and second.opens_column


def _elements(page: Page, scan: Scan | None) -> Iterator[Element]:
    """With a `scan`, figures have their pictures."""
    compounds, above = compounds_of(page), None
    parts = [
        (block, paragraph)
        for block in page.blocks
        for paragraph in ([Paragraph((), "label")] if block.drawing else block.paragraphs)
        if paragraph.role not in _RUNNING
    ]
    for is_code, run in groupby(parts, lambda part: part[1].role == "code"):
        if is_code:
            code = tuple(Block(block.box, (paragraph,)) for block, paragraph in run)
            yield Element("code", text_by_position(Page(page.width, page.height, code)))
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
                yield Element("table", level=block.table.header_rows, rows=rows)
                continue
            top = paragraph.lines[0].box.top
            opens_column = above is None or top <= above
            yield _element(paragraph, compounds)._replace(opens_column=opens_column)
            if paragraph.role not in _INTERRUPTING:
                above = paragraph.lines[-1].box.top


def _figure(block: Block, box: Box, compounds: set[str], scan: Scan | None) -> Element:
    """A formula is part of its sentence, so it keeps its place; a figure may wait for the end."""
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
    return Element(role, unwrapped(caption, compounds), figure=figure)


def _element(paragraph: Paragraph, compounds: set[str]) -> Element:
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
    return Element(role, text, paragraph.level, number, (), fills_line and not is_verse)


def _without_marker(line: str, word: Word) -> tuple[int | None, str]:
    """Only a bullet or a number goes. Letters and roman numerals stay, as do ticks and signs.

    `word` is the first. A sign that was read with doubt is a bullet which the model does not know.
    """
    first, _, rest = line.partition(" ")
    if rest and re.fullmatch(r"(?:0|[1-9][0-9]{0,2})[.)]", first):
        return int(first[:-1]), rest
    is_misread = first in cues.LIKE_BULLETS and (first in "eo°.¢" or word.confidence < _SURE)
    if rest and (is_misread or (len(first) == 1 and first in _BULLETS)):
        return None, rest
    return None, line.lstrip(cues.SURE_BULLETS).lstrip() or line
