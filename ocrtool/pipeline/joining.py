"""Makes lines of the chosen words, which may come from several readings of one place."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ocrtool.language.direction import as_seen, in_reading_order
from ocrtool.layout import boxes as bx
from ocrtool.layout.geometry import Outline
from ocrtool.layout.textline import TextLine
from ocrtool.page import Box, Word
from ocrtool.pipeline.lattice import WordLattice


def by_line(lattice: WordLattice, words: dict[int, Word]) -> dict[TextLine, tuple[Word, ...]]:
    """Each word joins, of the lines that claim its place, the one with the most chosen text.

    `words` are the chosen ones, by their numbers in ascending order.
    """
    chosen = np.zeros(len(lattice.words), np.bool_)
    chosen[list(words)] = True
    lines, leaders, (own, other, _) = lattice.text_lines, lattice.leaders, lattice.rivals
    _, once = np.unique(leaders * len(lines) + lattice.lines, return_index=True)
    held, holders = leaders[once], lattice.lines[once]
    sizes = np.bincount(holders, (lattice.lengths * chosen)[held], len(lines))
    claims = np.hstack([[held, holders], [leaders[own], lattice.lines[other]]])
    claimed, claimants = claims[:, chosen[claims[0]]]
    hosts = claimants[bx.group_argmin(claimed, -sizes[claimants])].tolist()
    members: dict[int, dict[int, Word]] = defaultdict(dict)
    for (index, word), host in zip(words.items(), hosts, strict=True):
        source = lattice.lines[index]
        moved = word if source == host else _moved(word, lines[source].outline, lines[host].outline)
        members[host][index] = moved
    return {lines[host]: _in_order(own, lattice) for host, own in members.items()}


def _moved(word: Word, source: Outline, target: Outline) -> Word:
    """With boxes in another line's own pixels."""
    corners = np.array([glyph.box for glyph in word.glyphs]).reshape(-1, 2)
    moved = target.own_points(source.points(*corners.T)).reshape(-1, 2, 2)
    boxes = np.sort(moved.round().astype(int), axis=1).reshape(-1, 4).tolist()
    glyphs = (replace(g, box=Box(*box)) for g, box in zip(word.glyphs, boxes, strict=True))
    return replace(word, glyphs=tuple(glyphs))


def _in_order(words: dict[int, Word], lattice: WordLattice) -> tuple[Word, ...]:
    """`words` go by their numbers. One is not joined to another that it did not follow."""
    is_mixed = lattice.sources[min(words)] != lattice.sources[max(words)]
    order = sorted(words, key=lambda index: words[index].box.left) if is_mixed else [*words]
    spaced = [replace(words[order[0]], space_before=True)]
    for before, index in pairwise(order):
        word, has_predecessor = words[index], lattice.sources[index - 1] == lattice.sources[index]
        if not (has_predecessor and lattice.leaders[index - 1] == before):
            word = replace(word, space_before=not _is_citation(word, words[before]))
        spaced.append(word)
    return in_reading_order([*map(as_seen, spaced)]) if is_mixed else tuple(spaced)


def _is_citation(word: Word, before: Word) -> bool:
    """A raised "[12]" is often found as a line of its own."""
    box, last = word.box, before.glyphs[-1].box
    is_raised = box.bottom < last.bottom
    return word.text[0] == "[" and is_raised and box.left - last.right < box.height / 3
