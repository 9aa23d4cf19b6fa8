import pytest

from ocrtool.engines.network.accents import in_page_alphabet
from ocrtool.page import Box, Candidate, Glyph, Word


@pytest.mark.parametrize(
    ("page", "expected"), [("pădure țară", "ș"), ("ağır ışık", "ş"), ("x", "ş")]
)
def test_the_pages_other_letters_choose_between_a_comma_and_a_cedilla(page, expected):
    box = Box(0, 0, 1, 1)
    rest = Word(tuple(Glyph(letter, box, 99) for letter in page), 95)
    own = Word((Glyph("ş", box, 90, (Candidate("ș", 9),)),), 80)
    assert in_page_alphabet({1: (rest,), 2: (own,)})[2][0].text == expected
