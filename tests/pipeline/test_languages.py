"""Several languages at once, and scripts that the judge was not fitted on, with stock models."""

import fonts
import pytest
import syllabic_support

import ocrtool
from ocrtool.language.cues import letter_count

pytestmark = pytest.mark.tesseract


@pytest.mark.parametrize(
    ("languages", "text"),
    [
        ("rus+eng", "Мы пишем на Java каждый день.\nДоговор отправлен через Outlook вчера."),
        ("eng+rus", "The word for thanks is спасибо in that town."),
        ("eng+deu", "Die Brücke führt über den Fluß zur Mühle."),
    ],
)
def test_each_word_comes_from_the_model_of_its_language(languages, text):
    page = ocrtool.Reader(languages).read(fonts.draw_page(text, fonts.SANS, 36))
    assert page.text.split() == text.split()


def test_words_with_vowel_signs_are_kept():
    syllabic_support.require(syllabic_support.DEVANAGARI)
    text = "लोग अपने खेतों में पानी देते हैं"
    page = ocrtool.Reader("hin").read(fonts.draw_page(text, syllabic_support.DEVANAGARI))
    assert page.text.split() == text.split()


@pytest.mark.parametrize(("text", "count"), [("to be, 42", 4), ("खेतों में", 8), ("图书馆。", 6)])
def test_running_text_has_many_letters_in_any_script(text, count):
    assert letter_count(text) == count
