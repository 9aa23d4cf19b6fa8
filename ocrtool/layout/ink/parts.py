"""Sorting a page's ink into strips of text, rules and pictures."""

from typing import NamedTuple

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.ink.cleaning import InkPage
from ocrtool.layout.ink.dropcaps import find_drop_capitals, large_letters
from ocrtool.layout.ink.leaders import find_leaders
from ocrtool.layout.ink.noise import amid_noise, is_text, noise_scores
from ocrtool.layout.ink.pictures import find_pictures, giants, headline_letters
from ocrtool.layout.ink.rules import remove_rules
from ocrtool.layout.ink.sideways import column_blocks, sideways_blocks
from ocrtool.layout.ink.squares import large_characters
from ocrtool.layout.ink.strips import Strips, find_strips, fragments
from ocrtool.layout.ink.touching import cut_touching

# In letter sizes. Down the page, dots must be closer than the full stops of successive lines.
_LEADER_GAP, _DOTTED_RULE_GAP = 2.2, 0.5


class Parts(NamedTuple):
    """Boxes are in the page's pixels; only those of the strips are levelled."""

    blobs: Blobs  # without the rules
    loose: Array  # the blobs that a line may take
    strips: Strips
    noise_scores: Array  # of each strip; see `TextLine.noise_score`
    drop_capitals: dict[int, int]
    initials: Array  # other large blobs that stand alone, and may be letters
    rules: Array
    vertical_rules: Array
    leaders: Array
    pictures: Array
    sideways: Array  # blocks whose text runs up or down


def find_parts(page: InkPage, whole_page: bool) -> Parts:
    """Only a `whole_page` may have sideways text."""
    size, slope = page.size, page.slope
    spared = headline_letters(page.blobs, size, slope)
    if page.square:
        spared |= large_characters(page.blobs, size)
    blobs, rules, separators = remove_rules(page.blobs, size, spared)
    is_giant = giants(blobs, size, slope)
    if page.square:
        is_giant &= ~large_characters(blobs, size)
    plain = (blobs.crossings < 1.2) | (np.minimum(blobs.widths, blobs.heights) < 8)
    is_leader, leaders = find_leaders(blobs.boxes, plain, size, slope, _LEADER_GAP)
    is_dotted, dotted = find_leaders(
        bx.transposed(blobs.boxes), plain, size, -slope, _DOTTED_RULE_GAP
    )
    dotted = bx.transposed(dotted)
    is_leader, separators = is_leader | is_dotted, np.concatenate([separators, dotted])
    loose = ~is_giant & ~is_leader
    strips = find_strips(blobs, np.flatnonzero(loose), size, slope, separators)

    if (noise := amid_noise(blobs, strips, slope)).any():
        loose &= ~noise
        strips = find_strips(blobs, np.flatnonzero(loose), size, slope, separators)

    cut, parts = cut_touching(blobs, ~noise & ~is_leader, strips, size, slope)
    if len(cut):
        loose[cut] = is_giant[cut] = False
        blobs = Blobs.joined([blobs, *parts])
        added = 0, len(blobs) - len(loose)
        loose = np.pad(loose, added, constant_values=True)
        is_giant, is_leader = np.pad(is_giant, added), np.pad(is_leader, added)
        strips = find_strips(blobs, np.flatnonzero(loose), size, slope, separators)

    drop_capitals = find_drop_capitals(blobs, loose | is_giant, strips, size, slope)
    taken = np.zeros(len(blobs), np.bool_)
    taken[list(drop_capitals.values())] = True
    pictures = find_pictures(blobs, is_giant & ~taken, is_leader, strips, size, page.shape)
    sideways = np.empty((0, 4))
    if whole_page:
        free = loose & ~pictures.cover(blobs.boxes)
        if page.square:  # columns side by side make perfect rows too
            sideways = column_blocks(blobs.boxes[free], size)
        else:
            free[strips.blobs_of(np.flatnonzero(strips.solid & (strips.counts > 7)))] = False
            sideways = sideways_blocks(blobs, free, size)
        taken |= bx.containing(sideways, *bx.centres(blobs.boxes)) >= 0
    if taken.any():
        loose &= ~taken
        strips = find_strips(blobs, np.flatnonzero(loose), size, slope, separators)

    strips = strips.take(is_text(strips, pictures, page))
    strips = strips.take(~fragments(strips, size))
    return Parts(
        blobs,
        np.flatnonzero(loose),
        strips,
        noise_scores(strips, pictures, page),
        drop_capitals,
        blobs.boxes[is_giant & ~taken & large_letters(blobs, size)],
        rules,
        separators,
        leaders,
        pictures.boxes,
        sideways,
    )
