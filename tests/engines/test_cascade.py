"""What the cascade passes on, and which reading it keeps."""

import numpy as np
import pytest

from ocrtool.engines.cascade import Cascade
from ocrtool.engines.interface import Engine, Speck
from ocrtool.layout.geometry import Frame
from ocrtool.layout.textline import InkLine, TextLine
from ocrtool.page import Box, Candidate, Glyph, Word

LATIN = set("abcdefghijklmnopqrstuvwxyz0123456789")
CELL = 10


def words_of(text, *confidences):
    """One character to a cell."""
    words, left = [], 0
    for part, sure in zip(text.split(), confidences, strict=True):
        lefts = range(left, left + CELL * len(part), CELL)
        glyphs = (
            Glyph(c, Box(x, 0, x + CELL, CELL), max(sure, 80))
            for c, x in zip(part, lefts, strict=True)
        )
        words.append(Word(tuple(glyphs), sure))
        left += CELL * (len(part) + 1)
    return tuple(words)


class Scripted(Engine):
    def __init__(self, words, characters=LATIN):
        self.words, self.characters, self.asked = words, characters, []

    def read(self, lines):
        return [self.words] * len(lines)

    def read_phrases(self, phrases):
        self.asked += [phrase[1:3] for phrase in phrases]
        return [tuple(w for w in self.words if p.left <= w.box.left < p.right) for p in phrases]


def merged(fast, strong):
    ink = np.ones((CELL, max(w.box.right for w in fast.words + strong.words)), np.uint8)
    line = InkLine(ink, ink, np.full(ink.shape[1], CELL, "f4"), CELL, CELL, 0, Frame(xx=2, yy=2))
    (words,) = Cascade(fast, strong).read([TextLine.of(line)])
    kept = ("".join(g.text for g in word.glyphs if type(g) is not Speck) for word in words)
    return " ".join(filter(None, kept))


def test_a_sure_line_is_not_passed_on():
    strong = Scripted(())
    assert merged(Scripted(words_of("all is well", 96, 96, 96)), strong) == "all is well"
    assert not strong.asked


def test_only_a_doubtful_word_and_its_neighbours_are_passed_on_and_only_it_is_replaced():
    fast = Scripted(words_of("a b c dg e f g h", 96, 96, 96, 40, 96, 96, 96, 96))
    strong = Scripted(words_of("x x x do x x x x", *[93] * 8))
    assert merged(fast, strong) == "a b c do e f g h"
    assert strong.asked == [(37, 103)]


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [
        (words_of("to be", 60, 60), words_of("tobe", 93), "to be"),
        (words_of("tobe", 60), words_of("to be", 93, 93), "to be"),
        (words_of("rn an tea", 20, 30, 80), words_of("man ten", 93, 10), "man tea"),
        (words_of("men q", 80, 20), words_of("men", 93), "men"),
        (words_of("men", 50), (), "men"),
        (words_of("O 12", 40, 60), words_of("012", 93), "O 12"),
        (words_of("men", 50), words_of("men 1", 93, 80), "men"),
    ],
)
def test_readings_are_merged_word_by_word(ours, theirs, expected):
    assert merged(Scripted(ours), Scripted(theirs)) == expected


@pytest.mark.parametrize("text", ["стол", "--"])
def test_a_script_that_the_strong_engine_lacks_is_never_replaced(text):
    fast = Scripted(words_of(text, 30), LATIN | set("абвгдежзиклмнопрстуфхцчшщыэюя"))
    assert merged(fast, Scripted(words_of("ctoa", 93))) == text


def test_a_foreign_character_is_believed_only_among_others():
    fast = Scripted(words_of("xyz", 10))
    assert merged(fast, Scripted(words_of("北京市", 99))) == "北京市"
    assert merged(fast, Scripted(words_of("口 a", 85, 93))) == "a"
    accented = Glyph("ī", Box(0, 0, 9, 9), 80, (Candidate("i", 15),))
    assert merged(fast, Scripted((Word((accented,), 60),))) == "i"
