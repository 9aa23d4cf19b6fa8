import re
import string

import pytest
from hypothesis import given
from hypothesis import strategies as st
from tiny_models import graph_bytes, unicharset_of

from ocrtool.errors import InputError, LimitError
from ocrtool.formats.traineddata import TrainedData
from ocrtool.language import userlists
from ocrtool.language.lexicon import TokenKind, build_lexicon
from ocrtool.settings import LanguageSettings

UNICHARSET = unicharset_of(string.ascii_letters + string.digits + "().,-'’$éאב")
GRAPHS = {
    "punc-dawg": [" ", " .", " ,", "( )", "( ).", "( "],
    "word-dawg": ["cat", "cats", "the", "it's", "e.g."],
    "freq-dawg": ["the"],
    "number-dawg": [" ", "  ", "$ .  "],
}


def lexicon_of(graphs=GRAPHS, **settings):
    model = TrainedData({name: graph_bytes(words, UNICHARSET) for name, words in graphs.items()})
    return build_lexicon(model, UNICHARSET, LanguageSettings(**settings))


def kind(lexicon, text):
    return TokenKind(lexicon.kind_of(UNICHARSET.encode(text))).name


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("cat", "WORD"),
        ("(cats).", "WORD"),
        ("e.g.,", "WORD"),
        ("the,", "FREQUENT_WORD"),
        ("42.", "NUMBER"),
        ("($3.50)", "NUMBER"),
        ("(", "PUNCTUATION"),
        (",", "PUNCTUATION"),
        *((text, "NO_TOKEN") for text in ["", "ca", "Cat", "cat)", "ca.", "123", "4 ", "( )"]),
    ],
)
def test_tokens_are_a_core_within_punctuation(text, expected):
    assert kind(lexicon_of(), text) == expected


@pytest.mark.parametrize("punctuation", [{}, {"punc-dawg": ["( )"]}])
def test_words_stand_alone_when_punctuation_does_not_say_so(punctuation):
    lexicon = lexicon_of({"word-dawg": ["cat"], **punctuation})
    assert [kind(lexicon, text) for text in ("cat", "cat.")] == ["WORD", "NO_TOKEN"]


def test_a_character_may_stand_for_another():
    ids = UNICHARSET.ids
    token = [(ids["I"], ids["i"]), ids["t"], (ids["’"], ids["'"]), ids["s"]]
    assert lexicon_of().kind_of(token) == TokenKind.WORD


def test_a_core_restarts_within_its_punctuation_only_when_complete():
    lexicon, encode = lexicon_of(), UNICHARSET.encode
    assert lexicon.kind_of([*encode("(the"), None, *encode("cat)")]) == TokenKind.WORD
    assert lexicon.kind_of([*encode("th"), None, *encode("cat")]) == TokenKind.NO_TOKEN
    assert lexicon.kind_of([*encode("the"), None]) == TokenKind.NO_TOKEN


def test_prefixes_are_cores_that_can_go_on():
    kinds = [lexicon_of().prefix_kind_of(UNICHARSET.encode(t)) for t in ("(ca", "cat", "cats", "(")]
    assert kinds == [TokenKind.WORD, TokenKind.WORD, TokenKind.NO_TOKEN, TokenKind.NO_TOKEN]


def test_graphs_can_be_switched_off():
    lexicon = lexicon_of(system_words=False, numbers=False)
    assert [kind(lexicon, t) for t in ("cat", "4", "the")] == [*["NO_TOKEN"] * 2, "FREQUENT_WORD"]


def test_user_words_take_punctuation_and_any_unicode_form():
    lexicon = lexicon_of(user_words=("New York", "cafe\u0301", "猫", "אב"))
    assert {kind(lexicon, text) for text in ("(York)", "New", "café.", "בא")} == {"USER_WORD"}


def test_strict_reading_knows_only_the_users_lists():
    lexicon = lexicon_of(user_words=("dog",), user_patterns=(r"\d\A",), strict=True)
    kinds = [kind(lexicon, text) for text in ("dog", "4X", "dog.", "cat", "4")]
    assert kinds == ["USER_WORD", "USER_PATTERN", *["NO_TOKEN"] * 3]
    with pytest.raises(InputError, match="strict reading needs"):
        lexicon_of(user_words=("猫",), strict=True)


AS_REGEX = {
    r"\c": "[a-zA-Z]", r"\d": "[0-9]", r"\n": "[a-zA-Z0-9]", r"\p": "[-.]",
    r"\a": "[a-z]", r"\A": "[A-Z]", "a": "a", "1": "1", "-": "-",
}  # fmt: skip
ITEMS = st.lists(st.tuples(st.sampled_from(list(AS_REGEX)), st.booleans()), min_size=1, max_size=3)


@given(
    st.lists(ITEMS, min_size=1, max_size=4), st.lists(st.text("abA12-.", max_size=4), min_size=9)
)
def test_patterns_match_as_regular_expressions_do(patterns, texts):
    written = ["".join(item + r"\*" * repeats for item, repeats in items) for items in patterns]
    regex = "|".join("".join(AS_REGEX[item] + "+" * r for item, r in items) for items in patterns)
    lexicon = lexicon_of({}, user_patterns=tuple(written))
    for text in texts:
        assert (kind(lexicon, text) == "USER_PATTERN") == bool(re.fullmatch(regex, text))


@pytest.mark.parametrize("pattern", [r"\q", r"\*a", "a\\"])
def test_a_malformed_pattern_is_named(pattern):
    with pytest.raises(InputError, match=re.escape(pattern)):
        lexicon_of(user_patterns=(pattern,))


def test_patterns_that_explode_are_refused(monkeypatch):
    monkeypatch.setattr(userlists, "MAX_PATTERN_STATES", 100)
    with pytest.raises(LimitError):
        lexicon_of(user_patterns=(r"\n\*\d" + r"\n" * 8,))
