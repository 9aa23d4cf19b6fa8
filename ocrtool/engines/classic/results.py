"""Turns the search's arrays into words."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ocrtool.engines.classic.confidence import glyph_confidences, word_confidences
from ocrtool.engines.classic.language import DOCUMENT_WORD, Language
from ocrtool.engines.classic.lattice import Lattice
from ocrtool.engines.classic.lookalikes import settled
from ocrtool.engines.classic.search import BestPath
from ocrtool.engines.classic.spacing import rejoined
from ocrtool.formats.unicharambigs import Ambiguity
from ocrtool.language.direction import in_reading_order
from ocrtool.language.lexicon import TokenKind
from ocrtool.language.wordforms import Role
from ocrtool.page import Box, Candidate, Glyph, Word
from ocrtool.support.arrays import Ints

_SURE = 97.0  # a word read with this confidence is left as it is, known or not
_LIKE_THEIR_CAPITALS = "io"
_MOST_ALTERNATIVES = 4
_FARTHEST_ALTERNATIVE = 0.08  # in distance, behind the chosen reading


def words_by_line(
    lattice: Lattice, reading: BestPath, language: Language, line_count: int
) -> list[tuple[Word, ...]]:
    lines: list[list[Word]] = [[] for _ in range(line_count)]
    if not len(reading.rows):
        return [() for _ in lines]
    reading = replace(reading, unichars=_in_small_letters(reading, language))
    glyphs, ids = _glyphs(lattice, reading, language.texts), reading.unichars.tolist()
    firsts = reading.rows[reading.word_starts[:-1]]
    kinds = reading.least_in_words(reading.kinds)
    for (start, end), line, confidence, kind in zip(
        pairwise(reading.word_starts.tolist()),
        lattice.pieces.lines[lattice.spans.first[firsts]].tolist(),
        word_confidences(reading, has_words=language.has_words).tolist(),
        kinds.astype(int).tolist(),
        strict=True,
    ):
        word = glyphs[start:end]
        known = kind >= TokenKind.WORD and kind != DOCUMENT_WORD
        rules = language.ambiguities.replacements(ids[start:end])
        if not rules and kind in (TokenKind.NO_TOKEN, DOCUMENT_WORD) and confidence < _SURE:
            rules = language.ambiguities.mending(ids[start:end])
        for place, rule in reversed(rules):
            _replace(word, place, rule, language.texts)
        lines[line].append(Word(tuple(word), confidence, in_dictionary=known))
    if language.has_words and not language.lexicon.strict:  # codes and patterns stay as they are
        lines = [settled(rejoined(words, language), language.may_write) for words in lines]
    return [tuple(in_reading_order(words)) for words in lines]


def _in_small_letters(reading: BestPath, language: Language) -> Ints:
    """`emergIng` has a dot that has run into its stem, and `prOblem` an `o` that is a bit large."""
    unichars = reading.unichars.copy()
    roles = language.roles[unichars]
    is_small = roles == Role.LOWER
    suspects = (roles == Role.UPPER) & (np.roll(is_small, 1) | np.roll(is_small, -1))
    suspects &= np.roll(roles <= Role.UPPER, 1)  # not after a quote or a hyphen
    suspects &= reading.spread(reading.most_in_words(is_small) > 0)
    suspects[reading.word_starts[:-1]] = False
    for place in np.flatnonzero(suspects & (reading.kinds >= TokenKind.WORD)).tolist():
        word = reading.word(int(np.searchsorted(reading.word_starts, place, "right")) - 1)
        small = language.texts[unichars[place]].lower()
        is_alike = small in _LIKE_THEIR_CAPITALS and language.may_write(small)
        if is_alike and language.lexicon.kind_of(word.tolist()) < TokenKind.WORD:
            unichars[place] = language.unicharset.ids[small]
    return unichars


def _glyphs(lattice: Lattice, reading: BestPath, texts: Sequence[str]) -> list[Glyph]:
    spans = lattice.spans
    unichars, distances = spans.unichars[reading.rows], spans.distances[reading.rows]
    near = distances < np.minimum(reading.distances + _FARTHEST_ALTERNATIVE, 1)[:, None]
    owners, ranks = np.nonzero(near & (unichars >= 0) & (unichars != reading.unichars[:, None]))
    order = np.lexsort((distances[owners, ranks], owners))
    owners, ranks = owners[order], ranks[order]
    others = [
        Candidate(texts[unichar], confidence)
        for unichar, confidence in zip(
            unichars[owners, ranks].tolist(),
            glyph_confidences(distances[owners, ranks]).tolist(),
            strict=True,
        )
    ]
    return [
        Glyph(texts[unichar], Box(*box), confidence, tuple(others[low:high][:_MOST_ALTERNATIVES]))
        for unichar, box, confidence, (low, high) in zip(
            reading.unichars.tolist(),
            spans.boxes[reading.rows].tolist(),
            glyph_confidences(reading.distances).tolist(),
            pairwise(np.searchsorted(owners, np.arange(len(unichars) + 1)).tolist()),
            strict=True,
        )
    ]


def _replace(word: list[Glyph], place: int, rule: Ambiguity, texts: Sequence[str]) -> None:
    old = word[place : place + len(rule.wrong)]
    text = "".join(texts[unichar] for unichar in rule.right)
    box, confidence = Box.around(g.box for g in old), min(g.confidence for g in old)
    word[place : place + len(old)] = [Glyph(text, box, confidence)]
