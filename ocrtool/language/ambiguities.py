"""Applies a model's ambiguity rules to words (Smith, Antonova and Lee 2009, §5.2)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ocrtool.formats.unicharambigs import Ambiguity
from ocrtool.language.lexicon import Lexicon, TokenKind


class Ambiguities:
    def __init__(self, rules: Iterable[Ambiguity]) -> None:
        self._mandatory: dict[int, list[Ambiguity]] = defaultdict(list)
        self._dangerous: dict[int, list[Ambiguity]] = defaultdict(list)
        for rule in sorted(rules, key=lambda rule: -len(rule.wrong)):
            if rule.mandatory:
                self._mandatory[rule.wrong[0]].append(rule)
            # One unichar for another needs no rule: the search has compared the two already.
            elif len(rule.wrong) + len(rule.right) > 2:
                self._dangerous[rule.wrong[0]].append(rule)

    def replacements(self, word: Sequence[int]) -> list[tuple[int, Ambiguity]]:
        """The mandatory rules that apply and where they start, left to right, without overlap."""
        found, free = [], 0
        for start, rule in _matches(self._mandatory, word):
            if start >= free:
                found.append((start, rule))
                free = start + len(rule.wrong)
        return found

    def is_dangerous(self, word: Sequence[int], lexicon: Lexicon) -> bool:
        """Whether a rule turns the word into one of the dictionary, as `arid` into `and`."""
        return any(
            lexicon.kind_of([*word[:start], *rule.right, *word[start + len(rule.wrong) :]])
            >= TokenKind.WORD
            for start, rule in _matches(self._dangerous, word)
        )


def _matches(
    rules: dict[int, list[Ambiguity]], word: Sequence[int]
) -> Iterator[tuple[int, Ambiguity]]:
    for start, unichar in enumerate(word):
        for rule in rules.get(unichar, ()):
            if tuple(word[start : start + len(rule.wrong)]) == rule.wrong:
                yield start, rule
