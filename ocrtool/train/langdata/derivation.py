"""The work of `ocrtool langdata`: corpus files -> a language's data."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ocrtool.errors import InputError
from ocrtool.support.files import refuse_overwrite, write_files
from ocrtool.support.wording import counted
from ocrtool.train.langdata import DEFAULT_WORDS, letters, patterns, vocabulary
from ocrtool.train.langdata.census import Census
from ocrtool.train.langdata.corpus import CorpusFile, corpus_files
from ocrtool.train.langdata.folder import SUFFIXES, LangData
from ocrtool.train.langdata.inflection import inflected_forms
from ocrtool.train.langdata.specimen import training_text
from ocrtool.train.langdata.tally import by_count
from ocrtool.train.text.labels import label_fault, symbols_of

_MOST_PAIRS = 200_000
_FEWEST_SET_ASIDE = 200  # running words; fewer measure nothing


@dataclass(frozen=True)
class Options:
    characters: int | None = None  # the most letters, cases apart; by default all but the rarest
    include: str = ""  # symbols that the alphabet has in any case
    exclude: str = ""
    words: int = DEFAULT_WORDS
    inflect: bool = False


@dataclass
class Derivation:
    """`str()` of it is what `ocrtool langdata` prints."""

    data: LangData
    running_words: int
    generated: int  # inflected forms among `data.words`
    coverage: tuple[float, float] | None  # of the words set aside: without those forms, and with
    notes: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def _lines(self) -> Iterator[str]:
        data = self.data
        yield f"Corpus: {counted(self.running_words, 'word')}"
        yield f"Alphabet: {counted(len(data.alphabet), 'symbol')}"
        forms = f", {self.generated:,} generated" if self.generated else ""
        yield f"Words: {len(data.words):,}, of which {len(data.frequent):,} frequent{forms}"
        marks, numbers = len(data.punctuation), len(data.numbers)
        yield f"Patterns: {marks:,} of punctuation, {numbers:,} of numbers"
        if self.coverage:
            gain = f"; {self.coverage[1]:.2%} with the generated forms" if self.generated else ""
            yield f"Coverage of text set aside: {self.coverage[0]:.2%}{gain}"
        yield from (f"Note: {note}" for note in self.notes)


def make_langdata(
    name: str,
    corpus: Sequence[Path],
    folder: Path,
    options: Options,
    progress: Callable[[int], object] = lambda characters: None,
) -> Derivation:
    """Derive the data and write it to `folder`/`name`.*."""
    if not name.strip(". ") or "+" in name or name != Path(name).name:
        raise InputError(
            f"{name!r} cannot name a language; it comes first, without a folder or a plus sign"
        )
    files = corpus_files(list(corpus))
    refuse_overwrite([folder / f"{name}.{suffix}" for suffix in SUFFIXES], files)
    census, notes = Census(), []
    for path in files:
        file = CorpusFile(path)
        if file.is_list:
            for entries in file.entries():
                census.add_list(entries)
            skipped = f", but for {counted(file.skipped, 'line')}" if file.skipped else ""
            notes.append(f"{path} is read as a list of words with their counts{skipped}")
        else:
            for block in file.blocks:
                census.add_text(block)
                progress(len(block))
    census.finish()
    if not census.words and not census.runs.grams[0]:
        raise InputError(f"{', '.join(map(str, corpus))}: holds no words")
    derivation = derive(census, options)
    derivation.notes[:0] = notes
    write_files(derivation.data.files(folder, name))
    return derivation


def derive(census: Census, options: Options) -> Derivation:
    notes: list[str] = []
    grams = letters.count_grams(census)
    counts = letters.letters_in(grams)
    included = [symbol for symbol in symbols_of(options.include) if not label_fault(symbol)]
    chosen = letters.choose_alphabet(
        counts, census.marks.signs, options.characters, included, notes.append
    )
    excluded = set(symbols_of(options.exclude))
    alphabet = [symbol for symbol in chosen if symbol not in excluded]
    known, choices = set(alphabet), letters.perplexity(counts)

    clitics = vocabulary.Clitics.among(census.marks.elided)
    seen = clitics.removed_from(census.words) + census.runs.words()
    usable = vocabulary.spelled(seen, known)
    words = vocabulary.folded(usable)
    ranked = vocabulary.choose_words(words, options.words, choices)

    # The forms come from a list made without the lines set aside, so that those can judge them.
    trial, aside, coverage = ranked, _words_set_aside(census, clitics, known), None
    if measured := aside.total() >= _FEWEST_SET_ASIDE:
        trial = vocabulary.choose_words(vocabulary.folded(usable - aside), options.words, choices)
    forms = inflected_forms(trial) if options.inflect else []
    if measured:
        coverage = (
            vocabulary.coverage(aside, set(trial)),
            vocabulary.coverage(aside, {*trial, *forms}),
        )

    listed = list(dict.fromkeys([*ranked, *forms]))
    if "'" not in known:
        listed = [word.replace("'", "’") for word in listed]
    punctuation = patterns.punctuation_patterns(census.marks, clitics, known)
    numbers = patterns.number_patterns(census.marks, known)
    data = LangData(
        alphabet,
        listed,
        listed[: len(vocabulary.frequent_words(ranked, words))],
        punctuation,
        numbers,
        _known_grams(grams, known),
        Counter({word: words[word] for word in ranked})
        + vocabulary.spelled(census.marks.signs, known),
        training_text(alphabet, by_count(words)[: options.words], punctuation, numbers),
    )
    return Derivation(data, seen.total(), len(listed) - len(ranked), coverage, notes)


def _words_set_aside(census: Census, clitics: vocabulary.Clitics, known: set[str]) -> Counter[str]:
    aside = Census()
    aside.add_tokens(census.set_aside)
    return vocabulary.spelled(clitics.removed_from(aside.words), known)


def _known_grams(grams: Counter[letters.Gram], known: set[str]) -> Counter[letters.Gram]:
    kept = [(gram, count) for gram, count in grams.most_common() if known.issuperset(gram)]
    pairs = [entry for entry in kept if len(entry[0]) == 2][:_MOST_PAIRS]
    return Counter(dict([entry for entry in kept if len(entry[0]) == 1] + pairs))
