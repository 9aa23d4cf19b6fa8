from dataclasses import replace

import cv2
import fonts
import numpy as np
import pytest
from mockups import (
    bilevel,
    blank,
    ink_box,
    ink_map,
    lay_out,
    near,
    parts_in_order,
    paste,
    prose,
    put,
)

from ocrtool.errors import LimitError
from ocrtool.image.scan import Scan
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.ink.finder import InkFinder
from ocrtool.page import Box
from ocrtool.settings import LayoutSettings, Settings

TABLE = [
    ("Vessel", "Tons", "Crew", "Year"),
    ("Morning Star", "412", "7", "1871"),
    ("Heron", "96", "–", "1868"),
    ("Lady of the Isles", "1,250", "31", "1880"),
    ("Tern", "8", "1", "1875"),
]


def kinds(layout, kind):
    return [region.box for region in layout.regions if region.kind == kind]


def rows_of(lines):
    """The number of cells in each row."""
    starts = np.diff([ink_box(line).bottom for line in lines], prepend=-99) > 20
    return np.diff([*np.flatnonzero(starts), len(lines)]).tolist()


def test_aligned_spaces_in_prose_are_no_gutter():
    page = blank(1300, 420)
    put(page, prose(2, 80), 30, 20)
    for left in (30, 640):
        for row, text in enumerate(
            ["the clerk wrote it down in the big book", "and then he went home along the quay"]
        ):
            width = fonts.draw_page(text, size=32, margin=0).shape[1]
            put(page, text, left if left > 30 else 612 - width, 110 + 45 * row)
    put(page, prose(2, 80, 3), 30, 200)
    assert rows_of(lay_out(page).lines) == [1] * 6


@pytest.mark.parametrize("ruled", [False, True])
def test_a_table_is_read_row_by_row_with_every_cell(ruled):
    page, lefts = blank(1000, 340), (40, 420, 620, 820)
    for row, cells in enumerate(TABLE):
        for left, text in zip(lefts, cells, strict=True):
            put(page, text, left, 30 + 56 * row)
    page = bilevel(page)
    text = page == 0
    for row in range(6 * ruled):
        page[24 + 56 * row : 26 + 56 * row, 28:962] = 0
    for left in (*lefts, 972) * ruled:
        page[24:306, left - 12 : left - 10] = 0
    layout = lay_out(page)
    assert rows_of(layout.lines) == [4] * 5
    assert np.array_equal(ink_map(layout.lines, page.shape) > 0, text)
    assert len(kinds(layout, "rule")) == 11 * ruled


def test_an_underline_goes_and_the_descenders_that_cross_it_stay_whole():
    page = blank(800, 200)
    put(page, "typing a jolly paragraph quickly", 30, 30, 42, fonts.SANS)
    put(page, prose(1, 36), 30, 110, 42, fonts.SANS)
    page = bilevel(page)
    text = page == 0
    page[75:78, 25:640] = 0
    found = ink_map(lay_out(page).lines, page.shape) > 0
    assert np.mean(found[text]) > 0.995
    assert len(Blobs.of_ink(found)) == len(Blobs.of_ink(text))
    assert np.mean(found[75:78, 25:640][~text[75:78, 25:640]]) < 0.06


def test_leaders_go_and_their_rows_stay_whole():
    page = blank(1000, 300)
    for row, title in enumerate(["The outer light", "A question about a wreck", "Spring", "Notes"]):
        box = put(page, title, 30, 30 + 55 * row)
        put(page, ". " * ((860 - box.right) // 17), box.right + 20, 30 + 55 * row)
        put(page, str(7 + 31 * row), 920, 30 + 55 * row)
    lines = lay_out(page).lines
    assert rows_of(lines) == [2] * 4
    assert all(ink_box(line).width < 380 for line in lines)


def test_a_picture_is_set_aside_and_its_caption_read():
    rng = np.random.default_rng(0)
    page = blank(900, 700)
    photo = cv2.GaussianBlur(rng.normal(size=(280, 500)), (0, 0), 14)
    paste(
        page,
        np.where(rng.random(photo.shape) < 0.5 + 12 * photo, 0, 255).astype(np.uint8),
        100,
        220,
    )
    parts = {
        "text": put(page, prose(3), 30, 30),
        "caption": put(page, "Figure 2. The quay", 200, 540, 26),
    }
    layout = lay_out(bilevel(page))
    assert parts_in_order([line for line in layout.lines if line.noise_score < 50], parts) == list(
        parts
    )
    (picture,) = kinds(layout, "picture")
    assert near(picture, (100, 220, 600, 500), 45)


@pytest.mark.parametrize(("letter", "least"), [("W", 20), ("I", 8)])
def test_a_drop_capital_opens_its_first_line(letter, least):
    page = blank(900, 320)
    capital = put(page, letter, 30, 0, 152)
    first = put(page, "hen the harbour master came in", capital.right + 8, 30)
    put(page, prose(2, 36), capital.right + 8, 75)
    put(page, prose(2, 50, 2), 30, 165)
    lines = lay_out(page).lines
    assert len(lines) == 5
    box = ink_box(lines[0])
    assert least < first.left - box.left < 50 and box.height < first.height + 4
    assert all(ink_box(line).left >= capital.right for line in lines[1:3])


@pytest.mark.parametrize(("ground", "letters"), [(0, 255), (150, 255), (60, 170)])
def test_light_text_on_a_panel_is_found_beside_dark_text(ground, letters):
    page, panel = blank(900, 400), blank(700, 110)
    parts = {"above": put(page, prose(2), 30, 20)}
    box = put(panel, prose(2, 40, 3), 20, 8, font=fonts.SANS)
    page[140:250, 30:730] = ground + (255 - panel) * ((letters - ground) / 255)
    parts["panel"] = Box(box.left + 30, box.top + 140, box.right + 30, box.bottom + 140)
    parts["below"] = put(page, prose(2, start=6), 30, 280)
    lines = lay_out(page).lines
    assert parts_in_order(lines, parts) == list(parts)
    assert len(lines) == 6
    found = ink_map(lines, page.shape)[140:250, 30:730] > 0
    assert np.mean(found == (panel < 128)) > 0.98


def test_text_on_a_dot_screen_is_found_without_the_dots():
    page = blank(900, 300)
    box = put(page, prose(4), 40, 40, 36, fonts.SANS)
    text = page < 128
    y, x = np.indices(page.shape)
    page[(np.cos(x + y) + np.cos(x - y) > 0.9) & (y > 20) & (y < 280)] = 0
    lines = lay_out(bilevel(page)).lines
    assert len(lines) == 4 and near(Box.around(map(ink_box, lines)), box, 3)
    found = ink_map(lines, page.shape) > 0
    assert found[text].mean() > 0.95 and found[~text].mean() < 0.045


def test_a_sideways_note_is_a_region_of_its_own():
    page = blank(900, 520)
    put(page, prose(9), 30, 30)
    box = paste(page, np.rot90(fonts.draw_line("Photograph by the author", size=28)), 820, 60)
    *upright, note = lay_out(page).regions
    assert sum(len(region.lines) for region in upright) == 9
    assert note.sideways and len(note.lines) == 1 and near(note.box, box)


def test_lines_of_close_columns_on_different_levels_keep_their_own_baselines():
    page, text = blank(1300, 300), "\n".join(4 * ["the quick brown fox and the lazy hound"])
    first = put(page, text, 30, 30, leading=1.7)
    put(page, text, first.right + 28, 35, leading=1.7)  # a larger step parts them anyway
    assert len(lay_out(page).lines) == 8


def test_a_column_of_digits_is_not_sideways():
    page = blank(900, 420)
    put(page, prose(9), 30, 30, leading=1.1)
    put(page, "\n".join("382059368"), 820, 30, leading=1.1)
    assert rows_of(lay_out(page).lines) == [2] * 9


@pytest.mark.parametrize("ink", [0.2, 0.5])
def test_a_page_of_noise_gives_next_to_no_lines(ink):
    noise = np.random.default_rng(0).random((500, 500)) > ink
    assert len(lay_out(noise.view(np.uint8) * 255).lines) < 5


def test_too_many_components_are_refused():
    settings = replace(Settings(), layout=LayoutSettings(max_components=50))
    with pytest.raises(LimitError, match=r"more than 50.*ocrtool_max_components"):
        InkFinder(Scan(fonts.draw_page(prose(3)), None, ""), settings)


def test_a_word_of_touching_letters_stays_beside_small_print():
    page = blank(1400, 700)
    put(page, prose(6, 40), 30, 20, 60)
    words = put(page, "a warm summer season", 30, 620, 28, fonts.SANS)
    touching = put(page, "no", words.right + 30, 620, 28, fonts.SANS, spacing=-4)
    assert ink_box(lay_out(page).lines[-1]).right == touching.right
