"""Two passes over a page (Smith 2007, §2): read, learn from sure words, read the rest again."""

from functools import cache

import numpy as np

from ocrtool.engines.classic import heights
from ocrtool.engines.classic.adaptive import AdaptedClassifier
from ocrtool.engines.classic.associator import explore
from ocrtool.engines.classic.language import Language
from ocrtool.engines.classic.lattice import Lattice
from ocrtool.engines.classic.search import BestPath, WordSearch
from ocrtool.language.lexicon import TokenKind
from ocrtool.language.wordforms import Role
from ocrtool.settings import ClassicSettings
from ocrtool.support.arrays import Flags

# Distances are judged against the page's median, which says how well the model knows its font.
_SETTLED = 1.4  # a known word whose worst glyph is within this needs no further search
_TEACHABLE = 3.0  # and within this, it may teach
_HOPE, _SECOND_HOPE = 1.15, 0.75  # what an untried span is hoped to get, in each pass
_WORN = 0.1  # the share of glyphs in pieces that shows worn type
_WHOLE_UNTIL_SHOWN = 60  # imagined whole glyphs, so that a few dots in one line prove nothing

# In the units of `costs`.
_KNOWN_SLACK, _UNKNOWN_SLACK = 0.3, 2.8  # see `associator.explore`
_WORN_SLACK = 7.0
_CLEAR_MARGIN = 0.7  # by which a word must beat every rival to teach
_DOCUMENT_MARGIN = 1.5  # and to join the page's own dictionary
_SHORTEST_DOCUMENT_WORD = 3


def read_lattice(lattice: Lattice, language: Language, settings: ClassicSettings) -> BestPath:
    heights.refit_lines(lattice, language)
    search = WordSearch(lattice, language)
    search.run()
    _search_further(search, _doubtful_phrases(search, language), _HOPE)
    if _share_mended(search) > _WORN:
        lattice.expect_breaks()
        search.run()
        _search_further(search, _doubtful_phrases(search, language), _HOPE, _WORN_SLACK)
    heights.retry_phrases(search, _doubtful_phrases(search, language), language)
    if settings.adaptation:
        _adapt(search, language)
    return search.reading()


def _share_mended(search: WordSearch) -> float:
    """Of the glyphs that were read, those put together from marks that stand apart."""
    spans, rows = search.lattice.spans, search.reading().rows
    marks = np.cumsum(search.lattice.pieces.starts_mark)
    first = spans.first[rows]
    mended = np.count_nonzero(marks[first + spans.counts[rows] - 1] > marks[first])
    return int(mended) / (len(rows) + _WHOLE_UNTIL_SHOWN)


def _adapt(search: WordSearch, language: Language) -> None:
    """Learn glyphs and names from the sure words, and read the doubtful ones again."""
    lattice, reading = search.lattice, search.reading()
    doubtful = _doubtful_phrases(search, language)
    if not len(reading.rows) or not doubtful.any():
        return
    adapted = AdaptedClassifier(lattice, reading, np.flatnonzero(_teachers(reading, language)))
    search.document = language.document_lexicon(_document_words(reading, language))
    if len(adapted):
        lattice.revise = adapted.revise
        lattice.reconsider(np.flatnonzero(doubtful[lattice.pieces.phrases[lattice.spans.first]]))
    _search_further(search, doubtful, _SECOND_HOPE)
    lattice.revise = None  # or the cycle would keep the lattice for many pages


def _search_further(
    search: WordSearch, wanted: Flags, hope: float, slack: float = _UNKNOWN_SLACK
) -> None:
    """A word that no dictionary has may be worth a worse-looking segmentation."""
    reading = search.reading()
    slacks = np.full(len(wanted), _KNOWN_SLACK, np.float32)
    slacks[reading.phrases[reading.kinds < TokenKind.WORD]] = slack
    explore(search.lattice, np.where(wanted, slacks, -1), hope * reading.typical_distance)
    search.run(wanted)


def _sure_words(reading: BestPath, language: Language, tolerance: float, kind: TokenKind) -> Flags:
    """The words that match well, are in a dictionary if there is one, and have no close rival."""
    sure = reading.most_in_words(reading.distances) < tolerance * reading.typical_distance
    sure &= reading.least_in_words(reading.margins) > _CLEAR_MARGIN
    if language.has_words or language.lexicon.strict:
        sure &= reading.least_in_words(reading.kinds) >= kind
    return sure


def _doubtful_phrases(search: WordSearch, language: Language) -> Flags:
    reading = search.reading()
    doubtful = np.bincount(reading.phrases, minlength=len(search.totals)) == 0
    if len(reading.rows):
        # A number proves little: the two stems of a broken `n` make a good `11`.
        sure = _sure_words(reading, language, _SETTLED, TokenKind.WORD)
        doubtful[reading.phrases[~reading.spread(sure)]] = True
    return np.asarray(doubtful)


def _teachers(reading: BestPath, language: Language) -> Flags:
    """The glyphs of the sure words that could not be mistaken for other words."""
    sure = _sure_words(reading, language, _TEACHABLE, TokenKind.NUMBER)
    # Ones alone may be the stems of broken letters.
    sure &= reading.most_in_words(reading.unichars != language.unicharset.ids.get("1")) > 0
    is_dangerous = cache(language.ambiguities.is_dangerous)
    for word in np.flatnonzero(sure).tolist():
        sure[word] = not is_dangerous(tuple(reading.word(word).tolist()))
    return reading.spread(sure)


def _document_words(reading: BestPath, language: Language) -> list[str]:
    """Names and terms that no dictionary has but that were read clearly."""
    clear = reading.least_in_words(reading.margins) > _DOCUMENT_MARGIN
    clear &= reading.most_in_words(reading.distances) < _SETTLED * reading.typical_distance
    clear &= reading.least_in_words(reading.kinds) == TokenKind.NO_TOKEN
    words = []
    for word in np.flatnonzero(clear).tolist():
        ids = reading.word(word)
        letters = np.flatnonzero(language.roles[ids] <= Role.CASELESS)
        if len(letters) >= _SHORTEST_DOCUMENT_WORD and np.ptp(letters) < len(letters):
            words.append(language.unicharset.decode(ids[letters].tolist()))
    return words
