"""A slice of `benchmarks/drawn.py`, so that a mend of one kind cannot break another unseen."""

from functools import cache

import fonts
import pytest
from drawing import pages, short
from drawing.sheet import Materials
from rapidfuzz.distance import Levenshtein

import ocrtool
from ocrtool.pipeline.judge import WEIGHTS, load_judge
from ocrtool.train.render.fonts import find_font

MATERIALS = Materials([find_font(str(path)) for path in (fonts.SANS, fonts.SANS_BOLD, fonts.SERIF)])
COUNT = 8
# How many of those may be wrong. The kinds that are not named may have one.
MOST_WRONG = dict.fromkeys(("only digits", "icon"), 2)
# Kinds of which many images have some fault, and the share of their characters that may be wrong.
MOST_ERROR = {
    "show through": 0.015,
    "leaders": 0.04,
    "listing": 0.03,
    "legend": 0.05,
    "stacked": 0.11,
    "facing pages": 0.01,
    "cited": 0.02,
    "drop capital": 0.02,
}


@cache
def reader(psm, whitelist):
    return ocrtool.Reader(psm=psm, variables={"tessedit_char_whitelist": whitelist})


def read(drawn):
    return reader(drawn.psm, drawn.whitelist).read(drawn.image).text.split()


@pytest.mark.parametrize("kind", short.KINDS)
def test_clear_text_is_never_lost_and_little_is_misread_or_invented(kind):
    images = [short.draw(kind, seed, MATERIALS, is_worn=seed % 3 == 2) for seed in range(COUNT)]
    pairs = [(drawn.text.split(), read(drawn)) for drawn in images]
    assert all(found for truth, found in pairs if truth)
    wrong = [(truth, found) for truth, found in pairs if truth != found]
    if kind in MOST_ERROR:
        errors = sum(Levenshtein.distance(*map(" ".join, pair)) for pair in wrong)
        assert errors <= MOST_ERROR[kind] * sum(len(drawn.text) for drawn in images), wrong
    else:
        assert len(wrong) <= MOST_WRONG.get(kind, 1), wrong


def test_pictures_read_as_nothing():
    assert sum(bool(read(pages.draw("picture", seed, MATERIALS))) for seed in range(COUNT)) <= 1


def test_a_seed_always_draws_the_same():
    one, same, other = (pages.draw("form", seed, MATERIALS) for seed in (1, 1, 2))
    assert (one.image == same.image).all() and one.text == same.text != other.text


@pytest.mark.parametrize("damage", [lambda data: data[:-1], lambda data: data[1:]])
def test_a_damaged_judge_is_refused(damage, tmp_path):
    assert load_judge().format() == WEIGHTS.read_bytes()
    (path := tmp_path / "judge.weights").write_bytes(damage(WEIGHTS.read_bytes()))
    with pytest.raises(ocrtool.ModelError, match="damaged"):
        load_judge(path)
