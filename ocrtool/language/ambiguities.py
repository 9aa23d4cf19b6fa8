"""Applies a model's ambiguity rules to words (Smith, Antonova and Lee 2009, §5.2)."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from ocrtool.formats.unicharambigs import Ambiguity

Match = tuple[int, Ambiguity]  # where in a word a rule applies

_SHORTEST_MENDED = 5  # a shorter string is too likely to become some word by chance


class Ambiguities:
    def __init__(self, rules: Iterable[Ambiguity], is_word: Callable[[list[int]], bool]) -> None:
        self._is_word = is_word
        self._mandatory: dict[int, list[Ambiguity]] = defaultdict(list)
        self._dangerous: dict[int, list[Ambiguity]] = defaultdict(list)
        for rule in sorted(rules, key=lambda rule: -len(rule.wrong)):
            if rule.mandatory:
                self._mandatory[rule.wrong[0]].append(rule)
            # One unichar for another needs no rule: the search has compared the two already.
            elif len(rule.wrong) + len(rule.right) > 2:
                self._dangerous[rule.wrong[0]].append(rule)

    def replacements(self, word: Sequence[int]) -> list[Match]:
        """The mandatory rules that apply, left to right and without overlap."""
        found, free = [], 0
        for start, rule in _matches(self._mandatory, word):
            if start >= free:
                found.append((start, rule))
                free = start + len(rule.wrong)
        return found

    def is_dangerous(self, word: Sequence[int]) -> bool:
        """Whether a rule turns the word into one of the dictionary, as `arid` into `and`."""
        return next(self._cures(word), None) is not None

    def mending(self, word: Sequence[int]) -> list[Match]:
        """The one rule, if any, that makes a word of an unknown one such as `Intemational`."""
        cures = list(self._cures(word)) if len(word) >= _SHORTEST_MENDED - 1 else []
        if len(cures) != 1:
            return []
        rule = cures[0][1]
        return cures if len(word) - len(rule.wrong) + len(rule.right) >= _SHORTEST_MENDED else []

    def _cures(self, word: Sequence[int]) -> Iterator[Match]:
        for start, rule in _matches(self._dangerous, word):
            changed = [*word[:start], *rule.right, *word[start + len(rule.wrong) :]]
            if self._is_word(changed):
                yield start, rule


def _matches(rules: dict[int, list[Ambiguity]], word: Sequence[int]) -> Iterator[Match]:
    for start, unichar in enumerate(word):
        for rule in rules.get(unichar, ()):
            if tuple(word[start : start + len(rule.wrong)]) == rule.wrong:
                yield start, rule
