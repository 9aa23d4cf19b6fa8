"""Counts the n-grams of characters by which the strong network's readings are weighed.

    python langdata/eng/ngrams.py FOLDER REAL OUTPUT

FOLDER and REAL are as for `strong.py`. The n-grams are of English above all, but also of the
other languages that the network has seen written.
"""

import math
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import wordfreq
from ink_lines import RealLines
from vocabulary import ALPHABET

from ocrtool.formats.ngrams import ORDER, symbol_of, table_of

# Thousands of running words, beside the million of English prose
LANGUAGES = {"en": 500, "fr": 700, "de": 500, "es": 200, "it": 200, "pt": 80, "nl": 80}
LANGUAGES |= dict.fromkeys(("sv", "da", "pl", "cs", "ro", "tr", "hu", "fi"), 20)
TEXTS = {"prose": 0.7, "written": 0.5, "signs": 0.3, "old": 0.5, "entries": 0.5, "clear": 0.3}
REAL_WEIGHT = 2.0
DISCOUNT = 1.5  # what the count of each n-gram gives up to the shorter ones
KEPT = 190_000


def weighted_words(folder: Path, real: Path) -> Iterator[tuple[str, float]]:
    for name, weight in TEXTS.items():
        counts = Counter((folder / f"{name}.txt").read_text("utf-8").split())
        yield from ((word, weight * count) for word, count in counts.items())
    for language, thousands in LANGUAGES.items():
        for word, share in islice(wordfreq.get_frequency_dict(language).items(), 100 * thousands):
            if set(word) < ALPHABET:
                yield word, 1000 * thousands * share
    for path in RealLines.within(real, "")[0].paths:
        words = path.with_suffix(".gt.txt").read_text("utf-8").split()
        yield from ((word, REAL_WEIGHT) for word in words)


def counted(words: Iterator[tuple[str, float]]) -> dict[str, float]:
    totals, counts = defaultdict[str, float](float), defaultdict[str, float](float)
    for word, weight in words:
        totals[f" {''.join(map(symbol_of, word))} "] += weight
    for word, total in totals.items():
        weight = min(total, total**0.8)  # a rare word must be readable too
        for end in range(2, len(word) + 1):
            for start in range(max(end - ORDER, 0), end):
                counts[word[start:end]] += weight
    return counts


def costs_of(counts: dict[str, float]) -> dict[str, tuple[float, float]]:
    """Absolute discounting, interpolated. Those n-grams are kept that tell most."""
    seen, spared = defaultdict[str, float](float), defaultdict[str, float](float)
    for ngram, count in counts.items():
        seen[ngram[:-1]] += count
        spared[ngram[:-1]] += min(DISCOUNT, 0.7 * count)
    chances, worth = {"": 1 / len(ALPHABET)}, {}
    for ngram in sorted(counts, key=len):
        count, context, shorter = counts[ngram], ngram[:-1], chances[ngram[1:]]
        own = count - min(DISCOUNT, 0.7 * count)
        chances[ngram] = (own + spared[context] * shorter) / seen[context]
        worth[ngram] = own * math.log(chances[ngram] / shorter) if context else math.inf
    for ngram in sorted(counts, key=len, reverse=True):  # a search reaches it through these
        for part in (ngram[1:], ngram[:-1]):
            worth[part] = max(worth.get(part, 0), worth[ngram] + 1e-6)
    kept = [ngram for ngram in sorted(worth, key=lambda n: -worth[n])[:KEPT] if ngram]
    left, lower = defaultdict[str, float](lambda: 1), defaultdict[str, float](lambda: 1)
    for ngram in kept:
        left[ngram[:-1]] -= chances[ngram]
        lower[ngram[:-1]] -= chances[ngram[1:]]
    return {
        ngram: (
            -math.log(chances[ngram]),
            math.log(max(lower[ngram], 1e-9) / max(left[ngram], 1e-9)),
        )
        for ngram in kept
    }


if __name__ == "__main__":
    words = weighted_words(Path(sys.argv[1]), Path(sys.argv[2]))
    np.save(sys.argv[3], table_of(costs_of(counted(words))))
