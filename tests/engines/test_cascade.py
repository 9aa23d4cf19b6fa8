"""What a cascade gives to its strong engine, and what it believes of the answer."""

import numpy as np
import pytest

from ocrtool.engines.cascade import Cascade
from ocrtool.engines.interface import Engine, Speck
from ocrtool.engines.phrases import Phrase
from ocrtool.layout.geometry import Frame, Outline
from ocrtool.layout.textline import InkLine, TextLine
from ocrtool.page import Box, Candidate, Glyph, Word

LATIN = set("abcdefghijklmnopqrstuvwxyz0123456789")
RUSSIAN = LATIN | set("абвгдежзиклмнопрстуфхцчшщыэюя")
INK = np.ones((10, 50), np.uint8)
INKED = TextLine.of(InkLine(INK, INK, np.full(50, 10, "f4"), 10, 10, 0, Frame()))
BARE = TextLine(Outline.of(Frame(), 50, 10), INK)


class Scripted(Engine):
    is_multilingual = True

    def __init__(self, text, confidence=99, characters=LATIN, alternatives=()):
        glyphs = (Glyph(c, Box(0, 0, 9, 9), confidence, alternatives) for c in text)
        self.words, self.characters = (Word(tuple(glyphs), confidence),), characters

    def read(self, lines):
        return [self.words] * len(lines)

    read_phrases = read


def cascade(fast, strong):
    return Cascade(lambda: fast, lambda: strong, False)


def text_of(words):
    return words and "".join(g.text for word in words for g in word.glyphs if type(g) is not Speck)


def test_ink_goes_to_the_fast_engine_and_bare_pixels_to_the_strong_one():
    readings = cascade(Scripted("fast"), Scripted("strong")).read([BARE, INKED])
    assert list(map(text_of, readings)) == ["strong", "fast"]


def test_the_strong_engine_is_not_loaded_for_ink():
    assert text_of(Cascade(lambda: Scripted("a"), pytest.fail, False).read([INKED])[0]) == "a"


def test_a_script_that_the_strong_engine_lacks_is_never_given_to_it():
    both = cascade(Scripted("стол", characters=RUSSIAN), Scripted("ctoa"))
    phrases = [Phrase(INKED, 0, 50, text) for text in ("стол", "--", "pdf", "")]
    assert list(map(text_of, both.rereaders[-1].read(phrases))) == [None, None, "ctoa", "ctoa"]
    assert text_of(both.read([BARE])[0]) == "стол"


@pytest.mark.parametrize(
    ("strong", "expected"),
    [
        (Scripted("北京市"), "北京市"),
        (Scripted("口a", 85), "a"),
        (Scripted("ī", 80, alternatives=(Candidate("i", 15),)), "i"),
    ],
)
def test_a_foreign_character_is_believed_only_among_others(strong, expected):
    assert text_of(cascade(Scripted("x"), strong).read([BARE])[0]) == expected
