from itertools import pairwise

import cv2
import numpy as np
import pytest

from ocrtool.engines.ctc import lookalikes
from ocrtool.engines.ctc.decoding import Token
from ocrtool.language.lexicon import TokenKind
from ocrtool.page import Box, Candidate, Glyph

RIVALS = {"O": "0", "0": "O", "o": "0", "I": "1/"}
NO_INK = np.zeros((40, 300), np.uint8)


def settled(text, ink=NO_INK, low="", kind=TokenKind.NO_TOKEN):
    """Each glyph has a cell of 20 by 30 pixels, and wavers; those in `low` are 20 high."""
    glyphs = [
        Glyph(
            c,
            Box(20 * at, 10 * (c in low), 20 * at + 20, 30),
            60,
            tuple(Candidate(rival, 15) for rival in RIVALS.get(c, "")),
        )
        for at, c in enumerate(text)
    ]
    ends = [-1, *(at for at, c in enumerate(text) if c == " "), len(text)]
    tokens = [Token(a + 1, b, kind) for a, b in pairwise(ends)]
    return "".join(glyph.text for glyph in lookalikes.settled(glyphs, tokens, ink))


def rings(*dotted):
    ink = NO_INK.copy()
    for at, has_dot in enumerate(dotted):
        cv2.ellipse(ink, (20 * at + 10, 15), (7, 13), 0, 0, 360, 1, 2)
        ink[13:18, 20 * at + 8 : 20 * at + 13] = has_dot
    return ink


def strokes(*leans):
    ink = NO_INK.copy()
    for at, lean in enumerate(leans):
        cv2.line(ink, (20 * at + 10 + lean, 0), (20 * at + 10 - lean, 29), 1, 3)
    return ink


@pytest.mark.parametrize(
    ("text", "low", "expected"),
    [
        ("I. David", "I", "1. David"),
        ("Io. David", "Io", "10. David"),
        ("II. David", "", "II. David"),
        ("In David", "In", "In David"),
        ("II", "I", "II"),
    ],
)
def test_an_i_as_low_as_small_letters_is_an_old_style_one(text, low, expected):
    assert settled(text, low=low) == expected


@pytest.mark.parametrize(("text", "expected"), [("$OOOs", "$000s"), ("$OLD", "$OLD")])
def test_three_rings_after_a_currency_are_thousands(text, expected):
    assert settled(text) == expected


def test_where_zeros_have_a_dot_it_tells_them_from_the_letter():
    assert settled("O0", rings(True, False)) == "0O"
    assert settled("O0", rings(False, False)) == "O0"


def test_what_matches_a_users_pattern_stays():
    assert settled("O0", rings(True, False), kind=TokenKind.USER_PATTERN) == "O0"


def test_a_number_keeps_a_zero_whose_dot_has_faded():
    assert settled("000", rings(True, False, True), kind=TokenKind.NUMBER) == "000"


@pytest.mark.parametrize(
    ("leans", "expected"), [((0, 4, 0), "N/H"), ((0, 0, 0), "NIH"), ((4, 4, 4), "NIH")]
)
def test_a_stem_that_leans_in_upright_type_is_a_slash(leans, expected):
    assert settled("NIH", strokes(*leans)) == expected
