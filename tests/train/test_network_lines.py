"""The lines that a network learns from, and their labels."""

from itertools import islice

import fonts
import numpy as np
import pytest
from drawing.training_lines import SceneCrops, ScreenLines
from hypothesis import given
from hypothesis import strategies as st

from ocrtool.errors import InputError
from ocrtool.train.network.batches import NARROW, Pools
from ocrtool.train.network.drawn import PrintedLines
from ocrtool.train.network.spelling import Spelling, as_seen, frames_needed
from ocrtool.train.network.start import new_network
from ocrtool.train.render.fonts import find_font
from ocrtool.train.render.glyph_cache import GlyphCache
from ocrtool.train.render.lines import Habits, LineSetter
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.text_sampler import TextSampler

FACES = [find_font(str(path)) for path in (fonts.SERIF, fonts.SERIF_ITALIC, fonts.SANS)]
TEXT = "The five boxing wizards jump quickly, and “fluffy” pigs fly.\nTotal    12.50\n" * 20


def pools(text=TEXT, spec="[1,24,0,1 Mp2,2 Lfys4 O1c1]"):
    start = new_network(spec, (text + text.upper()).split())
    return Pools([PrintedLines(FACES, TextSampler(text))], start.spelling, start.geometry, NARROW)


def test_the_space_is_the_first_class_and_the_blank_the_last():
    spelling = Spelling.of("ba a")
    assert (spelling.encode("ab a"), spelling.blank, spelling.classes) == ([1, 2, 0, 1], 3, 4)
    assert spelling.encode("c") is None
    assert spelling.decode(np.eye(4, dtype=np.float32)[[1, 1, 3, 1, 0, 2, 3]]) == "aa b"
    assert frames_needed([1, 1, 2]) == 4


def test_new_characters_leave_the_old_classes_alone():
    old = Spelling.of("ab")
    assert old.lacking(["ab", "ѣa"]) == ["ѣ"]
    new = old.extended(["ѣ"], old.classes)
    assert (new.encode("abѣ"), new.blank, new.classes) == ([1, 2, 4], 3, 5)


def test_right_to_left_text_is_spelled_as_it_is_seen():
    spelling = Spelling.of("אב12")
    assert spelling.encode("אב 12") == [1, 2, 0, 4, 3]
    assert as_seen("سلامٌ") == "سلامٌ"[::-1]  # lam with alef, and a vowel mark


@given(st.lists(st.text("ab ѣ.", min_size=1, max_size=120), min_size=1, max_size=4), st.integers())
def test_a_line_is_a_stretch_of_one_paragraph(paragraphs, seed):
    paragraphs = [f"a{paragraph}b" for paragraph in paragraphs]
    line = TextSampler("\n".join(paragraphs)).line(Randomness(seed))
    assert any(line in paragraph for paragraph in paragraphs)


def test_a_rare_character_gets_its_share_of_lines():
    prose, rng = TextSampler("plain words " * 20_000 + "ѣ " + "more words " * 20_000), Randomness(0)
    assert sum("ѣ" in prose.line(rng) for _ in range(5000)) > 2


def test_words_that_a_font_lacks_are_left_out_of_the_label():
    setter = LineSetter(FACES[2:])
    assert setter.set("12 汉字    34", Randomness(0)).text == "12 34"
    assert setter.set("汉字", Randomness(0)) is None


def test_a_pool_depends_on_its_number_alone():
    first, again, other = pools()[3], pools()[3], pools()[4]
    assert [b.labels for b in first] == [b.labels for b in again] != [b.labels for b in other]
    assert all(np.array_equal(a.images, b.images) for a, b in zip(first, again, strict=True))


def test_lines_reach_the_end_of_their_batch():
    """A network that always sees paper after a line drops the last letter where there is none."""
    images = [image for batch in pools()[0] for image in batch.images]
    assert all(np.abs(image).max() <= 1.001 and image.min() < 0 for image in images)
    assert np.mean([image[:, -5:].min() < 0 for image in images]) > 0.7


def test_lines_are_framed_for_both_engines():
    samples = [sample for sample, _ in islice(pools().samples(Randomness(0)), 100)]
    assert 10 < sum(sample.for_tesseract for sample in samples) < 35


def test_a_network_with_too_few_frames_is_an_error_and_no_endless_loop():
    with pytest.raises(InputError, match="pools too many columns"):
        pools("12345678\n", "[1,8,0,1 Mp8,200 O1c1]")[0]


def test_a_sign_that_the_font_lacks_comes_from_another():
    line = LineSetter([FACES[0]] * 999 + FACES[2:], Habits(dots=0)).set("5 Ѡ", Randomness(0))
    assert not GlyphCache(FACES[0]).has("Ѡ") and line.text == "5 Ѡ"


def test_a_superscript_stands_above_the_baseline():
    setter = LineSetter(FACES[:1], Habits(0, 0, 0, 0, 0))
    for seed in range(8):
        line = setter.set("⁷", Randomness(seed))
        assert np.flatnonzero(line.coverage.any(axis=1))[-1] < line.baseline - 10


@pytest.mark.parametrize("source", [ScreenLines, SceneCrops])
def test_screens_and_scenes_show_their_text_or_none(source):
    lines, rng = source(FACES, TextSampler("Open\n7\nCAFE DU PORT\n")), Randomness(1)
    samples = [sample for _ in range(120) if (sample := lines.sample(36, rng))]
    widths = {text: [] for text in ("7", "CAFE DU PORT")}
    for image, text, _ in samples:
        assert len(image) == 36 and np.abs(image).max() <= 1.001
        widths.get(text, []).append(image.shape[1])
    assert np.median(widths["CAFE DU PORT"]) > 4 * np.median(widths["7"])
    assert any(not sample.text for sample in samples) == (source is SceneCrops)
