"""In a short text a detector's lines come first, and must lose nothing that the ink shows."""

import fonts
import pytest

import ocrtool


@pytest.mark.parametrize("size", [17, 26, 44])
@pytest.mark.parametrize(
    "text",
    [
        "- bring the ladder",
        "if (late) {",
        "Waiting... please",
        "_private",
        "class __slots__",
        "order_total",
        "archive/Letters/harbour.txt",
        "v12.40.7",
    ],
)
def test_a_line_keeps_its_marks(text, size):
    assert ocrtool.recognize(fonts.draw_page(text, fonts.SANS, size)).text.strip() == text


@pytest.mark.parametrize("font", [fonts.SANS, fonts.SERIF])
def test_a_dash_between_two_detected_pieces_stays(font):
    text = "It was paid — send nothing"
    read = ocrtool.recognize(fonts.draw_page(text, font, 46)).text.strip()
    assert read.replace("-", "—") == text


@pytest.mark.parametrize("text", ["Loading...", "Loading."])
def test_a_typed_ellipsis_has_as_many_dots_as_are_printed(text):
    page = fonts.draw_page(text, fonts.SANS, 30, spacing=5)
    assert "".join(ocrtool.recognize(page).text.split()).replace(",", ".") == text
