"""Random stretches of a text, for drawing as lines."""

import re
from collections import Counter
from itertools import accumulate

from ocrtool.train.render.randomness import Randomness

# Characters in a line, and how often: cells and labels, ordinary lines, long ones.
_LENGTHS = {(1, 8): 14, (8, 24): 30, (24, 50): 48, (50, 85): 8}
_WORD_END = re.compile(r"[ \n]")
_TO_LAST_MARK = re.compile(r".{4,}[.,;:](?= )")
_LONGEST_WORD = 30  # a script without spaces is cut anywhere
_EVENING = 0.15  # in some lines, a character occurs in proportion to this power of its count


class TextSampler:
    def __init__(self, text: str) -> None:
        """`text` has no blank line, and no white space but spaces and line feeds."""
        self._text = text.strip() + "\n"
        self.counts = Counter(self._text)
        self._weights = list(accumulate(count**_EVENING for count in self.counts.values()))

    def paragraph(self, rng: Randomness) -> str:
        """The one after a random place, so that a long one is no likelier than a short one."""
        start = self._text.find("\n", rng.randrange(len(self._text)), -1) + 1
        return self._text[start : self._text.index("\n", start)]

    def line(self, rng: Randomness) -> str:
        text = self._text
        length = rng.randint(*rng.choices(list(_LENGTHS), list(_LENGTHS.values()))[0])
        start = rng.randrange(len(text) - 1)
        if rng.happens(0.2):
            (wanted,) = rng.choices(list(self.counts), cum_weights=self._weights)
            start = max(text.find(wanted, start), 0) or text.find(wanted)
        # The line lies round `start`, within its paragraph.
        first = text.rfind("\n", max(start - length, 0), start) + 1 or max(start - length, 0)
        last = text.find("\n", start, start + length)
        last = last if last >= 0 else start + length
        start = max(min(start - rng.randint(0, length - 1), last - length), first)
        end = _WORD_END.search(text, min(start + length, last), start + length + _LONGEST_WORD)
        low = max(start - _LONGEST_WORD, 0)
        before = max(text.rfind(" ", low, start), text.rfind("\n", low, start))
        start = before + 1 if before >= 0 or not low else start
        line = text[start : end.start() if end else min(start + length, last)].strip()
        if rng.happens(0.07):  # a cell of a table, or a page number
            words = line.split() or [""]
            return min(rng.choice(words), rng.choice(words), key=_cell_rank)
        if rng.happens(0.2) and (stopped := _TO_LAST_MARK.match(line)):
            return stopped[0]  # a small mark is most easily lost at the very end
        return _with_broken_words(line, rng) if "-" in self.counts else line


def _cell_rank(word: str) -> tuple[bool, int]:
    return word.isalpha(), len(word)


def _with_broken_words(line: str, rng: Randomness) -> str:
    """As a printer breaks them at the ends of lines."""
    if line[:6].isalpha() and line[:6].islower() and rng.happens(0.1):
        line = line[rng.randint(2, 3) :]
    if line[-6:].isalpha() and line[-6:].islower() and rng.happens(0.2):
        line = line[: -rng.randint(2, 3)] + "-"
    return line
