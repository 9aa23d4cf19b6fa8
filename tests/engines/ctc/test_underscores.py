import numpy as np
import pytest

from ocrtool.engines.ctc.scores import Scores
from ocrtool.engines.ctc.underscores import show_underscores
from ocrtool.layout.geometry import Frame
from ocrtool.layout.textline import InkLine

CLASSES = "_- x"  # the second is the blank


@pytest.mark.parametrize(
    ("letter", "stroke", "expected"),
    [(70, (50, 70), "x_x"), (90, (50, 90), "x__x"), (70, (30, 90), "x x"), (70, (0, 0), "x x")],
)
def test_a_stroke_between_letters_is_read_unless_it_underlines_them(letter, stroke, expected):
    ink = np.zeros((60, 120), np.uint8)
    ink[20:40, 30:50] = ink[20:40, letter : letter + 20] = ink[44:47, slice(*stroke)] = 1
    line = InkLine(ink, ink, np.full(120, 40, np.float32), 20, 30, 10, Frame())
    read = ["-"] * 30
    read[10], read[15], read[letter // 4 + 3] = "x x"
    values = np.float32([[9 * (c == own) for c in CLASSES] for own in read])
    show_underscores(Scores(values, np.arange(120, dtype=np.float32), 4, 36), line, 0, 1, 2)
    assert "".join(CLASSES[at] for at in values.argmax(axis=1)).replace("-", "") == expected
