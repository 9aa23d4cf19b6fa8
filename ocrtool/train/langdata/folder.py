"""A language's data, and the text files that hold it. Users may edit them before training."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ocrtool.errors import InputError
from ocrtool.support.files import numbered_lines, read_text
from ocrtool.train.langdata.letters import Gram
from ocrtool.train.langdata.tally import by_count
from ocrtool.train.text.labels import label_fault, normalized

# The suffix of each list, and the graph that it becomes.
WORD_LISTS = {"wordlist": "word-dawg", "frequent": "freq-dawg"}
PATTERN_LISTS = {"punc": "punc-dawg", "numbers": "number-dawg"}
SUFFIXES = ("alphabet", *WORD_LISTS, *PATTERN_LISTS, "ngrams", "counts", "training_text")


@dataclass(frozen=True)
class LangData:
    alphabet: list[str]
    words: list[str]  # the commonest first, then generated forms
    frequent: list[str]
    punctuation: list[str]  # a space stands for the word
    numbers: list[str]  # a space stands for a digit
    ngrams: Counter[Gram]  # of one symbol and of two, within words
    counts: Counter[str]  # of the words that were seen, and of digits and marks
    training_text: str

    def files(self, folder: Path, name: str) -> dict[Path, str]:
        ranked = sorted(self.ngrams.items(), key=lambda item: (len(item[0]), -item[1], item[0]))
        ngrams = (f"{' '.join(gram)}\t{count}" for gram, count in ranked)
        counts = (f"{entry}\t{self.counts[entry]}" for entry in by_count(self.counts))
        lists = (self.alphabet, self.words, self.frequent, self.punctuation, self.numbers)
        texts = (*map(_lines, (*lists, ngrams, counts)), self.training_text)
        return {folder / f"{name}.{s}": text for s, text in zip(SUFFIXES, texts, strict=True)}


def _lines(entries: Iterable[str]) -> str:
    return "".join(f"{entry}\n" for entry in entries)


class Folder:
    """The files of one language. Only the alphabet must be there."""

    def __init__(self, folder: Path, name: str) -> None:
        """If the folder holds one language, it need not have the model's name."""
        found = sorted(path.stem for path in folder.glob("*.alphabet"))
        if name not in found and len(found) != 1:
            cure = f"it has {', '.join(found)}" if found else "'ocrtool langdata' writes one"
            raise InputError(f"{folder}: holds no {name}.alphabet; {cure}")
        self._folder, self._name = folder, name if name in found else found[0]

    def path(self, suffix: str) -> Path | None:
        path = self._folder / f"{self._name}.{suffix}"
        return path if path.exists() else None

    def text(self, suffix: str) -> str:
        return read_text(path) if (path := self.path(suffix)) else ""

    def alphabet(self) -> list[str]:
        """White space separates its symbols."""
        symbols = []
        for number, line in numbered_lines(self.text("alphabet")):
            for symbol in normalized(line).split():
                if fault := label_fault(symbol):
                    raise InputError(f"{self.path('alphabet')}:{number}: {symbol!r}: {fault}")
                symbols.append(symbol)
        if not symbols:
            raise InputError(f"{self.path('alphabet')}: holds no symbols")
        return list(dict.fromkeys(symbols))

    def ngrams(self) -> Counter[Gram]:
        return self._counted("ngrams", "symbols")

    def word_counts(self) -> dict[str, float]:
        """Without counts, all the listed words are equally common."""
        if not self.path("counts"):
            return dict.fromkeys(self.text("wordlist").split(), 1)
        counts: dict[str, float] = {}
        for words, count in self._counted("counts", "a word").items():
            for word in words if count else ():
                counts[word] = counts.get(word, 0) + count
        return counts

    def _counted(self, suffix: str, what: str) -> Counter[tuple[str, ...]]:
        counts: Counter[tuple[str, ...]] = Counter()
        for number, line in numbered_lines(self.text(suffix)):
            *parts, count = normalized(line).split()
            if not (parts and count.isascii() and count.isdecimal() and len(count) < 30):
                raise InputError(
                    f"{self.path(suffix)}:{number}: expected {what} and a count, not {line!r}"
                )
            counts[tuple(parts)] += int(count)
        return counts
