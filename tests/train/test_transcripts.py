from pathlib import Path

import fonts
import numpy as np
import pytest
from cli_support import save_model
from PIL import Image
from training_support import TEXT, glyphs, render, same_place, save_sheet

from ocrtool.formats.box import parse_box
from ocrtool.layout.ink.finder import find_ink_lines
from ocrtool.settings import PageMode, Settings
from ocrtool.train.align.glyphs import LineText, align_lines
from ocrtool.train.align.lines import pair_lines
from ocrtool.train.align.transcripts import Transcript, Unplaced, align


def aligned(gray, text):
    (alignment,) = align([Transcript(text).pair([gray], Settings())])
    return alignment


def share_right(entries, page, slack=2):
    truth = glyphs(page)
    return sum(any(same_place(e, t, slack) for e in entries) for t in truth) / len(truth)


@pytest.mark.parametrize(
    ("font", "style"),
    [(fonts.SERIF, {"exposure": 5}), (fonts.SERIF, {"exposure": -3}), (fonts.SERIF_ITALIC, {})],
    ids=["touching", "broken", "italic"],
)
def test_boxes_without_any_model(font, style):
    page = render(TEXT + "\n" + TEXT[::-1], font, **style)
    alignment = aligned(page.gray, TEXT + "\n" + TEXT[::-1])
    assert share_right(alignment.entries, page, 3) >= 0.97 and not alignment.unplaced


def test_glyphs_of_several_parts_under_labels_that_say_nothing():
    drawn = 'Ы%"ы=÷\n%ыЫ÷"=\n=÷ы"Ы%'
    labels = str.maketrans('Ы%"ы=÷', "甲乙丙丁戊己")
    page = render(drawn, fonts.SANS, spacing=0.7, leading=40)
    entries = aligned(page.gray, drawn.translate(labels)).entries
    assert [e[:5] for e in entries] == [(e.label.translate(labels), *e[1:5]) for e in glyphs(page)]


def test_right_to_left_text_is_boxed_from_the_right():
    entries = aligned(render("xo mn", spacing=0.1).gray, "אב גד").entries
    assert "".join(entry.label for entry in entries) == "דגבא"


def test_a_transcript_may_break_its_lines_elsewhere():
    page = render()
    assert share_right(aligned(page.gray, TEXT.replace("\n", " ")).entries, page) == 1


def test_lines_that_are_missing_on_either_side():
    page = render(TEXT + "\n" + TEXT[::-1])
    lines = (TEXT + "\n" + TEXT[::-1]).split("\n")
    extra = "a line that was never printed on this page or any other"
    alignment = aligned(page.gray, "\n".join([*lines[1:3], extra, *lines[3:]]))
    assert alignment.unplaced == [Unplaced(3, extra)]
    assert all(any(same_place(e, t) for t in glyphs(page)) for e in alignment.entries)


def test_blocks_may_come_in_another_order():
    truth = "first of all\nsecond thoughts\na third and very much longer line\n"
    spans, _ = pair_lines(
        ["a thlrd and very much 1onger line", "first of aII", "second thoughts"], truth
    )
    assert [truth[spans[line].start] for line in range(3)] == ["a", "f", "s"]


def test_a_blank_page_has_no_boxes():
    alignment = aligned(np.full((50, 200), 255, np.uint8), "ink")
    assert (alignment.entries, alignment.unplaced) == ([], [Unplaced(1, "ink")])


def test_a_word_is_not_fitted_to_a_long_line():
    line = find_ink_lines(
        render("the red hen ran on and on").gray, PageMode.SINGLE_LINE, Settings()
    )
    assert align_lines([LineText(line[0], "fig")]) == [{}]


def test_makebox(cli):
    save_model("tiny.traineddata", unicharambigs=b"v1\n")
    page = save_sheet("page.png", "an no\non an", fonts.SANS, spacing=0)
    assert cli("makebox", "page.png", "read", "-l", "tiny", "--psm", "6").status == 0
    Path("page.txt").write_text("an no\r\n\r\non an", encoding="utf-16")
    result = cli("makebox", "page.png", "told", "-l", "tiny", "--text", "page.txt")
    assert "8 of 8 characters boxed" in result.err
    for name in ("read.box", "told.box"):
        assert share_right(parse_box(Path(name).read_text(), name).entries, page) == 1


def test_the_transcript_of_another_page_is_refused(cli):
    Image.fromarray(render(TEXT + "\n" + TEXT).gray).save("page.png")
    Path("page.txt").write_text(
        "a stout horse or\nhad learnt to shun us\nand the tender rushes\n"
        "not under a stone\nthat dare nod at one\nour aunt sent three red"
    )
    result = cli("makebox", "page.png", "page", "-l", "tiny", "--text", "page.txt")
    assert result.status == 1 and "is it that image's transcript?" in result.err
    assert not Path("page.box").exists()
