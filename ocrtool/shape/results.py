"""Turns the search's arrays into words."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ocrtool.formats.unicharambigs import Ambiguity
from ocrtool.language.direction import in_reading_order
from ocrtool.language.lexicon import TokenKind
from ocrtool.page import Box, Candidate, Glyph, Word
from ocrtool.shape.confidence import glyph_confidences, word_confidences
from ocrtool.shape.language import DOCUMENT_WORD, Language
from ocrtool.shape.lattice import Lattice
from ocrtool.shape.search import Reading

_MOST_ALTERNATIVES = 4
_FARTHEST_ALTERNATIVE = 0.08  # in distance, behind the chosen reading


def words_by_line(
    lattice: Lattice, reading: Reading, language: Language, line_count: int
) -> list[tuple[Word, ...]]:
    lines: list[list[Word]] = [[] for _ in range(line_count)]
    if not len(reading.rows):
        return [() for _ in lines]
    glyphs, ids = _glyphs(lattice, reading, language.texts), reading.unichars.tolist()
    firsts = reading.rows[reading.word_starts[:-1]]
    kinds = reading.least_in_words(reading.kinds)
    for (start, end), line, confidence, known in zip(
        pairwise(reading.word_starts.tolist()),
        lattice.pieces.lines[lattice.spans.first[firsts]].tolist(),
        word_confidences(reading, has_words=language.has_words).tolist(),
        ((kinds >= TokenKind.WORD) & (kinds != DOCUMENT_WORD)).tolist(),
        strict=True,
    ):
        word = glyphs[start:end]
        for place, rule in reversed(language.ambiguities.replacements(ids[start:end])):
            _replace(word, place, rule, language.texts)
        lines[line].append(Word(tuple(word), confidence, in_dictionary=known))
    return [tuple(in_reading_order(words)) for words in lines]


def _glyphs(lattice: Lattice, reading: Reading, texts: Sequence[str]) -> list[Glyph]:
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
