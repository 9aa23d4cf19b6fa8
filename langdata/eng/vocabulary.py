"""The network's alphabet, and random words and patterns in it."""

import random
import re
import string
from functools import cache
from itertools import accumulate

import wordfreq
from wordlists import scowl

# Greek letters that look just like Latin ones are left out.
_SMALL = "àáâãäåāăąæçćċčďđðèéêëēėęěğġģħìíîïīįķĺļľłñńņňŋòóôõöőøœŕřśşšșţťțþùúûüūůűųŵýÿŷźżž"
ACCENTED = _SMALL + _SMALL.upper() + "ßıİ"
GREEK = "αβγδεζηθκλµνξπρστφχψωΓΔΘΛΞΠΣΦΨΩ"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
CURRENCIES = "$£€¥₹₽₺₩₴"
BULLETS = "•▪◦►→★✓✗☐☑☒♪♫"
SIGNS = "‘’“”„–—«»¢§¶©®™°ºª±×÷·†‡½¼¾¿¡‰≤≥≈≠∞√∂∫∈←↑↓↔" + CURRENCIES + BULLETS
ALPHABET = frozenset(string.printable[:94] + SIGNS + ACCENTED + GREEK + SUPERSCRIPTS)

FRACTIONS = "⅓⅔⅛⅜⅝⅞"  # which only the strong network knows

rng = random.Random(0)


def pick(choices: str) -> str:
    return rng.choice(choices.split())


def filled(patterns: str) -> str:
    sets = {"9": string.digits, "1": "123456789", "_": " "}
    sets |= {"A": string.ascii_uppercase, "a": string.ascii_lowercase}
    pattern = pick(patterns)
    if re.match(r"([A-Z][b-z]|Table|pp?\.)", pattern):
        head, _, tail = pattern.partition("_")
        return f"{head} {filled(tail)}"
    return "".join(rng.choice(sets.get(sign, sign)) for sign in pattern)


@cache
def vocabulary(language: str) -> tuple[list[str], list[float]]:
    """Rare words come up more often than in print, so that the network reads and does not guess."""
    frequencies, letters = wordfreq.get_frequency_dict(language), ALPHABET - set(GREEK)
    words = [word for word in list(frequencies)[:80_000] if word.isalpha() and set(word) < letters]
    return words, list(accumulate(frequencies[word] ** 0.7 for word in words))


def word(language: str = "en") -> str:
    words, totals = vocabulary(language)
    chosen = rng.choices(words, cum_weights=totals)[0]
    return "I" if (language, chosen) == ("en", "i") else chosen


@cache
def names() -> list[str]:
    return sorted(name for name in scowl({"upper": 70, "proper-names": 80}) if "'" not in name)


def name() -> str:
    return rng.choice(names())


def capitals(text: str) -> str:
    return "".join(c if c in GREEK or c.upper() not in ALPHABET else c.upper() for c in text)


def raised(text: str) -> str:
    return text.translate(str.maketrans("0123456789+-", SUPERSCRIPTS))
