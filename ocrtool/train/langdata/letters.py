"""The alphabet of a corpus, and the counts of its symbols and their pairs."""

import math
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import pairwise

from ocrtool.train.langdata.census import Census
from ocrtool.train.langdata.tally import by_count
from ocrtool.train.text.labels import label_fault, named, quick_symbols, symbols_of
from ocrtool.train.text.scripts import SHARED_SCRIPTS, script_of

Gram = tuple[str, ...]  # one symbol or two

_BATCH = 5000  # words that are spelled out at once
_RAREST_LETTER = 3e-4  # times as common as a typical one
_RAREST_SIGN = 2e-4  # of all signs
_LEAST_SCRIPT = 0.05  # of all letters; less is quotation from other languages
_PLAIN_SIGNS = "0123456789.,:;!?()'\"-"  # for a corpus that shows none


def count_grams(census: Census) -> Counter[Gram]:
    """The symbols and pairs within words."""
    grams: Counter[Gram] = Counter()
    by_weight: dict[int, list[str]] = {}
    for table in (census.words, census.runs.grams[0]):
        for word, count in table.items():
            by_weight.setdefault(count, []).append(word)
    for count, words in by_weight.items():
        for start in range(0, len(words), _BATCH):
            symbols = quick_symbols(" ".join(words[start : start + _BATCH]))
            for gram, times in (Counter(zip(symbols)) + Counter(pairwise(symbols))).items():
                if " " not in gram:
                    grams[gram] += count * times
    for pair, count in census.runs.grams[1].items():
        grams[tuple(symbols_of(pair))] += count
    return grams


def letters_in(grams: Counter[Gram]) -> Counter[str]:
    """With capitals counted as their small letters."""
    letters: Counter[str] = Counter()
    for (symbol, *rest), count in grams.items():
        if not rest and symbol[0].isalpha() and not label_fault(symbol):
            small = symbol.lower()
            letters[small if len(small) == len(symbol) else symbol] += count
    return letters


def perplexity(letters: Counter[str]) -> float:
    """How many equally common letters would be as hard to guess: 18 or so in English."""
    total = letters.total()
    return math.exp(-sum(n / total * math.log(n / total) for n in letters.values()))


def choose_alphabet(
    letters: Counter[str],
    signs: Counter[str],
    most: int | None,
    included: Iterable[str],
    note: Callable[[str], None],
) -> list[str]:
    """Letters in both cases, then digits and marks. `most` limits the letters, cases apart."""
    ranked = _of_main_scripts(letters, note)
    if most is None:
        least = _RAREST_LETTER * letters.total() / perplexity(letters)
        most = sum(letters[letter] >= least for letter in ranked)
    if rare := ranked[most:]:
        note(f"left out as rare: {named(rare, 8)}")
    chosen = [*ranked[:most], *(form for letter in ranked[:most] for form in _capitals(letter))]
    return list(dict.fromkeys([*chosen, *_signs(signs, note), *included]))


def _of_main_scripts(letters: Counter[str], note: Callable[[str], None]) -> list[str]:
    shares: Counter[str] = Counter()
    for letter, count in letters.items():
        shares[script_of(letter[0])] += count
    minor = {
        script
        for script, count in shares.items()
        if count < _LEAST_SCRIPT * letters.total() and script not in SHARED_SCRIPTS
    }
    if minor:
        names = ", ".join(sorted(minor)).replace("_", " ")
        note(f"left out, each with under {_LEAST_SCRIPT:.0%} of the letters: {names}")
    return [letter for letter in by_count(letters) if script_of(letter[0]) not in minor]


def _capitals(letter: str) -> list[str]:
    capital = unicodedata.normalize("NFC", letter.upper())
    return [capital] if len(capital) == len(letter) else []


def _signs(signs: Counter[str], note: Callable[[str], None]) -> list[str]:
    """A digit brings the other nine."""
    common = [sign for sign in by_count(signs) if signs[sign] >= _RAREST_SIGN * signs.total()]
    zeros = sorted({ord(sign) - int(sign) for sign in common if sign.isdecimal()})
    marks = [sign for sign in common if not sign.isdecimal() and sign != "\ufffd"]
    if set(marks) <= set("'’-.") or not zeros:
        plain = _PLAIN_SIGNS[10 * bool(zeros) : None if set(marks) <= set("'’-.") else 10]
        note(f"the corpus has no numbers or no punctuation, so the alphabet is given {plain}")
        marks += plain
    return [*(chr(zero + value) for zero in zeros for value in range(10)), *marks]
