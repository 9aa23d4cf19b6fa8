"""Whole lines through the classic engine, with the bundled model and a font it has never seen."""

from dataclasses import replace
from functools import cache

import fonts
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mockups import ink_lines, read_ink

from ocrtool.engines.classic.engine import ClassicEngine
from ocrtool.models import read_model
from ocrtool.settings import ClassicSettings, LanguageSettings, PageMode, Settings

PROSE = """The harbour master said, “Nobody sails before 7:45 on Monday.”
Twelve boats (worth $1,250 each) had been drawn up on the beach;
their well-known owners couldn’t agree about a single question."""


@cache
def recognizer(classic=ClassicSettings(), language=LanguageSettings()):  # noqa: B008
    return ClassicEngine(read_model("eng", None), Settings(classic=classic, language=language))


def lines_of(gray, mode=PageMode.SINGLE_BLOCK):
    return list(ink_lines(gray, mode))


def read(lines, engine=None):
    if isinstance(lines, np.ndarray):
        lines = lines_of(lines)
    found = read_ink((engine or recognizer()), lines)
    return "\n".join(" ".join(word.text for word in words) for words in found)


def without(part):
    return recognizer(ClassicSettings(**{part: False}))


def knowing(**options):
    return recognizer(language=LanguageSettings(**options))


def sliced(gray, period=23):
    """Thin white stripes break the letters, as worn type does."""
    gray = gray.copy()
    gray[:, ::period] = 255
    return gray


@pytest.mark.parametrize("font", [fonts.SERIF, fonts.SERIF_BOLD, fonts.SERIF_ITALIC])
def test_prose_is_read_exactly(font):
    assert read(fonts.draw_page(PROSE, font)) == PROSE


def test_touching_letters_need_the_chopper():
    text = "the hundred little children remained"
    lines = lines_of(fonts.draw_page(text, fonts.SERIF_BOLD, 50, spacing=-2.5))
    assert read(lines) == text
    assert read(lines, without("chopper")) != text


def test_broken_letters_need_the_associator():
    text = "we found much common ground with them"
    lines = lines_of(sliced(fonts.draw_page(text, size=50)))
    assert read(lines) == text
    assert read(lines, without("associator")) != text


def test_a_wrong_x_height_is_corrected():
    for text, scale in (("SOUTH COAST EXPRESS", 1.4), ("various successes occur", 0.7)):
        (line,) = lines_of(fonts.draw_page(text))
        assert read([replace(line, x_height=fonts.x_height() * scale)]) == text


def test_small_capitals_are_found():
    parts = [
        fonts.draw_line(text, size=size, margin=60 - size)[:, 46 - size // 2 :]
        for text, size in (("a letter from the", 42), ("SOUTH COAST", 30), ("arrived today", 42))
    ]
    gray = np.hstack([np.pad(p[:75], ((0, 75 - len(p[:75])), (0, 0)), "maximum") for p in parts])
    assert read(gray) == "a letter from the SOUTH COAST arrived today"


def test_fixed_pitch_keeps_narrow_letters_in_their_words():
    text = "it is still a little list of 11 titles, in all"
    cells = [fonts.draw_line(character, margin=20) for character in text]
    gray = np.full((len(cells[0]), 30 * len(text) + 120), 255, np.uint8)
    for index, cell in enumerate(cells):
        left = 60 + 30 * index - cell.shape[1] // 2
        np.minimum(window := gray[:, left : left + cell.shape[1]], cell, out=window)
    assert read(lines_of(gray, PageMode.SINGLE_LINE)) == text
    assert read(gray).split() == text.split()  # a block may divide it into cells


def test_a_word_goes_on_after_a_hyphen_at_the_end_of_a_line():
    first, second = read_ink(
        recognizer(), lines_of(fonts.draw_page("a small misunder-\nstandings list"))
    )
    assert first[-1].in_dictionary
    assert second[0].in_dictionary
    (alone,) = read_ink(recognizer(), lines_of(fonts.draw_page("a small misunder list")))
    assert not alone[2].in_dictionary


def test_ligatures_are_written_as_letters():
    assert read(fonts.draw_page("the ﬁrst ﬂoor")) == "the first floor"


def test_two_single_quotes_make_a_double_one():
    assert read(fonts.draw_page("he said ‘‘never’’ again")) == "he said “never” again"


def test_dirt_is_dropped_and_stops_are_kept():
    gray = fonts.draw_page("Dr. J.R. Smith wrote again.")
    gray[50:52, 20:22] = gray[70:72, 700:702] = 0
    assert read(gray) == "Dr. J.R. Smith wrote again."


def test_a_cloud_of_specks_does_not_take_its_word_with_it():
    (line,) = lines_of(fonts.draw_page("before after", size=60))
    ink = line.ink.copy()
    end = np.flatnonzero(ink.any(axis=0))[-1]
    ink = np.pad(ink, ((0, 0), (0, 9)))
    ink[int(line.baseline[-1]) - 28 : int(line.baseline[-1]) : 2, end + 3] = 1
    assert read([replace(line, ink=ink, baseline=np.pad(line.baseline, (0, 9), "edge"))]) == (
        "before after"
    )


def test_a_whitelist_never_erases_text():
    assert read(fonts.draw_page("lO7 2O48"), knowing(whitelist="0123456789")) == "107 2048"


def test_a_blacklist_leaves_the_next_best():
    text = read(fonts.draw_page("one more"), knowing(blacklist="e"))
    assert "e" not in text
    assert text.startswith("on") and " mor" in text


def test_user_words_settle_doubtful_letters():
    lines = lines_of(fonts.draw_page("the Ilan club", fonts.SANS))
    assert read(lines, knowing(user_words=("llan",))) == "the llan club"
    assert read(lines, knowing(user_words=("Ilan",))) == "the Ilan club"


def test_strict_patterns_are_binding():
    lines = lines_of(fonts.draw_page("8O5 OB"))
    assert read(lines, knowing(user_patterns=(r"\d\d\d", r"\A\A"), strict=True)) == "805 OB"
    assert read(lines, knowing(user_patterns=(r"\d\*",), strict=True)) == "805 08"


def test_a_page_does_not_depend_on_those_before_it():
    pages = [
        lines_of(sliced(fonts.draw_page(PROSE, font, 30))) for font in (fonts.SERIF, fonts.SANS)
    ]
    fresh = ClassicEngine(read_model("eng", None), Settings())
    alone = read_ink(fresh, pages[1])
    read_ink(fresh, pages[0])
    assert read_ink(fresh, pages[1]) == alone


def test_sure_words_teach_a_letter_that_the_model_misreads():
    text = "and then the other heroes gathered here at the head of the harbour\n" * 4 + "Xehe Zhe"
    gray = sliced(fonts.draw_page(text, size=28), 17)
    _, reading = recognizer().search(lines_of(gray))
    _, plain = without("adaptation").search(lines_of(gray))
    assert reading.distances.mean() < plain.distances.mean()


def test_confidence_falls_with_damage_and_boxes_fit_the_ink():
    (line,) = lines_of(fonts.draw_page("quiet"))
    ((word,),) = read_ink(recognizer(), [line])
    rows, columns = np.nonzero(line.ink)
    assert word.box == (columns.min(), rows.min(), columns.max() + 1, rows.max() + 1)
    assert word.confidence > 90
    (mirrored,) = read_ink(recognizer(), [replace(line, ink=line.ink[:, ::-1].copy())])
    assert max(word.confidence for word in mirrored) < 80


def test_a_single_word_has_no_spaces():
    assert read(lines_of(fonts.draw_page("no on"), PageMode.SINGLE_WORD)) == "noon"


@settings(max_examples=25)
@given(st.integers(0, 2**32), st.floats(0, 1), st.floats(0.5, 80), st.booleans())
def test_any_ink_reads_as_words_inside_the_line(seed, density, x_height, strict):
    (line,) = lines_of(fonts.draw_page("sample"))
    random = np.random.default_rng(seed)
    grain = random.integers(1, 9)
    ink = (random.random(line.ink.shape) < density).repeat(grain, 0).repeat(grain, 1)
    height, width = line.ink.shape
    noisy = replace(line, ink=ink[:height, :width].astype(np.uint8), x_height=x_height)
    engine = knowing(user_words=("ab",), strict=True) if strict else recognizer()
    (words,) = read_ink(engine, [noisy])
    for word in words:
        assert 0 <= word.box.left < word.box.right <= width
        assert 0 <= word.box.top < word.box.bottom <= height
        assert 0 <= word.confidence <= 100
        assert not strict or word.text.lower() == "ab"
