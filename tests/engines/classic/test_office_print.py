"""What letters and forms bring: touching serifs, underlines, figures, spaced words."""

import fonts
import numpy as np
import pytest

import ocrtool
from ocrtool.engines.classic.chopper import _necks
from ocrtool.engines.classic.lookalikes import settled
from ocrtool.engines.classic.spacing import rejoined
from ocrtool.layout.blobs import Blobs
from ocrtool.page import Box, Candidate, Glyph, Word


@pytest.fixture(scope="module")
def reader():
    return ocrtool.Reader(psm=7, oem=0)


def test_a_word_is_read_through_the_underline_that_its_descenders_touch(reader):
    font, start = fonts.load_font(fonts.SANS), "It is sometimes "
    gray = fonts.draw_line(start + "required by us", fonts.SANS)
    left, right = (10 + round(font.getlength(text)) for text in (start, start + "required"))
    gray[56:59, left:right] = 0
    assert reader.read(gray).text.strip() == start + "required by us"


def test_a_neck_without_a_corner_is_a_place_to_cut():
    ink = np.zeros((30, 41), np.uint8)
    for x in range(41):
        ink[max(28 - (x - 20) ** 2 // 8, 0) :, x] = 1
    points, _ = _necks(Blobs.of_ink(ink), np.array([30], np.float32), np.array([True]))
    ((x, y),) = points.tolist()
    assert abs(x - 20) <= 2 and y >= 28


def line(text, space=10, others=""):
    """Glyphs 30 high in cells of 22. `_` parts words with no more paper between them."""
    words, x = [[]], 0
    for letter in text:
        if letter in " _":
            words.append([])
            x += space * (letter == " ")
            continue
        box = Box(x + 8, 0, x + 13, 30) if letter in "1I" else Box(x + 1, 0, x + 21, 30)
        words[-1].append(Glyph(letter, box, 90, tuple(Candidate(other, 85) for other in others)))
        x += 22
    return [Word(tuple(glyphs), 90) for glyphs in words if glyphs]


def text_of(words):
    return " ".join(word.text for word in words)


@pytest.mark.parametrize(
    ("seen", "meant"),
    [
        ("481_26 31_3", "48126 313"),
        ("I_33_I North", "1331 North"),
        ("in 1990 I went", "in 1990 I went"),
        ("(_702_) 799", "(702) 799"),
        ("money-_-and", "money--and"),
        ("B E L L   M I C RO", "BELL MICRO"),
        ("Q W X Z K", "Q W X Z K"),
        ("as I am", "as I am"),
    ],
)
def test_gaps_that_are_no_spaces(reader, seen, meant):
    assert text_of(rejoined(line(seen), reader._pipeline.engine.language)) == meant


def test_letters_among_numbers_are_figures_if_they_may_be():
    def allowed(text):
        return True

    assert text_of(settled(line("1-BOO-321", others="80"), allowed)) == "1-800-321"
    assert text_of(settled(line("1-BOO-321", others="E"), allowed)) == "1-BOO-321"
    assert text_of(settled(line("0'Neal 0'5", others="O"), allowed)) == "O'Neal 0'5"
    assert text_of(settled(line("it Is so, see In Brief"), allowed)) == "it is so, see In Brief"


@pytest.mark.parametrize(
    ("text", "mark", "allowed", "meant"),
    [
        ("8. No", Box(23, 26, 27, 35), ",", "8, No"),
        ("8. No", Box(23, 26, 27, 35), "", "8. No"),
        ("8. No", Box(23, 26, 27, 30), ",", "8. No"),
        ("year. and", Box(90, 25, 94, 30), ",", "year, and"),
        ("etc. and", Box(68, 25, 72, 30), ",", "etc. and"),
    ],
)
def test_a_stop_that_hangs_or_parts_a_sentence_is_a_comma(text, mark, allowed, meant):
    first, second = line(text)
    first = Word((*first.glyphs[:-1], Glyph(".", mark, 90)), 90)
    assert text_of(settled([first, second], allowed.__contains__)) == meant
