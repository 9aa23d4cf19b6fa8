from dataclasses import replace

import numpy as np
import pytest

from ocrtool.engines.ctc import marks
from ocrtool.layout.geometry import Frame
from ocrtool.layout.textline import InkLine
from ocrtool.page import Box, Candidate, Glyph, Word

PAPER = np.zeros((60, 50), np.uint8)
LINE = InkLine(PAPER, PAPER, np.full(50, 40, np.float32), 20, 30, 10, Frame())


def glyph(text, width, height, drop=0, confidence=70, rival=None):
    rivals = (Candidate(rival, 30),) if rival else ()
    return Glyph(text, Box(10, 40 + drop - height, 10 + width, 40 + drop), confidence, rivals)


@pytest.mark.parametrize(
    ("mark", "expected"),
    [
        (glyph(",", 7, 7, 2, rival="."), ".,"),
        (glyph(",", 7, 7, 2), ","),
        (glyph(",", 7, 13, 7, rival="."), ",."),
        (glyph(";", 7, 20, 0, rival=":"), ":;"),
        (glyph(";", 7, 27, 7, rival=":"), ";:"),
    ],
)
def test_the_ink_settles_a_wavering_comma(mark, expected):
    assert "".join(c.text for c in marks.revised(mark, LINE).candidates) == expected


@pytest.mark.parametrize(
    ("mark", "imagined"),
    [
        (glyph("‘", 6, 12, -18), False),
        (glyph("‘", 6, 20, 0), True),
        (glyph("'", 3, 3, -20), True),
        (glyph("'", 3, 3, -20, confidence=99), False),
        (glyph(".", 5, 5), False),
        (glyph(":", 5, 5), True),
        (glyph(",", 1, 9, 3), True),
        (glyph(",", 4, 9, 3), False),
        (glyph("a", 2, 2), False),
    ],
)
def test_doubtful_marks_need_their_ink(mark, imagined):
    assert marks.is_imagined(mark, LINE) == imagined


def test_a_bar_on_the_baseline_before_a_small_letter_is_a_capital_i():
    bar, small = glyph("|", 3, 28), glyph("a", 18, 20)
    assert marks.is_capital_i([bar], small, LINE)
    assert not marks.is_capital_i([bar], glyph("7", 18, 28), LINE)
    assert not marks.is_capital_i([glyph("|", 3, 33, 6)], small, LINE)


@pytest.mark.parametrize(("ticks", "expected"), [(2, "“a"), (3, "“‘a")])
def test_a_third_tick_needs_its_ink(ticks, expected):
    ink = PAPER.copy()
    ink[10:18, 10 : 10 + 4 * ticks : 4] = 1
    boxes = Box(10, 10, 13, 18), Box(13, 10, 21, 18), Box(22, 20, 40, 40)
    word = Word(tuple(Glyph(text, box, 80) for text, box in zip("“‘a", boxes, strict=True)), 80)
    assert marks.without_third_tick(word, replace(LINE, ink=ink)).text == expected


@pytest.mark.parametrize(
    ("word", "following", "expected"),
    [("later", "t", ","), ("later", "T", "."), ("viz", "t", "."), ("later..", "t", ".")],
)
def test_a_wavering_full_stop_before_a_small_letter_is_a_comma(word, following, expected):
    glyphs = [*(glyph(letter, 10, 20) for letter in word), glyph(".", 4, 4, rival=",")]
    assert marks.in_sentence(glyphs, glyph(following, 10, 20)).text == expected


@pytest.mark.parametrize(
    ("text", "chance", "sign"), [("—3", 70, "-"), ("–3", 95, "–"), ("—a", 70, "—")]
)
def test_a_wavering_dash_before_a_number_is_a_minus(text, chance, sign):
    box = Box(0, 0, 9, 9)
    dash = Glyph(text[0], box, chance, (Candidate("-", 100 - chance),))
    assert marks.with_plain_sign(Word((dash, Glyph(text[1], box, 99)), 50)).text == sign + text[1]
