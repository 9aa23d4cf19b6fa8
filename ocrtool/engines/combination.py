"""Reads with several engines at once (`-l a+b`), and keeps the best of each.

A line's readings are cut at the gaps that they all share. Each piece goes to the engine that
is surest of it, with a preference for the one that read the piece before.
"""

import unicodedata
from bisect import bisect_right
from collections.abc import Sequence, Set
from dataclasses import replace

import numpy as np

from ocrtool.engines.interface import Engine
from ocrtool.language.direction import as_seen, in_reading_order
from ocrtool.layout.ink.binarize import ink_of
from ocrtool.layout.textline import InkLine, TextLine
from ocrtool.page import Word

Reading = tuple[Word, ...]

# A line is not read again if every word has this confidence and the words cover this much ink.
_ACCEPTED = 85.0
_COVERED = 0.97
_TELLING = 4  # glyphs in a word that shows its script to be on the page

# In points of confidence
_DICTIONARY_BONUS = 4.0
_INSIGHT_BONUS = 8.0  # for a letter that the others lack, from one that has all of theirs
_MAIN_BONUS = 3.0  # for the engine that reads most of the line best: "Ha" is also "на"
_FIRST_BONUS = 1.0  # for the first engine, which so wins ties
_CHANGE_COST = 6.0  # for a change of engine, over one x-height of ink


class CombinedEngine(Engine):
    """An engine made of others, of any kind, of which the first is the main one."""

    def __init__(self, engines: Sequence[Engine]) -> None:
        self._engines = tuple(engines)
        self._letters = [_letters_of(engine.characters) for engine in engines]
        self.characters = frozenset[str]().union(*(engine.characters for engine in engines))
        self.needs_detail = any(engine.needs_detail for engine in engines)
        self.reads_pixels = all(engine.reads_pixels for engine in engines)

    def read(self, lines: Sequence[TextLine]) -> list[Reading]:
        inked = list(map(ink_of, lines))
        readings: list[list[Reading]] = [[] for _ in lines]
        best: list[Reading] = [() for _ in lines]

        def consult(engine: Engine, wanted: Sequence[int]) -> None:
            found = engine.read([lines[index] for index in wanted]) if wanted else []
            for index, words in zip(wanted, found, strict=True):
                readings[index][-1] = words
                best[index] = merged(readings[index], inked[index], self._letters)

        first = self._letters[0]
        for engine, letters in zip(self._engines, self._letters, strict=True):
            for reading in readings:
                reading.append(())
            # A model that lacks "ü" reads "für" as "fiir" with confidence, so that proves nothing.
            always = 0 < len(letters - first) < len(letters & first)
            sure = [not always and _is_accepted(*pair) for pair in zip(best, inked, strict=True)]
            consult(engine, [index for index, is_sure in enumerate(sure) if not is_sure])
            # Nor does "Memo" for "меню", once the page is known to hold both scripts.
            if _shows(letters - first, best):
                consult(engine, [index for index, is_sure in enumerate(sure) if is_sure])
        return best


def _shows(letters: Set[str], readings: Sequence[Reading]) -> bool:
    """Whether a word that is more than a chance match was read with some of these letters."""
    words = (word for reading in readings for word in reading if word.confidence >= _ACCEPTED)
    return any(len(w.glyphs) >= _TELLING and not letters.isdisjoint(w.text) for w in words)


def _letters_of(characters: Set[str]) -> frozenset[str]:
    texts = " ".join(characters)
    return frozenset(filter(str.isalpha, unicodedata.normalize("NFKC", texts)))


def merged(readings: Sequence[Reading], line: InkLine, letters: Sequence[Set[str]] = ()) -> Reading:
    """`letters` are those that each reading's model knows, if they are of several."""
    letters = letters or [frozenset()] * len(readings)
    if sum(map(bool, readings)) < 2:
        return max(readings, key=len)
    pieces = _pieces(readings)
    ink = _ink_before(line)
    unit = max(line.x_height, 1.0)
    worths = [[worth / unit for worth in _worths(piece, letters, ink)] for piece in pieces]
    main = int(np.sum(worths, axis=0).argmax())
    for own, piece in zip(worths, pieces, strict=True):
        own[main] += _MAIN_BONUS * sum(_ink_of(word, ink) for word in piece[main]) / unit
    choices = _choose(worths)
    words = [w for piece, n in zip(pieces, choices, strict=True) for w in _best_spaced(piece, n)]
    if len(set(choices)) == 1 and len(words) == len(readings[choices[0]]):
        return readings[choices[0]]
    return in_reading_order([*map(as_seen, words)])


def _best_spaced(piece: Sequence[Sequence[Word]], choice: int) -> Sequence[Word]:
    """Of the readings that have the chosen one's letters: a model for Japanese drops spaces."""
    texts = ["".join(word.text for word in words) for words in piece]
    alike = (words for words, text in zip(piece, texts, strict=True) if text == texts[choice])
    return max([piece[choice], *alike], key=lambda words: sum(w.space_before for w in words))


def _ink_before(line: InkLine) -> list[int]:
    """For each x, how many columns to its left hold ink."""
    return [0, *np.cumsum(line.ink.any(axis=0)).tolist()]


def _ink_of(word: Word, ink: Sequence[int]) -> int:
    left, right = (min(max(x, 0), len(ink) - 1) for x in word.box[::2])
    return ink[right] - ink[left]


def _is_accepted(words: Reading, line: InkLine) -> bool:
    if not words or min(word.confidence for word in words) < _ACCEPTED:
        return False
    ink = _ink_before(line)
    return sum(_ink_of(word, ink) for word in words) >= _COVERED * ink[-1]


def _pieces(readings: Sequence[Reading]) -> list[list[list[Word]]]:
    """From left to right, each piece's words in each reading."""
    starts: list[int] = []
    reach = 0
    for box in sorted(word.box for words in readings for word in words):
        if not starts or box.left >= reach:
            starts.append(box.left)
        reach = max(reach, box.right)
    pieces: list[list[list[Word]]] = [[[] for _ in readings] for _ in starts]
    for source, words in enumerate(readings):
        for index, word in enumerate(sorted(words, key=lambda word: word.box.left)):
            piece = pieces[bisect_right(starts, word.box.left) - 1]
            piece[source].append(word if index else replace(word, space_before=True))
    return pieces


def _worths(
    piece: Sequence[Sequence[Word]], letters: Sequence[Set[str]], ink: Sequence[int]
) -> list[float]:
    """Of each reading of a piece: confidence times ink, so that unread ink is worth nothing."""
    used = [{c for word in words for c in word.text if c.isalpha()} for words in piece]
    worths = []
    for words, own, known in zip(piece, used, letters, strict=False):
        insight = any(
            theirs and theirs <= known and not own <= they_know
            for theirs, they_know in zip(used, letters, strict=False)
        )
        points = [_points(word) + _INSIGHT_BONUS * insight for word in words]
        worths.append(sum(p * _ink_of(word, ink) for p, word in zip(points, words, strict=True)))
    return worths


def _points(word: Word) -> float:
    """A word's confidence is that of its worst glyph; the mean tells bad readings from worse."""
    mean = sum(glyph.confidence for glyph in word.glyphs) / len(word.glyphs)
    return (word.confidence + mean) / 2 + _DICTIONARY_BONUS * word.in_dictionary


def _choose(worths: Sequence[Sequence[float]]) -> list[int]:
    """For each piece a reading, so that the worth less the cost of changes is greatest."""
    paths: list[tuple[float, list[int]]] = [(0.0, []) for _ in worths[0]]
    paths[0] = (_FIRST_BONUS, [])
    for piece in worths:
        best_total, best_path = max(paths, key=lambda path: path[0])
        changed = best_total - _CHANGE_COST, best_path
        before = [max(path, changed, key=lambda path: path[0]) for path in paths]
        paths = [(total + piece[n], [*path, n]) for n, (total, path) in enumerate(before)]
    return max(paths, key=lambda path: path[0])[1]
