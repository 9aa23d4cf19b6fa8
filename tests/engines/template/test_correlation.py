"""The template kernels against plain numpy twins."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrtool.engines.template import _correlation
from ocrtool.engines.template.canvas import Canvas, averages, packed, resized
from ocrtool.engines.template.matcher import Matcher
from ocrtool.formats.templates import Bitmaps
from ocrtool.support import simd

SEEDS = st.integers(0, 2**32 - 1)


def blots(chance, count, most=40):
    inks = [(chance.random(chance.integers(1, most, 2)) < 0.6).view(np.uint8) for _ in range(count)]
    for ink in inks:
        ink[0, 0] = 1
    return inks


def centroid(ink):
    return (np.argwhere(ink).mean(axis=0) + 0.5).astype(np.float32)


def laid(ink, move=(0, 0)):
    """On a large sheet, with its centroid in the middle."""
    sheet = np.zeros((100, 100))
    y, x = 50 - centroid(ink).astype(int) + move
    sheet[y : y + len(ink), x : x + ink.shape[1]] = ink
    return sheet


def correlation_twin(ink, weights):
    shared = max((laid(ink, move) * weights).sum() for move in product((-1, 0, 1), repeat=2))
    return shared**2 / (ink.sum() * max((weights**2).sum(), 1))


@given(SEEDS)
def test_centroids_equal_their_twin(seed):
    inks = blots(np.random.default_rng(seed), 3)
    bitmaps = Bitmaps.of(inks)
    expected = np.array([centroid(ink) for ink in inks])
    assert _correlation.centroids(bitmaps.pixels, bitmaps.shapes) == pytest.approx(expected)


@given(SEEDS)
def test_reducing_averages_and_a_scale_of_one_copies(seed):
    ink = (np.random.default_rng(seed).random((12, 18)) < 0.5).view(np.uint8)
    assert (resized(ink, 1) == ink).all()
    assert (resized(ink, 0.5) == (ink.reshape(6, 2, 9, 2).mean(axis=(1, 3)) >= 0.45)).all()


@pytest.mark.parametrize("level", simd.LEVELS[:2])
@pytest.mark.parametrize("kind", ["samples", "averages", "gray"])
def test_correlation_equals_its_twin(kind, level, monkeypatch):
    monkeypatch.setenv("OCRTOOL_SIMD", level)
    chance = np.random.default_rng(5)
    samples, glyphs = blots(chance, 12, 25), blots(chance, 8)  # some glyphs overhang the canvas
    classes = np.arange(12, dtype=np.int32) % 3
    sheets = np.array([laid(sample) for sample in samples])
    means = [sheets[classes == index].mean(axis=0) for index in range(3)]
    templates = {
        "samples": [sheets[classes == index] for index in range(3)],
        "averages": [[1.0 * (mean >= 0.5)] for mean in means],
        "gray": [[np.floor(3 * mean + 0.5)] for mean in means],
    }[kind]
    expected = [[max(correlation_twin(g, t) for t in own) for own in templates] for g in glyphs]
    matcher = Matcher(Bitmaps.of(samples), classes, kind, np.ones(12, np.float32))
    assert matcher.scores(glyphs) == pytest.approx(np.array(expected), abs=1e-6)


def test_an_average_is_taken_about_the_centroids():
    cross = np.uint8([[0, 1, 0], [1, 1, 1], [0, 1, 0]])
    bitmaps, scales = Bitmaps.of([cross, np.ones((1, 3), np.uint8)]), np.ones(2, np.float32)
    drawings, _ = Canvas.around(bitmaps, scales).draw(bitmaps, scales)
    (mean,) = averages(drawings, np.zeros(2, np.int32))
    assert mean[1:-1, 1:-1].tolist() == [[0, 0.5, 0], [1, 1, 1], [0, 0.5, 0]]


def columns_of(ink):
    return np.ascontiguousarray(packed(np.ascontiguousarray(np.swapaxes(ink, -1, -2)))[..., 0])


def covered(planes, x, down, shape):
    """(L, 64, X): a template laid on a picture."""
    sheet = np.zeros((len(planes), 64 + 20, shape[1] + planes.shape[2]), np.uint8)
    sheet[:, 10 + down :, x:][:, : planes.shape[1], : planes.shape[2]] = planes
    return sheet[:, 10 : 10 + shape[0], : shape[1]]


@pytest.mark.parametrize("level", [0, min(simd.level(), 1)])
def test_sliding_equals_its_twin(level):
    chance = np.random.default_rng(2)
    image = (chance.random((20, 15)) < 0.5).view(np.uint8)
    templates = (chance.random((2, 3, 12, 6)) < 0.5).view(np.uint8)
    gains, drops = np.float32([1, 2, 4]), chance.integers(-4, 9, (2, 15), np.int32)
    overlaps, _ = _correlation.slide(
        columns_of(image), columns_of(templates), np.int32([6, 6]), gains, drops, level
    )
    for template, x in product(range(2), range(15)):
        places = (
            covered(templates[template], x, drops[template, x] + d, (20, 15)) for d in (-1, 0, 1)
        )
        assert overlaps[template, x] == max((p * image).sum(axis=(1, 2)) @ gains for p in places)


@pytest.mark.parametrize("seed", range(5))
def test_decoding_finds_the_likeliest_row_of_overlapping_templates(seed):
    """The twin scores whole pictures, so it cannot count a shared pixel twice."""
    chance = np.random.default_rng(seed)
    templates = (chance.random((3, 1, 24, 8)) < 0.4).view(np.uint8)
    truth = list(zip(chance.integers(0, 3, 3).tolist(), (1, 7, 16), strict=True))

    def picture(path):
        return np.max([covered(templates[t], x, 0, (24, 26))[0] for t, x in path], axis=0)

    def likelihood(path):
        return (picture(path) * (4.0 * image - 2)).sum()

    image = picture(truth) ^ (chance.random((24, 26)) < 0.05)
    worths = np.float32([[likelihood([(t, x)]) for x in range(26)] for t in range(3)])
    decoder = _correlation.Decoder(
        columns_of(image), columns_of(templates), np.int32([8] * 3), np.zeros((3, 26), np.int32),
        np.float32([4]), np.float32([-2]),
    )  # fmt: skip
    path = decoder.best_path(worths, np.zeros((2, 3), np.float32), 0)
    assert likelihood(path) >= likelihood(truth)
    assert path == truth
