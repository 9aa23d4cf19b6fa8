"""What is on the page comes out, and nothing else does."""

import cv2
import fonts
import numpy as np
import pytest
from PIL import Image, ImageDraw

import ocrtool

DIGITS = {"tessedit_char_whitelist": "0123456789"}


def read(image, **options):
    return " ".join(ocrtool.recognize(image, **options).text.split())


@pytest.mark.parametrize("psm", [3, 7])
@pytest.mark.parametrize(
    ("text", "digits"),
    [("Subtotal: 7310", "7310"), ("Table No. 26", "26"), ("38%", "38"), ("2O7", "207")],
)
def test_a_whitelist_leaves_out_what_it_bars_unless_it_has_its_like(text, digits, psm):
    assert read(fonts.draw_page(text, fonts.SANS), psm=psm, variables=DIGITS) == digits


@pytest.mark.parametrize("number", ["619", "806", "98", "1896"])
def test_a_short_number_is_not_turned_over(number):
    assert read(fonts.draw_page(number + "."), variables=DIGITS) == number


def test_a_short_line_that_is_upside_down_is_still_turned():
    assert read(fonts.draw_page("Keep this side dry", angle=180)) == "Keep this side dry"


def test_a_column_of_touching_digits_is_not_sideways_text():
    rng = np.random.default_rng(0)
    rows = [
        f"Item      {rng.integers(10, 99)},000      {rng.integers(10, 99)},800" for _ in range(12)
    ]
    page = fonts.draw_page("\n".join(rows), fonts.SANS_BOLD, 30, leading=1.15, spacing=-2)
    found = ocrtool.recognize(cv2.GaussianBlur(page, (0, 0), 0.8))
    assert [len(line.words) for line in found.lines] == [3] * 12


def test_a_line_of_four_thousand_characters_keeps_its_double_letters():
    text = " ".join(["all the village called off the wedding"] * 100)
    assert read(fonts.draw_page(text, fonts.SANS, 17, margin=12), psm=7).count("ll") == 300


def test_outlined_subtitles_on_a_clear_ground_are_read_by_their_fill():
    image = Image.new("RGBA", (520, 70))
    text, font = "We leave before the storm.", fonts.load_font(fonts.SANS_BOLD, 36)
    ImageDraw.Draw(image).text((12, 10), text, "white", font, stroke_width=3, stroke_fill="black")
    assert read(image) == text
