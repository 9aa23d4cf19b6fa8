import cv2
import fonts
import numpy as np
import pytest
from mockups import bilevel, blank, ink_box, ink_map, lay_out, near, paste, prose, put

from ocrtool.page import Box
from ocrtool.support._fitting import least_median


def baseline_points(line):
    columns = np.flatnonzero(line.ink.ink.any(axis=0))
    return line.ink.frame.point(columns + 0.5, line.ink.baseline[columns])


def separately(texts, step, size=42):
    """A bilevel page of these lines, and each one's own ink."""
    layers = [blank(1100, 80 + step * len(texts) + size) for _ in texts]
    for index, (layer, text) in enumerate(zip(layers, texts, strict=True)):
        put(layer, text, 30, 30 + step * index, size)
    return bilevel(np.min(layers, axis=0)), [layer < 128 for layer in layers]


def test_least_median_ignores_outliers_that_would_pull_least_squares():
    x = np.arange(11.0)
    y = 0.5 * x + 3 + np.array([0, 0, 0, 0, 0, 0, 0, 9, 9, 9, 9])
    assert least_median(x, y, np.array([0, 0.5, 1.5])) == (0.5, 3)


@pytest.mark.parametrize("font", [fonts.SERIF, fonts.SANS, fonts.SERIF_ITALIC])
def test_baseline_and_x_height_are_right_to_a_pixel(font):
    lines = lay_out(bilevel(fonts.draw_page(prose(4), font, leading=1.5))).lines
    assert len(lines) == 4
    for index, line in enumerate(lines):
        assert np.abs(baseline_points(line)[1] - (82 + 63 * index)).max() < 1.3  # with overshoot
        assert line.ink.x_height == pytest.approx(fonts.x_height(font) + 0.7, abs=1)  # likewise
        assert 1.25 < line.ink.ascent / line.ink.x_height < 1.65
        assert 0.3 < line.ink.descent / line.ink.x_height < 0.6


def test_a_slightly_tilted_page_is_not_resampled():
    page = bilevel(fonts.draw_page(prose(5), angle=1.5))
    layout = lay_out(page)
    assert np.array_equal(ink_map(layout.lines, page.shape) > 0, page == 0)
    assert np.degrees(layout.skew) == pytest.approx(1.5, abs=0.1)
    assert len(layout.lines) == 5


@pytest.mark.parametrize("angle", [-15, -6, 10, 15])
def test_a_steep_page_is_levelled_and_its_frames_lead_back(angle):
    layout = lay_out(fonts.draw_page(prose(5), size=32, angle=angle))
    assert np.degrees(layout.skew) == pytest.approx(angle, abs=0.2)
    assert len(layout.lines) == 5
    for line in layout.lines:
        slope = np.polyfit(*baseline_points(line), 1)[0]
        assert -np.degrees(np.arctan(slope)) == pytest.approx(angle, abs=0.3)


def test_the_baseline_follows_a_curved_line():
    flat = fonts.draw_page(prose(4, 60), size=36, leading=1.5, margin=50)
    x, y = np.meshgrid(*(np.arange(side, dtype=np.float32) for side in flat.shape[::-1]))

    def sag(x):
        return 22 * np.sin(np.pi * x / flat.shape[1])

    lines = lay_out(
        bilevel(cv2.remap(flat, x, y - sag(x), cv2.INTER_LINEAR, borderValue=255))
    ).lines
    assert len(lines) == 4
    for index, line in enumerate(lines):
        xs, ys = baseline_points(line)
        assert np.abs(ys - (86 + 54 * index + sag(xs))).max() < 2


def test_accents_and_punctuation_stay_with_their_own_line():
    texts = [
        "“Été, çà et là,” jugé; — quoi?",
        "ÀÉÎ Über ñandú... «più» mini",
        "gypsy, i.e. ‘naïve’ - így!",
    ]
    page, inks = separately(texts, 54)
    found = ink_map(lay_out(page, 6).lines, page.shape)
    for number, ink in enumerate(inks, 1):
        assert np.array_equal(found == number, ink)


def test_lines_that_touch_are_cut_apart():
    texts = ["happy puppy jumping up quickly again", "Hold all the little black kettles tight"] * 2
    page, inks = separately(texts, 36)
    assert (inks[0] & inks[1]).any()
    lines = lay_out(page, 6).lines
    found = ink_map(lines, page.shape)
    assert len(lines) == 4
    for number, ink in enumerate(inks, 1):
        assert np.mean(found[ink] == number) > 0.93


def test_the_loop_of_a_broken_g_is_no_line():
    page, (ink, _) = separately(["a long gig going on and on again", prose(1)], 66)
    page[73:75] = 255
    lines = lay_out(page).lines
    assert len(lines) == 2
    assert np.mean(ink_map(lines, page.shape)[ink & (page == 0)] == 1) > 0.99


def test_a_closing_quote_after_a_stop_is_kept_whole():
    page = bilevel(fonts.draw_page("before on Monday.”", fonts.SERIF_ITALIC))
    assert np.array_equal(ink_map(lay_out(page, 6).lines, page.shape) > 0, page == 0)


@pytest.mark.parametrize("font", [fonts.SERIF, fonts.SERIF_ITALIC, fonts.SANS])
def test_marks_set_off_by_a_space_stay_on_their_line(font):
    page = bilevel(fonts.draw_page("e un vero naso  ?\nmais oui  !  ecco  ;", font))
    lines = lay_out(page).lines
    assert len(lines) == 2 and np.array_equal(ink_map(lines, page.shape) > 0, page == 0)


def test_far_specks_are_left_out():
    page, (ink,) = separately([prose(1, 30)], 60)
    page[5:7, 300:302] = page[55:57, 1000:1002] = page[130:133, 200:203] = 0
    assert np.array_equal(ink_map(lay_out(page).lines, page.shape) > 0, ink)


@pytest.mark.parametrize(
    "text", ["one more sun was near us", "THE END OF 1905", "группа умер пару"]
)
def test_a_line_without_ascenders_takes_its_x_height_from_its_neighbours(text):
    lines = lay_out(fonts.draw_page(f"{prose(2)}\n{text}", fonts.SANS)).lines
    assert lines[2].ink.x_height == pytest.approx(fonts.x_height(fonts.SANS), abs=1.2)


@pytest.mark.parametrize(("text", "slack"), [("group young prey", 1), ("HARBOUR LIGHT", 2.5)])
def test_alone_descenders_show_small_letters_and_their_absence_capitals(text, slack):
    (line,) = lay_out(fonts.draw_line(text, fonts.SANS), 7).lines
    assert line.ink.x_height == pytest.approx(fonts.x_height(fonts.SANS), abs=slack)


def test_cyrillic_lines_pool_their_few_descenders():
    text = "в этом тихом месте много света и тепла\nвечером мы вместе смотрели на окна и на реку"
    first, second = lay_out(fonts.draw_page(text, fonts.SANS), 6).lines
    for line in (first, second):
        assert line.ink.x_height == pytest.approx(fonts.x_height(fonts.SANS), abs=1.2)
    (alone,) = lay_out(fonts.draw_line(text.split("\n")[0], fonts.SANS), 7).lines
    assert max(alone.ink.x_height, alone.ink.other_x_height) == pytest.approx(
        first.ink.x_height, abs=1
    )
    assert alone.ink.other_x_height and not second.ink.other_x_height


@pytest.mark.parametrize(("size", "scale"), [(12, 1), (40, 4)])
def test_small_and_huge_text_is_rescaled_but_placed_in_the_input(size, scale):
    page = blank(30 * size, 7 * size)
    box = put(page, prose(3), size, size, size)
    lines = lay_out(cv2.resize(page, None, fx=scale, fy=scale)).lines
    assert len(lines) == 3
    assert all(14 < line.ink.x_height < 40 for line in lines)
    assert near(Box.around(map(ink_box, lines)), [scale * side for side in box], 2 * scale)


@pytest.mark.parametrize(
    ("mode", "unit"), [(7, "line"), (8, "word"), (10, "character"), (13, "line")]
)
@pytest.mark.parametrize("text", ["i", "%", "=", "“?"])
def test_one_line_modes_keep_every_piece_of_a_tight_crop(mode, unit, text):
    drawn = bilevel(fonts.draw_line(text, size=60))
    ys, xs = np.nonzero(drawn == 0)
    crop = drawn[ys.min() : ys.max() + 1, xs.min() : xs.max() + 1]
    (line,) = lay_out(crop, mode).lines
    assert line.unit == unit
    assert np.array_equal(ink_map([line], crop.shape) > 0, crop == 0)


def test_a_line_crop_loses_the_scraps_of_its_neighbours_unless_raw():
    page, inks = separately(
        ["jumpy gypsy puppy", "The middle, kept line", "Hold all the kettles"], 52
    )
    crop, own = page[75:153], inks[1][75:153]
    assert np.array_equal(ink_map(lay_out(crop, 7).lines, crop.shape) > 0, own)
    assert np.array_equal(ink_map(lay_out(crop, 13).lines, crop.shape) > 0, crop == 0)


def test_a_circled_word_loses_its_circle():
    page = blank(260, 200)
    box = put(page, "word", 85, 70, 42)
    cv2.ellipse(page, (130, 100), (110, 80), 0, 0, 360, 0, 3)
    (line,) = lay_out(page, 9).lines
    assert near(ink_box(line), box)


def test_zones_are_read_in_their_order_and_nothing_else():
    page = blank(900, 420)
    first, _, last = (put(page, prose(2, start=row), 30, 20 + 65 * row) for row in (0, 2, 4))
    clipping = Box(last.left + 3, last.top + 3, last.right - 3, last.bottom - 3)
    regions = lay_out(page, 6, [clipping, Box(2000, 0, 2100, 50), first]).regions
    assert [len(region.lines) for region in regions] == [2, 2]
    assert near(regions[0].box, last) and near(regions[1].box, first)


@pytest.mark.parametrize("mode", range(14))
def test_pages_with_nothing_on_them_have_no_lines_and_odd_ones_do_no_harm(mode):
    rng = np.random.default_rng(mode)
    for page in (blank(1, 1), blank(300, 200), blank(300, 200) // 2, blank(200, 100) * 0):
        # As one character, a dark image is a dot or a bar cut tight.
        assert len(lay_out(page, mode).lines) == (mode == 10 and page.max() < 128)
    shapes = (1, 90), (90, 1), (2, 2), (120, 160)
    for page in (rng.integers(0, 256, shape, np.uint8) for shape in shapes):
        for line in lay_out(page, mode).lines + lay_out(bilevel(page), mode).lines:
            assert (
                line.ink.ink.shape
                == line.ink.gray.shape
                == (len(line.ink.ink), len(line.ink.baseline))
            )
            assert line.ink.x_height > 0 and np.isfinite(line.ink.baseline).all()


@pytest.mark.parametrize("size", [110, 200])
def test_small_print_under_a_headline_is_found(size):
    page = blank(13 * size, 3 * size + 120)
    put(page, "What the harbour needs\nmost of all this winter", 20, 0, size, leading=1.1)
    box = put(page, "by our own correspondent", 40, 3 * size, 28)
    *_, line = lay_out(page).lines
    assert near(ink_box(line), box, 3) and line.ink.x_height > 9


def test_a_lone_digit_and_a_short_line_are_found():
    page = blank(900, 600)
    put(page, prose(4), 40, 30)
    boxes = [put(page, "I", 400, 330), put(page, "7", 420, 520)]
    assert all(map(near, map(ink_box, lay_out(page).lines[4:]), boxes))
    assert len(lay_out(page).lines) == 6
    alone = blank(900, 600)
    box = paste(alone, fonts.draw_line("4"), 400, 300)
    (line,) = lay_out(alone).lines
    assert near(ink_box(line), box) and not line.noise_score
