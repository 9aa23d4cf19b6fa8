import numpy as np
import pytest
from documents import Document

from ocrtool.page import Box, Page
from ocrtool.settings import PageMode
from ocrtool.structure import ReadRegion
from ocrtool.structure.blocks import build_blocks


def text_of(d):
    region = ReadRegion(Box(0, 0, *d.image.size), "text", d.lines)
    return Page(*d.image.size, build_blocks([region], np.asarray(d.image), PageMode.AUTO)).text


def stacked(d, upper, lower, bar):
    d.line(upper, 200, 88, centred=True, drawn=True)
    d.line(lower, 200, 112, centred=True, drawn=True)
    if bar:
        d.rule(200 - bar, 93, 200 + bar, 93)


def test_a_stacked_fraction_is_one_word_of_its_line():
    d = Document(500, 200)
    d.line("Cut off", 110, 100, drawn=True), d.line("of the rope.", 225, 100, drawn=True)
    stacked(d, "2", "17", 13)
    assert text_of(d) == "Cut off 2/17 of the rope.\n"


@pytest.mark.parametrize(("bar", "beside"), [(0, True), (150, True), (13, False)])
def test_numbers_without_a_bar_in_a_table_or_in_a_sum_stay_apart(bar, beside):
    d = Document(500, 200)
    d.line("Tons", 135, 100 if beside else 112, drawn=True)
    stacked(d, "12", "48", bar)
    assert sorted(text_of(d).split()) == ["12", "48", "Tons"]
