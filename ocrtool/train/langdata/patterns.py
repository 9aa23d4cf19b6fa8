"""Punctuation and number patterns (§5.1). As in Tesseract, a space stands for the word or digit."""

import re
from collections import Counter
from collections.abc import Set
from itertools import product

from ocrtool.train.langdata.census import Marks
from ocrtool.train.langdata.tally import by_count
from ocrtool.train.langdata.vocabulary import Clitics
from ocrtool.train.text.labels import symbols_of

_RAREST = 1e-4  # of its kind
_MOST_LEADS, _MOST_TRAILS, _MOST_NUMBERS = 24, 100, 300
_LONGEST_INTEGER = 6


def punctuation_patterns(marks: Marks, clitics: Clitics, alphabet: Set[str]) -> list[str]:
    """Any lead goes with any trail, since a quotation may open and close on different words."""
    leads = ["", *_common(marks.leads, alphabet, _MOST_LEADS)]
    trails = ["", *_common(marks.trails, alphabet, _MOST_TRAILS)]
    if not marks.trails:  # a list of words shows none
        trails += [mark for mark in ".,:;!?" if mark in alphabet]
    apostrophe = "'" if "'" in alphabet else "’"
    before, after = (
        ["", *sorted(c for c in ties if alphabet >= set(symbols_of(c.replace("'", apostrophe))))]
        for ties in (clitics.before, clitics.after)
    )
    starts = [lead + tie for tie, lead in product(before, leads)]
    ends = [tie + trail for tie, trail in product(after, trails)]
    return [f"{start} {end}".replace("'", apostrophe) for start, end in product(starts, ends)]


def number_patterns(marks: Marks, alphabet: Set[str]) -> list[str]:
    """A number's first run of digits may be shorter than it was seen, and a plain one longer."""
    seen = _common(marks.numbers, {*alphabet, "0"}, _MOST_NUMBERS)
    patterns = []
    for pattern in ("0" * _LONGEST_INTEGER, *seen):
        before, run, after = re.split("(0+)", pattern, maxsplit=1)
        patterns += [before + "0" * length + after for length in range(1, len(run) + 1)]
    return [pattern.replace("0", " ") for pattern in dict.fromkeys(patterns)]


def _common(counts: Counter[str], alphabet: Set[str], most: int) -> list[str]:
    least = _RAREST * counts.total()
    common = (entry for entry in by_count(counts) if counts[entry] >= least)
    return [entry for entry in common if alphabet >= set(symbols_of(entry))][:most]
