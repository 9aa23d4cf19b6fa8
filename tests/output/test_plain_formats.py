import json
from dataclasses import replace

import pytest
from pages import block_of, page_of, turned_page, typed_line, typed_page, written

from ocrtool.errors import InputError
from ocrtool.formats.box import parse_box
from ocrtool.output import format_names, writers_for
from ocrtool.output.osd import TooLittleTextError
from ocrtool.output.writer import RecognizedPage
from ocrtool.page import Block, Box, Orientation
from ocrtool.settings.variables import configure

TABLE = """\
def total(rows):
    for row in rows:
        yield row

Item        Qty     Price
Blue pens    12      4.50
Ink           1     12.00
"""


def text(*pages, **variables):
    return written("tessedit_create_txt", *pages, **variables).decode()


def test_a_form_feed_stands_only_between_pages():
    two_paragraphs = page_of(
        block_of([typed_line("a b"), typed_line("c", 1)], [typed_line("d", 3)])
    )
    assert text(two_paragraphs, page_of(), typed_page("e")) == "a b\nc\n\nd\n\f\fe\n"
    assert text(page_of()) == ""
    assert text(typed_page("a"), typed_page("b"), page_separator="") == "a\nb\n"


def test_wide_gaps_become_several_spaces_only_on_request():
    page = typed_page("  one two     three  我|们")
    assert text(page) == "one two three 我们\n"
    assert text(page, preserve_interword_spaces="1").startswith("one two     three  我们")


@pytest.mark.parametrize("degrees", [0, 3, 90, 180])
def test_text_by_position_gives_back_a_typewritten_page(degrees):
    page = turned_page(typed_page(TABLE), degrees)
    assert text(page, ocrtool_text_by_position="1") == TABLE


def test_text_by_position_sets_blocks_side_by_side():
    left = block_of([typed_line("left one"), typed_line("left two", 1)])
    right = block_of([typed_line("right one", column=14), typed_line("right two", 1, column=14)])
    expected = "left one      right one\nleft two      right two\n"
    assert text(page_of(left, right), ocrtool_text_by_position="1") == expected
    assert text(page_of(), ocrtool_text_by_position="1") == ""


def test_tsv_has_a_row_for_each_level():
    page = page_of(Block(Box(0, 0, 9, 9), kind="rule"), block_of([typed_line("ab c\td")]))
    rows = [
        row.split("\t")
        for row in written("tessedit_create_tsv", page_of(), page).decode().split("\n")
    ]
    assert rows.pop() == [""] and {len(row) for row in rows} == {12}
    assert [" ".join(row) for row in rows] == [
        "level page_num block_num par_num line_num word_num left top width height conf text",
        "1 1 0 0 0 0 0 0 1200 800 -1 ",
        "1 2 0 0 0 0 0 0 1200 800 -1 ",
        "2 2 1 0 0 0 102 72 116 28 -1 ",
        "3 2 1 1 0 0 102 72 116 28 -1 ",
        "4 2 1 1 1 0 102 72 116 28 -1 ",
        "5 2 1 1 1 1 102 72 36 28 95.250000 ab",
        "5 2 1 1 1 2 162 72 56 28 95.250000 c\ufffdd",
    ]


@pytest.mark.parametrize(
    ("variable", "expected"),
    [
        ("boxfile", "a 102 700 118 728 1\nb 142 700 158 728 1\n"),
        ("lstmbox", "".join(f"{label} 102 700 163 728 1\n" for label in "a b\t")),
        ("wordstrbox", "WordStr 102 700 158 728 1 #a b \n\t 159 700 163 728 1\n"),
    ],
)
def test_box_files_count_y_from_the_foot(variable, expected):
    boxes = written(f"tessedit_create_{variable}", page_of(), typed_page("a b")).decode()
    assert boxes == expected
    assert not parse_box(boxes, "out.box").faults


def test_two_kinds_of_box_file_are_refused():
    with pytest.raises(InputError, match="choose one"):
        format_names(configure({"tessedit_create_boxfile": "1", "tessedit_create_lstmbox": "1"}))


def test_unlv_is_latin_1_with_marks_for_doubt():
    assert written("tessedit_write_unlv", typed_page("“é” ﬁ\nЖ")) == b'"\xe9" fi\n~\n\n'
    line = typed_line("a")
    (word,) = line.words
    doubtful = replace(word, confidence=10, glyphs=(replace(word.glyphs[0], confidence=10),))
    page = page_of(block_of([replace(line, words=(doubtful,))]))
    assert written("tessedit_write_unlv", page) == b"^a\n\n"


def test_json_holds_glyphs_with_their_alternatives():
    pages = [typed_page('"Ж\\', source='a"\udcff.png'), page_of()]
    first, second = json.loads(written("ocrtool_create_json", *pages))["pages"]
    (word,) = first["blocks"][0]["paragraphs"][0]["lines"][0]["words"]
    assert (first["source"], word["text"], word["confidence"]) == ('a"?.png', '"Ж\\', 95.25)
    assert word["glyphs"][1] == {
        "text": "Ж",
        "confidence": 90.5,
        "box": [122, 72, 138, 100],
        "alternatives": [{"text": "<", "confidence": 5.0}],
    }
    assert second["blocks"] == []


def test_orientation_and_skew_are_worded_as_clients_parse_them():
    page = replace(typed_page("a"), orientation=Orientation(90, 11.356, "Latin", 8.33), skew=0.0353)
    (osd,), (skew,) = (writers_for(configure({"tessedit_pageseg_mode": mode})) for mode in "02")
    assert osd.render(RecognizedPage(page)) == (
        "Page number: 0\nOrientation in degrees: 270\nRotate: 90\nOrientation confidence: 11.36\n"
        "Script: Latin\nScript confidence: 8.33\n"
    )
    assert skew.render(RecognizedPage(page)).endswith("TextlineOrder: 2\nDeskew angle: -0.0353\n")
    with pytest.raises(TooLittleTextError):
        osd.render(RecognizedPage(page_of()))
