"""A letter alone in its line is judged by the rest of the page."""

import pytest

from ocrtool.layout.geometry import Frame, Outline
from ocrtool.layout.textline import TextLine
from ocrtool.page import Box, Candidate, Glyph, Word
from ocrtool.pipeline.lone_letters import with_lone_letters_mended

NUMBERS, NAMES = ["20", "31"] * 4, ["AB", "CD"] * 4


def cell(text, height=20, rival="?"):
    glyphs = (Glyph(c, Box(0, 0, 10, height), 80, (Candidate(rival, 9),)) for c in text)
    return (Word(tuple(glyphs), 80),)


@pytest.mark.parametrize(
    ("others", "lone", "expected"),
    [
        (NUMBERS, cell("I", rival="1"), "1"),
        (NUMBERS, cell("O", rival="0"), "0"),
        (NUMBERS, cell("I"), "I"),
        ([*NUMBERS, "II"], cell("I", rival="1"), "I"),
        (NAMES, cell("I", rival="1"), "I"),
        (NAMES, cell("X", 14, "x"), "x"),
        (NAMES, cell("X", 20, "x"), "X"),
    ],
)
def test_size_tells_its_case_and_numbers_make_a_stem_a_one(others, lone, expected):
    kept = {TextLine(Outline.of(Frame(), 40, 30), None): [w] for w in [*map(cell, others), lone]}
    *_, ((word,),) = with_lone_letters_mended(kept).values()
    assert word.text == expected
