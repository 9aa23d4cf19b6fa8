"""Markdown, HTML and CSV, judged by other people's parsers."""

import csv
import json
from pathlib import Path

import lxml.html
import pytest
from documents import Document
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from pages import page_of, table_block, typed_line, written

from ocrtool.page import Block, Paragraph

MD, HTML, CSV = (f"ocrtool_create_{name}" for name in ("md", "html", "csv"))
GITHUB = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def block(text, role="paragraph", level=0, row=0):
    lines = tuple(typed_line(line, row + n) for n, line in enumerate(text.split("\n")))
    return Block(Paragraph(lines).box, (Paragraph(lines, role, level),))


def markdown(*pages):
    return written(MD, *pages).decode()


def both(page):
    """The bodies of the rendered Markdown and of the HTML."""
    texts = GITHUB.render(markdown(page)), written(HTML, page).decode()
    return [lxml.html.document_fromstring(text).body for text in texts]


PAGE = page_of(
    block("Notes", "header"),
    block("The Outer\nLight", "heading", 1, 1),
    block("A well-known master kept a led-\nger of every ship, and a well-\nknown one.", row=3),
    block("3. Flags", "list_item", 1, 6),
    block("• By day", "list_item", 2, 7),
    block("4. Hours", "list_item", 1, 8),
    block("if ship:\n    note(ship)", "code", row=9),
    table_block([["Ship", "Tons"], ["Tern", "8"]]),
    block("7", "page_number"),
)


def test_markdown():
    assert markdown(PAGE) == (
        "# The Outer Light\n\n"
        "A well-known master kept a ledger of every ship, and a well-known one.\n\n"
        "3. Flags\n    - By day\n4. Hours\n\n"
        "```\nif ship:\n    note(ship)\n```\n\n"
        "| Ship | Tons |\n| --- | --- |\n| Tern | 8 |\n"
    )


def test_html_has_the_elements_that_the_markdown_renders_to():
    rendered, direct = (
        [(e.tag, (e.text or "").strip()) for e in body.iter()] for body in both(PAGE)
    )
    assert rendered == direct


def test_a_paragraph_runs_on_past_a_footnote_and_onto_the_next_page():
    first = page_of(
        block("They spent eleven days to-"), block("1 By the stove.", "footnote", row=5)
    )
    second = page_of(block("8", "page_number"), block("gether.", row=1), block("and so on", row=3))
    assert markdown(first, second) == (
        "They spent eleven days together.\n\n1 By the stove.\n\nand so on\n"
    )


def test_lines_of_an_address_stay_and_chinese_gets_no_spaces():
    assert markdown(page_of(block("Anna Berg\n12 Quay Street\nBergen"))).count("  \n") == 2
    assert markdown(page_of(block("我们今天\n去北京"))) == "我们今天去北京\n"


def test_a_table_with_spans_is_html_in_both():
    for body in both(page_of(table_block([["<i>", None], ["a", "b"]]))):
        assert [(cell.get("colspan"), cell.text) for cell in body.iter("th")] == [("2", "<i>")]


MARKUP = [*"#*_`\\[]()<>!&~=+-:$ a1.", "<b>", "&amp;", "](x)", "1. ", "---", "```", "<!--"]


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from(MARKUP), min_size=1, max_size=8).map("".join).filter(str.strip),
    st.sampled_from(["paragraph", "heading", "list_item", "code", "table"]),
)
def test_recognized_text_stays_text(text, role):
    text = " ".join(text.split())
    own = block("• " * (role == "list_item") + text, role, 1)
    tags = {"paragraph": "p", "heading": "h1", "list_item": "ul li", "code": "pre code"}
    for body in both(page_of(table_block([[text]]) if role == "table" else own)):
        assert body.text_content().strip() == text
        found = [element.tag for element in body.iterdescendants() if element.tag != "tbody"]
        assert found == tags.get(role, "table thead tr th").split()


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "-cmd"])
def test_a_formula_is_marked_as_text(text):
    assert written(CSV, page_of(table_block([[text]]))).decode() == f"'{text}\r\n"


def test_numbers_and_quotes_survive_csv():
    row = ["-1,234.50", "+3", "-12%", "-", 'a "b", c', ""]
    assert list(csv.reader([written(CSV, page_of(table_block([row]))).decode()])) == [row]


def test_each_table_gets_a_file_and_is_in_the_json(cli):
    d, rows = Document(700, 500), [["Ship", "Tons"], ["Heron", "96"], ["Tern", "815"]]
    d.table(rows, (60, 300), 60, drawn=True)
    d.line("The ships that came in the following year were all much larger.", 60, 210, drawn=True)
    d.table(rows[::-1], (60, 300), 280, drawn=True)
    d.image.save("a.png")
    assert cli("recognize", "a.png", "out", "csv", "json").status == 0
    assert Path("out.csv").read_text() == "Ship,Tons\nHeron,96\nTern,815\n"
    assert Path("out-0002.csv").read_text().startswith("Tern,815\n")
    assert "815\r\n\r\nTern" in cli("recognize", "a.png", "-", "csv").out
    first = json.loads(Path("out.json").read_text())["pages"][0]["blocks"][0]
    assert [cell["text"] for cell in first["table"]["cells"]] == [
        text for row in rows for text in row
    ]
    d.image.crop((0, 180, 700, 230)).save("b.png")
    assert "b.png: no table" in cli("recognize", "b.png", "b", "csv").err
    assert not Path("b.csv").exists()


def test_the_readme_shows_what_its_page_gives(cli):
    root = Path(__file__).parents[2]
    shown = cli("recognize", root / "examples" / "document.png", "-", "md").out
    assert f"```markdown\n{shown}```" in (root / "README.md").read_text("utf-8")
