import pytest

from ocrtool.engines.interface import Speck
from ocrtool.layout.geometry import Frame, Outline
from ocrtool.layout.textline import TextLine
from ocrtool.page import Box, Glyph, Word
from ocrtool.pipeline.echoes import with_echoes_as_specks


def word(text, left):
    boxes = (Box(left + 10 * at, 5, left + 10 * at + 10, 25) for at in range(len(text)))
    return Word(tuple(Glyph(c, box, 90) for c, box in zip(text, boxes, strict=True)), 90)


@pytest.mark.parametrize(("start", "is_echo"), [(60, True), (72, False)])
def test_a_letter_that_the_next_line_begins_with_is_read_once(start, is_echo):
    lines = [TextLine(Outline.of(Frame(dx=x), 70, 30), None, fitted=True) for x in (0, start)]
    readings = [(word("salt", 0), word("a", 60)), (word("and", 0),)]
    (salt, last), second = with_echoes_as_specks(lines, readings)
    assert (salt, second) == (readings[0][0], readings[1])
    assert isinstance(last.glyphs[0], Speck) == is_echo
