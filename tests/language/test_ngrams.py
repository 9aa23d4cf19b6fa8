from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from tiny_models import graph_bytes, unicharset_of

from ocrtool.formats.dawg import Dawg, parse_dawg
from ocrtool.formats.unicharset import parse_unicharset
from ocrtool.language._ngrams import count_triples
from ocrtool.language.ngrams import count_trigrams
from ocrtool.models import read_model

ABC = unicharset_of("abc")


def triples(dawg, budget=10_000):
    flags = dawg.ends_word.view(np.uint8), dawg.ends_node.view(np.uint8)
    return count_triples(
        dawg.labels, dawg.children, *flags, np.arange(6, dtype=np.int32), 6, budget
    )


@given(st.sets(st.text("abc", min_size=1, max_size=5), min_size=1, max_size=12))
def test_counts_equal_those_of_the_spelt_out_words(words):
    padded = [[0, 0, *ABC.encode(word), 0] for word in words]
    expected = Counter(tuple(ids[i : i + 3]) for ids in padded for i in range(len(ids) - 2))
    counts = triples(parse_dawg(graph_bytes(words, ABC), "graph"))
    assert {
        tuple(place): counts[tuple(place)] for place in np.argwhere(counts).tolist()
    } == expected


def test_a_graph_with_cycles_is_counted_in_bounded_time():
    ends = np.array([True, False, True])
    looped = Dawg(6, np.int32([3, 4, 5]), np.int32([1, 1, 1]), np.ones(3, bool), ends)
    assert np.isfinite(triples(looped)).all()


def test_english_spelling_is_cheaper_than_its_misreadings():
    model = read_model("eng", None)
    unicharset = parse_unicharset(model.text("unicharset"), "unicharset")
    trigrams = count_trigrams(parse_dawg(model["word-dawg"], "graph"), unicharset)

    def cost(word):
        symbols = [0, 0, *trigrams.symbols[unicharset.encode(word)], 0]
        return sum(trigrams.costs[tuple(symbols[i : i + 3])] for i in range(len(word) + 1))

    assert cost("Thornley") == cost("THORNLEY") < min(cost("Tbornley"), cost("Thornlcy")) - 3


def test_a_short_word_list_makes_no_model():
    assert not count_trigrams(parse_dawg(graph_bytes(["ab"], ABC), "graph"), ABC).costs.any()
