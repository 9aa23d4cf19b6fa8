"""A model's dictionaries and the user's words and patterns, joined for the searches to walk."""

from enum import IntEnum

import numpy as np

from ocrtool.errors import InputError
from ocrtool.formats.dawg import Dawg, parse_dawg
from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharset import Kind, Unicharset
from ocrtool.language._lexicon import Lexicon
from ocrtool.language.userlists import pattern_graph, word_graph
from ocrtool.settings import LanguageSettings
from ocrtool.support.arrays import Ints

__all__ = ["Lexicon", "TokenKind", "build_lexicon"]


class TokenKind(IntEnum):
    """What a token is, from least to most trusted. Numbered as in `_lexicon.pxd`."""

    NO_TOKEN = 0
    PUNCTUATION = 1
    NUMBER = 2
    WORD = 3
    FREQUENT_WORD = 4
    USER_PATTERN = 5
    USER_WORD = 6


def build_lexicon(
    model: TrainedData, unicharset: Unicharset, settings: LanguageSettings, prefix: str = ""
) -> Lexicon:
    """`prefix` is "lstm-" for the graphs of the network. A model need not have any graph."""
    ids = np.arange(len(unicharset), dtype=np.int32)
    graphs: dict[int, tuple[Dawg, Ints]] = {}
    for kind, name in _wanted_graphs(settings).items():
        if (component := prefix + name) in model:
            dawg = parse_dawg(model[component], model.place(component), big_endian=model.big_endian)
            graphs[kind] = dawg, _digits_as_zero(unicharset) if kind == TokenKind.NUMBER else ids
    if words := word_graph(settings.user_words, unicharset):
        graphs[TokenKind.USER_WORD] = words, ids
    if patterns := pattern_graph(settings.user_patterns, unicharset):
        graphs[TokenKind.USER_PATTERN] = patterns
    if settings.strict and not graphs:
        raise InputError(
            f"{model.source}: strict reading needs a user word or pattern that this model can spell"
        )
    return Lexicon(len(unicharset), graphs, settings.strict)


def _wanted_graphs(settings: LanguageSettings) -> dict[TokenKind, str]:
    graphs = (
        (settings.punctuation, TokenKind.PUNCTUATION, "punc-dawg"),
        (settings.numbers, TokenKind.NUMBER, "number-dawg"),
        (settings.system_words, TokenKind.WORD, "word-dawg"),
        (settings.frequent_words, TokenKind.FREQUENT_WORD, "freq-dawg"),
    )
    return {kind: name for wanted, kind, name in graphs if wanted and not settings.strict}


def _digits_as_zero(unicharset: Unicharset) -> Ints:
    digit = int(Kind.DIGIT)
    return np.array([0 if u.kind & digit else i for i, u in enumerate(unicharset)], np.int32)
