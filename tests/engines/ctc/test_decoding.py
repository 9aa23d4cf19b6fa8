from collections import Counter
from itertools import groupby, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tiny_models import graph_bytes, unicharset_of

from ocrtool.engines.ctc.alphabet import build_alphabet
from ocrtool.engines.ctc.decoding import Costs, Decoder
from ocrtool.formats.ngrams import table_of
from ocrtool.formats.traineddata import TrainedData
from ocrtool.language.charfilter import allowed_unichars
from ocrtool.language.lexicon import TokenKind, build_lexicon
from ocrtool.settings import LanguageSettings

CLASSES = " acCeotx0-123_"  # the last is the blank; 1, 2 and 3 are parts of longer codes
SPELLINGS = {**{c: c for c in "acCeotx0-"}, "北": "12", "京": "13", "比": "123", "凉": "23"}
UNICHARSET = unicharset_of(SPELLINGS)


def decoder(words=(), costs=None, merges_repeats=True, ngrams=None, **options):
    settings = LanguageSettings(**options)
    codes = tuple(tuple(map(CLASSES.index, code)) for code in [" ", "_", "_", *SPELLINGS.values()])
    allowed = allowed_unichars(UNICHARSET, settings)
    alphabet = build_alphabet(UNICHARSET, codes, allowed, len(CLASSES), len(CLASSES) - 1, "x")
    model = TrainedData({"word-dawg": graph_bytes(words, UNICHARSET)} if words else {})
    lexicon = build_lexicon(model, UNICHARSET, settings)
    return Decoder(alphabet, lexicon, merges_repeats, costs, ngrams)


def scores(*parts):
    """A string is one certain frame for each character; a dict is one frame of probabilities."""
    frames = [f for p in parts for f in ([{c: 1} for c in p] if isinstance(p, str) else [p])]
    probabilities = [[frame.get(label, 1e-8) for label in CLASSES] for frame in frames]
    return np.log(np.float32(probabilities).reshape(-1, len(CLASSES))) + np.float32(3)


def tokens(transcript):
    return [UNICHARSET.decode(transcript.unichars[t.start : t.end]) for t in transcript.tokens]


@pytest.mark.parametrize(
    ("frames", "expected"),
    [
        ("ttoo_o", ["too"]),
        ("  at _ _cat ", ["at", "cat"]),
        ("", []),
        ("___", []),
        ("1_22_13_123", ["北", "京", "比"]),
        ("at12", ["at", "北"]),
        ("1at", ["at"]),
        ("at1", ["at"]),
    ],
)
def test_certain_frames_are_collapsed_and_recoded(frames, expected):
    assert tokens(decoder().decode(scores(frames))) == expected


def test_a_network_without_ctc_keeps_repeats():
    assert tokens(decoder(merges_repeats=False).decode(scores("too"))) == ["too"]


@given(st.lists(st.tuples(*[st.integers(1, 30)] * 3), min_size=1, max_size=5))
def test_with_no_costs_the_text_with_the_greatest_sum_over_paths_wins(weights):
    frames = [dict(zip("at_", np.array(row) / sum(row), strict=True)) for row in weights]
    sums = Counter()
    for path in product("at_", repeat=len(frames)):
        text = "".join(label for label, _ in groupby(path) if label != "_")
        sums[text] += np.prod([frame[label] for frame, label in zip(frames, path, strict=True)])
    costs = Costs(unknown=0, unknown_character=0, character=0, width=64, beam=40)
    found = "".join(tokens(decoder(costs=costs).decode(scores(*frames))))
    assert sums[found] == pytest.approx(max(sums.values()), rel=1e-4)


DOUBTFUL = {"e": 0.6, "c": 0.4}


@pytest.mark.parametrize(
    ("frames", "expected"),
    [
        ((DOUBTFUL, "at"), "cat"),
        (({"e": 0.999, "c": 0.001}, "at"), "eat"),
        (("C", {"o": 0.6, "a": 0.4}, "t"), "Cat"),
        (("cat-", DOUBTFUL, "at"), "cat-cat"),
        ((DOUBTFUL, "a-"), "ca-"),
        (("x", {"0": 0.6, "o": 0.4}, "x"), "xox"),
    ],
)
def test_dictionary_words_and_plain_shapes_settle_doubts(frames, expected):
    assert tokens(decoder(["cat"]).decode(scores(*frames))) == [expected]


def test_an_unknown_ending_does_not_part_a_long_run_of_joined_words():
    frames = scores("cat-cat-cat-cat", {"_": 0.95, " ": 0.05}, "x")
    assert tokens(decoder(["cat"]).decode(frames)) == ["cat-cat-cat-catx"]


def test_unspaced_text_is_cut_into_dictionary_words():
    transcript = decoder(["北京"]).decode(scores("23_12_", {"2": 0.6, "1": 0.4}, "3"))
    assert tokens(transcript) == ["凉", "北京"]
    assert [token.kind for token in transcript.tokens] == [TokenKind.NO_TOKEN, TokenKind.WORD]


@pytest.mark.parametrize("lists", [{"user_words": ("cat",)}, {"user_patterns": (r"c\a\*",)}])
def test_the_users_lists_outweigh_the_dictionary(lists):
    frames = scores({"e": 0.9, "c": 0.1}, "at")
    assert tokens(decoder(["eat"]).decode(frames)) == ["eat"]
    assert tokens(decoder(["eat"], **lists).decode(frames)) == ["cat"]


def test_strict_reading_gives_only_the_users_words():
    strict = decoder(user_words=("coat", "toe"), strict=True)
    assert tokens(strict.decode(scores("x_o_a_t_ _t_o_x"))) == ["coat", "toe"]
    assert tokens(strict.decode(scores("co"))) == []


def test_filtered_characters_give_way_to_the_next_best():
    frames = scores("t", {"o": 0.98, "e": 0.015, "_": 0.005}, "x")
    assert tokens(decoder(blacklist="o").decode(frames)) == ["tex"]
    assert tokens(decoder(whitelist="etx").decode(frames)) == ["tex"]
    assert tokens(decoder(whitelist="et").decode(frames)) == ["t"]  # "ox" goes as a whole


def test_a_known_character_gets_the_likeliest_symbol_and_its_low_chance():
    frames = scores("_", {"_": 0.9, "x": 0.001, " ": 0.099}, {"_": 0.99, "o": 0.01}, "_")
    assert tokens(decoder().decode(frames)) == []
    transcript = decoder().decode_likeliest(frames)
    assert tokens(transcript) == ["o"]
    assert transcript.probabilities.max() == pytest.approx(0.01, rel=0.1)
    assert tokens(decoder().decode_likeliest(scores())) == []


def test_symbols_have_frames_chances_and_alternatives():
    frames = scores("_", {"e": 0.7, "c": 0.2, "o": 0.1}, "_t_1", {"2": 0.9, "3": 0.1})
    transcript = decoder().decode(frames)
    assert transcript.frames.tolist() == [1, 3, 5.5]
    assert transcript.probabilities.tolist() == pytest.approx([0.7, 1, 0.9], abs=1e-3)
    rivals = [
        [(text, round(probability)) for text, probability in row] for row in transcript.alternatives
    ]
    assert rivals == [[("c", 20), ("o", 10)], [], [("京", 10)]]


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, 0])
def test_scores_that_mean_nothing_do_no_harm(value):
    frames = scores("cat", "x" * 50)
    frames[3:] = value
    transcript = decoder(["cat"]).decode(frames)
    assert UNICHARSET.decode(transcript.unichars).startswith("cat")
    assert ((transcript.probabilities >= 0) & (transcript.probabilities <= 1)).all()


LETTERS = dict.fromkeys(" aceotx", (3, 0))


@pytest.mark.parametrize(
    ("ngrams", "expected"),
    [
        ({}, "Cot"),
        ({"ca": (0.5, 0)}, "Cat"),  # in either case
        ({" c": (3, 0), "co": (1, 0), "ca": (3, 0), " ca": (0, 0)}, "Cat"),  # the longest counts
        ({" c": (3, 4), "co": (1, 0), "ca": (3, 0), " ca": (3, 0)}, "Cat"),  # backing off costs
        ({" c": (3, 0), "co": (1, 0), "ca": (3, 0), " ca": (3, 0)}, "Cot"),
        ({"at": (3, 0), "t ": (3, 0), "at ": (0, 0)}, "Cat"),  # the end of a word is a symbol
    ],
)
def test_ngrams_settle_what_the_network_doubts_and_nothing_else(ngrams, expected):
    weighing = decoder(ngrams=table_of(LETTERS | ngrams))
    assert tokens(weighing.decode(scores("C", {"o": 0.55, "a": 0.45}, "t"))) == [expected]
    assert tokens(weighing.decode(scores("C", {"o": 0.99, "a": 0.01}, "t"))) == ["Cot"]


@given(st.integers(0, 6), st.integers(0, 2**32 - 1))
def test_any_table_of_ngrams_leaves_a_certain_text_as_it_is(bits, seed):
    table = np.random.default_rng(seed).integers(0, 2**32, 1 << bits, np.uint32)
    assert tokens(decoder(ngrams=table).decode(scores("taco cat"))) == ["taco", "cat"]


def test_a_faint_letter_is_sooner_read_than_dropped():
    costs = Costs(unknown=0, unknown_character=0)
    assert tokens(decoder(costs=costs).decode(scores("c", {"a": 0.45, "_": 0.55}, "t"))) == ["cat"]
