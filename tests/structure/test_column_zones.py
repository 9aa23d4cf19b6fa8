"""Columns from ink alone, as transcripts are aligned."""

import fonts
from mockups import blank, lay_out, parts_in_order, paste, prose, put

from ocrtool.page import Box
from ocrtool.structure.unread import column_zones


def in_order(page):
    zones = column_zones([line.ink for line in lay_out(page).lines], page)
    return lay_out(page, zones=zones).lines


def two_columns():
    page = blank(1300, 900)
    return page, {
        "head": put(page, "A heading that spans both of the columns", 150, 20, 52),
        "left": put(page, prose(7, 38), 30, 120),
        "right": put(page, prose(7, 38, 7), 680, 120),
        "second head": put(page, "Another heading, set across the gutter", 250, 470, 44),
        "lower left": put(page, prose(6, 38, 3), 30, 560),
        "lower right": put(page, prose(5, 38, 9), 680, 560),
    }


def test_columns_are_read_down_between_the_headings_that_span_them():
    page, parts = two_columns()
    assert parts_in_order(in_order(page), parts) == list(parts)


def test_a_line_that_nearly_reaches_the_next_column_stops_at_its_tab():
    page = blank(1300, 520)
    parts = {
        "left": put(page, prose(10, 34), 30, 20),
        "right": put(page, prose(10, 34, 9), 620, 20),
    }
    long_word = fonts.draw_page("NOTWITHSTANDING", size=32, margin=0)
    page[196:242, :620] = 255
    box = paste(page, long_word, 600 - long_word.shape[1], 200)
    parts["left"] = Box.around([parts["left"], box])
    assert parts_in_order(in_order(page), parts) == ["left", "right"]


def test_a_side_bar_follows_the_text_and_a_running_head_precedes_it():
    page = blank(1300, 640)
    put(page, "Harbour notes", 30, 10)
    put(page, "Page 17", 1150, 10)
    parts = {
        "head": Box(25, 10, 1290, 60),
        "text": put(page, prose(9, 52), 30, 130),
        "bar": put(page, prose(8, 26, 5), 900, 150, 24, fonts.SANS),
    }
    assert parts_in_order(in_order(page), parts) == list(parts)
