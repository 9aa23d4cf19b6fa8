"""Counts of words -> the chance of each symbol after the two before it in its word."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import groupby

import numpy as np

from ocrtool.engines.classic.syllabic.symbols import Group, folded, group_of
from ocrtool.formats.syllables import KEY_BITS, Ngrams
from ocrtool.formats.unicharset import Unicharset
from ocrtool.train.text.labels import symbols_of

_BOUND = 1
_DAMPING = 0.8  # the power of a count: a page to be read has other favourites than the corpus
_NOVELTY = 3.0  # Witten and Bell's weight of the unseen, for each symbol seen after a context
_DISCOUNT = 0.75  # off the count of a mark: a short text that shows them all favours the rare ones
_LONGEST_NUMBER = 6
# To the words of syllables. A list of words shows few of these, or none.
_LEAST_SHARES = {Group.MARK: 0.15, Group.DIGIT: 0.05, Group.SMALL: 0.02}


def train_ngrams(counts: Mapping[str, float], unicharset: Unicharset) -> Ngrams:
    """Only the ratios of `counts` matter. Every symbol gets some chance."""
    codes = (folded(unicharset) + 1).tolist()
    tallies: dict[int, float] = defaultdict(float, dict.fromkeys(codes, 1.0))
    for token, weight in _weighted_tokens(counts, unicharset):
        context = _BOUND
        for code in (*(codes[unichar] for unichar in token), _BOUND):
            key = context << KEY_BITS | code
            context = key & (1 << 2 * KEY_BITS) - 1
            for run in {key, context, code}:
                tallies[run] += weight
    keys = np.array(sorted(tallies), np.uint64)
    weights = np.array([tallies[key] for key in keys.tolist()])
    orders = 1 + (keys >> KEY_BITS > 0) + (keys >> 2 * KEY_BITS > 0).astype(int)
    chances, backoffs = weights / weights[orders == 1].sum(), np.ones(len(keys))
    for order in (2, 3):
        own = orders == order
        contexts = np.searchsorted(keys, keys[own] >> KEY_BITS)
        shorter = np.searchsorted(keys, keys[own] & (1 << (order - 1) * KEY_BITS) - 1)
        novel = _NOVELTY * np.bincount(contexts)[contexts]
        totals = np.bincount(contexts, weights[own])[contexts] + novel
        chances[own] = (weights[own] + novel * chances[shorter]) / totals
        backoffs[contexts] = novel / totals
    return Ngrams(keys, *(-np.log(values).astype(np.float32) for values in (chances, backoffs)))


def _weighted_tokens(
    counts: Mapping[str, float], unicharset: Unicharset
) -> Iterator[tuple[list[int], float]]:
    """Words as the search has them: runs of one script or of digits, and single marks."""
    ids = unicharset.ids
    groups = {text: group_of(text) for text in ids if text != " "}
    tokens: dict[Group, list[tuple[list[int], float]]] = defaultdict(list)
    for word, count in counts.items():
        weight = count**_DAMPING
        for group, run in groupby(symbols_of(word.lower()), groups.get):
            spelt = [] if group is None else [ids[symbol] for symbol in run]
            if group == Group.MARK:
                tokens[group] += [
                    ([unichar], max(count - _DISCOUNT, _DISCOUNT / 3)) for unichar in spelt
                ]
            elif group == Group.DIGIT:  # the counts are of single digits
                tokens[group] += [(spelt[:1] * n, weight / n) for n in range(1, _LONGEST_NUMBER)]
            elif group is not None:
                tokens[group].append((spelt, weight))
    words = [weight for _, weight in tokens[Group.SYLLABLE]] or [1.0]
    unit = min(words)
    for group, listed in tokens.items():
        total = sum(weight for _, weight in listed)
        scale = max(_LEAST_SHARES.get(group, 0) * sum(words) / (total or 1), 1) / unit
        yield from ((token, scale * weight) for token, weight in listed)
