import numpy as np
import pytest

from ocrtool.engines.combination import CombinedEngine
from ocrtool.engines.interface import Engine
from ocrtool.language.direction import in_reading_order
from ocrtool.layout.geometry import Frame
from ocrtool.layout.textline import InkLine, TextLine
from ocrtool.page import Box, Glyph, Word
from ocrtool.support.threads import share_out

CELL = 10


class Scripted(Engine):
    """Reads any line as `text`, one character to a cell, with these confidences for its words."""

    def __init__(self, text, *confidences, knows=""):
        self.characters = set(text + knows) - {" "}
        self.lines_read, self.words = 0, []
        for word, confidence in zip(text.split(), confidences, strict=True):
            cells = enumerate(word, text.index(word))
            boxes = [(c, Box(CELL * x, 0, CELL * (x + 1), CELL)) for x, c in cells]
            self.words.append(Word(tuple(Glyph(*pair, confidence) for pair in boxes), confidence))

    def read(self, lines):
        self.lines_read += len(lines)
        return [tuple(self.words)] * len(lines)


def read(inked, *recognizers):
    ink = np.uint8([[c != " " for c in inked]] * CELL).repeat(CELL, axis=1)
    line = InkLine(255 - 255 * ink, ink, np.zeros(ink.shape[1], "f4"), CELL, CELL, 0, Frame())
    return " ".join(word.text for word in CombinedEngine(recognizers).read([TextLine.of(line)])[0])


def test_each_word_goes_to_the_surest_recognizer():
    assert read("xxx xxx", Scripted("one Bga", 95, 40), Scripted("опе два", 50, 92)) == "one два"


def test_a_line_that_is_read_well_is_read_once():
    second = Scripted("два", 99)
    assert read("xxx", Scripted("one", 95), second) == "one"
    assert second.lines_read == 0


def test_sure_lines_are_read_again_once_the_page_shows_a_second_script():
    class ByLine(Engine):
        def __init__(self, *scripts):
            self.scripts, self.characters = (
                dict(zip(lines, scripts, strict=True)),
                scripts[1].characters,
            )

        def read(self, wanted):
            return [tuple(self.scripts[line].words) for line in wanted]

    ink = np.ones((CELL, 4 * CELL), np.uint8)
    lines = [
        TextLine.of(InkLine(ink, ink, np.zeros(4 * CELL, "f4"), CELL, CELL, 0, Frame()))
        for _ in "ab"
    ]
    latin = ByLine(Scripted("Memo", 90), Scripted("ecTb", 40))
    for confidence, expected in ((99, "меню"), (60, "Memo")):
        cyrillic = ByLine(Scripted("меню", 99), Scripted("есть", confidence))
        assert CombinedEngine([latin, cyrillic]).read(lines)[0][0].text == expected


def test_ink_that_one_leaves_unread_goes_to_another():
    assert read("xxx xxx", Scripted("one", 96), Scripted("опе два", 30, 70)) == "one два"
    assert read("xxx", Scripted(""), Scripted("два", 10)) == "два"
    assert read("xxx", Scripted(""), Scripted("")) == ""


def test_a_look_alike_follows_its_neighbours():
    latin, cyrillic = Scripted("Bga c TpM", 40, 96, 40), Scripted("два с три", 90, 93, 90)
    assert read("xxx x xxx", latin, cyrillic) == "два с три"


def test_a_letter_that_the_first_model_lacks_wins_a_close_call():
    english, german = Scripted("fur", 96), Scripted("für", 93, knows="u")
    assert read("xxx", english, german) == "für"


def test_words_cut_differently_are_compared_together():
    assert read("xx xx", Scripted("ab cd", 90, 30), Scripted("ef-gh", 80)) == "ef-gh"


def test_merged_words_are_in_reading_order():
    hebrew, latin = Scripted("דג ששש בא", 90, 20, 90), Scripted("TA pdf IN", 20, 95, 20)
    hebrew.words = in_reading_order(hebrew.words)
    assert read("xx xxx xx", latin, hebrew) == "אב pdf גד"


def test_the_characters_are_those_of_all():
    combined = CombinedEngine([Scripted("ab", 0), Scripted("bc", 0)])
    assert sorted(combined.characters) == ["a", "b", "c"]


def test_shares_of_work_come_back_in_order_and_so_do_errors():
    assert share_out(lambda items: [-item for item in items], range(7), 3) == [*range(0, -7, -1)]
    with pytest.raises(ZeroDivisionError):
        share_out(lambda items: [1 / item for item in items], [1, 0], 2)


def test_a_word_that_reads_alike_in_both_scripts_is_of_the_lines_main_one():
    russian, english = Scripted("пишем на Лауа", 97, 96, 20), Scripted("nuwem Ha Java", 30, 97, 97)
    for engines in ((russian, english), (english, russian)):
        assert read("xxxxx xx xxxx", *engines) == "пишем на Java"


@pytest.mark.parametrize("order", [1, -1])
def test_of_readings_with_the_same_letters_the_one_with_the_spaces_stays(order):
    spaced, joined = Scripted("I like", 60, 60), Scripted("Ilike", 80)
    assert read("x xxxx", *(spaced, joined)[::order]) == "I like"
