"""Runs the structure stage: recognized lines in any order -> a page's blocks in reading order."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import cast

import numpy as np

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.page import Block, Box, Cell, Line, Paragraph, Table
from ocrtool.settings import PageMode
from ocrtool.structure import ReadRegion
from ocrtool.structure.chunks import (
    Chunk,
    LevelView,
    by_direction,
    chunks_of,
    count_side_by_side,
    rows_of,
    text_boxes,
)
from ocrtool.structure.columns import find_columns
from ocrtool.structure.figures import Figure, find_figures
from ocrtool.structure.formulas import find_formulas
from ocrtool.structure.fractions import with_fractions
from ocrtool.structure.grid import Grid
from ocrtool.structure.gutters import split_at_gutters, split_at_rules
from ocrtool.structure.headings import mark_headings
from ocrtool.structure.paragraphs import Passage, split_column
from ocrtool.structure.pixels import PageImage, Rules
from ocrtool.structure.roles import (
    Surroundings,
    headers_and_footers,
    mark_captions_and_footnotes,
    set_levels,
)
from ocrtool.structure.style import PageStyle
from ocrtool.structure.tables import find_tables
from ocrtool.support.arrays import Bytes, Gray

_PAGE_MODES = (PageMode.AUTO_OSD, PageMode.AUTO, PageMode.SINGLE_COLUMN)
_SPARSE_MODES = (PageMode.SPARSE_TEXT, PageMode.SPARSE_TEXT_OSD)
_STRAY = 12  # characters; a stamp or a signature mark may stand beneath the footnotes

Part = list[Passage] | Grid | Figure  # a block in the making


def build_blocks(
    regions: Sequence[ReadRegion], gray: Gray, mode: PageMode, colour: Bytes | None = None
) -> tuple[Block, ...]:
    """The page's blocks in reading order, followed by its pictures and rules.

    In the page and sparse modes, the lines of all regions are pooled and grouped afresh. In the
    other modes, each text region becomes one block.
    """
    others = [Block(box, (), kind) for box, kind, _ in regions if kind != "text"]
    lines = [line for region in regions for line in region.lines]
    if mode in _PAGE_MODES:
        lines = with_fractions(lines, gray)
        blocks = _page(lines, others, gray, colour, mode != PageMode.SINGLE_COLUMN)
    elif mode in _SPARSE_MODES:
        blocks = [
            _block([Passage([chunk])], view)
            for view, own in by_direction(lines)
            for row in rows_of(chunks_of(own, view))
            for chunk in row
        ]
    else:
        blocks = [_one_block(region.lines, gray, colour) for region in regions if region.lines]
    return (*blocks, *others)


def _one_block(lines: Sequence[Line], gray: Gray, colour: Bytes | None) -> Block:
    """A region that is known to be a single block, divided into paragraphs with their roles."""
    if len(lines) == 1:
        return Block(lines[0].box, (Paragraph(tuple(lines)),))
    paragraphs: list[Paragraph] = []
    for view, own in by_direction(lines):
        rows = [Chunk.of(row) for row in rows_of(chunks_of(own, view))]
        style = PageStyle(rows, PageImage(gray, view, colour))
        passages = [passage for block in split_column(rows, style) for passage in block]
        mark_headings([passages], style)
        nothing = np.empty((0, 4))
        mark_captions_and_footnotes(
            passages, Surroundings(nothing, Rules.of(nothing), False), style
        )
        set_levels(passages, style)
        paragraphs += _block(passages, view).paragraphs
    return Block(Box.around(paragraph.box for paragraph in paragraphs), tuple(paragraphs))


def _page(
    lines: list[Line], others: list[Block], gray: Gray, colour: Bytes | None, in_columns: bool
) -> list[Block]:
    """The blocks of a whole page.

    Text at another angle follows the main text, unless it is a heading over vertical writing.
    """
    blocks: list[Block] = []
    directions = by_direction(lines)
    for view, own in directions:
        if not (own := [line for line in own if not _add_to_figure(line, blocks)]):
            continue
        pixels = PageImage(gray, view, colour)
        found = list(
            _BlockBuilder(chunks_of(own, view), others, pixels, in_columns, not blocks).blocks()
        )
        if blocks and abs(np.sin(directions[0][0].angle)) > 0.7:
            top = min(block.box.top for block in blocks)
            blocks = [block for block in found if block.box.bottom <= top] + blocks
            found = [block for block in found if block.box.bottom > top]
        blocks += found
    return blocks


def _add_to_figure(line: Line, blocks: list[Block]) -> bool:
    """Add a sideways line, such as the title of an axis, to the figure that it is in or beside."""
    box = line.box
    for index, block in enumerate(blocks):
        if block.drawing and block.kind == "figure":
            gaps = [-bx.overlap(np.array(box), np.array(block.drawing), axis) for axis in (0, 1)]
            if max(gaps) < 3 * line.ascent and -2 * min(gaps) > max(box.width, box.height):
                blocks[index] = replace(
                    block,
                    box=Box.around([block.box, box]),
                    drawing=Box.around([block.drawing, box]),
                    paragraphs=(Paragraph((line,), "label"), *block.paragraphs),
                )
                return True
    return False


class _BlockBuilder:
    """Builds the blocks of those lines of a page that run in one direction."""

    def __init__(
        self,
        lines: list[Chunk],
        others: list[Block],
        pixels: PageImage,
        in_columns: bool,
        is_main: bool,
    ) -> None:
        self._pixels, self._view, self._in_columns = pixels, pixels.view, in_columns
        self._style = PageStyle(lines, pixels)
        self._chunks = split_at_gutters(lines, self._style.typewritten)
        self._pictures = self._view.boxes(b.box for b in others if b.kind == "picture")
        self._is_main, self._figures = is_main, list[Figure]()
        if is_main:
            self._take_out_figures(
                find_figures(self._chunks, self._pictures, pixels, self._style.size)
            )
            self._take_out_figures(find_formulas(self._chunks, self._style.size))
            drawn = [figure.box for figure in self._figures if figure.kind == "figure"]
            self._pictures = np.vstack([self._pictures, *drawn])
        known = self._view.boxes(block.box for block in others if block.kind == "rule")
        self._rules = Rules.of(known)
        if len(self._rules.down) > 2 or count_side_by_side(self._chunks) > (
            2 if len(lines) > 11 else 1
        ):
            found = pixels.rules(self._chunks, known)
            self._rules = Rules(*map(self._outside_figures, (found.across, found.down)))
            self._chunks = split_at_rules(self._chunks, self._rules.down)

    def _outside_figures(self, rules: Array) -> Array:
        """Drop the rules inside figures: a photograph's edges and a chart's axes are no table."""
        boxes = np.array([figure.box for figure in self._figures]).reshape(-1, 4)
        boxes = bx.padded(boxes, self._style.size / 2, self._style.size / 2)
        starts, ends = (bx.containing(boxes, *rules[:, at : at + 2].T) for at in (0, 2))
        outside: Array = rules[(starts < 0) | (starts != ends)]
        return outside

    def _take_out_figures(self, figures: list[Figure]) -> None:
        labels = {label for figure in figures for label in figure.labels}
        if rest := [chunk for chunk in self._chunks if chunk not in labels]:
            self._chunks, self._figures = rest, self._figures + figures

    def blocks(self) -> Iterator[Block]:
        height, width = self._pixels.gray.shape
        page = self._view.boxes([Box(0, 0, width, height)])[0]
        head, foot = (
            headers_and_footers(self._chunks, page, self._style) if self._is_main else ([], [])
        )
        running = {passage.lines[0] for passage in head + foot}
        body = [chunk for chunk in self._chunks if chunk not in running]
        columns = find_columns(body, self._rules, self._style) if self._in_columns else [body]
        parted = [list(self._parts(column)) for column in columns]
        self._give_roles(parted, text_boxes(chunk for chunk in body if len(chunk.text) > _STRAY))
        parts = [part for column in parted for part in column]
        for figure in sorted(self._figures, key=lambda figure: figure.box[1]):
            _insert_figure(figure, parts, self._style.size)
        for part in [head, *parts, foot]:
            if isinstance(part, Grid):
                yield self._table(part)
            elif isinstance(part, Figure):
                yield self._figure(part)
            elif part:
                yield _block(part, self._view)

    def _figure(self, figure: Figure) -> Block:
        if figure.kind == "formula":
            passages = [Passage([Chunk.of(row) for row in rows_of(figure.labels)], "formula")]
        else:
            passages = [
                Passage([label], "label") for row in rows_of(figure.labels) for label in row
            ]
        edges = self._view.in_image(figure.box[None]).clip(0, self._pixels.gray.shape[::-1] * 2)
        words = (span.box for label in figure.labels for span in label.spans)
        drawing = Box.around([edges[0].tolist(), *words])
        paragraphs = _paragraphs([*passages, *figure.caption], self._view)
        box = Box.around([drawing, *(paragraph.box for paragraph in paragraphs)])
        return Block(box, paragraphs, figure.kind, drawing=drawing)

    def _parts(self, column: list[Chunk]) -> Iterator[Part]:
        rows, start = rows_of(column), 0
        lines = [Chunk.of(row) for row in rows]
        for span, grid in find_tables(rows, self._rules):
            own = lines[span.start : span.stop]
            if grid.ruled or grid.is_numeric or not self._style.is_code(own):
                yield from split_column(lines[start : span.start], self._style)
                yield grid
                start = span.stop
        yield from split_column(lines[start:], self._style)

    def _give_roles(self, columns: list[list[Part]], text: Array) -> None:
        runs = [
            [passage for block in blocks for passage in cast(list[Passage], block)]
            for column in columns
            for kind, blocks in groupby(column, type)
            if kind is list
        ]
        mark_headings(runs, self._style)
        for passages in runs:
            last = text_boxes(passages[-1].lines[-1:])
            is_last = not ((bx.overlap(text, last, 0) > 0) & (text[:, 1] > last[0, 3])).any()
            mark_captions_and_footnotes(
                passages, Surroundings(self._pictures, self._rules, is_last), self._style
            )
        set_levels([passage for passages in runs for passage in passages], self._style)

    def _table(self, grid: Grid) -> Block:
        view, xs, ys = self._view, np.array(grid.xs), np.array(grid.ys)
        free, lines = np.ones((len(ys) - 1, len(xs) - 1), np.bool_), {}
        for cell in grid.cells:
            place = cell.row, cell.first, cell.last_row + 1 - cell.row, len(cell.columns)
            lines[place] = tuple(line.as_line(view) for line in cell.lines)
            free[cell.row : cell.last_row + 1, cell.first : cell.last + 1] = False
        places = sorted([*lines, *((r, c, 1, 1) for r, c in np.argwhere(free).tolist())])
        row, column, rows, columns = np.array(places).T
        edges = np.stack([xs[column], ys[row], xs[column + columns], ys[row + rows]], axis=1)
        boxes = view.in_image(edges).clip(0, self._pixels.gray.shape[::-1] * 2).tolist()
        cells = []
        for place, box in zip(places, boxes, strict=True):
            own = lines.get(place, ())
            cells.append(Cell(*place, Box.around([box, *(line.box for line in own)]), own))
        box = Box.around(cell.box for cell in cells)
        table = Table(box, len(ys) - 1, len(xs) - 1, grid.header_rows, tuple(cells))
        paragraphs = _block(_table_text(grid, self._in_columns), view).paragraphs
        return Block(box, paragraphs, table=table)


def _insert_figure(figure: Figure, parts: list[Part], size: float) -> None:
    """Insert a figure into the reading order.

    If it has a caption, it takes the caption and its place. Otherwise it follows the text above it.
    """
    near = []
    for index, part in enumerate(parts if figure.kind == "figure" else ()):
        for place, passage in enumerate(part if isinstance(part, list) else ()):
            is_tables = cues.is_caption(passage.text) and not cues.is_figure_caption(passage.text)
            if passage.role == "caption" and not is_tables:
                across, down = (bx.overlap(_extent([passage]), figure.box, axis) for axis in (0, 1))
                near += [(-down, index, place)] * bool(across > 0 and down > -5 * size)
    if near:
        _, index, place = min(near)
        part = cast(list[Passage], parts[index])
        figure.caption = [part[place]]
        parts[index : index + 1] = filter(None, (part[:place], figure, part[place + 1 :]))
        return
    y = (figure.box[1] + figure.box[3]) / 2
    for index, part in enumerate(parts):  # a formula may stand within a block
        if isinstance(part, list) and bx.overlap(_extent(part), figure.box, 0) > 0:
            above = [passage for passage in part if passage.lines[0].baseline < y]
            if 0 < len(above) < len(part):
                parts[index : index + 1] = above, figure, part[len(above) :]
                return
    boxes = np.array([_extent(part) for part in parts]).reshape(-1, 4)
    in_line = bx.overlap(boxes, figure.box, 0) > 0
    over, under = (np.flatnonzero(in_line & side) for side in (boxes[:, 1] < y, boxes[:, 1] >= y))
    parts.insert(over[-1] + 1 if len(over) else under[0] if len(under) else len(parts), figure)


def _extent(part: Part) -> Array:
    if isinstance(part, Grid):
        return np.array([part.xs[0], part.ys[0], part.xs[-1], part.ys[-1]])
    if isinstance(part, Figure):
        return part.box
    return np.array(bx.around(text_boxes(line for passage in part for line in passage.lines)))


def _table_text(grid: Grid, by_cells: bool) -> list[Passage]:
    """A table's text in reading order: row by row, and with `by_cells` one cell at a time.

    Neighbouring cells of one line each are joined into one line. The header of the first column is
    read with the headers that are level with it.
    """
    if not by_cells:
        rows = rows_of([line for cell in grid.cells for line in cell.lines])
        return [Passage([Chunk.of(row) for row in rows], "table")]
    lines: list[Chunk] = []
    places = {c: (c.text_row if c.row < grid.header_rows else c.row, c.first) for c in grid.cells}
    for _, row in groupby(sorted(places, key=places.__getitem__), lambda cell: places[cell][0]):
        for single, cells in groupby(row, lambda cell: len(cell.lines) == 1):
            own = [line for cell in cells for line in cell.lines]
            lines += [Chunk.of(own)] if single else own
    return [Passage(lines, "table")]


def _paragraphs(passages: Sequence[Passage], view: LevelView) -> tuple[Paragraph, ...]:
    return tuple(
        Paragraph(tuple(line.as_line(view) for line in p.lines), p.role, p.level) for p in passages
    )


def _block(passages: Sequence[Passage], view: LevelView) -> Block:
    words = (span.box for passage in passages for line in passage.lines for span in line.spans)
    return Block(Box.around(words), _paragraphs(passages, view))
