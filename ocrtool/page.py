"""Results: Page > Block > Paragraph > Line > Word > Glyph.

Coordinates are pixels of the input image from its top left; right and bottom are exclusive.
Confidences run from 0 to 100.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Point = tuple[float, float]
BlockKind = Literal["text", "picture", "rule", "figure", "formula"]
Role = Literal[
    "paragraph", "heading", "list_item", "caption", "footnote", "code", "table",
    "header", "footer", "page_number", "label", "formula",
]  # fmt: skip


class Box(NamedTuple):
    """A rectangle in pixels. `right` and `bottom` are exclusive."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @staticmethod
    def around(boxes: Iterable[Box]) -> Box:
        """The smallest box that holds all of `boxes`, of which there must be at least one."""
        (left, top, right, bottom), *others = boxes
        for x0, y0, x1, y1 in others:  # three times as fast as `min` and `max`
            left, right = x0 if x0 < left else left, x1 if x1 > right else right
            top, bottom = y0 if y0 < top else top, y1 if y1 > bottom else bottom
        return Box(left, top, right, bottom)


class Candidate(NamedTuple):
    """One reading of a glyph."""

    text: str
    confidence: float


class Font(NamedTuple):
    """How a PDF sets a word of its own text."""

    name: str
    size: float  # points
    bold: bool
    italic: bool


@dataclass(frozen=True, slots=True)
class Glyph:
    """One recognized symbol, which may be several code points."""

    text: str
    box: Box
    confidence: float
    alternatives: tuple[Candidate, ...] = ()  # other readings, best first

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        """The chosen reading, then its alternatives."""
        return (Candidate(self.text, self.confidence), *self.alternatives)


@dataclass(frozen=True, slots=True)
class Word:
    """Glyphs between two spaces, or a dictionary word in a script that has no spaces."""

    glyphs: tuple[Glyph, ...]  # in logical order; never empty
    confidence: float
    space_before: bool = True  # False between the words of a script that writes no spaces
    in_dictionary: bool = False
    font: Font | None = None  # None for a word that was recognized

    @property
    def text(self) -> str:
        return "".join([glyph.text for glyph in self.glyphs])

    @property
    def box(self) -> Box:
        return Box.around([glyph.box for glyph in self.glyphs])


@dataclass(frozen=True, slots=True)
class Line:
    """One line of text, with its baseline and the heights of its letters in pixels."""

    words: tuple[Word, ...]  # in logical order; never empty
    baseline: tuple[Point, Point]  # its ends, left to right as the upright text runs
    x_height: float
    ascent: float  # from the baseline up to the tops of tall letters
    descent: float  # from the baseline down, positive
    id: str = field(default="", kw_only=True)  # of the PAGE or ALTO line that it was read along

    @property
    def text(self) -> str:
        return "".join(
            " " + word.text if index and word.space_before else word.text
            for index, word in enumerate(self.words)
        )

    @property
    def box(self) -> Box:
        return Box.around(word.box for word in self.words)


@dataclass(frozen=True, slots=True)
class Paragraph:
    """Lines that belong together, with their role on the page, such as heading or list item."""

    lines: tuple[Line, ...]  # never empty
    role: Role = "paragraph"
    level: int = 0  # of a heading or a list item, from 1

    @property
    def text(self) -> str:
        return "".join(line.text + "\n" for line in self.lines)

    @property
    def box(self) -> Box:
        return Box.around(line.box for line in self.lines)


@dataclass(frozen=True, slots=True)
class Cell:
    """One cell of a table, which may be empty or span several rows and columns."""

    row: int  # its first, from 0
    column: int  # from the side where reading begins
    row_span: int
    column_span: int
    box: Box
    lines: tuple[Line, ...] = ()

    @property
    def text(self) -> str:
        """The cell's lines, joined by line ends."""
        return "\n".join(line.text for line in self.lines)


@dataclass(frozen=True, slots=True)
class Table:
    """A table's grid of cells. The first `header_rows` rows are its header."""

    box: Box
    row_count: int
    column_count: int
    header_rows: int
    cells: tuple[Cell, ...]  # row by row; with the empty ones, they cover it exactly

    @property
    def cells_by_row(self) -> list[list[Cell]]:
        """The cells that begin in each row, as HTML lists them."""
        rows: list[list[Cell]] = [[] for _ in range(self.row_count)]
        for cell in self.cells:
            rows[cell.row].append(cell)
        return rows

    @property
    def rows(self) -> list[list[str]]:
        """The text of each row, column by column. A spanning cell's text is at its first place."""
        rows = [[""] * self.column_count for _ in range(self.row_count)]
        for cell in self.cells:
            rows[cell.row][cell.column] = cell.text
        return rows


@dataclass(frozen=True, slots=True)
class Block:
    """A region of the page. Pictures and rules have no paragraphs."""

    box: Box
    paragraphs: tuple[Paragraph, ...] = ()
    kind: BlockKind = "text"
    table: Table | None = None  # the same words as in `paragraphs`, by cell
    id: str = ""  # of its region, if it was read along the lines of a PAGE or ALTO file
    drawing: Box | None = None  # of a figure or a formula: all of it but the caption


@dataclass(frozen=True, slots=True)
class Orientation:
    """How the page lies, and what script it is in."""

    rotate: int  # the clockwise turn that sets it upright: 0, 90, 180 or 270 degrees
    confidence: float  # on Tesseract's scale, where clients trust 14 and more
    script: str
    script_confidence: float


@dataclass(frozen=True, slots=True)
class Dropped:
    """Something that was read, and left out of the page's text as noise."""

    text: str
    box: Box
    confidence: float
    reason: str  # "speck", "stray mark", "illegible line" or "doubtful line"


@dataclass(frozen=True, slots=True)
class Page:
    """The result of reading one page."""

    width: int
    height: int
    blocks: tuple[Block, ...] = ()  # in reading order
    source: str = ""  # the name of the image file
    number: int = 0  # the frame or page within that file, from 0
    dpi: float | None = None  # as the file or the user states it
    skew: float = 0.0  # radians that the upright page is tilted anticlockwise
    orientation: Orientation | None = None  # only where it was looked for
    dropped: tuple[Dropped, ...] = ()

    @property
    def paragraphs(self) -> Iterator[Paragraph]:
        return (paragraph for block in self.blocks for paragraph in block.paragraphs)

    @property
    def tables(self) -> tuple[Table, ...]:
        return tuple(block.table for block in self.blocks if block.table)

    @property
    def lines(self) -> Iterator[Line]:
        return (line for paragraph in self.paragraphs for line in paragraph.lines)

    @property
    def words(self) -> Iterator[Word]:
        return (word for line in self.lines for word in line.words)

    @property
    def text(self) -> str:
        """The page's text, with a line end after each line and an empty line between paragraphs."""
        return "\n".join(paragraph.text for paragraph in self.paragraphs)
