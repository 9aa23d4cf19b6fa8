"""Reads a page's lines, and decides by the judge what is read again, what stays and what goes.

A word is missing from the output for one of three reasons, all of them in this module. Its engine
marked it as a speck. By the judge, it would add more invented characters than right ones, and its
engine did not mark it as evident. Or another reading of the same place is more likely right; only
then is it not listed in `Page.dropped`.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress, groupby
from typing import NamedTuple

import numpy as np

from ocrtool.engines.interface import Engine, Evident, Speck
from ocrtool.engines.phrases import phrases_in_doubt
from ocrtool.layout import boxes as bx
from ocrtool.layout.finder import Layout
from ocrtool.layout.textline import TextLine
from ocrtool.page import Box, Dropped, Word
from ocrtool.pipeline.joining import by_line
from ocrtool.pipeline.judge import Rate, Ratings
from ocrtool.pipeline.lattice import Reading, WordLattice, readings_of
from ocrtool.settings import ONE_LINE_MODES, Settings
from ocrtool.support.arrays import Flags

Words = tuple[Word, ...]

# Probabilities that a word is right. Below the first it is read again. Above the second, a detected
# line in its place is not read at all.
_DOUBTED, _SURE = 0.9, 0.95
# A detector looks for other lines if this share of the characters is wrong, or so many in a line.
_WRONG_SHARE, _WRONG = 0.1, 6
_MOST_CONFIDENCE = (0, 0.98, 1), (0, 90, 100)  # by the probability that a word is right
# What an invented character costs, where a lost one costs 1; and the same where the user names a
# line, or the characters, and so expects text.
_INVENTED, _INVENTED_IF_VOUCHED = 0.4, 0.03


class Choice(NamedTuple):
    layout: Layout
    kept: dict[TextLine, Words]
    dropped: list[tuple[TextLine, Dropped]]


def read_and_choose(
    layout: Layout, engines: Sequence[Engine], rate: Rate, settings: Settings
) -> Choice:
    specks: list[tuple[TextLine, Dropped]] = []

    def judged(readings: Sequence[Reading], before: Sequence[Reading] = ()) -> WordLattice:
        if settings.drop_noise:
            specks.extend((r.line, speck) for r in readings for speck in _specks(r.words))
            readings = [r._replace(words=_without_specks(r.words)) for r in readings]
        return WordLattice([*before, *readings])

    lattice = judged(readings_of([line for line in layout.lines if line.ink], engines))
    ratings = _pooled(lattice, rate(lattice, layout))
    best = _best_words(lattice, ratings, np.ones(len(lattice.words), np.bool_), False)
    doubted, sure = ratings.is_right < _DOUBTED, ratings.is_right > _SURE
    if layout.search and _reads_badly(lattice, ratings, best, layout.searched):
        layout = layout.search(layout)
    detected = _unexplained([line for line in layout.lines if not line.ink], lattice, sure)
    more = [*_read_again(lattice, best, doubted, engines), *readings_of(detected, engines)]
    if more:
        lattice = judged(more, lattice.readings)
        ratings = _pooled(lattice, rate(lattice, layout))

    is_one_line = settings.page_mode in ONE_LINE_MODES
    is_vouched = is_one_line or settings.language.narrowed
    cost = _INVENTED_IF_VOUCHED if is_vouched else _INVENTED
    # A reader of ink has never seen an empty line, so its doubts alone do not empty one.
    may_be_empty = not is_one_line or any(reading.from_pixels for reading in lattice.readings)
    cost *= settings.drop_noise and may_be_empty
    is_text = ratings.accuracy >= cost * (1 - ratings.is_text)
    is_text |= np.array([type(word.glyphs[0]) is Evident for word in lattice.words], np.bool_)
    # Words with no space between them, as in Chinese, stay or go together.
    runs = np.cumsum([word.space_before for word in lattice.words], dtype=np.intp)
    is_text = np.bincount(runs, is_text)[runs] > 0
    chosen = _best_words(lattice, ratings, is_text, is_one_line and not layout.zoned)
    settled, (own, other) = chosen.copy(), lattice.conflicts
    settled[own[chosen[other]]] = True
    left_out = _best_words(lattice, ratings, ~is_text & ~settled[lattice.leaders], False)
    kept = by_line(lattice, _calibrated(lattice, ratings, chosen))
    return Choice(layout, kept, [*specks, *_records(lattice, left_out, kept)])


def _read_again(
    lattice: WordLattice, best: Flags, doubted: Flags, engines: Sequence[Engine]
) -> Iterator[Reading]:
    """Second opinions on the best words that are doubted, and on unread ink."""
    rereaders = [(n, own) for n, engine in enumerate(engines) for own in engine.rereaders]
    if not rereaders:
        return
    words: dict[TextLine, list[Word]] = {reading.line: [] for reading in lattice.readings}
    for word, source in compress(zip(lattice.words, lattice.sources.tolist(), strict=True), best):
        words[lattice.readings[source].line].append(word)
    in_doubt = set(map(id, compress(lattice.words, doubted)))
    phrases = [
        phrase
        for line, own in words.items()
        if (wanted := [word for word in own if id(word) in in_doubt]) or not own
        for phrase in phrases_in_doubt(line, own, set(wanted))
    ]
    for language, (read, from_pixels) in rereaders if phrases else ():
        for phrase, answer in zip(phrases, read(phrases), strict=True):
            if answer is not None:
                span = phrase.left, phrase.right
                yield Reading(phrase.line, answer, from_pixels, span, language)


def _unexplained(lines: Sequence[TextLine], lattice: WordLattice, sure: Flags) -> list[TextLine]:
    """Those lines that do not run through sure words all the way."""
    if not lines:
        return []
    reach = 0.4 * lattice.places.sides[sure, 1]
    boxes, points = bx.padded(lattice.places.boxes[sure], reach, reach), []
    for outline in (line.outline for line in lines):
        end = min(0.45 * outline.height, outline.width / 2)
        xs = np.linspace(end, outline.width - end, 1 + 4 * outline.width // outline.height)
        points.append(outline.points(xs, np.array(outline.height / 2)))
    missed = bx.containing(boxes, *np.concatenate(points).T) < 0
    owners = np.repeat(np.arange(len(lines)), list(map(len, points)))
    return [lines[index] for index in sorted(set(owners[missed].tolist()))]


def _best_words(lattice: WordLattice, ratings: Ratings, allowed: Flags, one_line: bool) -> Flags:
    """Allowed words of which no two claim one place, with as many right characters as can be."""
    # The power keeps a long guess from winning by its length.
    scores = lattice.lengths * (ratings.is_right + ratings.accuracy**5)
    if one_line and lattice.lines.any():
        lines = (lattice.lines == number for number in set(lattice.lines.tolist()))
        choices = [_best_words(lattice, ratings, allowed & line, False) for line in lines]
        return max(choices, key=lambda chosen: scores @ chosen)
    chosen = np.zeros_like(allowed)
    chosen[lattice.leaders[allowed]] = True
    rivals: dict[int, set[int]] = defaultdict(set)
    for word, rival in zip(*(side.tolist() for side in lattice.conflicts), strict=True):
        if chosen[word] and chosen[rival]:
            rivals[word].add(rival)
    # The most accurate words first; then any word that is worth more than those in its way.
    order = sorted(rivals, key=lambda word: (-scores[word] / lattice.lengths[word], word))
    kept = set[int]()
    for may_displace in (False, True, False):
        for word in order:
            in_the_way = rivals[word] & kept
            if not in_the_way or (may_displace and scores[word] > scores[list(in_the_way)].sum()):
                kept -= in_the_way
                kept.add(word)
    chosen[list(rivals.keys() - kept)] = False
    return chosen


def _pooled(lattice: WordLattice, ratings: Ratings) -> Ratings:
    """Words that have the same text in the same place are one word, with their mean ratings."""
    leaders = lattice.leaders
    counts = np.bincount(leaders)[leaders]
    return Ratings(*((np.bincount(leaders, own)[leaders] / counts).astype("f4") for own in ratings))


def _reads_badly(lattice: WordLattice, ratings: Ratings, best: Flags, searched: Box | None) -> bool:
    """Whether all the ink does, or a line of it where no detector has looked."""
    wrong = best * lattice.lengths * (1 - ratings.accuracy)
    unseen = bx.containing(np.array([searched or (0, 0, 0, 0)]), *lattice.places.centres.T) < 0
    by_lines = np.bincount(lattice.lines, wrong * unseen * ratings.is_text, 1)
    return bool(wrong.sum() >= _WRONG_SHARE * (best @ lattice.lengths) or max(by_lines) > _WRONG)


def _calibrated(lattice: WordLattice, ratings: Ratings, chosen: Flags) -> dict[int, Word]:
    """The chosen words by their numbers. Readers of pixels are too sure of handwriting."""
    from_pixels = np.array([r.from_pixels for r in lattice.readings], np.bool_)[lattice.sources]
    limits = np.where(from_pixels, np.interp(ratings.is_right, *_MOST_CONFIDENCE), 100).tolist()
    words = {index: lattice.words[index] for index in np.flatnonzero(chosen).tolist()}
    for index, word in words.items():
        if word.confidence > limits[index]:
            words[index] = replace(word, confidence=limits[index])
    return words


def _records(
    lattice: WordLattice, left_out: Flags, kept: dict[TextLine, Words]
) -> Iterator[tuple[TextLine, Dropped]]:
    for source, indices in groupby(np.flatnonzero(left_out).tolist(), lattice.sources.item):
        line, words = lattice.readings[source].line, [lattice.words[index] for index in indices]
        if line in kept or not any(c.isalnum() for word in words for c in word.text):
            yield from ((line, _record([word], "stray mark")) for word in words)
        else:
            is_print = line.ink and not line.noise_score
            yield line, _record(words, "illegible line" if is_print else "doubtful line")


def _record(words: Sequence[Word], reason: str) -> Dropped:
    text = "".join(" " * word.space_before + word.text for word in words).lstrip()
    confidence = np.average([w.confidence for w in words], weights=[len(w.glyphs) for w in words])
    return Dropped(text, Box.around(word.box for word in words), float(confidence), reason)


def _specks(words: Words) -> Iterator[Dropped]:
    for kind, run in groupby([glyph for word in words for glyph in word.glyphs], type):
        if kind is Speck:
            yield _record([Word((speck,), speck.confidence, False) for speck in run], "speck")


def _without_specks(words: Words) -> Words:
    kept, spaced = [], True
    for word in words:
        spaced |= word.space_before
        if glyphs := [glyph for glyph in word.glyphs if type(glyph) is not Speck]:
            same = len(glyphs) == len(word.glyphs) and spaced == word.space_before
            kept.append(word if same else replace(word, glyphs=tuple(glyphs), space_before=spaced))
            spaced = False
    return tuple(kept)
