"""The assembly of a page from readings in their lines' own pixels."""

import numpy as np
import pytest

from ocrtool.layout.geometry import Frame
from ocrtool.layout.textline import InkLine, TextLine
from ocrtool.page import Box, Glyph, Word
from ocrtool.pipeline.placement import Placer


def placed(frame, *boxes):
    pixels = np.zeros((20, 50), np.uint8)
    line = InkLine(pixels, pixels, np.full(50, 15, np.float32), 8, 12, 3, frame)
    return Placer(200, 100).line(
        TextLine.of(line), [Word(tuple(Glyph("x", box, 9) for box in boxes), 9)]
    )


@pytest.mark.parametrize(
    "frame",
    [Frame(dx=7, dy=9), Frame(0, 2, 10, -2, 0, 90), Frame(0.99, -0.13, 20.3, 0.13, 0.99, 5.1)],
)
def test_boxes_and_baseline_follow_the_frame(frame):
    boxes = [Box(2, 3, 10, 15), Box(12, 5, 21, 18)]
    line = placed(frame, *boxes)
    assert [glyph.box for glyph in line.words[0].glyphs] == list(map(frame.box, boxes))
    assert np.allclose(line.baseline, (frame.point(2, 15), frame.point(21, 15)))


def test_heights_are_scaled():
    line = placed(Frame(0, 2, 10, -2, 0, 90), Box(2, 3, 10, 15))
    assert (line.x_height, line.ascent, line.descent) == (16, 24, 6)


def test_boxes_keep_a_pixel_of_the_page():
    line = placed(Frame(dx=-5, dy=90), Box(0, 0, 3, 20), Box(9, 12, 9, 15))
    assert [glyph.box for glyph in line.words[0].glyphs] == [(0, 90, 1, 100), (4, 99, 5, 100)]
