import cv2
import numpy as np
import pytest
from documents import Document, reads

import ocrtool

SHIPS = [
    ["Vessel", "Tons", "Crew", "Remarks"],
    ["Morning Star", "412", "7", "Lost her mast in\nthe winter gales"],
    ["Heron", "96", "", "Sold"],
    ["Lady of the\nIsles", "1,250", "31", "Laid up"],
    ["Tern", "-8.5", "1", ""],
]
XS = (60, 260, 380, 500)


def ships(ruling, shade=0, **options):
    d = Document(760, 480)
    tops = d.table(SHIPS, XS, 120, **options)
    for y in {"none": [], "booktabs": [*tops[:2], tops[-1]]}.get(ruling, tops):
        d.rule(50, y, 700, y, shade=shade)
    for x in (*XS, 710) if ruling == "grid" else ():
        d.rule(x - 10, tops[0], x - 10, tops[-1], shade=shade)
    return d


def spans(table):
    return {
        c.text: (c.row_span, c.column_span) for c in table.cells if c.row_span * c.column_span > 1
    }


@pytest.mark.parametrize("ruling", ["grid", "rows", "booktabs", "none"])
def test_wrapped_and_empty_cells_and_the_header(ruling):
    d = ships(ruling)
    above = d.line("These are the ships that passed the outer light in that year.", 50, 50)
    below = d.line("None of them was ever seen again in the harbour or at sea.", 50, 400)
    (table,) = (page := d.page()).tables
    assert table.rows == SHIPS and table.header_rows == 1 and not spans(table)
    assert reads(page, above, *(cell for row in SHIPS for cell in row), below)


def test_a_table_at_low_resolution_with_pale_rules_is_read_from_its_image():
    gray = np.asarray(ships("grid", 190, drawn=True).image)
    (table,) = ocrtool.recognize(cv2.resize(gray, None, None, 0.5, 0.5, cv2.INTER_AREA)).tables
    assert (table.row_count, table.column_count) == (5, 4)
    assert table.rows[1][3].count("\n") == 1 and table.rows[2][2] == ""


def test_only_pale_rules_tell_that_lines_share_a_cell():
    d = Document(600, 400)
    rows = [
        ["Port", "Agent"],
        ["Bergen", "Anna Berg\nOla Dahl"],
        ["Leith", "Tom Reed"],
        ["Cork", "Sue Lee"],
    ]
    for y in d.table(rows, (60, 300), 100, 30):
        d.rule(50, y + 2, 550, y + 2, shade=235)
    assert d.page().tables[0].rows == rows


def test_a_missing_rule_makes_a_span():
    d = Document(700, 400)
    rows = [["Port", "Ships", ""], ["Bergen", "In", "12"], ["", "Out", "9"], ["Leith", "In", "4"]]
    tops = d.table(rows, (60, 260, 460), 100)
    for index, y in enumerate(tops):
        d.rule(250 if index == 2 else 50, y, 650, y)
    for x in (50, 250, 450, 650):
        d.rule(x, tops[x == 450], x, tops[-1])
    assert spans(d.page().tables[0]) == {"Ships": (1, 2), "Bergen": (2, 1)}


def test_a_sign_beyond_the_rule_of_the_header_stays_in_its_row():
    d = Document(700, 400)
    rows = [["Day", "Details", "Balance", ""], *([day, "Rent", "561.47", "CR"] for day in "357")]
    tops = d.table(rows, (60, 200, 400, 520), 100)
    d.rule(50, tops[1], 480, tops[1])
    assert d.page().tables[0].rows == rows


def ports_under_a_title():
    d = Document(700, 400)
    rows = [
        ["Port", "2019", "2020"],
        *([name, "12.5", "30.1"] for name in ("Cork", "Leith", "Oban")),
    ]
    tops = d.table(rows, (60, 250, 370), 140)
    d.line("Tons", 332, 108, centred=True)
    return d, tops


def test_a_title_over_the_columns_is_in_the_header_and_read_first():
    d, tops = ports_under_a_title()
    for y in tops:
        d.rule(50, y, 430, y)
    (table,) = (page := d.page()).tables
    assert table.header_rows == 2 and spans(table)["Tons"] == (1, 2)
    assert page.text.startswith("Tons\nPort 2019 2020\n")


def test_the_title_of_the_first_column_is_read_in_its_printed_row():
    d, tops = ports_under_a_title()
    for y in tops:
        d.rule(240 if y == tops[0] else 50, y, 430, y)
    page = d.page()
    assert spans(page.tables[0])["Port"] == (2, 1) and page.text.startswith("Tons\nPort 2019")


def test_a_header_spans_the_columns_that_its_rule_does():
    d = Document(800, 400)
    rows = [["Port", "In", "Out", "In", "Out"], *([name, "12", "9", "30", "41"] for name in "ABC")]
    tops = d.table(rows, (60, 250, 370, 520, 640), 140)
    for x, text in ((250, "Winter"), (520, "Summer")):
        d.line(text, x + 75, 100, centred=True)
        d.rule(x - 5, 112, x + 160, 112)
    for y in (72, tops[1], tops[-1]):
        d.rule(50, y, 700, y)
    (table,) = d.page().tables
    assert spans(table) == {"Port": (2, 1), "Winter": (1, 2), "Summer": (1, 2)}
    assert table.header_rows == 2


def test_prose_in_columns_and_a_list_are_no_tables():
    d = Document()
    d.prose(9, 50, 200), d.prose(9, 530, 200, start=9)
    d.rule(50, 170, 950, 170), d.rule(50, 430, 950, 430)
    d.table(
        [
            (f"{n}.", "Note the flag, the cargo and the hour of every single ship")
            for n in range(1, 6)
        ],
        (50, 110),
        520,
    )
    assert not d.page().tables


def test_a_single_column_keeps_its_printed_rows_in_the_text():
    page = ships("grid").page(4)
    assert page.tables[0].rows == SHIPS
    assert page.text.split("\n")[1:3] == ["Morning Star 412 7 Lost her mast in", "the winter gales"]
