"""`ocrtool langdata`: from a corpus to a language's files."""

import bz2
import gzip
import lzma
import random
from collections import Counter
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ocrtool.errors import InputError
from ocrtool.train.langdata import corpus
from ocrtool.train.langdata.census import Census
from ocrtool.train.langdata.derivation import Options, derive, make_langdata
from ocrtool.train.langdata.folder import Folder
from ocrtool.train.langdata.inflection import group_average, inflected_forms
from ocrtool.train.text.labels import symbols_of

PROSE = """The cat sat. "The dog," she said, saw the cat in Paris; (the cat ran!)
In 1999 the well-known dog paid $12.50, or 7% more.
"""


def data_of(text, **options):
    census = Census()
    census.add_text(text)
    census.finish()
    return derive(census, Options(**options)).data


def made(tmp_path, content, name="corpus.txt", **options):
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return make_langdata("xx", [tmp_path / name], tmp_path / "xx", Options(**options))


def test_the_alphabet_has_both_cases_all_digits_and_the_marks_seen():
    letters = "thecasdogiwnprlkm"
    assert set(data_of(PROSE).alphabet) == {*letters, *letters.upper(), *'0123456789.",;(!)-$%'}


def test_words_lose_the_capitals_that_only_a_sentence_gave_them():
    data = data_of(PROSE)
    assert data.words[:4] == data.frequent == ["the", "cat", "dog", "in"]
    assert {"Paris", "in", "well", "known"} <= set(data.words)
    assert not {"The", "In", "paris", "well-known"} & set(data.words)
    assert data.counts["the"] == 5 and data.ngrams["c", "a"] == 3


def test_patterns_have_a_space_for_the_word_or_the_digit():
    data = data_of(PROSE)
    assert {" ", " .", '" ,"', "( !)", "( ,", " -"} <= set(data.punctuation)
    assert {" ", "    ", "$  .  ", "$ .  ", " %"} <= set(data.numbers)
    assert " ?" not in data.punctuation


def test_an_elided_article_is_punctuation_to_any_word():
    data = data_of("L’eau, l’air et l’ombre d'aujourd’hui. Ann's, Bob's, Eve's prud'homme.")
    assert {"l' ", "l' ,", " 's"} <= set(data.punctuation)
    assert {"eau", "ombre", "Bob", "prud'homme"} <= set(data.words)


def test_stray_scripts_rare_letters_and_chance_fragments_are_left_out():
    text = "мама мыла раму и окно, " * 5000 + "hello ѣ ы"
    data = data_of(text, include="I", exclude=",")
    assert not {*"helѣ,"} & set(data.alphabet) and "I" in data.alphabet
    assert sorted(data.words) == ["и", "мама", "мыла", "окно", "раму"]
    assert data_of(text, characters=2).alphabet[:5] == [*"амАМ,"]


def test_the_words_of_unspaced_text_are_found_by_how_their_characters_cohere():
    rng = random.Random(0)
    characters = [chr(0x4E00 + n) for n in range(400)]
    words = ["".join(rng.sample(characters, n)) for n in [2] * 120 + [3] * 30 + [4] * 10]
    text = "".join("".join(rng.choices(words, k=6)) + rng.choice("，。") for _ in range(1000))
    data = data_of(f"“{text}”")
    found = {word for word in data.words if len(word) > 1}
    assert set(words) <= found
    assert sum(data.counts[word] for word in words) > 0.8 * sum(map(data.counts.get, found))
    assert {" ，", " 。", "“ 。"} <= set(data.punctuation)


def test_a_cluster_of_an_indic_script_is_one_symbol():
    data = data_of("हिन्दी की स्त्री, १९ किताबें।")
    assert {"हि", "न्दी", "स्त्री", "बें", "।", "०", "७"} <= set(data.alphabet)
    assert "ि" not in data.alphabet and "किताबें" in data.words
    assert data.ngrams["हि", "न्दी"] == 1


@settings(max_examples=25)
@given(st.text(st.characters(codec="utf-8") | st.sampled_from(" \n.,'-1aя字ि"), max_size=60))
def test_any_text_gives_files_that_agree_with_each_other(text):
    data = data_of(f"word word {text}")
    shown = Counter(symbols_of(data.training_text))
    assert all(shown[symbol] >= 3 for symbol in data.alphabet)
    assert all(set(symbols_of(word)) <= set(data.alphabet) for word in data.words)
    assert all(pattern.count(" ") == 1 for pattern in data.punctuation)


def test_the_tables_stay_small_and_keep_what_is_common():
    census, rng = Census(room=500), random.Random(0)
    for _ in range(60):
        rare = ("".join(rng.choices("abcdefghij", k=9)) for _ in range(300))
        runs = "".join(chr(rng.randrange(0x4E00, 0x4F00)) for _ in range(200))
        census.add_text(f"common, words {' '.join(rare)} common {runs}\n")
        tables = (census.words, census._tokens, census.set_aside, *census.runs.grams)
        assert max(map(len, tables)) <= 500
    census.finish()
    assert census.words.most_common(2) == [("common", 120), ("words", 60)]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", b"\xef\xbb\xbf" + (PROSE + "été").replace("\n", "\r\n\r\n").encode()),
        ("a.txt", (PROSE + "été").replace("\n", "\r").encode("utf-16")),
        ("a.txt", (PROSE + "e\u0301\u00adte\u0301").encode()),
        ("a.gz", gzip.compress((PROSE + "été").encode())),
        ("a.bz2", bz2.compress((PROSE + "été").encode())),
        ("a.xz", lzma.compress((PROSE + "été").encode())),
    ],
    ids=["bom", "utf16", "decomposed", "gz", "bz2", "xz"],
)
def test_a_corpus_reads_alike_however_it_was_saved_or_is_cut(tmp_path, monkeypatch, name, content):
    monkeypatch.setattr(corpus, "_BLOCK", 38)
    assert made(tmp_path, content, name).data == data_of(PROSE + "été")


@pytest.mark.parametrize(
    "text",
    [
        "the\t90\ncat\t9\n",
        "the 90 n\r\ncat 9 v\r\n",
        "     90 the\n      9 cat\n",
        'word,count\n"the",90\ncat,9\n',
        "the;90\n\ncat;9.0\n",
        "the 9e-8\ncat 0.000000009\n",
    ],
)
def test_a_frequency_list_is_known_by_its_lines(tmp_path, text):
    derivation = made(tmp_path, text)
    assert derivation.data.counts == {"the": 90, "cat": 9}
    assert "is read as a list" in str(derivation) and {*"7.,"} <= set(derivation.data.alphabet)


def test_running_text_says_more_of_marks_than_a_list(tmp_path):
    (tmp_path / "list").write_text("the 90000\ncat 900\n☃ 50000\n", "utf-8")
    (tmp_path / "text").write_text("«The cat», 1", "utf-8")
    data = make_langdata("xx", [tmp_path], tmp_path / "xx", Options()).data
    assert "« »," in data.punctuation and "☃" not in data.alphabet


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.txt", b"one\ntwo\nd\xe9j\xe0 vu\n", "a.txt:3: not UTF-8"),
        ("a.txt", b"12 ... 34\n", "holds no words"),
        ("a.txt", b"", "holds no words"),
        ("a.txt", b"words\0\0\0 and more", "not a text file"),
        ("a.gz", gzip.compress(PROSE.encode())[:-20], "cannot be read"),
        ("a.xz", b"plain", "cannot be read"),
    ],
    ids=range(6),
)
def test_a_bad_corpus_is_named_and_nothing_is_written(tmp_path, name, content, message):
    with pytest.raises(InputError, match=message):
        made(tmp_path, content, name)
    assert not (tmp_path / "xx").exists()


def test_the_command_reads_standard_input_and_spares_its_corpus(cli):
    assert "Alphabet: 54 symbols" in cli("langdata", "xx", "-", stdin=PROSE.encode()).out
    assert "is also an input" in cli("langdata", "xx", "xx/xx.wordlist").err
    assert "no such file" in cli("langdata", "xx", "absent.txt").err
    assert "cannot name a language" in cli("langdata", "a/b", "xx/xx.wordlist").err


def test_the_files_are_read_back_and_their_faults_named(tmp_path):
    data = made(tmp_path, PROSE).data
    folder = Folder(tmp_path / "xx", "other")
    assert (folder.alphabet(), folder.ngrams()) == (data.alphabet, data.ngrams)
    assert folder.word_counts() == data.counts
    Path(tmp_path, "xx", "xx.ngrams").write_text("a 1\nb many\n")
    with pytest.raises(InputError, match=r"xx\.ngrams:2: expected symbols and a count"):
        folder.ngrams()
    with pytest.raises(InputError, match="'ocrtool langdata' writes one"):
        Folder(tmp_path, "xx")


ROOTS = ["".join(letters) + "k" for letters in product("bdg", "aeiou", "lmn", "aeiou")]
VERBS, NOUNS = ("o", "as", "amos", "en", "ir"), ("e", "es", "ito", "ucho")


def inflected(rng):
    """Two paradigms, each root with one form missing; and all the forms."""
    paradigms = [[root + s for s in (VERBS, NOUNS)[n % 2]] for n, root in enumerate(ROOTS)]
    seen = [word for forms in paradigms for word in rng.sample(forms, len(forms) - 1)]
    return seen, {word for forms in paradigms for word in forms}


def test_a_root_gets_the_missing_forms_of_its_own_paradigm_only():
    seen, language = inflected(random.Random(0))
    assert set(inflected_forms(seen)) == language - set(seen)
    assert inflected_forms(["cat", "dog"]) == []


def test_the_gain_of_inflection_is_measured_on_lines_set_aside(tmp_path):
    seen, language = inflected(random.Random(0))
    lines = [" ".join(seen[n::19]) for n in range(19)] + [" ".join(sorted(language))]
    derivation = made(tmp_path, "\n".join(lines), inflect=True)
    assert derivation.coverage == (pytest.approx(len(seen) / len(language)), 1)
    assert set(derivation.data.words) == language


@pytest.mark.parametrize("seed", range(5))
def test_chains_of_neighbours_give_the_clusters_of_the_plain_algorithm(seed):
    rng = np.random.default_rng(seed)
    points, weights = rng.random((25, 2)), rng.integers(1, 5, 25).astype(float)
    likeness = 1 - np.linalg.norm(points[:, None] - points, axis=2)

    def mean(pair):
        a, b = pair
        return (
            weights[a] @ likeness[np.ix_(a, b)] @ weights[b] / weights[a].sum() / weights[b].sum()
        )

    clusters = [[n] for n in range(25)]
    while mean(best := max(combinations(clusters, 2), key=mean)) >= 0.7:
        clusters = [c for c in clusters if c not in best] + [best[0] + best[1]]
    assert sorted(map(sorted, group_average(likeness, weights, 0.7))) == sorted(
        map(sorted, clusters)
    )
