"""Which of a corpus's words go into the dictionaries."""

from collections import Counter, defaultdict
from collections.abc import Set
from dataclasses import dataclass

from ocrtool.train.langdata.tally import by_count
from ocrtool.train.text.labels import symbols_of

_SMALL_FORM = 0.1  # a word with capitals is its small form, if that is so many times as common
_SHORT_WORD = 0.004  # see `choose_words`
_LONGEST_SHORT = 12  # characters; it only saves counting the symbols of longer words
_LARGE_CORPUS = 3_000_000  # words; in a larger one, a word seen once is as likely a misprint
_FREQUENT_SHARE = 0.75  # of the running words, that the frequent ones make up
_MOST_FREQUENT = 4000
_LONGEST_CLITIC = 7
_FEWEST_HOSTS = 3
_HOST_SHARE = 0.002  # of the hosts of the clitic that has most


@dataclass(frozen=True)
class Clitics:
    """Short words that an apostrophe ties to any other, as in `l'eau` and `John's`."""

    before: frozenset[str]  # each with its apostrophe
    after: frozenset[str]

    @staticmethod
    def among(words: Counter[str]) -> "Clitics":
        pairs = {tuple(word.lower().split("'")) for word in words if word.count("'") == 1}
        firsts, lasts = Counter(a for a, _ in pairs), Counter(b for _, b in pairs)
        # Of the two sides, the clitic is the one that has more partners.
        hosts = Counter(f"{a}'" if firsts[a] >= lasts[b] else f"'{b}" for a, b in pairs)
        least = max(_FEWEST_HOSTS, _HOST_SHARE * max(hosts.values(), default=0))
        found = {c for c, count in hosts.items() if count >= least and len(c) <= _LONGEST_CLITIC}
        before = frozenset(clitic for clitic in found if clitic.endswith("'"))
        return Clitics(before, frozenset(found - before))

    def removed_from(self, words: Counter[str]) -> Counter[str]:
        bare: Counter[str] = Counter()
        for word, count in words.items():
            first, apostrophe, last = word.partition("'")
            if apostrophe and f"{first.lower()}'" in self.before:
                word = last
            elif apostrophe and f"'{last.lower()}" in self.after:
                word = first
            bare[word] += count
        return bare


def spelled(words: Counter[str], alphabet: Set[str]) -> Counter[str]:
    """The words that the alphabet can spell."""
    known = {*alphabet, "'"} if "’" in alphabet else alphabet
    characters = {symbol for symbol in known if len(symbol) == 1 and symbol.isalpha()}
    return Counter(
        {
            word: count
            for word, count in words.items()
            if characters.issuperset(word) or known >= set(symbols_of(word))
        }
    )


def folded(words: Counter[str]) -> Counter[str]:
    """Each word with as few capitals as it is often seen with: capitals may spell small letters."""
    forms = defaultdict(list)
    result: Counter[str] = Counter()
    for word in words:
        forms[word.lower()].append(word)
    for spellings in forms.values():
        if len(spellings) == 1:
            result[spellings[0]] = words[spellings[0]]
            continue
        total = sum(words[word] for word in spellings)
        usual = [word for word in spellings if words[word] >= _SMALL_FORM * total] or spellings
        result[min(usual, key=lambda word: (sum(map(str.isupper, word)), word))] = total
    return result


def choose_words(words: Counter[str], most: int, choices: float) -> list[str]:
    """The commonest first. `choices` is the perplexity of the letters.

    A corpus holds every letter and most pairs as initials and abbreviations, and these would pass
    fragments off as words. So the fewer strings there are of a word's length, the commoner it must
    be.
    """
    total = words.total()
    fewest = 2 if total > _LARGE_CORPUS else 1

    def is_wanted(word: str) -> bool:
        if words[word] < fewest or len(word) > _LONGEST_SHORT:
            return words[word] >= fewest
        length = len(word) if word.isalpha() else len(symbols_of(word))
        return bool(words[word] >= _SHORT_WORD * total / choices**length)

    return list(filter(is_wanted, by_count(words)))[:most]


def frequent_words(ranked: list[str], words: Counter[str]) -> list[str]:
    wanted, frequent = _FREQUENT_SHARE * words.total(), []
    for word in ranked[:_MOST_FREQUENT]:
        if wanted <= 0 or words[word] < 2:
            break
        frequent.append(word)
        wanted -= words[word]
    return frequent


def coverage(words: Counter[str], listed: Set[str]) -> float:
    """The share of the running words that the recognizer would find in a list."""
    found = (n for w, n in words.items() if not listed.isdisjoint((w, w.lower(), w.capitalize())))
    return sum(found) / words.total()
