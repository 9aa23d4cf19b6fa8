"""Markdown, HTML and CSV, judged by other people's parsers."""

import csv
import json
import subprocess
from pathlib import Path
from urllib.parse import unquote

import lxml.html
import pytest
from documents import Document
from hypothesis import given, settings
from hypothesis import strategies as st
from pages import page_of, table_block, typed_line, written

from ocrtool.page import Block, Paragraph

MD, HTML, CSV = (f"ocrtool_create_{name}" for name in ("md", "html", "csv"))
GITHUB = "cmark-gfm --unsafe -e table -e strikethrough -e autolink -e tasklist -e footnotes"

pytestmark = pytest.mark.needs("cmark-gfm")


def block(text, role="paragraph", level=0, row=0):
    lines = tuple(typed_line(line, row + n) for n, line in enumerate(text.split("\n")))
    return Block(Paragraph(lines).box, (Paragraph(lines, role, level),))


def markdown(*pages):
    return written(MD, *pages).decode()


def both(page):
    """The bodies of the rendered Markdown and of the HTML."""
    texts = (
        subprocess.check_output(GITHUB.split(), input=written(MD, page)).decode(),
        written(HTML, page).decode(),
    )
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
MARKUP += ["https://a.org/", "www.a.org/", "https://a.org/", "x@a.org", "[ ] ", "é"]


@settings(max_examples=200)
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
        found = [
            element.tag for element in body.iterdescendants() if element.tag not in ("tbody", "a")
        ]
        assert found == tags.get(role, "table thead tr th").split()


@pytest.mark.parametrize("path", ["~smith/a.html", "_layouts/a_", "a*b?x=1&y=[2]x"])
@pytest.mark.parametrize("host", ["https://example.com/", "www.example.com/"])
def test_a_link_leads_to_the_printed_address(host, path):
    address = f"{host}{path}z"
    rendered, _ = both(page_of(block(f"See ({address}), please.")))
    (link,) = rendered.iter("a")
    assert link.text == address and unquote(link.get("href")).removeprefix("http://") == address


def test_a_broken_address_keeps_its_hyphen():
    assert (
        markdown(page_of(block("At https://a.org/long-\nname now"))).split()[1][-9:] == "long-name"
    )


def as_shown(element, depth=0):
    """(depth, text) of each paragraph and item, with the number or bullet that a browser adds."""
    count = int(element.get("start", 1))
    for child in element.iterchildren("p", "ul", "ol", "li"):
        if child.tag == "li":
            count = int(child.get("value", count))
            text = (child.text or "").strip() or child.find("p").text_content()
            yield depth, f"{count}. {text}" if element.tag == "ol" else f"• {text}"
            count += 1
        elif child.tag == "p" and element.tag != "li":
            yield 0, child.text_content()
        if child.tag != "p":
            yield from as_shown(child, depth + (child.tag != "li"))


SIGNED = ["+ 250.00 in", "- 75.50 out", "– €3", "> 20 kg", "= 5", "~ 9 m", "© 2020 A"]
MARKERS = st.one_of(st.just("•"), st.sampled_from([0, 1, 2, 3, 4, 7, 99, 100]).map("{}.".format))


@settings(max_examples=120)
@given(
    st.lists(st.tuples(st.integers(0, 3), MARKERS, st.sampled_from(SIGNED)), min_size=1, max_size=7)
)
def test_lists_show_their_printed_numbers_signs_and_nesting(items):
    printed, depth = [], 0
    for level, marker, signed in items:
        depth = min(level, depth + 1)
        printed.append((depth, f"{marker} {signed}." if depth else f"{signed}."))
    blocks = (
        block(text, "list_item", level or 1, row) for row, (level, text) in enumerate(printed)
    )
    for body in both(page_of(*blocks)):
        assert list(as_shown(body)) == printed


def test_a_sign_before_words_stays_in_its_item():
    texts = ["+ Light", "→ Go on", "> Quoted", "01. First", "- Heavy"]
    page = page_of(*(block(text, "list_item", 1) for text in texts))
    for body in both(page):
        assert [item.text.strip() for item in body.iter("li")] == [*texts[:4], "Heavy"]


def test_csv_has_a_byte_order_mark_on_request():
    page = page_of(table_block([["Café"]]))
    assert written(CSV, page, ocrtool_csv_bom="1") == b"\xef\xbb\xbf" + written(CSV, page)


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
