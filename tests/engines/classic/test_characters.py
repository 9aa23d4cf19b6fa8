"""Lone characters, their candidates, and handwriting."""

import string
from dataclasses import replace
from pathlib import Path

import cv2
import fonts
import numpy as np
import pytest
import training_support as support
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import ocrtool
from ocrtool.engines.classic import discriminant, views
from ocrtool.engines.classic.character import cores, versions
from ocrtool.engines.classic.features import FeatureSets, extract
from ocrtool.engines.classic.model import load_classic_model
from ocrtool.errors import ModelError
from ocrtool.formats.committee import View, format_committee, parse_committee
from ocrtool.formats.extras import Section
from ocrtool.formats.tr import Sample
from ocrtool.formats.traineddata import TrainedData, format_traineddata, read_traineddata
from ocrtool.train.classic.components import train_classic
from ocrtool.train.classic.extension import Base

# Pen strokes in a unit square. Two of the characters have parts that stand side by side.
STROKES = {
    "十": [[(0, 0.5), (1, 0.5)], [(0.5, 0), (0.5, 1)]],
    "土": [[(0.15, 0.4), (0.85, 0.4)], [(0.5, 0), (0.5, 1)], [(0, 1), (1, 1)]],
    "川": [[(0.15, 0), (0.15, 0.6), (0, 1)], [(0.5, 0.1), (0.5, 0.8)], [(0.85, 0), (0.85, 1)]],
    "八": [[(0.35, 0.1), (0.25, 0.6), (0, 1)], [(0.6, 0), (0.7, 0.6), (1, 1)]],
    "口": [[(0.1, 1), (0.1, 0.1), (0.9, 0.1), (0.9, 1)], [(0.1, 0.9), (0.9, 0.9)]],
    "三": [[(0.1, 0), (0.9, 0)], [(0.2, 0.5), (0.8, 0.5)], [(0, 1), (1, 1)]],
}
KNOWN = "十土川八口"


def written(character, chance, size=60):
    ink = np.zeros((2 * size, 2 * size), np.uint8)
    slant = np.eye(2) + chance.normal(0, 0.1, (2, 2))
    for stroke in STROKES[character]:
        points = (np.array(stroke) - 0.5 + chance.normal(0, 0.065, (len(stroke), 2))) @ slant
        cv2.polylines(ink, [np.int32((points + 1) * size)], False, 1, int(chance.integers(2, 6)))
    x, y, width, height = cv2.boundingRect(ink)
    return ink[y : y + height, x : x + width]


def page_of(ink):
    return np.pad(255 - 255 * ink, 10, constant_values=255)


def written_samples(characters, count):
    chance, labels = np.random.default_rng(1), characters * count
    inks = [written(label, chance) for label in labels]
    glyphs = extract(inks, [len(ink) for ink in inks], 52)
    return [Sample("hand", c, (0, 0, 1, 1), i, glyphs[i]) for i, c in enumerate(labels)]


@pytest.fixture(scope="module")
def hand(tmp_path_factory):
    path = tmp_path_factory.mktemp("hand") / "hand.traineddata"
    path.write_bytes(format_traineddata(train_classic(written_samples(KNOWN, 8))))
    return path


@pytest.fixture(scope="module")
def committee(hand):
    return load_classic_model(read_traineddata(hand)).committee


@pytest.fixture(scope="module")
def lone():
    return ocrtool.Reader(psm=10)


@pytest.mark.parametrize("font", [fonts.SANS, fonts.SERIF])
def test_lone_digits_and_capitals_read_as_themselves(lone, font):
    text = string.digits + string.ascii_uppercase
    read = "".join(lone.read(fonts.draw_line(c, font, 48)).text.strip() for c in text)
    alike = str.maketrans("IO", "10")  # alone, little tells these apart
    assert read[:10] == string.digits and read.translate(alike) == text.translate(alike)


@pytest.mark.parametrize("character", "I-.")
def test_a_solid_character_may_be_cut_tight(lone, character):
    gray = fonts.draw_line(character, fonts.SANS, 60)
    x, y, width, height = cv2.boundingRect((gray < 128).view(np.uint8))
    assert lone.read(gray[y : y + height, x : x + width]).text.strip() == character
    assert not lone.read(np.full((20, 20), 255, np.uint8)).text


def test_a_small_letter_that_looks_like_its_capital_comes_second(lone):
    (word,) = lone.read(fonts.draw_line("s", fonts.SERIF, 48)).words
    assert [candidate.text for candidate in word.glyphs[0].candidates[:2]] == ["S", "s"]


@pytest.mark.parametrize("discriminant", [True, False])
@pytest.mark.parametrize("shape", [(1, 1), (2, 2), (1, 90), (90, 1), (70, 70), (30, 400)])
def test_any_ink_gives_one_allowed_character(shape, discriminant):
    ink = (np.random.default_rng(1).random(shape) < 0.7).view(np.uint8)
    variables = {
        "tessedit_char_whitelist": "47",
        "ocrtool_discriminant": discriminant,
        "ocrtool_ensemble": 2,
    }
    page = ocrtool.recognize(page_of(ink), psm=10, oem=0, variables=variables)
    assert page.text.strip() in ("4", "7")


@pytest.mark.parametrize("options", [[], ["--ensemble", "3"], ["-c", "ocrtool_discriminant=0"]])
def test_candidates_are_listed_best_first(cli, options):
    Image.fromarray(fonts.draw_line("8", fonts.SANS, 48)).save("8.png")
    result = cli("recognize", "8.png", "-", "--psm", "10", "--candidates", "15", *options)
    texts, weights = zip(*(line.split("\t") for line in result.out.splitlines()), strict=True)
    weights = list(map(float, weights))
    assert texts[0] == "8"
    assert len(set(texts)) == 15
    assert weights == sorted(weights, reverse=True)
    assert 50 < sum(weights) < 100.01  # each is rounded


def test_the_candidates_of_a_line_are_parted_by_empty_lines(cli):
    Image.fromarray(fonts.draw_line("hen", fonts.SERIF, 48)).save("hen.png")
    cli("recognize", "hen.png", "out", "--psm", "7", "--candidates", "2")
    lists = Path("out.txt").read_text(encoding="utf-8").split("\n\n")
    assert [ranked[0] for ranked in lists] == list("hen")


def test_the_ensemble_has_four_series_and_spares_thin_strokes():
    block = np.ones((40, 40), np.uint8)
    sides = [cv2.boundingRect(version)[2] for version in versions(block, 2)]
    assert sides == [41, 39, 46, 35, 42, 38, 53, 30]
    assert all(version.any() for version in versions(np.ones((1, 8), np.uint8), 3))


def test_grey_ink_is_also_read_at_darker_thresholds():
    gray = np.uint8([[120, 100, 10, 10, 100, 120, 10, 255]])
    ink = (gray < 128).view(np.uint8)
    assert [core.sum() for core in cores(ink, gray)] == [5, 3]
    assert not list(cores(ink, 255 - 255 * ink))
    assert not list(cores(ink, np.maximum(gray, 115)))


def test_handwriting_gets_a_committee_and_print_does_not(committee):
    printed = load_classic_model(TrainedData(train_classic(support.samples())))
    assert len(committee) > 1
    assert printed.gaussians and not printed.committee


def test_writers_given_as_fonts_are_still_handwriting():
    samples = [replace(s, font=f"hand{i // 2}") for i, s in enumerate(written_samples("十八", 6))]
    assert load_classic_model(TrainedData(train_classic(samples))).committee


def test_copies_of_rare_samples_do_not_make_handwriting_look_like_print():
    assert load_classic_model(TrainedData(train_classic(written_samples(KNOWN, 2) * 5))).committee


def test_new_handwriting_is_read(hand):
    reader, chance = ocrtool.Reader(hand, psm=10), np.random.default_rng(2)
    read = "".join(reader.read(page_of(written(c, chance, 90))).text.strip() for c in KNOWN * 4)
    assert read == KNOWN * 4


def test_a_row_of_characters_in_several_pieces_is_read(hand):
    chance, text = np.random.default_rng(3), "川八口十 八川土"
    inks = [np.zeros((1, 50), np.uint8) if c == " " else written(c, chance) for c in text]
    row = np.hstack(
        [np.pad(i, ((50 - len(i) // 2, 50 - (len(i) + 1) // 2), (0, 18))) for i in inks]
    )
    assert ocrtool.recognize(page_of(row), hand, psm=7).text.strip() == text


def test_a_committee_can_learn_a_further_character(hand, tmp_path):
    components = Base(read_traineddata(hand)).extended(written_samples("三", 6), (), 64)
    (path := tmp_path / "more.traineddata").write_bytes(format_traineddata(components))
    reader, chance = ocrtool.Reader(path, psm=10), np.random.default_rng(4)
    assert [reader.read(page_of(written(c, chance))).text.strip() for c in "三土"] == ["三", "土"]


def seen(inks, view):
    glyphs = extract(inks, 0, 50)
    points, sizes = FeatureSets.join([g.points for g in glyphs]), np.array([g.size for g in glyphs])
    if view is None:
        return discriminant.inputs(points, sizes)
    return views.inputs(views.Strokes.of(points, sizes), view)


def test_each_view_takes_out_the_difference_that_it_is_for():
    def ladder(rungs, slant=0):
        ink = np.zeros((120, 160), np.uint8)
        for y in rungs:
            cv2.line(ink, (20 + slant * y // 100, y), (90 + slant * y // 100, y), 1, 4)
        return cv2.line(ink, (20, 10), (20 + slant, 110), 1, 4)

    def distance(inks, view):
        return np.linalg.norm(np.subtract(*seen(inks, view)))

    plain, even = View(0, 0, 0, 232), ladder((10, 43, 77, 110))
    slanted, crowded = [even, ladder((10, 43, 77, 110), 45)], [even, ladder((10, 25, 45, 110))]
    assert np.linalg.norm(seen([even], plain) - seen([even], None)) < 0.1
    assert distance(slanted, plain._replace(upright=1)) < 0.6 * distance(slanted, plain)
    assert distance(crowded, plain._replace(even=1)) < 0.8 * distance(crowded, plain)


def test_a_glyph_without_features_does_not_disturb_its_neighbours():
    blank, ink, view = (
        np.zeros((5, 5), np.uint8),
        written("土", np.random.default_rng(1)),
        View(1, 1, 1, 200),
    )
    assert seen([blank, ink, blank], view)[1] == pytest.approx(seen([ink], view)[0], abs=1e-6)
    assert np.isfinite(seen([blank], view)).all()


@given(st.integers(1, 600_000))
def test_a_committee_that_is_cut_short_is_refused(committee, lost):
    with pytest.raises(ModelError, match="damaged"):
        parse_committee(Section(1, format_committee(committee).payload[:-lost]), "model", 8)


def test_members_that_disagree_or_are_out_of_range_are_refused(committee):
    first, second, *_ = committee
    other = replace(second.gaussians, unichars=second.gaussians.unichars[::-1])
    for wrong in (second._replace(gaussians=other), second._replace(view=View(0, 2, 0, 200))):
        with pytest.raises(ModelError, match="damaged"):
            parse_committee(format_committee((first, wrong)), "model", 8)
