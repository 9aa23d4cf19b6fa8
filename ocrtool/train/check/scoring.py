"""The scorer behind every figure: what counts as a difference between the truth and a reading."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import regex
from rapidfuzz.distance import Levenshtein

from ocrtool.train.text.labels import LIGATURES, symbols_of

WILDCARD = "~"
_LONGEST_FIELD = 12  # words

_LETTERS = str.maketrans({ligature: letters for letters, ligature in LIGATURES.items()})
_ONE_FORM: dict[int, str | None] = {
    **dict.fromkeys(map(ord, "‘’‚‛`´′"), "'"),
    **dict.fromkeys(map(ord, "“”„‟″"), '"'),
    **dict.fromkeys(map(ord, "‐‑‒–—―−"), "-"),
    **dict.fromkeys([0xFEFF, 0x200E, 0x200F, *range(0x64B, 0x653)]),  # and Arabic vowel signs
    **{zero + digit: str(digit) for zero in (0x660, 0x6F0) for digit in range(10)},
}
_HYPHENATION = re.compile(r"(?<=[^\W\d])[-¬\u00ad][ \t]*\r?\n\s*(?=[^\W\d])")
_SPACE_AT_MARK = re.compile(r"""\s(?=[-;:?!,."'])|(?<=[-"'])\s""")


class Count(NamedTuple):
    errors: int
    total: int

    @staticmethod
    def sum(counts: Iterable["Count"]) -> "Count":
        return Count(*map(sum, zip(Count(0, 0), *counts, strict=True)))

    @property
    def percent(self) -> float:
        return 100 * self.errors / max(self.total, 1)


@dataclass(frozen=True)
class Scoring:
    """With no field set, texts are compared as written, in graphemes.

    Any field makes it lenient, for truth that others typed: it then counts code points, and
    overlooks typography. That is compatibility forms, the forms of quotes, dashes and digits,
    hyphenation, spaces beside punctuation, and Arabic vowel signs.
    """

    metric: Literal["characters", "words"] | None = None  # words count in any order: 100 - F1
    ignore_case: bool = False
    ignore_punctuation: bool = False
    ignore_spaces: bool = False
    wildcard: bool = False  # `~` in the truth stands for any one character, or none
    join_words: bool = False  # the truth has no spaces inside a field

    @property
    def lenient(self) -> bool:
        return self != Scoring()

    @property
    def ignored(self) -> list[str]:
        wanted = {
            "typography": self.lenient,
            "order": self.metric == "words",
            "case": self.ignore_case,
            "punctuation": self.ignore_punctuation,
            "spaces": self.ignore_spaces,
            "spaces within fields": self.join_words,
            f"what {WILDCARD} stands for": self.wildcard,
        }
        return [name for name, is_ignored in wanted.items() if is_ignored]

    def symbols(self, text: str) -> list[str]:
        """Any run of white space is one symbol: a line break if it holds one, else a space."""
        if not self.lenient:
            return symbols_of(_single_spaced(text.translate(_LETTERS)))
        text = unicodedata.normalize("NFKC", text.translate(_ONE_FORM)).replace("''", '"')
        text = re.sub("-{2,}", "-", _HYPHENATION.sub("", text))
        if self.ignore_punctuation:
            gap = " " if self.metric == "words" else ""
            text = regex.sub(rf"[^\p{{L}}\p{{M}}\p{{N}}\s{WILDCARD * self.wildcard}]", gap, text)
        text = _single_spaced(text.casefold() if self.ignore_case else text)
        return list(text if self.metric == "words" else _SPACE_AT_MARK.sub("", text))

    def words(self, truth: str, read: str) -> tuple[list[str], list[str]]:
        wanted, found = ("".join(self.symbols(text)).split() for text in (truth, read))
        return wanted, list(_joined(found, Counter(wanted))) if self.join_words else found

    def count(self, truth: str, read: str) -> Count:
        if self.metric == "words":
            wanted, found = map(Counter, self.words(truth, read))
            total = wanted.total() + found.total()
            return Count(total - 2 * (wanted & found).total(), total)
        own, seen = (
            [s for s in self.symbols(text) if not (self.ignore_spaces and s.isspace())]
            for text in (truth, read)
        )
        distance = _wildcard_distance if self.wildcard else Levenshtein.distance
        return Count(distance(*numbered(own, seen)), len(own))

    def error(self, truths: Iterable[str], readings: Iterable[str]) -> float:
        """In percent, over all the texts together."""
        return Count.sum(self.count(*pair) for pair in zip(truths, readings, strict=True)).percent


def numbered(*texts: Sequence[str]) -> list[list[int]]:
    """A number for each symbol. A line break is a space, and the wildcard is 1."""
    numbers = {" ": 0, "\n": 0, WILDCARD: 1}
    return [[numbers.setdefault(symbol, len(numbers)) for symbol in text] for text in texts]


def edits(truth: str, read: str) -> Iterator[tuple[str, str]]:
    """Each misread character, and what it was read as. A lost or invented one pairs with ""."""
    for edit in Levenshtein.editops(truth, read):
        lost = "" if edit.tag == "insert" else truth[edit.src_pos]
        yield lost, "" if edit.tag == "delete" else read[edit.dest_pos]


def _single_spaced(text: str) -> str:
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.splitlines())))


def _joined(words: list[str], wanted: Counter[str]) -> Iterator[str]:
    """Neighbours that together spell a word which is still wanted become one; the longest wins."""
    start = 0
    while start < len(words):
        runs = (words[start : start + length] for length in range(_LONGEST_FIELD, 0, -1))
        run = next((run for run in runs if wanted["".join(run)] > 0), [words[start]])
        wanted["".join(run)] -= 1
        start += len(run)
        yield "".join(run)


def _wildcard_distance(truth: list[int], read: list[int]) -> int:
    seen, places = np.array(read), np.arange(len(read) + 1)
    costs = places
    for symbol in truth:
        price = int(symbol != 1)
        matched = np.r_[costs[0] + price, costs[:-1] + price * (seen != symbol)]
        costs = np.minimum.accumulate(np.minimum(matched, costs + price) - places) + places
    return int(costs[-1])
