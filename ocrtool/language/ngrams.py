"""A character trigram model, which judges the words that no dictionary has.

It is counted from the model's word graph when that loads, so Tesseract's own models get one too.
"""

from dataclasses import dataclass

import numpy as np

from ocrtool.formats.dawg import Dawg
from ocrtool.formats.unicharset import Kind, Unicharset
from ocrtool.language._ngrams import count_triples
from ocrtool.support.arrays import Floats, Ints

_MOST_SYMBOLS = 48  # the commonest letters; the rest share one symbol
_MOST_EDGES = 5_000_000
_FEWEST_TRIPLES = 5000  # a short word list says little about its language
_BACK_OFF = 8.0  # imagined counts that follow the shorter history
_DEAREST = 7.0


@dataclass(frozen=True, eq=False)
class Trigrams:
    symbols: Ints  # by unichar id: both cases of a letter share one; 0 stands between words
    costs: Floats  # (S, S, S): how many nats less likely than is usual c is after a and b

    @staticmethod
    def neutral(unichar_count: int) -> "Trigrams":
        return Trigrams(np.zeros(unichar_count, np.int32), np.zeros((1, 1, 1), np.float32))


def count_trigrams(words: Dawg, unicharset: Unicharset) -> Trigrams:
    symbols = _symbols(words, unicharset)
    counts = count_triples(
        words.labels, words.children, words.ends_word.view(np.uint8),
        words.ends_node.view(np.uint8), symbols, int(symbols.max()) + 1, _MOST_EDGES,
    )  # fmt: skip
    if counts.sum() < _FEWEST_TRIPLES:
        return Trigrams.neutral(len(unicharset))
    likelihood = np.full(len(counts), 1 / len(counts))
    for table in (counts.sum(axis=(0, 1)), counts.sum(axis=0), counts):
        totals = table.sum(axis=-1, keepdims=True)
        likelihood = (table + _BACK_OFF * likelihood) / (totals + _BACK_OFF)
    costs = -np.log(likelihood)
    costs = np.minimum(costs - (costs * counts).sum() / counts.sum(), _DEAREST)
    costs[:, 0, 0] = 0  # one mark after another is no matter of spelling
    return Trigrams(symbols, costs.astype(np.float32))


def _symbols(words: Dawg, unicharset: Unicharset) -> Ints:
    upper, letter = int(Kind.UPPER), int(Kind.LETTER)
    folded = np.array(
        [u.other_case or i if u.kind & upper else i for i, u in enumerate(unicharset)]
    )
    letters = np.array([bool(u.kind & letter) and u.is_text for u in unicharset])
    known = words.labels[words.labels < len(unicharset)]
    uses = np.bincount(folded[known], minlength=len(unicharset)) * letters
    common = np.argsort(-uses, kind="stable")[: min(np.count_nonzero(uses), _MOST_SYMBOLS - 2)]
    symbols = np.ones(len(unicharset), np.int32)
    symbols[common] = np.arange(2, len(common) + 2)
    return np.where(letters, symbols[folded], 0).astype(np.int32)
