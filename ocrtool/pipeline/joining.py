"""Makes lines of the chosen words, which may come from several readings of one place."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ocrtool.language.direction import as_seen, in_reading_order
from ocrtool.layout.geometry import Outline
from ocrtool.layout.textline import TextLine
from ocrtool.page import Box, Word
from ocrtool.pipeline.candidates import Candidates
from ocrtool.support.arrays import Flags


def by_line(found: Candidates, chosen: Flags) -> dict[TextLine, tuple[Word, ...]]:
    """A word that has displaced one of another line takes its place, if that line is longer."""
    lines = found.text_lines
    is_kept = np.bincount(found.lines, chosen, len(lines)) > 0
    lengths = np.bincount(found.sources, found.places.sides[:, 0])[found.sources]
    np.maximum.at(sizes := np.zeros(len(lines)), found.lines, lengths * is_kept[found.lines])
    hosts, (own, other, _) = found.lines.tolist(), found.rivals
    for index, line in zip(own[chosen[own]], found.lines[other[chosen[own]]].tolist(), strict=True):
        hosts[index] = max(hosts[index], line, key=lambda number: (sizes[number], -number))
    members: dict[int, dict[int, Word]] = defaultdict(dict)
    for index in np.flatnonzero(chosen).tolist():
        word, source, host = found.words[index], found.lines[index], hosts[index]
        moved = word if source == host else _moved(word, lines[source].outline, lines[host].outline)
        members[host][index] = moved
    return {lines[host]: _in_order(words, found) for host, words in members.items()}


def _moved(word: Word, source: Outline, target: Outline) -> Word:
    """With boxes in another line's own pixels."""
    corners = np.array([glyph.box for glyph in word.glyphs]).reshape(-1, 2)
    moved = target.own_points(source.points(*corners.T)).reshape(-1, 2, 2)
    boxes = np.sort(moved.round().astype(int), axis=1).reshape(-1, 4).tolist()
    glyphs = (replace(g, box=Box(*box)) for g, box in zip(word.glyphs, boxes, strict=True))
    return replace(word, glyphs=tuple(glyphs))


def _in_order(words: dict[int, Word], found: Candidates) -> tuple[Word, ...]:
    """`words` go by their numbers. One is not joined to another that it did not follow."""
    is_mixed = found.sources[min(words)] != found.sources[max(words)]
    order = sorted(words, key=lambda index: words[index].box.left) if is_mixed else words
    spaced = [
        word if word.space_before or index == before + 1 else replace(word, space_before=True)
        for before, index in pairwise([-2, *order])
        for word in [words[index]]
    ]
    return in_reading_order([*map(as_seen, spaced)]) if is_mixed else tuple(spaced)
