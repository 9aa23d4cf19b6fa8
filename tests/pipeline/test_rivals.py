"""Reading decides between two ways of cutting the same text."""

from dataclasses import replace

import pytest

from ocrtool.engines.interface import Engine
from ocrtool.layout.finder import Layout
from ocrtool.layout.geometry import Frame, Outline
from ocrtool.layout.textline import Region, TextLine
from ocrtool.page import Box, Glyph, Word
from ocrtool.pipeline.rivals import read_best

BOX = Box(0, 0, 1, 1)


class Told(Engine):
    """Each line's image is its text and confidence."""

    def __init__(self):
        self.asked = []

    def read(self, lines):
        self.asked += [line.image[0] for line in lines]
        told = (line.image for line in lines)
        return [(Word(tuple(Glyph(c, BOX, sure) for c in text), sure),) for text, sure in told]


def line(text, confidence):
    return TextLine(Outline.of(Frame(), 20 * len(text), 30), (text, confidence))


def best(own, rivals, engine):
    lines = (line("before", 96), *(replace(x, rivals=tuple(rivals)) for x in own))
    layout, readings = read_best(Layout((Region(BOX, lines),)), engine)
    assert [x.image[0] for x in layout.lines] == [words[0].text for words in readings]
    return [words[0].text for words in readings[1:]]


@pytest.mark.parametrize(
    ("own", "rival", "expected"),
    [
        ([("harb", 60), ("our", 50)], ("harbour", 95), ["harbour"]),
        ([("harbour", 80)], ("harlour", 60), ["harbour"]),
        ([("bour", 96)], ("harbour", 92), ["harbour"]),
        ([("bour", 96)], ("|~:bour", 30), ["bour"]),
    ],
)
def test_the_side_that_reads_more_and_better_wins(own, rival, expected):
    assert best([line(*x) for x in own], [line(*rival)], Told()) == expected


def test_the_rivals_of_a_sure_line_are_not_read():
    engine = Told()
    assert best([line("harbour", 96)], [line("HARBOUR", 99)], engine) == ["harbour"]
    assert "HARBOUR" not in engine.asked


@pytest.mark.parametrize(("extra", "confidence"), [("....", 97), ("(", 70)])
def test_a_leader_or_an_unsure_mark_wins_nothing(extra, confidence):
    rivals = [line("Flour", 80), line(extra, confidence)]
    assert best([line("Flour", 81)], rivals, Told()) == ["Flour"]


def test_words_that_both_sides_have_hardly_count():
    own = [line("lighthouse", 97), line("REM", 40)]
    rivals = [line("lighthouse", 70), line("REMOVED", 70)]
    assert best(own, rivals, Told()) == ["lighthouse", "REMOVED"]


def test_a_line_that_has_all_the_characters_of_its_pieces_stays_whole():
    pieces = [line("storm.", 95), line("3]", 95)]
    assert best([line("storm.[3]", 20)], pieces, Told()) == ["storm.[3]"]


def test_a_word_that_both_sides_read_has_the_higher_confidence():
    rivals = line("Total", 97), line("S9", 20)
    own = tuple(replace(x, rivals=rivals) for x in (line("Total", 54), line("59", 90)))
    _, readings = read_best(Layout((Region(BOX, own),)), Told())
    assert [(word.text, word.confidence) for (word,) in readings] == [("Total", 97), ("59", 90)]
