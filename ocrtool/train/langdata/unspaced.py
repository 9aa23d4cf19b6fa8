"""Finding the words of a script that is written without spaces, as Han and Thai are.

A run of symbols is taken for a word if its parts meet far more often than chance would have them,
and if it is not nearly always a piece of one longer run.
"""

from collections import Counter
from collections.abc import Sequence

from ocrtool.train.langdata.tally import Tally
from ocrtool.train.text.labels import quick_symbols, symbols_of

# The letters between which a line may break, or where that takes a dictionary; and their marks.
UNSPACED = r"(?:(?=\p{L})[\p{lb=ID}\p{lb=CJ}\p{lb=NS}\p{lb=SA}]\p{M}*)"

_LONGEST = 4  # symbols
_FEWEST = 3  # occurrences
_COHESION = 8.0  # times as often as by chance, however it is divided
_CAPTIVE = 0.8  # the share of its occurrences that one longer run may have


class Runs:
    def __init__(self, room: int) -> None:
        self.grams = [Tally() for _ in range(_LONGEST)]  # by length, from single symbols up
        self._room = room // 2

    def add(self, runs: Sequence[str]) -> None:
        text = " ".join(runs)
        symbols = quick_symbols(text)
        for length, table in enumerate(self.grams, 1):
            grams = map("".join, zip(*(symbols[n:] for n in range(length)), strict=False))
            table.update([gram for gram in grams if " " not in gram])
            table.trim(self._room)

    def words(self) -> Counter[str]:
        """With how often each is not a piece of a longer word."""
        counts = {gram: count for table in self.grams for gram, count in table.items()}
        total = self.grams[0].total()
        words: Counter[str] = Counter()
        commonest_host: Counter[str] = Counter()
        in_words: Counter[str] = Counter()
        for table in reversed(self.grams):
            for gram, count in table.items():
                if count < _FEWEST:
                    continue
                symbols = symbols_of(gram)
                cuts = [
                    ("".join(symbols[:n]), "".join(symbols[n:])) for n in range(1, len(symbols))
                ]
                chance = max((counts.get(a, 0) * counts.get(b, 0) for a, b in cuts), default=0)
                free = commonest_host[gram] <= _CAPTIVE * count or not cuts
                if free and count * total >= _COHESION * chance and count > in_words[gram]:
                    words[gram] = count - in_words[gram]
                    for part in {part for cut in cuts for part in cut}:
                        in_words[part] += words[gram]
                for part in (cuts[0][1], cuts[-1][0]) if cuts else ():
                    commonest_host[part] = max(commonest_host[part], count)
        return words
