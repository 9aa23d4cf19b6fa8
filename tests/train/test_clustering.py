"""Shapes, protos, pruners, sizes, the unicharset and word graphs."""

from dataclasses import replace

import fonts
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from training_support import samples

from ocrtool.engines.classic.classifier import Classifier
from ocrtool.engines.classic.model import load_classic_model
from ocrtool.formats.dawg import format_dawg, parse_dawg
from ocrtool.formats.tr import Features, Sample
from ocrtool.formats.traineddata import TrainedData
from ocrtool.settings import ClassicSettings, Settings
from ocrtool.train import clustering
from ocrtool.train.classic import prototypes
from ocrtool.train.classic.components import train_classic
from ocrtool.train.classic.font_clusters import SampleSet, cluster_shapes
from ocrtool.train.classic.inttemp import ProtoClass, pack_templates, unpack_levels
from ocrtool.train.classic.normproto import train_sizes
from ocrtool.train.classic.variants import train_templates
from ocrtool.train.text.unicharset import build_unicharset
from ocrtool.train.text.wordgraph import build_dawg, relabelled


def labelled(found):
    return SampleSet.of(found, build_unicharset((sample.label for sample in found), ()), ())


def scribble(random, font, sides):
    micro = random.uniform((-0.5, -0.5, 0.1, 0), (0.5, 0.5, 0.3, 1), (sides, 4)).astype("f")
    points = (256 * (micro[:, [0, 1, 3]] + (0.5, 0.5, 0))).astype(np.uint8)
    return Sample(
        font, "a", (0, 0, 1, 1), 0, Features(micro, np.full(4, 0.2, "f"), points, (0, 0, 0))
    )


def test_a_proto_is_packed_as_tesseract_packs_it():
    proto = np.array([[0.1, -0.2, 0.3, 0.1]], np.float32)
    t = pack_templates([ProtoClass(), ProtoClass(proto, np.ones((1, 1), bool), [0])], ())
    assert [field[0, 0] for field in (t.a, t.b, t.c, t.angles, t.lengths)] == [75, 207, -29, 25, 6]
    x, y, angle = (np.flatnonzero(axis).tolist() for axis in t.proto_pruners[0])
    assert (x, y, angle) == ([*range(29, 48)], [*range(12, 26)], [*range(15), 62, 63])
    empty, levels = (cells.reshape(24, 24, 24) for cells in unpack_levels(t))
    assert not empty.any()
    assert levels[14, 7, :7].tolist() == [1, 3, 3, 3, 1, 1, 0]  # ever more turned
    assert levels[14, 7:14, 2].tolist() == [3, 3, 2, 1, 1, 0, 0]  # ever further aside


def test_protos_are_the_means_of_like_sides_without_the_flaws():
    stem, flaw = np.array([0.0, 0, 0.6, 0.25]), [0.4, 0.4, 0.06, 0]
    micro = [[stem, flaw], *([np.add(stem, (x, 0, 0, 0))] for x in (0.01, 0.02, 0.03, 0.04))]
    sides = prototypes.cluster_sides([np.array(rows, "f") for rows in micro], 512)
    assert prototypes.protos_of(sides).tolist() == [pytest.approx([0.02, 0, 0.6, 0.25], abs=1e-5)]


def test_a_side_too_long_for_the_matcher_is_cut():
    sides = prototypes.cluster_sides([np.array([[0, 0, 1.5, 0]], "f")], 512)
    assert prototypes.protos_of(sides)[:, 2].tolist() == [0.75, 0.75]


def test_like_fonts_share_a_shape_and_characters_never_do():
    twins = samples("aaaa", name="one") + samples("aaaa", name="two", seed=1)
    other = samples("aaaa", fonts.SERIF_ITALIC, "italic")
    same_ink = [replace(sample, label="а") for sample in twins]  # Cyrillic
    shapes = list(cluster_shapes(labelled(twins + other + same_ink)))
    assert shapes == [{3: (0, 1)}, {3: (2,)}, {4: (0, 1)}]


def test_two_forms_of_a_letter_in_one_font_get_a_config_each():
    found = samples("aaaaaa") + samples("aaaaaa", fonts.SERIF_ITALIC)
    templates, _ = train_templates(labelled(found), None)
    assert np.diff(templates.config_starts).tolist() == [0, 0, 0, 2]


@pytest.mark.parametrize(("count", "sides"), [(40, 8), (8, 100)], ids=["configs", "protos"])
def test_a_full_class_spills_into_further_ones(count, sides):
    random = np.random.default_rng(0)
    found = [scribble(random, f"font{index}", sides) for index in range(count)]
    templates, shapes = train_templates(labelled(found), None)
    configs = np.diff(templates.config_starts)
    assert len(templates) > 4 and configs.sum() == count
    assert configs.max() <= 32 and templates.proto_counts.max() <= 512
    assert set(shapes.unichars[templates.config_shapes]) == {3}
    assert len(train_templates(labelled(found), None, 3)[0].config_shapes) == 3


def test_one_sample_a_class_is_enough_for_the_matcher():
    letters = "abcdefghkmnoprstuvwxyzRGB234"
    model = load_classic_model(TrainedData(train_classic(samples(letters, spacing=0.2))))
    matcher = Classifier(model, Settings(classic=ClassicSettings(discriminant=False)))
    choices = matcher.classify(
        [s.features for s in samples(letters, points=12, seed=3, width=1200)]
    )
    assert model.unicharset.decode(choices.unichars[:, 0]) == letters


def test_sizes_divide_only_where_they_are_distinct():
    random = np.random.default_rng(0)
    base = scribble(random, "f", 1)

    def sized(label, mean):
        rows = random.normal(mean, 0.03, (50, 4)).astype("f")
        return [replace(base, label=label, features=replace(base.features, size=r)) for r in rows]

    groups = train_sizes(sized("a", 0.2) + sized("9", 0.1) + sized("9", 0.3))
    assert groups.unichars == ("a", "9", "9")
    assert sorted(groups.means[1:, 0]) == pytest.approx([0.1, 0.3], abs=0.02)
    assert groups.variances.min() >= 0.0004


def test_merging_joins_the_nearest_first():
    centres = np.array([[0], [10], [0.1], [11], [30]], np.float32)
    assert clustering.merge(centres, 0.5, 5) == [[0, 2], [1], [3], [4]]
    assert clustering.merge(centres, 0, 3) == [[0, 2], [1, 3], [4]]


def test_the_unicharset_describes_its_labels():
    unicharset = build_unicharset("aA(’)ﬁ7字ב", [("a", 60, 190), ("a", 66, 196)])
    found = {unichar.text: unichar for unichar in unicharset}
    assert (found["a"].kind, found["a"].script, found["a"].other_case) == (3, "Latin", 4)
    assert (found["a"].bottom, found["a"].top) == ((56, 70), (186, 200))
    assert (found["("].kind, found["("].mirror, found["("].direction) == (16, 7, 10)
    assert (found["’"].normed, found["ﬁ"].normed, found["ﬁ"].other_case) == ("'", "fi", None)
    assert (found["7"].kind, found["字"].script, found["ב"].direction) == (8, "Han", 1)


WORDS = st.sets(st.lists(st.integers(0, 3), min_size=1, max_size=5).map(tuple), min_size=1)


@given(WORDS, st.permutations([-1, 0, 2, 5]))
def test_a_word_graph_moves_to_another_unicharset(words, ids):
    moved = relabelled(build_dawg(words, 4), np.array(ids, np.int32), 6)
    spelt = (tuple(ids[label] for label in word) for word in words)
    found = parse_dawg(format_dawg(moved), "x").words() if moved else ()
    assert list(found) == sorted(word for word in spelt if -1 not in word)


@given(WORDS)
def test_a_word_graph_holds_its_words_in_the_fewest_nodes(words):
    dawg = parse_dawg(format_dawg(build_dawg(words, 4)), "x")
    assert list(dawg.words()) == sorted(words)
    prefixes = {word[:length] for word in words for length in range(len(word))}
    futures = {
        frozenset(w[len(p) :] for w in words if w[: len(p)] == p and w != p) for p in prefixes
    }
    assert dawg.ends_node.sum() == len(futures)
