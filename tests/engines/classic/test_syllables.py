"""Models of syllables, from a corpus and a font to the text of a page."""

import random
import shutil
import subprocess
import warnings

import cv2
import numpy as np
import pytest
import syllabic_support as support
from mockups import lay_out
from syllabic_support import CHINESE, DEVANAGARI, HINDI, MIXED, columns, rows

import ocrtool
from ocrtool.engines.loading import build_engine
from ocrtool.errors import InputError, ModelError
from ocrtool.formats import extras, syllables
from ocrtool.formats.traineddata import TrainedData, read_traineddata
from ocrtool.models import configured
from ocrtool.settings import PageMode
from ocrtool.train.api import train_model


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("syllables")


@pytest.fixture
def han(folder):
    return support.trained("han", folder).path


@pytest.fixture
def deva(folder):
    return support.trained("deva", folder).path


def read(model, gray, psm=3, **variables):
    return ocrtool.Reader(model, oem=0, psm=psm, variables=variables).read(gray)


def texts(page):
    return [line.text for line in page.lines]


def test_training_reports_what_it_set_aside(folder):
    report = support.trained("han", folder)
    assert report.samples["鹰"] >= 24 and report.set_aside > 30 and report.accuracy > 0.9


@pytest.mark.parametrize("size", [13, 30, 70])
def test_rows_of_han(han, size):
    assert texts(read(han, rows(CHINESE, size=size))) == CHINESE


def test_unspaced_text_is_divided_into_the_dictionarys_words(han):
    (line,) = read(han, rows(["未来末日未来。"]), 7).lines
    assert [word.text for word in line.words] == ["未来", "末日", "未来", "。"]
    assert [word.in_dictionary for word in line.words] == [True, True, True, False]
    assert not any(word.space_before for word in line.words[1:])


def test_latin_words_and_numbers_among_han(han):
    (line,) = read(han, rows([MIXED]), 7).lines
    assert line.text == MIXED.replace(" ", "")
    assert {"computer", "1998"} <= {word.text for word in line.words}


@pytest.mark.parametrize("spacing", [-3, 14])
def test_characters_that_touch_or_stand_apart(han, spacing):
    assert texts(read(han, rows(CHINESE[1:4], spacing=spacing), 6)) == CHINESE[1:4]


def test_boxes_are_the_characters_own(han):
    (line,) = read(han, rows(["川流不息的时间"], size=40), 7).lines
    for place, glyph in enumerate((g for word in line.words for g in word.glyphs), 1):
        assert 40 * place - 1 <= glyph.box.left < glyph.box.right <= 40 * place + 41
        assert glyph.box.width > 28 and 42 < glyph.box.top < 54 and 78 < glyph.box.bottom < 90


@pytest.mark.parametrize("psm", [3, 5])
def test_columns(han, psm):
    lines = [*CHINESE, MIXED]
    assert texts(read(han, columns(lines), psm)) == [line.replace(" ", "") for line in lines]


def test_a_column_too_short_to_judge_by_shape(han):
    assert texts(read(han, columns(["博物馆里"]))) == ["博物馆里"]


def test_a_row_over_columns_is_read_first(han):
    page = support.stacked(rows(CHINESE[:1]), columns(CHINESE[1:]))
    assert texts(read(han, page)) == CHINESE


def test_columns_beside_rows(han):
    page = support.side_by_side(rows(CHINESE), columns(CHINESE[2:4]))
    assert texts(read(han, page)) == CHINESE + CHINESE[2:4]


def test_a_table_of_single_characters_is_not_taken_for_columns(han):
    table = ["　　　".join(cells) for cells in ("河石桥", "店门书", "老时间", "博物馆", "警察鹰")]
    page = read(han, support.stacked(rows(CHINESE), rows(table, leading=1.4)))
    assert ["".join(text.split()) for text in texts(page)[5:]] == [
        "".join(t.split()) for t in table
    ]


@pytest.mark.parametrize("heading", ["鹰", "警察博物馆", "小川三间"])
def test_a_large_character_is_no_picture_and_its_strokes_no_rules(han, heading):
    page = read(han, support.stacked(rows([heading], size=190, leading=0.8), rows(CHINESE * 2)))
    assert texts(page) == [heading, *CHINESE * 2]
    assert {block.kind for block in page.blocks} == {"text"}


@pytest.mark.parametrize("character", "川二八鹰")
def test_one_character_of_any_number_of_parts(han, character):
    (word,) = read(han, rows([character], size=48), 10).words
    assert word.text == character and len(word.glyphs[0].alternatives) > 4


def test_lists_of_characters_and_words_steer_it(han, tmp_path):
    line = rows(["看见未来"])
    assert texts(read(han, line, 7, tessedit_char_blacklist="未")) == ["看见末来"]
    words = tmp_path / "words.txt"
    words.write_text("看见\n末来\n", "utf-8")
    strict = {"user_words_file": str(words), "ocrtool_strict_words": 1}
    assert texts(read(han, line, 7, **strict)) == ["看见末来"]
    with pytest.raises(InputError, match="leave none"):
        read(han, line, 7, tessedit_char_whitelist="ж")


@pytest.mark.parametrize("size", [22, 44])
def test_words_under_a_headline(deva, size):
    assert texts(read(deva, rows(HINDI, DEVANAGARI, size))) == HINDI


def test_a_cluster_is_one_glyph_with_its_signs_in_unicode_order(deva):
    words = list(read(deva, rows(["किसान विद्यार्थी"], DEVANAGARI, 40), 7).words)
    glyphs = [glyph for word in words for glyph in word.glyphs]
    # The sign ि is printed before its consonant, and र् over the end of its cluster.
    assert [glyph.text for glyph in glyphs] == ["कि", "सा", "न", "वि", "द्या", "र्थी"]
    assert glyphs[0].box.left < 44 and abs(glyphs[0].box.right - glyphs[1].box.left) <= 1


def test_slanted_words_under_a_headline(deva):
    upright = rows(HINDI[:1], DEVANAGARI, 40)
    matrix = np.array([[1, -0.22, 16], [0, 1, 0]])
    slanted = cv2.warpAffine(upright, matrix, upright.shape[::-1], borderValue=255)
    assert texts(read(deva, slanted, 7)) == HINDI[:1]


def test_a_tilted_line(han, deva):
    for model, font, text in ((han, support.HAN, CHINESE[0]), (deva, DEVANAGARI, HINDI[2])):
        level = rows([text], font)
        matrix = np.array([[1, 0, 0], [0.035, 1, -8]])
        tilted = cv2.warpAffine(level, matrix, level.shape[::-1], borderValue=255)
        assert texts(read(model, tilted, 7)) == [text]


@pytest.mark.parametrize("psm", [3, 5, 7, 8, 10, 13])
def test_ink_that_is_no_text_gives_boxes_within_the_image(han, deva, psm):
    chance = np.random.default_rng(psm)
    dot, bar, grain = np.full((3, 40, 90), 255, np.uint8)
    dot[20, 40], bar[19:21, 5:85], grain[chance.random(grain.shape) < 0.3] = 0, 0, 0
    for model in (han, deva):
        reader = ocrtool.Reader(model, oem=0, psm=psm)
        for gray in (dot, bar, bar.T.copy(), grain, grain[:2], grain[:, :1]):
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                page = reader.read(gray)
            assert all(0 <= w.box.left < w.box.right <= page.width for w in page.words)


def test_the_templates_read_too(han):
    line = rows(["博物馆"], size=46, spacing=10)
    assert "".join(read(han, line, 7, ocrtool_discriminant=0).text.split()) == "博物馆"


@pytest.mark.tesseract
def test_tesseract_reads_with_the_model(han, tmp_path):
    cv2.imwrite(str(tmp_path / "one.png"), rows(["鹰"], size=46))
    options = ["--oem", "0", "--psm", "10", "-l", "han", "--tessdata-dir", han.parent]
    command = ["tesseract", tmp_path / "one.png", "-", *options]
    assert subprocess.run(command, capture_output=True, check=True).stdout.decode().strip() == "鹰"


def test_it_cannot_be_added_to(han, tmp_path):
    with pytest.raises(ModelError, match="train with --langdata again"):
        train_model("more", fonts=[support.HAN], base=han, output_dir=tmp_path)


def test_faults_in_the_sources_are_named(han, tmp_path):
    shutil.copy(han.with_suffix(".alphabet"), tmp_path)
    support.require(DEVANAGARI)
    with pytest.raises(InputError, match="the fonts lack most of the alphabet"):
        train_model("han", fonts=[DEVANAGARI], langdata=tmp_path, output_dir=tmp_path)
    (tmp_path / "han.counts").write_text("河\t3\n石桥 many\n", "utf-8")
    with pytest.raises(InputError, match=r"han\.counts:2: expected"):
        train_model("han", fonts=[support.HAN], langdata=tmp_path, output_dir=tmp_path)


@pytest.mark.parametrize("name", [syllables.SHAPES, syllables.NGRAMS])
def test_a_damaged_section_is_refused_or_reads_something(han, name):
    model, chance = read_traineddata(han), random.Random(name)
    sections = extras.parse_sections(model[extras.COMPONENT], "han")
    whole = bytes(sections[name].payload)
    lines = lay_out(rows(["石桥 1"]), PageMode.SINGLE_LINE).lines
    refused = 0
    for _ in range(40):
        place = chance.randrange(chance.choice([24, len(whole)]))
        patch = chance.choice([b"\0" * 4, b"\xff" * 4, b"\0\0\x80\x7f", chance.randbytes(2), b""])
        payload = whole[:place] + (patch and patch + whole[place + len(patch) :])
        part = extras.format_sections(sections | {name: extras.Section(1, payload)})
        damaged = TrainedData({**model.components, extras.COMPONENT: part})
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            try:
                assert len(build_engine([configured("han", damaged, {})]).read(lines)) == 1
            except ModelError:
                refused += 1
    assert 5 < refused < 40


def test_both_brackets_of_a_pair_have_one_width(han):
    assert texts(read(han, rows(["（1）石桥"]), 7)) == ["（1）石桥"]
