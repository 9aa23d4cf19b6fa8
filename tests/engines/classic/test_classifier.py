"""The pruner, matcher and discriminant against plain numpy twins, and on real glyphs."""

import string
from dataclasses import replace

import fonts
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrtool.engines.classic import _pruner, discriminant
from ocrtool.engines.classic.classifier import Classifier
from ocrtool.engines.classic.features import FeatureSets, extract
from ocrtool.engines.classic.model import load_classic_model
from ocrtool.errors import InputError, ModelError
from ocrtool.formats.discriminant import format_discriminant, parse_discriminant
from ocrtool.formats.extras import Section
from ocrtool.formats.traineddata import TrainedData, read_traineddata
from ocrtool.models import read_model
from ocrtool.settings import ClassicSettings, LanguageSettings, Settings
from ocrtool.support import simd
from ocrtool.train.classic.discriminant import extend_discriminant, train_discriminant

ALPHABET = string.ascii_letters + string.digits
PLAIN = Settings(classic=ClassicSettings(discriminant=False))


@pytest.fixture(scope="module")
def model():
    return load_classic_model(read_model("eng", None))


def glyphs(text, font=fonts.SERIF, size=42):
    inks = [(fonts.draw_line(character, font, size) < 128).view(np.uint8) for character in text]
    return extract(inks, 10 + size, fonts.x_height(font, size))


def first_choices(classifier, samples):
    return classifier.model.unicharset.decode(classifier.classify(samples).unichars[:, 0].tolist())


def matcher_twin(t, index, points):
    """(distance, misses) of one class."""
    sets = slice(t.set_starts[index], t.set_starts[index + 1])
    a, b, c, angles, lengths = (
        field[sets].ravel().astype(int) for field in (t.a, t.b, t.c, t.angles, t.lengths)
    )
    x, y, direction = (column[:, None] for column in points.T.astype(int))
    pruners = t.proto_pruners[sets]
    bits = np.bitwise_and.reduce([pruners[:, axis, points[:, axis] // 4] for axis in range(3)]).T
    near = (bits[:, :, None] >> np.arange(64, dtype=np.uint64) & 1).reshape(len(points), -1)
    across = 2 * a * (x - 128) - b * (y - 128) + 512 * c
    turn = 256 * ((direction - angles + 128) % 256 - 128)
    q = sum(np.minimum(np.where(v < 0, -v - 1, v), 16383) ** 2 for v in (across, turn)) >> 18
    evidence = np.floor(255 / (1 + (q / 122.88) ** 2) + 0.5) * (q <= 511) * near
    ranked = -np.sort(-evidence, axis=0)
    proto_sums = (ranked * (np.arange(len(points))[:, None] < np.minimum(lengths, 24))).sum(axis=0)
    scores, explained = [], np.zeros(len(points), bool)
    for config, length in enumerate(
        t.config_lengths[t.config_starts[index] : t.config_starts[index + 1]]
    ):
        member = (t.configs[sets].ravel() >> np.uint64(config) & 1).astype(bool)
        best = (evidence * member).max(axis=1)
        explained |= best > 0
        scores.append(
            min(256 * (best.sum() + proto_sums[member].sum()) // (len(points) + length), 65280)
        )
    return 1 - max(scores) / 65536, np.count_nonzero(~explained)


@pytest.mark.parametrize("level", simd.LEVELS[:2])
def test_the_matcher_equals_its_twin(model, level, monkeypatch):
    monkeypatch.setenv("OCRTOOL_SIMD", level)
    noise = np.random.default_rng(0).integers(0, 256, (512, 3), np.uint8)
    sets = FeatureSets.join([*(glyph.points for glyph in glyphs("agB.")), noise, noise[:1]])
    ids = [model.unicharset.ids[text] for text in "ag8,"]
    wanted = np.tile(np.int32(ids), (len(sets), 1))
    distances, misses, _ = Classifier(model, PLAIN).matcher.match(sets.points, sets.starts, wanted)
    for glyph, rank in np.ndindex(wanted.shape):
        classes = model.classes[model.unichars == ids[rank]]
        twins = [matcher_twin(model.templates, index, sets[glyph]) for index in classes]
        distance, missed = min(twins, key=lambda twin: twin[0] + twin[1] / 256)
        assert (distances[glyph, rank], misses[glyph, rank]) == (
            pytest.approx(distance, abs=1e-6),
            missed,
        )


def test_the_pruner_equals_its_twin():
    random = np.random.default_rng(1)
    levels = random.integers(0, 4, (24**3, 64), np.uint64)
    cells = (levels.reshape(-1, 2, 32) << 2 * np.arange(32, dtype=np.uint64)).sum(axis=2)
    cutoffs, ids = random.integers(20, 400, 64, np.int32), np.arange(64, dtype=np.int32)
    no_groups = _pruner.Sizes(np.zeros(65, np.int32), *np.zeros((3, 0, 4), np.float32), 0, 32)
    for count in (1, 70, 300):
        points = random.integers(0, 256, (count, 3), np.uint8)
        votes = levels[(points.astype(int) * 24 // 256) @ (576, 24, 1)].sum(axis=0).astype(int)
        short = np.maximum(cutoffs - count, 0)
        scores = votes - votes * short // (7 * count + short) - 15
        (found,) = _pruner.shortlist(
            cells, cutoffs, ids, ids, no_groups, points, np.int32([0, count]),
            np.zeros((1, 4), np.float32), True, 10, 0.9,
        )  # fmt: skip
        best = np.sort(scores)[::-1][:10]
        assert (
            scores[found[found >= 0]].tolist() == best[best >= min(best[0], 0.9 * best[0])].tolist()
        )


@pytest.mark.parametrize("level", simd.LEVELS[:2])
def test_the_discriminant_equals_its_twin(model, level, monkeypatch):
    monkeypatch.setenv("OCRTOOL_SIMD", level)
    g, samples = model.gaussians, glyphs("ae5R")
    vectors = discriminant.inputs(
        FeatureSets.join([s.points for s in samples]), np.array([s.size for s in samples])
    )
    ranker = discriminant.Discriminant(g, np.ones(len(model.unicharset), bool))
    unichars, distances = ranker.rank(vectors, 3)
    rest = ((vectors - g.centre) @ g.projection)[:, None] - g.means
    squares = (rest**2).sum(2) - (np.einsum("gcd,cda->gca", rest, g.axes) ** 2).sum(2) + g.offsets
    assert unichars[:, 0].tolist() == g.unichars[squares.argmin(axis=1)].tolist()
    expected = discriminant.TYPICAL_DISTANCE * np.sqrt(squares.min(axis=1) / g.means.shape[1])
    assert distances[:, 0] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("settings", [Settings(), PLAIN], ids=["fused", "matcher"])
@pytest.mark.parametrize("font", [fonts.SERIF, fonts.SERIF_BOLD, fonts.SERIF_ITALIC])
def test_letters_of_an_untrained_font_are_read_with_their_case(model, settings, font):
    read = first_choices(Classifier(model, settings), glyphs(ALPHABET, font))
    assert sum(a != b for a, b in zip(read, ALPHABET, strict=True)) <= 4, read


@pytest.mark.parametrize("settings", [Settings(), PLAIN], ids=["fused", "matcher"])
def test_a_whitelist_always_leaves_an_allowed_reading(model, settings):
    digits = replace(settings, language=LanguageSettings(whitelist=string.digits))
    read = first_choices(Classifier(model, digits), glyphs("OlWm"))
    assert read[:2] == "01"
    assert read.isdigit()


def test_lists_that_leave_nothing_are_refused(model):
    with pytest.raises(InputError, match="leave none"):
        Classifier(model, Settings(language=LanguageSettings(whitelist="ж")))


def test_templates_for_another_unicharset_are_refused():
    data = read_model("eng", None)
    other = TrainedData({**data.components, "unicharset": b"2\nNULL 0\na 3\n"}, "x.traineddata")
    with pytest.raises(ModelError, match="another unicharset"):
        load_classic_model(other)


@pytest.mark.tesseract
def test_stock_templates_rate_a_bar_as_tesseract_does(stock_classic):
    stock = load_classic_model(read_traineddata(stock_classic / "eng.traineddata"))
    choices = Classifier(stock, Settings()).classify(extract([np.ones((36, 6), np.uint8)], 36, 24))
    assert stock.unicharset.decode(choices.unichars[0, :3].tolist()) == "I|l"
    assert choices.distances[0, :3] == pytest.approx([0.0065, 0.0074, 0.0264], abs=0.004)


@pytest.fixture(scope="module")
def small():
    return train_discriminant(glyphs("abc") + glyphs("abc", size=30), [3, 4, 5] * 2)


def nearest(gaussians, samples):
    vectors = discriminant.inputs(
        FeatureSets.join([s.points for s in samples]), np.array([s.size for s in samples])
    )
    return discriminant.Discriminant(gaussians, np.ones(9, bool)).rank(vectors, 1)[0][:, 0].tolist()


def test_a_discriminant_can_be_stored_and_extended(small):
    stored = parse_discriminant(format_discriminant(small), "model", 6)
    assert nearest(stored, glyphs("cab", size=56)) == [5, 3, 4]
    assert nearest(extend_discriminant(stored, glyphs("x"), [6]), glyphs("xb", size=56)) == [6, 4]


def test_a_discriminant_of_a_later_release_asks_for_an_upgrade(small):
    with pytest.raises(ModelError, match="upgrade"):
        parse_discriminant(format_discriminant(small)._replace(version=2), "model", 6)


@given(st.integers(1, 200_000))
def test_a_discriminant_that_is_cut_short_is_refused(small, lost):
    with pytest.raises(ModelError, match="damaged"):
        parse_discriminant(Section(1, format_discriminant(small).payload[:-lost]), "model", 6)


@pytest.mark.parametrize(
    "change", [{"share": 2.0}, {"unichars": np.int32([3, 4, 6])}, {"offsets": np.full(3, np.nan)}]
)
def test_a_discriminant_out_of_range_is_refused(small, change):
    with pytest.raises(ModelError, match="damaged"):
        parse_discriminant(format_discriminant(replace(small, **change)), "model", 6)
