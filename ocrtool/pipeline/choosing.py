"""Reads a page's lines, and decides by the judge what is read again, what stays and what goes.

A word is missing from the output for one of three reasons, all of them in this module. Its engine
marked it as a speck. By the judge, it would add more invented characters than right ones. Or
another reading of the same place has more that are right; only then is it not listed in
`Page.dropped`.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress, groupby
from typing import NamedTuple

import numpy as np

from ocrtool.engines.interface import Engine, Speck
from ocrtool.engines.phrases import phrases_in_doubt
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.layout.finder import Layout
from ocrtool.layout.textline import TextLine
from ocrtool.page import Box, Dropped, Word
from ocrtool.pipeline.candidates import Candidates, Reading, readings_of
from ocrtool.pipeline.joining import by_line
from ocrtool.pipeline.judge import Rate, Ratings
from ocrtool.settings import ONE_LINE_MODES, Settings
from ocrtool.support.arrays import Flags

Words = tuple[Word, ...]

_DOUBTED = 0.04  # expected wrong characters, from which a word is read again
_READ_WELL = 0.9  # the accuracy of a page's ink, below which a detector looks for other lines
# What an invented character costs, where a lost one costs 1; and the same where the user names a
# line, or the characters, and so expects text.
_INVENTED, _INVENTED_IF_VOUCHED = 0.4, 0.03


class Outcome(NamedTuple):
    layout: Layout
    kept: dict[TextLine, Words]
    dropped: list[tuple[TextLine, Dropped]]


def read_and_choose(
    layout: Layout, engines: Sequence[Engine], rate: Rate, settings: Settings
) -> Outcome:
    specks: list[tuple[TextLine, Dropped]] = []

    def judged(readings: Sequence[Reading], before: Sequence[Reading] = ()) -> Candidates:
        if settings.drop_noise:
            specks.extend((r.line, speck) for r in readings for speck in _specks(r.words))
            readings = [r._replace(words=_without_specks(r.words)) for r in readings]
        return Candidates([*before, *readings])

    found = judged(readings_of([line for line in layout.lines if line.ink], engines))
    ratings = rate(found, layout)
    best = _best_words(found, ratings, np.ones(len(found.words), np.bool_), False)
    doubted = found.lengths * (1 - ratings.accuracy) > _DOUBTED
    if layout.search and (best * found.lengths) @ (ratings.accuracy - _READ_WELL) <= 0:
        layout = layout.search(layout)
    detected = _unexplained([line for line in layout.lines if not line.ink], found, ~doubted)
    more = [*_read_again(found, best, doubted, engines), *readings_of(detected, engines)]
    if more:
        found = judged(more, found.readings)
        ratings = rate(found, layout)

    is_one_line = settings.page_mode in ONE_LINE_MODES
    is_vouched = is_one_line or settings.language.narrowed
    cost = _INVENTED_IF_VOUCHED if is_vouched else _INVENTED
    # A reader of ink has never seen an empty line, so its doubts alone do not empty one.
    cost *= settings.drop_noise and (not is_one_line or any(r.from_pixels for r in found.readings))
    is_text = ratings.accuracy >= cost * (1 - ratings.is_text)
    # Words with no space between them, as in Chinese, stay or go together.
    runs = np.cumsum([word.space_before for word in found.words], dtype=np.intp)
    is_text = np.bincount(runs, is_text)[runs] > 0
    chosen = _best_words(found, ratings, is_text, is_one_line and not layout.zoned)
    displaced = np.zeros_like(chosen)
    displaced[found.rivals[0][chosen[found.rivals[1]]]] = True
    left_out = _best_words(found, ratings, ~is_text & ~displaced, False)
    kept = by_line(found, chosen)
    return Outcome(layout, kept, [*specks, *_records(found, left_out, kept)])


def _read_again(
    found: Candidates, best: Flags, doubted: Flags, engines: Sequence[Engine]
) -> Iterator[Reading]:
    """A stronger reader's readings of the best words that are doubted, and of unread ink."""
    language, stronger = next(
        ((n, e.stronger) for n, e in enumerate(engines) if e.stronger), (0, None)
    )
    if not stronger:
        return
    words: dict[TextLine, list[Word]] = {reading.line: [] for reading in found.readings}
    for word, source in compress(zip(found.words, found.sources.tolist(), strict=True), best):
        words[found.readings[source].line].append(word)
    in_doubt = set(map(id, compress(found.words, doubted)))
    phrases = [
        phrase
        for line, own in words.items()
        if (wanted := [word for word in own if id(word) in in_doubt]) or not own
        for phrase in phrases_in_doubt(line, own, set(wanted))
    ]
    for phrase, answer in zip(phrases, stronger(phrases) if phrases else (), strict=True):
        if answer is not None:
            yield Reading(phrase.line, answer, True, (phrase.left, phrase.right), language)


def _unexplained(lines: Sequence[TextLine], found: Candidates, sure: Flags) -> list[TextLine]:
    """Those lines that do not run through sure words all the way."""
    if not lines:
        return []
    reach = 0.4 * found.places.sides[sure, 1]
    boxes, points = bx.grown(found.places.boxes[sure], reach, reach), []
    for outline in (line.outline for line in lines):
        end = min(0.45 * outline.height, outline.width / 2)
        xs = np.linspace(end, outline.width - end, 1 + 4 * outline.width // outline.height)
        points.append(outline.points(xs, np.array(outline.height / 2)))
    missed = bx.holding(boxes, *np.concatenate(points).T) < 0
    owners = np.repeat(np.arange(len(lines)), list(map(len, points)))
    return [lines[index] for index in sorted(set(owners[missed].tolist()))]


def _best_words(found: Candidates, ratings: Ratings, allowed: Flags, one_line: bool) -> Flags:
    """Allowed words of which no two claim one place, with as many right characters as can be."""
    scores = found.lengths * ratings.accuracy**5 * allowed  # a long guess must not win by length
    if one_line and found.lines.any():
        lines = (found.lines == number for number in set(found.lines.tolist()))
        choices = [_best_words(found, ratings, allowed & line, False) for line in lines]
        return max(choices, key=lambda chosen: scores @ chosen)
    own, other, _ = found.rivals
    own, other = (side[allowed[own] & allowed[other]] for side in (own, other))
    if not len(own):
        return allowed
    return allowed & _without_rivals(scores, found.lengths, own, other)


def _without_rivals(scores: Array, lengths: Array, own: Array, other: Array) -> Flags:
    """The most accurate words first; then any word that is worth more than those in its way."""
    rivals: dict[int, set[int]] = defaultdict(set)
    for word, rival in zip(own.tolist(), other.tolist(), strict=True):
        rivals[word].add(rival)
    order, chosen = sorted(rivals, key=lambda word: -scores[word] / lengths[word]), set[int]()
    for may_displace in (False, True, False):
        for word in order:
            in_the_way = rivals[word] & chosen
            if not in_the_way or (may_displace and scores[word] > scores[list(in_the_way)].sum()):
                chosen -= in_the_way
                chosen.add(word)
    result = np.ones(len(scores), np.bool_)
    result[list(rivals.keys() - chosen)] = False
    return result


def _records(
    found: Candidates, left_out: Flags, kept: dict[TextLine, Words]
) -> Iterator[tuple[TextLine, Dropped]]:
    for source, indices in groupby(np.flatnonzero(left_out).tolist(), found.sources.item):
        line, words = found.readings[source].line, [found.words[index] for index in indices]
        if line in kept or not any(c.isalnum() for word in words for c in word.text):
            yield from ((line, _record([word], "stray mark")) for word in words)
        else:
            yield (
                line,
                _record(words, "doubtful line" if line.doubt or not line.ink else "illegible line"),
            )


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
