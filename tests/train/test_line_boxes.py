"""Lines from box files of every dialect."""

import fonts
import numpy as np
import pytest
from PIL import Image

from ocrtool import InputError
from ocrtool.formats.box import parse_box
from ocrtool.page import Box
from ocrtool.train.network.scans import ScannedLine, read_scans
from ocrtool.train.samples.inputs import find_inputs
from ocrtool.train.samples.line_boxes import BoxedLine, boxed_lines

TOP, FOOT = "0 60 90 90 0", "0 10 40 40 0"
DIALECTS = {
    "wordstr": f"WordStr {TOP} #a b \n\t 91 60 95 90 0\nWordStr {FOOT} #12\n\t 41 10 45 40 0",
    "wordstr without tabs": f"WordStr {TOP} #a b\nWordStr {FOOT} #12",
    "lstmbox": f"a {TOP}\n  {TOP}\nb {TOP}\n\t {TOP}\n1 {FOOT}\n2 {FOOT}\n\t {FOOT}",
    "lstmbox with tabs apart": f"a {TOP}\n  {TOP}\nb {TOP}\n\t 90 90 91 91 0\n1 {FOOT}\n2 {FOOT}",
    "lstmbox without tabs": f"a {TOP}\n  {TOP}\nb {TOP}\n1 {FOOT}\n2 {FOOT}",
    "glyphs": "a 0 60 20 80\n  20 0 70 99\nb 70 60 90 90\n\t 0 0 1 1\n1 0 10 9 40\n2 20 10 40 40",
    "a tab lost": "a 0 60 20 80\n  0 0 0 0\nb 70 60 90 90\n1 0 10 9 40\n2 20 10 40 40\n\t 0 0 1 1",
}


def lines(text):
    return list(boxed_lines(parse_box(text, "a.box"), [100]))


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_gives_the_same_lines(dialect):
    expected = [("a b", 0, Box(0, 10, 90, 40)), ("12", 0, Box(0, 60, 40, 90))]
    assert [line[1:] for line in lines(DIALECTS[dialect])] == expected


def test_glyphs_without_line_ends_tell_no_spaces():
    with pytest.raises(InputError, match="marks no ends of lines"):
        lines("a 0 60 20 80\nb 70 60 90 90")


def test_a_line_that_may_lack_a_glyph_is_left_out():
    found = lines(DIALECTS["glyphs"].replace("b 70", "b x"))
    assert [line.text for line in found if isinstance(line, BoxedLine)] == ["12"]
    assert str(found[1]) == "a.box:1: 'a' is left out: the malformed line 3 may be of it"


def test_glyphs_listed_from_the_left_are_put_in_reading_order():
    boxes = "".join(f"{c} {9 * i} 0 {9 * i + 8} 9 0\n" for i, c in enumerate("12 םולש"))
    assert lines(boxes + "\t 0 0 1 1 0")[0].text == "שלום 12"


def test_lines_are_cut_by_their_boxes_in_any_order(tmp_path):
    page = np.full((300, 400), 255, np.uint8)
    boxes = []
    for text, x, y in [("7.1", 250, 200), ("4711", 10, 10), ("1", 250, 10)]:
        drawn = fonts.draw_page(text, fonts.SANS, 32, margin=2)
        height, width = drawn.shape
        page[y : y + height, x : x + width] = drawn
        boxes.append(f"WordStr {x} {300 - y - height} {x + width} {300 - y} 0 #{text}")
    boxes += ["WordStr 10 10 90 50 0 #no", "WordStr 500 0 600 9 0 #off", "WordStr 0 0 9 9 1 #p"]
    Image.fromarray(page).save(tmp_path / "a.png")
    (tmp_path / "a.box").write_text("\n\n".join(boxes))
    (found,) = read_scans(find_inputs([tmp_path]), "eng")
    kept = [(line.number, line.text) for line in found if isinstance(line, ScannedLine)]
    assert kept == [(1, "7.1"), (3, "4711"), (5, "1")]
    assert [(skip.line, skip.cause[:21]) for skip in found[3:]] == [
        (7, "'no' does not fit the"),
        (9, "'off' is off the page"),
        (11, "'p' is on page 1, but"),
    ]


def test_a_label_of_white_space_does_not_stop_a_right_to_left_line():
    (line,) = lines("ש 0 0 9 9\n\f\t10 0 19 9\n  10 0 19 9\nל 20 0 29 9\n\t 0 0 1 1")
    assert line.text == "לש"
