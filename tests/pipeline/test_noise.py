import numpy as np
import pytest
from mockups import blank, prose, put

import ocrtool
from ocrtool.engines.interface import Speck
from ocrtool.page import Box, Candidate, Glyph, Word
from ocrtool.pipeline.noise import drop_noise
from ocrtool.settings import LanguageSettings, Settings


def line(*words):
    return tuple(
        Word(tuple(Glyph(c, Box(0, 0, 1, 1), confidence) for c in text), confidence)
        for text, confidence in words
    )


def without_noise(lines, **settings):
    return drop_noise(lines, [0] * len(lines), Settings(**settings))[0]


GOOD, STAIN = line(("plain", 96), ("text", 95)), line(("#", 40), ("ri", 55))


def test_stains_go_from_a_page_that_reads_well():
    mixed = line(("+", 30), ("plain", 96), ("tcxl", 20), ("&", 90))
    assert without_noise([GOOD, STAIN, (), GOOD, mixed]) == [GOOD, (), (), GOOD, mixed[1:]]


def test_a_short_or_hard_page_keeps_everything():
    for page in ([GOOD, GOOD, STAIN], [GOOD] * 3 + [STAIN] * 10):
        assert without_noise(page) == page


def test_a_cell_stays_whose_only_doubt_is_zero_or_o():
    def cell(text, rival):
        return (Word((Glyph(text, Box(0, 0, 1, 1), 45, (Candidate(rival, 53),)),), 68),)

    page = [GOOD, GOOD, GOOD, cell("0", "O"), cell("r", "i")]
    assert without_noise(page) == [*page[:4], ()]


def test_a_narrowed_choice_keeps_illegible_lines():
    page = [GOOD, GOOD, GOOD, STAIN]
    assert without_noise(page, language=LanguageSettings(whitelist="#ri")) == page


def test_all_that_goes_is_recorded_and_can_be_kept():
    (plain,) = line(("plain", 96))
    specked = Word((*plain.glyphs, Speck(".", Box(5, 5, 6, 6), 60)), 96)
    page = [GOOD, STAIN, (specked,), line(("+", 30)) + GOOD, line(("ill", 80))]
    doubts = [0, 0, 0, 0, 88]
    kept, dropped = drop_noise(page, doubts, Settings())
    assert kept == [GOOD, (), (plain,), GOOD, ()]
    assert sorted((index, item.text, item.reason) for index, item in dropped) == [
        (1, "# ri", "illegible line"),
        (2, ".", "speck"),
        (3, "+", "stray mark"),
        (4, "ill", "doubtful line"),
    ]
    assert drop_noise(page, doubts, Settings(drop_noise=False)) == (page, [])


@pytest.mark.parametrize("oem", [0, 1])
def test_a_line_of_nonsense_is_reported_where_it_stands(oem):
    page = blank(800, 320)
    put(page, prose(4), 20, 20)
    page[240:264, 100:400] = 255 * (np.random.default_rng(1).random((8, 100)) < 0.6).repeat(
        3, 0
    ).repeat(3, 1)
    read = ocrtool.recognize(page, psm=6, oem=oem)
    assert read.text.strip() == prose(4)
    assert read.dropped and all(item.box.top >= 235 for item in read.dropped)
    kept = ocrtool.recognize(page, psm=6, oem=oem, variables={"ocrtool_drop_noise": 0})
    assert len(list(kept.lines)) > 4 and not kept.dropped


def test_a_dash_stays_whose_only_doubt_is_its_length():
    dash = Word((Glyph("–", Box(0, 0, 1, 1), 50, (Candidate("—", 30), Candidate("-", 19))),), 40)
    page = [GOOD, GOOD, (*GOOD, dash, *GOOD)]
    assert without_noise(page) == page


def test_a_lone_bracket_stays_if_the_page_has_its_mate():
    opening, closing, other = line(("else", 96), ("{", 90)), line(("};", 50)), line(("]", 50))
    assert without_noise([GOOD, GOOD, opening, closing, other])[3:] == [closing, ()]


@pytest.mark.parametrize(
    ("word", "is_kept"), [(("A", 96), False), (("SITS", 60), False), (("Harbour", 75), True)]
)
def test_doubtful_lines_need_one_sure_word_in_their_image(word, is_kept):
    page = [line(word), line(("die", 45))]
    kept, dropped = drop_noise(page, [20, 20], Settings())
    assert (kept, len(dropped)) == ((page, 0) if is_kept else ([(), ()], 2))


def test_one_short_word_among_many_stains_shows_no_text():
    page = [line(("900", 90)), *[line(("a", 70))] * 60]
    assert not any(drop_noise(page, [60] * 61, Settings())[0])
    assert drop_noise(page[:9], [60] * 9, Settings())[0] == page[:9]


def test_an_unsure_mark_alone_on_a_page_is_an_icon():
    assert without_noise([line(("*", 80))]) == [()]
    assert without_noise([line(("*", 96))]) != [()]
