"""What is read again, what stays and what goes, with a scripted engine and judge."""

from dataclasses import replace

import numpy as np
import pytest

from ocrtool.engines.interface import Engine, Rereader, Speck
from ocrtool.language.direction import in_reading_order
from ocrtool.layout.finder import Layout
from ocrtool.layout.geometry import Frame, Outline
from ocrtool.layout.textline import InkLine, Region, TextLine
from ocrtool.page import Box, Glyph, Word
from ocrtool.pipeline.choosing import read_and_choose
from ocrtool.pipeline.judge import Ratings
from ocrtool.settings import LanguageSettings, PageMode, Settings

CELL = 10


def words_of(text, *accuracies):
    """A character to a cell. A word that begins with # is no text, and a ` is a speck."""
    words, end = [], 0
    for word, accuracy in zip(text.split(), accuracies, strict=True):
        start = text.index(word, end)
        cells = ((c, Box(CELL * x, 10, CELL * x + CELL, 20)) for x, c in enumerate(word, start))
        glyphs = tuple((Speck if c == "`" else Glyph)(c, box, accuracy) for c, box in cells)
        words.append(Word(glyphs, accuracy))
        end = start + len(word)
    return tuple(words)


def rate(found, _):
    is_text = np.array([0.1 if text[0] in "#Ж" else 1 for text in found.texts])
    accuracy = np.array([word.confidence / 100 for word in found.words])
    return Ratings(is_text, accuracy, accuracy**found.lengths)


class Told(Engine):
    reads_pixels = True

    def __init__(self, again=None):
        self.readings, self.lines_read, self.spans = {}, [], []
        if again:
            self.rereaders = [Rereader(lambda own: [self._again(p, again) for p in own], True)]

    def _again(self, phrase, words):
        self.spans.append(tuple(word.text for word in words if phrase.holds(word)))
        return tuple(filter(phrase.holds, words))

    def inked(self, text, *accuracies, top=0, noise_score=0):
        ink = np.zeros((30, CELL * len(text)), np.uint8)
        ink[10:20] = np.repeat([c != " " for c in text], CELL)
        own = InkLine(~ink, ink, np.full(ink.shape[1], 20, "f4"), 8, 10, 3, Frame(dy=top))
        line = TextLine(Outline.of(own.frame, ink.shape[1], 30), None, own, noise_score=noise_score)
        self.readings[line] = words_of(text, *accuracies)
        return line

    def detected(self, text, *accuracies, frame=None):
        line = TextLine(Outline.of(frame or Frame(), CELL * len(text), 30), None)
        self.readings[line] = words_of(text, *accuracies)
        return line

    def read(self, lines):
        self.lines_read += lines
        return [self.readings[line] for line in lines]

    def choose(self, *lines, search=None, others=(), **settings):
        layout = Layout((Region(Box(0, 0, 1, 1), lines),), search=search)
        _, kept, dropped = read_and_choose(layout, [self, *others], rate, Settings(**settings))
        self.dropped = [(item.text, item.reason) for _, item in dropped]
        return sorted(" ".join(w.text for w in words) for words in kept.values())


@pytest.mark.parametrize(
    ("inked", "detected", "expected"),
    [
        (("harb ur", 60, 50), ("harbour", 95), ["harbour"]),
        (("harbour", 90), ("harlour", 60), ["harbour"]),
        (("   bour", 96), ("harbour", 92), ["harbour"]),
        (("   bour", 96), ("|~:bour", 30), ["bour"]),
        (("  rbour", 96), ("|~rbour", 80), ["rbour"]),
        (("- salt ard tea", 90, 99, 50, 99), ("  salt and    ", 98, 98), ["- salt and tea"]),
    ],
)
def test_the_words_with_most_right_characters_stay_and_no_place_is_lost(inked, detected, expected):
    engine = Told()
    assert engine.choose(engine.inked(*inked), engine.detected(*detected)) == expected
    assert not engine.dropped


def test_a_line_stays_whole_if_its_pieces_say_the_same():
    engine = Told()
    lines = engine.inked("salt and tea", 97, 97, 97), engine.detected("     and", 98)
    assert engine.choose(*lines) == ["salt and tea"]


def test_a_word_of_another_line_takes_its_place_with_its_own_box():
    engine = Told()
    line = engine.inked("salt ard tea", 99, 50, 99)
    other = engine.detected("and", 98, frame=Frame(1, 0, 50, 0, 2, -15))
    layout = Layout((Region(Box(0, 0, 1, 1), (line, other)),))
    kept = read_and_choose(layout, [engine], rate, Settings()).kept
    assert list(kept) == [line] and kept[line][1].box == Box(50, 5, 80, 25)


def test_a_word_whose_box_holds_unread_ink_does_not_displace_what_another_reads_there():
    engine = Told()
    line, other = engine.inked("add 3 cups", 99, 99, 99), engine.detected("add 3 cups", 97, 70, 97)
    add, three, cups = engine.readings[line]
    first = replace(cups.glyphs[0], box=Box.around([three.box, cups.glyphs[0].box]))
    engine.readings[line] = add, replace(cups, glyphs=(first, *cups.glyphs[1:]))
    assert engine.choose(line, other) == ["add 3 cups"]


def test_a_line_over_two_rows_that_agrees_with_one_does_not_displace_the_other():
    engine = Told()
    rows = engine.inked("salt", 99), engine.inked("peas", 97, top=14)
    both = engine.detected("salt", 95, frame=Frame(yy=2.4, dy=-14))
    assert engine.choose(*rows, both) == ["peas", "salt"]


def test_one_word_over_two_equal_ones_does_not_make_them_one():
    engine = Told()
    line, other = engine.inked("0 0", 60, 60), engine.detected("0 0", 95, 95)
    engine.readings[line] = (Word((Glyph("0", Box(0, 10, 30, 20), 60),), 60),)
    assert engine.choose(line, other) == ["0 0"]


def test_the_pieces_of_a_broken_line_join_the_line_that_holds_them_all():
    engine = Told()
    pieces = engine.inked("salt    ", 99), engine.inked("     tea", 99)
    assert engine.choose(*pieces, engine.detected("salt tea", 90, 90)) == ["salt tea"]


def test_a_letter_that_two_lines_hold_is_read_once():
    engine = Told()
    lines = engine.detected("salt a", 90, 90), engine.detected("and", 90, frame=Frame(dx=50))
    assert engine.choose(*lines) == ["salt and"]


def test_tilted_lines_whose_upright_boxes_overlap_are_no_rivals():
    engine, frames = Told(), (Frame(0.8, -0.6, 99 - 9 * n, 0.6, 0.8, 12 * n) for n in range(2))
    lines = (engine.detected("lighthouse", 90, frame=frame) for frame in frames)
    assert engine.choose(*lines) == ["lighthouse"] * 2


def test_a_detected_line_is_not_read_where_sure_words_explain_it():
    engine = Told()
    line = engine.inked("harbour", 100)
    assert engine.choose(line, engine.detected("HARBOUR", 100)) == ["harbour"]
    assert engine.lines_read == [line]


@pytest.mark.parametrize(
    ("accuracy", "expected"), [(95, "aa bb cc dd ee ff gg hh"), (20, "aa bb xx dd ee ff gg hh")]
)
def test_a_second_reader_gets_a_doubted_word_with_its_neighbours(accuracy, expected):
    engine = Told(words_of("aa bb cc dd ee ff gg hh", *[accuracy] * 8))
    line = engine.inked("aa bb xx dd ee ff gg hh", 100, 100, 60, *[100] * 5)
    assert engine.choose(line) == [expected] and engine.spans == [("bb", "cc", "dd")]


@pytest.mark.parametrize(("accuracy", "expected"), [(100, ["aaa"]), (50, ["bbb"])])
def test_a_detector_that_has_not_looked_does_so_if_the_ink_reads_badly(accuracy, expected):
    engine = Told()
    line, found = engine.inked("aaa", accuracy), engine.detected("bbb", 101)
    wider = Layout((Region(Box(0, 0, 1, 1), (line, found)),))
    assert engine.choose(line, search=lambda _: wider) == expected


@pytest.mark.parametrize(("searched", "expected"), [(None, 2), (Box(0, 0, 9999, 99), 0)])
def test_one_badly_read_line_calls_the_detector_if_it_has_not_looked_there(searched, expected):
    engine, calls = Told(), []
    lines = engine.inked("a" * 300, 100), engine.inked("b" * 20, 50, top=40)
    layout = Layout((Region(Box(0, 0, 1, 1), lines),), searched=searched)
    layout = replace(layout, search=lambda own: calls.extend(own.lines) or own)
    read_and_choose(layout, [engine], rate, Settings())
    assert len(calls) == expected


def test_a_word_read_from_pixels_is_no_more_confident_than_the_judge():
    engine = Told()
    lines = engine.inked("salt", 95), engine.detected("salt", 95, frame=Frame(dy=40))
    layout = Layout((Region(Box(0, 0, 1, 1), lines),))
    kept = read_and_choose(layout, [engine], rate, Settings()).kept
    assert [kept[line][0].confidence for line in lines] == [95, pytest.approx(74.8, abs=0.1)]


def test_all_that_goes_is_recorded_and_can_be_kept():
    engine = Told()
    lines = (
        engine.inked("plain` # scrawl", 100, 20, 5),
        engine.inked("#ri", 20, top=40),
        engine.inked("#ill", 20, top=80, noise_score=70),
    )
    assert engine.choose(*lines) == ["plain scrawl"]
    assert engine.dropped == [
        ("`", "speck"), ("#", "stray mark"), ("#ri", "illegible line"), ("#ill", "doubtful line"),
    ]  # fmt: skip
    assert engine.choose(*lines, drop_noise=False) == ["#ill", "#ri", "plain` # scrawl"]
    assert not engine.dropped


@pytest.mark.parametrize(
    "settings",
    [{"page_mode": PageMode.SINGLE_LINE}, {"language": LanguageSettings(whitelist="#a")}],
)
def test_less_is_left_out_where_the_user_expects_text(settings):
    engine = Told()
    assert engine.choose(line := engine.detected("#a", 20), **settings) == ["#a"]
    assert engine.choose(line) == []


def test_a_mark_that_follows_a_word_without_a_space_stays_with_it():
    engine = Told()
    line = engine.inked("北京 #", 99, 5)
    word, stop = engine.readings[line]
    engine.readings[line] = word, replace(stop, space_before=False)
    assert engine.choose(line) == ["北京 #"]


def test_unspaced_words_stay_so_when_they_come_from_two_readings():
    engine = Told()
    lines = engine.inked("北京 夭气", 99, 50), engine.detected("北京 天气", 99, 99)
    for line in lines:
        first, second = engine.readings[line]
        engine.readings[line] = first, replace(second, space_before=False)
    layout = Layout((Region(Box(0, 0, 1, 1), lines),))
    ((_, second),) = read_and_choose(layout, [engine], rate, Settings()).kept.values()
    assert (second.text, second.space_before) == ("天气", False)


def test_each_word_comes_from_the_language_that_reads_it_best_in_reading_order():
    latin, hebrew = Told(), Told()
    line = latin.inked("TA pdf IN", 20, 95, 20)
    hebrew.readings[line] = in_reading_order(words_of("דג ששש בא", 90, 20, 90))
    assert latin.choose(line, others=[hebrew]) == ["אב pdf גד"]


def test_what_another_language_has_read_well_is_not_read_again():
    latin, russian = Told(words_of("xxx", 99)), Told()
    line = latin.inked("Bga", 40)
    russian.readings[line] = words_of("два", 100)
    assert latin.choose(line, others=[russian]) == ["два"] and not latin.spans


def test_an_image_of_one_line_gives_one_line():
    engine = Told()
    lines = engine.inked("salt ard", 99, 50), engine.detected("sa1t and", 80, 98)
    assert engine.choose(*lines, page_mode=PageMode.SINGLE_LINE) == ["sa1t and"]
