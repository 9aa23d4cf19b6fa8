"""The parts of the reader of syllables, on inputs with known answers."""

import math

import cv2
import fonts
import numpy as np
import pytest
from tiny_models import graph_bytes

from ocrtool.engines.classic.syllabic import _edges
from ocrtool.engines.classic.syllabic.bands import PROPORTIONS, Band, Strip, find_band
from ocrtool.engines.classic.syllabic.costs import COSTS
from ocrtool.engines.classic.syllabic.cuts import cut_strip, spans_of
from ocrtool.engines.classic.syllabic.edges import edge_vectors, stood_up
from ocrtool.engines.classic.syllabic.search import Joint, Language
from ocrtool.engines.classic.syllabic.symbols import is_unspaced, main_setting
from ocrtool.formats.syllables import KEY_BITS, Setting
from ocrtool.formats.traineddata import TrainedData
from ocrtool.settings import Settings
from ocrtool.train.langdata.syllabic import printing
from ocrtool.train.langdata.syllabic.ngrams import train_ngrams
from ocrtool.train.render.fonts import find_font
from ocrtool.train.text.unicharset import build_unicharset


def strip_of(setting, *boxes, width=200):
    dark = np.zeros((PROPORTIONS[setting].height, width), np.uint8)
    for left, top, right, bottom in boxes:
        dark[top:bottom, left:right] = 255
    return Strip(dark, Band(np.zeros(width, np.float32), 32), setting)


@pytest.mark.parametrize(
    ("counts", "setting"),
    [
        ({"中": 5, "a": 3, "。": 90}, Setting.SQUARE),
        ({"の": 2, "한": 2, "a": 3}, Setting.SQUARE),
        ({"कि": 5, "ক": 1, "a": 3}, Setting.HANGING),
        ({"中": 2, "a": 3}, None),
        ({"ก": 2}, None),
        ({"1": 2}, None),
    ],
)
def test_the_letters_of_a_text_decide_its_setting(counts, setting):
    assert main_setting(counts) is setting


def test_hangul_alone_among_square_scripts_has_spaces():
    assert [is_unspaced(symbol) for symbol in "中の。한aक"] == [True] * 3 + [False] * 3


def plain_histogram(dark, left, right, least_spread, extent, least_gradient):
    """The kernel's twin, for a slice that is framed by its own moments."""
    dx, dy = (
        cv2.Sobel(dark, cv2.CV_64F, *order, borderType=cv2.BORDER_CONSTANT)[:, left:right]
        for order in ((1, 0), (0, 1))
    )
    planes = np.zeros((8, *dx.shape))
    for y, x in zip(*np.nonzero(np.hypot(dx, dy) >= least_gradient), strict=True):
        low = int(math.atan2(dy[y, x], dx[y, x]) % math.tau // (math.tau / 8))
        angles = np.array([low, low + 1]) * math.tau / 8
        parts = np.linalg.solve([np.cos(angles), np.sin(angles)], [dx[y, x], dy[y, x]])
        planes[[low % 8, (low + 1) % 8], y, x] = np.maximum(parts, 0)

    def shares(weights):
        places = np.arange(len(weights))
        middle = np.average(places, weights=weights)
        spread = math.sqrt(np.average((places - middle) ** 2, weights=weights) + least_spread**2)
        cells = ((places - middle) / (extent * spread) * 8 + 3.5).clip(-0.5, 7.5)
        return np.maximum(1 - np.abs(cells[:, None] - np.arange(8)), 0)

    down, across = shares(planes.sum(axis=(0, 2))), shares(planes.sum(axis=(0, 1)))
    return np.sqrt(np.einsum("dyx,yr,xc->rcd", planes, down, across) / planes.sum()).ravel()


def test_the_edge_kernel_agrees_with_plain_numpy():
    dark = cv2.blur(np.random.default_rng(3).integers(0, 256, (20, 40), np.uint8), (2, 2))
    sides = np.array([[0, 7], [40, 19]], np.int32)
    found = _edges.histograms(np.pad(dark, 1), *sides, np.empty(0, np.float32), 8, 2.0, 4.0, 48)
    for vector, (left, right) in zip(found, sides.T, strict=True):
        assert vector[:-4] == pytest.approx(plain_histogram(dark, left, right, 2, 4, 48), abs=2e-4)


def test_a_lying_glyph_stood_up_has_the_upright_ones_vector():
    upright = strip_of(
        Setting.SQUARE, (10, 10, 14, 38), (10, 10, 36, 14), (10, 22, 26, 25), width=48
    )
    lying = Strip(np.rot90(upright.dark).copy(), upright.band, Setting.SQUARE)
    sides = np.array([[4], [44]], np.int32)
    turned = stood_up(edge_vectors(lying, *sides))
    assert turned[0, :-1] == pytest.approx(edge_vectors(upright, *sides)[0, :-1], abs=1e-3)


def test_flat_characters_and_commas_do_not_move_a_square_band():
    ink = np.zeros((80, 330), np.uint8)
    for left in (10, 50, 170, 250, 290):
        ink[20:54, left : left + 34] = 1
    ink[35:38, 90:124] = ink[50:62, 132:137] = ink[35:38, 210:244] = 1
    band = find_band(ink, Setting.SQUARE)
    assert band.height == 34 and band.tops == pytest.approx(20, abs=0.5)


@pytest.mark.parametrize("thickness", [2, 3])
def test_a_hanging_band_runs_from_the_headline_to_the_feet(thickness):
    ink = np.zeros((70, 300), np.uint8)
    ink[20 : 20 + thickness, 10:290] = 1
    for left in range(20, 290, 15):
        ink[20:44, left : left + 3] = 1
    ink[6:20, 50:53] = ink[44:58, 110:113] = 1  # signs above and below
    band = find_band(ink, Setting.HANGING)
    assert band.tops == pytest.approx(20 + thickness / 2)
    assert band.tops[0] + band.height == pytest.approx(44, abs=1)


def test_cuts_through_a_headline_sever_nothing():
    stems = [(left, 17, left + 4, 41) for left in (20, 40, 60)]
    pieces = cut_strip(strip_of(Setting.HANGING, (14, 16, 70, 19), *stems))
    assert pieces.boxes[:, ::2].tolist() == [[14, 32], [32, 52], [52, 70]]
    assert not pieces.severed.any()


def test_no_span_reaches_past_a_stop_or_beyond_a_square():
    halves = [(left, 8, left + 14, 40) for left in (10, 27, 45)]
    pieces = cut_strip(strip_of(Setting.SQUARE, *halves, (64, 32, 70, 39), (84, 8, 90, 40)))
    assert pieces.starts_unit.tolist() == [True, False, False, False, True]
    spans = set(zip(*(ends.tolist() for ends in spans_of(pieces, Setting.SQUARE)), strict=True))
    assert {(0, 2), (1, 3)} <= spans and not {(0, 3), (3, 5)} & spans


UNICHARSET = build_unicharset("日月明天大夭口0Oo1l.", [])
COUNTS = {"明天": 50, "日": 20, "月": 20, "大": 20, "口": 20, "夭": 2, "0": 9, ".": 9, "lo": 2}


def test_the_chances_after_any_context_sum_to_one():
    ngrams = train_ngrams(COUNTS, UNICHARSET)
    places = {key: place for place, key in enumerate(ngrams.keys.tolist())}

    def cost(context, code):
        if (key := context << KEY_BITS | code) in places:
            return ngrams.costs[places[key]]
        shorter = context % (1 << KEY_BITS) if context >> KEY_BITS else 0
        return (ngrams.backoffs[places[context]] if context in places else 0) + cost(shorter, code)

    codes = [key for key in places if not key >> KEY_BITS]
    for context in (key for key in places if not key >> 2 * KEY_BITS):
        assert sum(math.exp(-cost(context, code)) for code in codes) == pytest.approx(1, abs=1e-4)


def searched(spans, pitch=0.0):
    """Each span is (first piece, end, left, right, {symbol: cost})."""
    model = TrainedData({"word-dawg": graph_bytes(["明天"], UNICHARSET)})
    ngrams = train_ngrams(COUNTS, UNICHARSET)
    language = Language(model, UNICHARSET, ngrams, COSTS[Setting.SQUARE], Settings())
    unichars, costs = np.full((len(spans), 2), -1, np.int32), np.zeros((len(spans), 2), np.float32)
    for row, (*_, choices) in enumerate(spans):
        unichars[row, : len(choices)] = [UNICHARSET.ids[symbol] for symbol in choices]
        costs[row, : len(choices)] = list(choices.values())
    firsts, ends = np.array([span[:2] for span in spans], np.int32).T.copy()
    sides = np.array([span[2:4] for span in spans], np.float32)
    skips = np.full(ends.max(), 99, np.float32)
    steps = language.search.read(firsts, ends, sides, unichars, costs, skips, 0.25, pitch)
    return UNICHARSET.decode(unichars[steps[:, 0], steps[:, 1]].tolist()), steps[:, 2].tolist()


def test_words_are_found_in_text_without_spaces():
    spans = [(0, 1, 0, 1, {"大": 0}), (1, 2, 1, 2, {"明": 0}), (2, 3, 2, 3, {"夭": 0, "天": 3})]
    assert searched(spans) == ("大明天", [Joint.ABUTTING, Joint.ABUTTING, Joint.WITHIN])


def test_the_pitch_keeps_a_character_from_being_read_as_its_halves():
    spans = [(0, 1, 0, 0.45, {"日": 0}), (0, 2, 0, 1, {"明": 5}), (1, 2, 0.55, 1, {"月": 0})]
    assert searched(spans)[0] == "日月" and searched(spans, pitch=1.1)[0] == "明"


def test_a_doubtful_symbol_takes_the_script_of_its_neighbours():
    def between(left, right):
        doubtful = {"0": 0, "口": 2}
        return searched([(n, n + 1, n, n + 1, c) for n, c in enumerate([left, doubtful, right])])[0]

    assert between({"大": 0}, {"大": 0}) == "大口大" and between({"1": 0}, {"1": 0}) == "101"


def test_a_symbol_that_is_drawn_very_tall_is_still_learnt(monkeypatch):
    monkeypatch.setattr(printing, "_EM", 100)  # at which the accent rises above the line
    ids = {"H": 0, "É": 1}
    face = find_font(str(fonts.SANS))
    _, unichars = printing.print_samples(face, dict.fromkeys(ids, 1), ids, Setting.SQUARE, 2)
    assert set(unichars.tolist()) == {0, 1}
