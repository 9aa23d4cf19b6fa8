import re
import textwrap
from dataclasses import replace

import numpy as np
import pytest
from documents import Document, moved, reads, turned
from hypothesis import given
from hypothesis import strategies as st
from mockups import PROSE

from ocrtool.page import Box
from ocrtool.settings import PageMode
from ocrtool.structure import ReadRegion
from ocrtool.structure.blocks import build_blocks


def paper():
    d = Document(1000, 1000)
    return d, [
        d.line("The Ledger of the Outer Light", 500, 120, 36, centred=True),
        d.text("Anna Berg\nHarbour Office, Bergen\nanna@example.org", 270, 180, centred=True),
        d.text("Tom Reed\nCollege of Navigation\ntom@example.org", 730, 180, centred=True),
        d.prose(12, 50, 300),
        d.prose(12, 530, 300, start=12),
        d.line("A heading that is set across both of the columns", 200, 650, 28),
        d.prose(8, 50, 700, start=3),
        d.prose(6, 530, 700, start=11),
    ]


@pytest.mark.parametrize("degrees", [0, 2, -11, 40, 90, 180, 270])
def test_a_title_and_authors_come_before_the_columns_at_any_angle(degrees):
    d, parts = paper()
    d.lines = turned(d.lines, degrees, 500, 500)
    assert reads(page := d.page(), *parts) and not page.tables


def test_a_line_that_bridges_the_gutter_is_cut_there():
    d = Document()
    parts = d.prose(12, 50, 300), d.prose(12, 470, 300, start=12)
    longest = max(range(2, 10), key=lambda row: d.lines[row].box.right)
    right, left = d.lines.pop(12 + longest), d.lines.pop(longest)
    shift = right.box.left - left.box.right - 8
    last = moved(
        replace(left, words=left.words[-1:]), lambda x, y: (x + shift * (x > left.box.right - 8), y)
    )
    words = left.words[:-1] + last.words + right.words
    d.lines.append(replace(left, words=words, baseline=(left.baseline[0], right.baseline[1])))
    assert reads(d.page(), *parts)


@pytest.mark.parametrize("rows", [(5,), (4, 5, 6)])
@pytest.mark.parametrize("indent", [0, 25])
def test_dirt_that_was_read_in_a_narrow_gutter_parts_no_columns(rows, indent):
    d, line = Document(), "the master kept a ledger of every ship"
    for row in range(12):
        d.line(f"{line} west", 50, 300 + 25 * row)
    margin = d.lines[0].box.right
    for row in range(12):
        d.line(f"{line} east", margin + 16 + indent * (row == 5), 300 + 25 * row)
    for row in rows:
        d.line("11", margin + 3, 300 + 25 * row)
    assert re.findall("west|east", d.page().text) == ["west"] * 12 + ["east"] * 12


@pytest.mark.parametrize("side", ["left", "right"])
def test_a_paragraph_that_runs_round_an_inset_stays_whole(side):
    d = Document()
    rest, rows = " ".join([PROSE] * 3), []
    for row in range(13):
        rows.append(textwrap.wrap(rest, 42 if 3 <= row < 10 else 80)[0])
        rest = rest.removeprefix(rows[-1]).lstrip()
    for row, text in enumerate(rows):
        d.line(text, 380 if side == "left" and 3 <= row < 10 else 50, 200 + 25 * row, drawn=True)
    inset = d.prose(7, 50 if side == "left" else 520, 290, 36, size=15, drawn=True)
    page = d.page()
    assert reads(page, *rows, inset) and len(next(iter(page.paragraphs)).lines) == len(rows)


@pytest.mark.parametrize("options", [{"bold": True}, {"size": 25}])
def test_side_headings_come_before_the_text_that_they_head(options):
    d, parts = Document(), []
    for y, heading in ((200, "Winter\nwork"), (420, "Ledgers"), (640, "The outer\nlight")):
        parts += d.text(heading, 50, y, drawn=True, **options), d.prose(6, 260, y, 70, drawn=True)
    assert reads(page := d.page(), *parts) and not page.tables
    assert [p.role for p in page.paragraphs] == ["heading", "paragraph"] * 3


def test_a_word_beside_a_paragraph_does_not_enter_its_sentence():
    d = Document()
    parts = d.prose(4, 50, 300), d.line("WARNING", 700, 325)
    assert reads(d.page(), *parts)


def test_a_heading_does_not_overtake_the_centred_lines_above_it():
    d = Document()
    rows = [["Ship", "Tons"], ["Tern", "8"], ["Heron", "96"]]
    d.table(rows, (400, 520), 200)
    heading, note = d.line("Winter work", 50, 330), d.line("In all, 104 tons", 400, 400)
    assert reads(d.page(), *(cell for row in rows for cell in row), heading, note)


def test_words_that_were_found_one_by_one_make_lines():
    d, _ = paper()
    expected = d.page().text
    d.lines = [
        replace(line, words=(word,), baseline=((word.box.left, y), (word.box.right, y)))
        for line in d.lines
        for word in line.words
        for y in [line.baseline[0][1]]
    ]
    assert d.page().text == expected


def test_newspaper_articles_are_read_one_by_one():
    d = Document(1300, 1000)
    parts = [
        d.line("Ledger found in the harbour office", 40, 120, 44),
        d.prose(12, 40, 170, 38),
        d.prose(12, 450, 170, 38, 12),
        d.line("A lawyer arrives by the morning ferry", 40, 540, 44),
        d.prose(10, 40, 590, 38, 5),
        d.prose(10, 450, 590, 38, 15),
        d.line("Spring is late", 870, 120, 34),
        d.prose(27, 870, 170, 38, 2),
    ]
    assert reads(d.page(), *parts)


def test_facing_pages_may_differ_in_tilt():
    d = Document(1400, 1000)
    parts = d.prose(28, 80, 150, 56), d.prose(28, 780, 150, 56, 9)
    d.lines = turned(d.lines[:28], 3, 350, 500) + turned(d.lines[28:], -2.5, 1050, 500)
    assert reads(page := d.page(), *parts) and len(list(page.paragraphs)) == 2


def test_a_note_in_the_margin_follows_its_paragraph():
    d = Document()
    first = d.prose(8, 300, 200, 66)
    note = d.text("outer light\nthe lamp at the end\nof the long pier", 40, 240, 15)
    second = d.prose(8, 300, 440, 66, 2)
    assert reads(d.page(), first, note, second)


def test_an_article_in_the_last_column_may_be_shorter_than_the_others():
    d = Document(1300, 1000)
    parts = [d.line("Ledger found in the harbour office", 40, 120, 44)]
    parts += d.prose(24, 40, 170, 38), d.prose(24, 450, 170, 38, 3)
    parts += d.line("Spring is late", 870, 120, 34), d.prose(12, 870, 170, 38, 2)
    assert reads(d.page(), *parts)


@pytest.mark.parametrize(
    "sides",
    [
        ("• Flags\n• Cargoes\n• Hours", "• Winter\n• Spring\n• Autumn"),
        ("Bill to:\nAnna Berg\n12 Quay Street\nBergen", "Ship to:\nTom Reed\n3 Pier Road\nLeith"),
        ("bay\ncove\ndock\nebb, 12\nferry\ngale", "hull\nisle\njib\nkeel, 30\nlog\nmast"),
    ],
)
def test_lists_addresses_and_an_index_are_read_down(sides):
    d = Document()
    d.text(sides[0], 50, 300), d.text(sides[1], 500, 300)
    assert reads(page := d.page(), *sides) and not page.tables


def test_the_cards_of_a_brochure_are_read_row_by_row():
    d, parts = Document(), []
    for row, column in np.ndindex(2, 3):
        x, y = 40 + 320 * column, 300 + 200 * row
        parts += (
            d.line("Harbour tours", x, y, 28),
            d.text(
                "The master kept a ledger of\nevery ship that passed the\nouter light.", x, y + 45
            ),
        )
    assert reads(d.page(), *parts)


def test_columns_of_hebrew_begin_on_the_right():
    d = Document()
    parts = d.prose(10, 50, 300), d.prose(10, 530, 300, start=10)
    letters = {c: 0x5D0 + c % 22 for c in range(65, 123) if chr(c).isalpha()}

    def hebrew(word):
        glyphs = (replace(glyph, text=glyph.text.translate(letters)) for glyph in word.glyphs)
        return replace(word, glyphs=tuple(glyphs))

    mirrored = (moved(line, lambda x, y: (1000 - x, y)) for line in d.lines)
    d.lines = [
        replace(line, words=tuple(map(hebrew, line.words)), baseline=line.baseline[::-1])
        for line in mirrored
    ]
    assert reads(d.page(), *(part.translate(letters) for part in parts))


def test_aligned_comments_stay_with_their_code():
    d = Document()
    rows = [
        ("names = read_lines(path)", "# it may be missing"),
        ("names.sort(key=str.lower)", "# keep the order stable"),
        ("write_lines(path, names)", "# replaces the old file"),
        ("log.info(len(names))", "# always do this"),
    ]
    d.table(rows, (50, 450), 300, 25, typed=True)
    (code,) = d.page().paragraphs
    assert code.role == "code" and [line.text for line in code.lines] == [*map(" ".join, rows)]


@pytest.mark.parametrize(("mode", "blocks"), [(4, 1), (6, 1), (11, 16)])
def test_other_modes_read_across_the_columns(mode, blocks):
    d = Document()
    left, right = (d.prose(8, x, 300, start=x // 50).split("\n") for x in (50, 530))
    page = d.page(mode)
    assert reads(page, *(f"{a} {b}" for a, b in zip(left, right, strict=True)))
    assert len(page.blocks) == blocks


def test_each_zone_is_a_block_in_the_order_given():
    d = Document()
    upper, lower = d.prose(3, 50, 100), d.prose(3, 50, 500, start=3)
    zones = [ReadRegion(Box(0, 0, 1, 1), "text", lines) for lines in (d.lines[3:], d.lines[:3])]
    blocks = build_blocks(zones, np.asarray(d.image), PageMode.SINGLE_BLOCK)
    assert [block.paragraphs[0].text.strip() for block in blocks] == [lower, upper]


TEXTS = ["1", "•", "a.", "12.5 40", "$", "Total", "and the rest of it", "Fig. 1", "-", "x = f(y)"]
PLACES = st.integers(0, 7), st.integers(0, 24), st.sampled_from([8, 20, 20, 20, 60])


@given(
    st.lists(st.tuples(st.sampled_from(TEXTS), *PLACES), max_size=60),
    st.lists(st.tuples(*[st.integers(0, 400)] * 3, st.booleans()), max_size=8),
    st.sampled_from([3, 3, 3, 4, 6]),
)
def test_no_arrangement_loses_a_word_or_gives_a_broken_table(phrases, rules, mode):
    d = Document(500, 400)
    for text, column, row, size in phrases:
        d.line(text, 70 * column, 15 * row, size)
    for a, b, c, across in rules:
        d.rule(*((a, c, b, c) if across else (c, a, c, b)))
    for block in d.page(mode).blocks:
        if table := block.table:
            places = [
                (cell.row + row, cell.column + column)
                for cell in table.cells
                for row, column in np.ndindex(cell.row_span, cell.column_span)
            ]
            assert sorted(places) == list(np.ndindex(table.row_count, table.column_count))
            words = " ".join(cell.text for cell in table.cells).split()
            assert sorted(words) == sorted(" ".join(p.text for p in block.paragraphs).split())


@pytest.mark.parametrize("is_divided", [True, False])
def test_figures_side_by_side_are_two_tables_if_each_has_its_own_rules(is_divided):
    d = Document(1300, 600)
    for x in (50, 700):
        rows = [[f"Year {x + row}", f"{row}4.5", f"{row},170"] for row in range(12)]
        for y in d.table(rows, (x, x + 250, x + 440), 80)[::3]:
            d.rule(x, y, x + (510 if is_divided or x > 50 else 650), y)
    text = d.page().text
    assert (text.index("Year 61") < text.index("Year 700")) == is_divided
