import pytest
from documents import Document


def roles(document):
    return [(p.role, p.level, p.text.split()[0]) for p in document.page().paragraphs]


def test_each_part_of_a_page_has_its_role():
    d = Document()
    d.line("Harbour notes", 100, 60, 16), d.line("17", 880, 60, 16)
    d.line("The Outer Light", 100, 160, 40)
    d.line("Ledgers", 100, 220, 28)
    d.prose(4, 100, 260, 80, drawn=True)
    d.line("Winter work", 100, 385, bold=True)
    d.prose(3, 100, 410, 80, drawn=True)
    d.line("1. Note the flag and the cargo of every ship that passes, and then the", 120, 510)
    d.line("hour at which she did.", 143, 535)
    d.line("• By day", 160, 560)
    d.line("2. Copy the old pages.", 120, 585)
    d.text("for ship in ships:\n    ledger.add(ship)", 120, 640, typed=True)
    d.line("Figure 2: The stove.", 300, 730)
    d.prose(3, 100, 790, 80, drawn=True)
    d.line("1 His father had done the same.", 100, 1120, 15, drawn=True)
    d.line("Printed in Bergen", 420, 1250, 15)
    assert roles(d) == [
        ("header", 0, "Harbour"),
        ("page_number", 0, "17"),
        ("heading", 1, "The"),
        ("heading", 2, "Ledgers"),
        ("paragraph", 0, "The"),
        ("heading", 3, "Winter"),
        ("paragraph", 0, "The"),
        ("list_item", 1, "1."),
        ("list_item", 2, "•"),
        ("list_item", 1, "2."),
        ("code", 0, "for"),
        ("caption", 0, "Figure"),
        ("paragraph", 0, "The"),
        ("footnote", 0, "1"),
        ("footer", 0, "Printed"),
    ]


def test_bullets_that_were_not_read_still_make_a_list():
    d = Document()
    for row, text in enumerate(["Flags", "Cargoes", "Hours"]):
        d.draw.rectangle((100, 290 + 30 * row, 106, 296 + 30 * row), 90)
        d.line(text, 125, 300 + 30 * row)
    assert {role for role, *_ in roles(d)} == {"list_item"}


def test_a_number_or_a_dash_that_wraps_to_the_margin_opens_no_item():
    d = Document()
    d.text(
        "The harbour master kept a ledger from the age of\n"
        "21. Nobody ever asked to read it until a lawyer came\n"
        "– by the morning ferry – to ask about a wreck",
        100,
        300,
    )
    assert roles(d) == [("paragraph", 0, "The")]


def test_paragraphs_begin_at_indents_and_blocks_at_wide_spaces():
    d = Document()
    for y in (200, 300):
        d.prose(1, 130, y), d.prose(2, 100, y + 25, start=1)
        d.line("and of the hour at which she left the harbour.", 100, y + 75)
    d.prose(2, 100, 500)
    assert [[len(p.lines) for p in block.paragraphs] for block in d.page().blocks] == [[4, 4], [2]]


def test_a_widely_spaced_paragraph_under_close_ones_stays_whole():
    d = Document()
    d.prose(8, 100, 200, drawn=True)
    for row in range(4):
        d.prose(1, 100, 460 + 38 * row, start=row, drawn=True)
    assert [len(paragraph.lines) for paragraph in d.page().paragraphs] == [8, 4]


def test_a_cutting_has_no_running_head():
    d = Document(600, 200)
    d.line("Invoice", 10, 20, 16), d.line("17", 500, 20, 16)
    d.prose(4, 10, 80)
    assert not {"header", "page_number"} & {role for role, *_ in roles(d)}


def test_a_long_question_in_large_type_heads_a_short_column():
    d = Document()
    for row, text in enumerate(
        ["How likely is it that the", "harbour will need a new", "light before the winter?"]
    ):
        d.line(text, 100, 200 + 50 * row, 36, drawn=True)
    d.text("The harbour master kept a ledger from the age of twenty.\n" * 6, 100, 360, drawn=True)
    assert roles(d)[0] == ("heading", 1, "How")


def test_of_bold_lines_in_a_row_only_the_last_heads_the_text():
    d = Document()
    d.prose(4, 100, 200, 80, drawn=True)
    d.line("Anna Berg", 100, 340, bold=True), d.line("Winter work", 100, 400, bold=True)
    d.prose(4, 100, 425, 80, drawn=True)
    assert [role for role, *_ in roles(d)] == ["paragraph", "paragraph", "heading", "paragraph"]


@pytest.mark.parametrize(
    ("text", "options", "is_heading"),
    [
        ("Winter work:", {"bold": True}, True),
        ("Winter work:", {}, False),
        ("Winter work", {"size": 27}, True),
        ("Winter work", {}, False),
    ],
)
def test_a_short_line_heads_text_if_it_is_bold_or_larger(text, options, is_heading):
    d = Document()
    d.prose(4, 100, 200, 80, drawn=True)
    d.line(text, 100, 340, drawn=True, **options)
    d.prose(4, 100, 367, 80, drawn=True)
    assert (roles(d)[1][0] == "heading") == is_heading


def test_a_short_heading_parts_two_tables_that_have_walls():
    d, rows = Document(), [("Ship", "Tons", "Crew"), ("Heron", "96", "7"), ("Tern", "815", "31")]
    for y in (200, 350):
        tops = d.table(rows, (110, 260, 410), y, drawn=True)
        for top in tops:
            d.rule(100, top, 550, top)
        for x in (100, 250, 400, 550):
            d.rule(x, tops[0], x, tops[-1])
    d.line("Ships that were sold in winter", 100, 308, bold=True)
    assert len(d.page().tables) == 2
