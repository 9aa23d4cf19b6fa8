"""Short entries come out whole and row by row, whatever the page mode."""

import random

import pytest
from documents import Document, reads

MODES = pytest.mark.parametrize("mode", [3, 6])


def rows_of(page):
    return [line.text.split() for line in page.lines]


@MODES
@pytest.mark.parametrize("seed", range(12))
def test_a_grid_of_single_characters(mode, seed):
    rng, d = random.Random(seed), Document(*[(420, 460), (1000, 1300)][seed % 2])
    signs = rng.choice(["ABCDEFGHIJKLMNOPRSTUVWXYZ", "0123456789", "abcdeinosx", "XO", "1a+B-7"])
    width, height = rng.choice([(1, 9), (3, 3), (5, 6), (9, 9), (2, 8)])
    across, down = rng.choice([24, 32, 40]), rng.choice([26, 34, 44])
    rows = [rng.choices(signs, k=width) for _ in range(height)]
    for y, row in enumerate(rows):
        for x, sign in enumerate(row):
            d.line(sign, 40 + across * x, 50 + down * y, centred=True)
    page = d.page(mode)
    assert rows_of(page) == rows
    assert {paragraph.role for paragraph in page.paragraphs} <= {"paragraph", "table"}


@MODES
@pytest.mark.parametrize("step", [26, 40, 70])
def test_a_column_of_values_has_no_page_number(mode, step):
    d, values = (
        Document(300, 60 + 14 * step),
        ["7", "12", "-3", "450", "8", "1,250.00", "0", "19", "4", "33", "€8", "2", "61", "5"],
    )
    for row, value in enumerate(values):
        d.line(value, 100, 45 + step * row)
    page = d.page(mode)
    assert reads(page, *values) and {p.role for p in page.paragraphs} == {"paragraph"}


@MODES
@pytest.mark.parametrize("step", [30, 44, 62])
@pytest.mark.parametrize("last", [["Total", "9", "4"], ["Sum", "", "7"], ["", "", "8"]])
def test_the_last_row_of_a_table_at_the_foot_of_the_image(mode, step, last):
    rows = [["Ship", "Tons", "Crew"], *[["Heron", "96", "3"], ["Tern", "8", "1"]] * 5, last]
    d = Document(500, 50 + step * len(rows))
    d.table(rows, (30, 220, 380), 45, step)
    page = d.page(mode)
    assert rows_of(page) == [list(filter(None, row)) for row in rows]
    assert mode == 6 or [table.rows for table in page.tables] == [rows]


@pytest.mark.parametrize("stub", ["", "Ship"])
@pytest.mark.parametrize("ruled", [False, True])
@pytest.mark.parametrize("names", [["2023", "2024"], ["In", "Out"]])
def test_a_header_of_two_rows(stub, ruled, names):
    d, xs = Document(), (260, 360, 460, 560)
    for text, x in (("Tons", 310), ("Crew", 510)):
        d.line(text, x, 100, centred=True)
    d.text(stub, 60, 100)
    rows = [["Ship" * (not stub), *names * 2], *[["Heron", "96", "81", "12", "14"]] * 4]
    for y, (first, *cells) in enumerate(rows):
        d.text(first, 60, 132 + 32 * y)
        for text, x in zip(cells, xs, strict=True):
            d.line(text, x, 132 + 32 * y, centred=True)
    for y in (76, 141, 272) * ruled:
        d.rule(50, y, 600, y)
    (table,) = d.page().tables
    spans = [(cell.text, cell.column, cell.column_span) for cell in table.cells_by_row[0]]
    assert table.header_rows == 2 and spans[1:] == [("Tons", 1, 2), ("Crew", 3, 2)]
    assert table.rows[1][1:] == names * 2
