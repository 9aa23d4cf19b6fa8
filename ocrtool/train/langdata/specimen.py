"""A short training text that shows every symbol of an alphabet, in real words where it can."""

import random
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import cycle

from ocrtool.train.render.typesetting import joined
from ocrtool.train.text.labels import symbols_of

_TIMES = 3  # that each symbol is shown, in each form that its neighbours give it
_WIDTH = 70


def training_text(
    alphabet: Sequence[str],
    words: Sequence[str],
    punctuation: Sequence[str],
    numbers: Sequence[str],
) -> str:
    """`words` and the patterns have the commonest first."""
    known = set(alphabet)
    shown: Counter[str] = Counter()
    tokens: list[str] = []

    # The characters that need no more showing, for which most words are passed over quickly.
    done: set[str] = set()
    is_simple = joined(alphabet) == list(alphabet) and all(len(s) == 1 for s in alphabet)

    def offer(token: str) -> None:
        if is_simple and done.issuperset(token):
            return
        symbols = symbols_of(token)
        forms = {*symbols, *joined(symbols)}
        if any(shown[form] < _TIMES for form in forms) and known.issuperset(symbols):
            tokens.append(token)
            shown.update(forms)
            done.update(form for form in forms if shown[form] >= _TIMES)

    for word in words:
        offer(word)
    for recase in (str.capitalize, str.upper):
        wanted = {s.lower()[0] for s in alphabet if shown[s] < _TIMES and s.isupper()}
        for word in words if wanted else ():
            if not wanted.isdisjoint(word[0] if recase is str.capitalize else word):
                offer(recase(word))
                wanted = {letter for letter in wanted if shown[letter.upper()] < _TIMES}
    for token in _filled(punctuation, numbers, words, [s for s in alphabet if s.isdecimal()]):
        offer(token)
    for symbol in alphabet:
        tokens += [symbol] * max(_TIMES - shown[symbol], 0)
    random.Random(0).shuffle(tokens)  # so that every line has letters to show its height
    lines = textwrap.wrap(" ".join(tokens), _WIDTH, break_on_hyphens=False, break_long_words=False)
    return "".join(f"{line}\n" for line in lines)


def _filled(
    punctuation: Sequence[str], numbers: Sequence[str], words: Sequence[str], digits: Sequence[str]
) -> Iterator[str]:
    for pattern, word in zip(punctuation, cycle(words[:500]), strict=False):
        yield pattern.replace(" ", word)
    figures = cycle(digits)
    for pattern in numbers if digits else ():
        yield "".join(next(figures) if place == " " else place for place in pattern)
