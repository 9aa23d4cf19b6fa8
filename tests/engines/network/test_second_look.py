"""Doubtful words are read again, and the surer reading stays."""

import fonts
import pytest
from mockups import lay_out

from ocrtool.engines.network.accents import in_page_alphabet
from ocrtool.engines.network.second_look import SecondLook
from ocrtool.page import Box, Candidate, Glyph, Word


class Twice:
    """Reads eight words of 40 pixels, as far as they have ink, with the confidences it is told."""

    characters = frozenset("ab")

    def __init__(self, text, confidences, other=None):
        self.text, self.confidences, self.other, self.seen = text, confidences, other, []

    def reframed(self, _):
        return self.other

    def read(self, lines):
        return [tuple(self._words(line.ink.ink)) for line in lines]

    def _words(self, ink):
        for place, sure in enumerate(self.confidences):
            if ink[:, 50 * place : 50 * place + 40].any():
                self.seen.append(place)
                box = Box(50 * place, 0, 50 * place + 40, 20)
                yield Word((Glyph(self.text, box, sure),), sure)


def read(first, second):
    other = Twice("b", second)
    lines = lay_out(fonts.draw_line("m" * 24, fonts.SANS, 32), 7).lines
    (words,) = SecondLook(Twice("a", first, other)).read(lines)
    return "".join(word.text for word in words), other.seen


def test_only_a_doubtful_word_and_its_neighbours_are_read_again():
    assert read([96, 96, 96, 96, 96, 30, 96, 96], [90] * 8) == ("aaaaabaa", [3, 4, 5, 6, 7])


def test_a_worse_second_reading_changes_nothing():
    assert read([60] * 8, [40] * 8)[0] == "a" * 8


def test_a_sure_line_is_read_once():
    assert read([96] * 8, [99] * 8) == ("a" * 8, [])


@pytest.mark.parametrize(
    ("page", "expected"), [("pădure țară", "ș"), ("ağır ışık", "ş"), ("x", "ş")]
)
def test_the_pages_other_letters_choose_between_a_comma_and_a_cedilla(page, expected):
    box = Box(0, 0, 1, 1)
    rest = Word(tuple(Glyph(letter, box, 99) for letter in page), 95)
    own = Word((Glyph("ş", box, 90, (Candidate("ș", 9),)),), 80)
    assert in_page_alphabet([(rest,), (own,)])[1][0].text == expected
