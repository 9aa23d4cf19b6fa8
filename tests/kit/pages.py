"""Made-up results for tests of the output formats: typewritten words on a grid."""

import math
from dataclasses import replace

from ocrtool.output import writers_for
from ocrtool.output.writer import RecognizedPage
from ocrtool.page import Block, Box, Candidate, Cell, Glyph, Line, Page, Paragraph, Table, Word
from ocrtool.settings.variables import configure

PITCH, LEADING = 20, 50


def typed_line(text, row=0, *, column=0, slope=0.0):
    """Character i fills the cell at 100 + 20 i, and stands at y = 100 + 50 row. `|` parts two
    words with no space between them, and takes no cell."""
    left, foot = 100 + PITCH * column, 100 + LEADING * row
    words, glyphs, spaced, x = [], [], True, left
    for character in text + " ":
        if character not in " |":
            y = foot + round(slope * (x - left))
            box = Box(x + 2, y - 28, x + PITCH - 2, y)
            glyphs.append(Glyph(character, box, 90.5, (Candidate("<", 5.0),)))
        elif glyphs:
            words.append(Word(tuple(glyphs), 95.25, spaced))
            glyphs, spaced = [], character == " "
        x += PITCH * (character != "|")
    start, end = words[0].box.left, words[-1].box.right
    baseline = tuple((x, foot + slope * (x - left)) for x in (start, end))
    return Line(tuple(words), baseline, x_height=20, ascent=28, descent=8)


def block_of(*paragraphs):
    paragraphs = tuple(Paragraph(tuple(lines)) for lines in paragraphs)
    return Block(Box.around(paragraph.box for paragraph in paragraphs), paragraphs)


def table_block(rows):
    """With one header row. None widens the cell before it."""
    cells = []
    for row, texts in enumerate(rows):
        for column, text in enumerate(texts):
            box = Box(100 + 200 * column, 60 + 50 * row, 300 + 200 * column, 110 + 50 * row)
            if text is None:
                cells[-1] = replace(cells[-1], column_span=2, box=Box.around([cells[-1].box, box]))
            else:
                lines = (typed_line(text, row, column=10 * column),) if text else ()
                cells.append(Cell(row, column, 1, 1, box, lines))
    table = Table(Box.around(c.box for c in cells), len(rows), len(rows[0]), 1, tuple(cells))
    text = Paragraph(tuple(line for cell in cells for line in cell.lines), "table")
    return Block(table.box, (text,), table=table)


def page_of(*blocks, source="scan.png"):
    return Page(1200, 800, blocks, source, dpi=300)


def typed_page(text, **options):
    lines = [typed_line(line, row) for row, line in enumerate(text.split("\n")) if line.strip()]
    return page_of(block_of(lines), **options)


def turned_page(page, degrees):
    """The page turned anticlockwise about its middle, on a square of 2000 pixels."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def point(x, y):
        x, y = x - page.width / 2, y - page.height / 2
        return round(1000 + x * cos + y * sin), round(1000 - x * sin + y * cos)

    def glyph(g):
        corners = (point(x, y) for x in g.box[::2] for y in g.box[1::2])
        return Glyph(g.text, Box.around(Box(x, y, x, y) for x, y in corners), g.confidence)

    def line(old):
        words = tuple(Word(tuple(map(glyph, w.glyphs)), 90, w.space_before) for w in old.words)
        return Line(words, tuple(point(*end) for end in old.baseline), 20, 28, 8)

    return Page(2000, 2000, (block_of(map(line, page.lines)),), page.source, dpi=300)


def written(variable, *pages, scans=(), **variables):
    """The bytes of a document in the format that `variable` switches on."""
    (writer,) = writers_for(configure({variable: "1", **variables}))
    scans = scans or [None] * len(pages)
    sheets = (RecognizedPage(page, i, "eng", scans[i]) for i, page in enumerate(pages))
    return b"".join([writer.begin(), *(writer.add(writer.render(s)) for s in sheets), writer.end()])
