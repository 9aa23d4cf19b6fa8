"""Strips: letters that follow each other closely, from a word to a whole line.

Strips stop at any gap that might part two columns. Columns are found from where strips end, and
the strips of a column are then joined into rows.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.support.arrays import Flags, Floats

_WORD_GAP = (0.8, 1.25)  # band heights; more than most spaces, less than most gutters
READABLE = 12  # pixels: letters this tall may be small print, however large the rest is
_END_LETTERS = 5  # the band at either end of a strip is that of this many letters


@dataclass(frozen=True, eq=False)
class Strips:
    """All coordinates are levelled (see `boxes.levelled`)."""

    bands: Floats  # (S, 4): the strip's width, and its letters' median top and bottom
    extents: Floats  # (S, 4): the box around its letters
    ends: Floats  # (S, 4): the band's top and bottom at the left end, and at the right
    masses: Array  # the sum of its letters' widths
    branched: Array  # how many of its letters are more than a stroke or a dot
    alignments: Array  # the share of tops and bottoms that are level with the next letter's
    letters: list[Array]  # each strip's blobs, marks left out

    def __len__(self) -> int:
        return len(self.letters)

    @cached_property
    def heights(self) -> Array:
        return bx.heights(self.bands)

    @cached_property
    def widths(self) -> Array:
        return bx.widths(self.bands)

    @cached_property
    def counts(self) -> Array:
        return np.array([len(letters) for letters in self.letters], np.intp)

    @cached_property
    def wordy(self) -> Flags:
        """Strips that are surely text: several letter-like blobs, close together."""
        several = (self.branched >= 2) | ((self.branched == 1) & (self.masses > 2.5 * self.heights))
        result: Flags = several & (self.masses > 0.45 * self.widths)
        return result

    @cached_property
    def solid(self) -> Flags:
        """Strips too long and regular to be a chance row of shapes in a picture."""
        result: Flags = self.wordy & (self.alignments > 0.3 + 1.2 / self.counts)
        return result

    @cached_property
    def plausible(self) -> Flags:
        """Long, dense strips with some order in them, as lines of broken print are."""
        long = (self.counts >= 4) & (self.masses > 7 * self.heights)
        result: Flags = long & self.wordy & (self.alignments > 0.27)
        return result

    @cached_property
    def certain(self) -> Flags:
        """Strips that are text wherever they are and whatever the page's other letters are like."""
        result: Flags = self.solid & (self.branched >= 8) & (self.heights >= READABLE)
        return result

    def take(self, chosen: Array) -> Strips:
        indices = np.arange(len(self))[chosen]
        return Strips(
            self.bands[indices],
            self.extents[indices],
            self.ends[indices],
            self.masses[indices],
            self.branched[indices],
            self.alignments[indices],
            [self.letters[index] for index in indices.tolist()],
        )

    def blobs_of(self, chosen: Array) -> Array:
        return np.concatenate([np.empty(0, np.intp), *(self.letters[i] for i in chosen.tolist())])


def find_strips(
    blobs: Blobs, chosen: Array, size: float, slope: float, separators: Array | None = None
) -> Strips:
    """Chain the chosen blobs. `size` is the page's letter size; no strip crosses `separators`."""
    boxes = bx.levelled(blobs.boxes[chosen], slope)
    least = min(max(0.3 * size, 3), READABLE)
    sweep = partial(bx.chain, boxes, least=least, marks=(0.12 * size, 0.75 * size))
    chains = sweep(_WORD_GAP[1])
    space = _usual_space(boxes, chains)
    if 2 * space < 0.85 * _WORD_GAP[1]:  # tall words, as in Devanagari, would reach over a gutter
        chains = sweep(max(2 * space, _WORD_GAP[0]))
    if separators is not None and len(separators) and chains.total:
        chains = _parted(boxes, chains, bx.levelled(separators, slope))
    labels, is_letter, total = chains
    reach = bx.group_boxes(boxes[labels >= 0], labels[labels >= 0], total)
    order = np.flatnonzero(is_letter)
    order = order[np.lexsort((boxes[order, 0], labels[order]))]
    chosen, boxes, labels = chosen[order], boxes[order], labels[order]

    counts = np.bincount(labels, minlength=total)
    stops = np.cumsum(counts)
    to_end = stops[labels] - np.arange(len(labels))
    whole, first, last = (
        [bx.group_quantile(boxes[part, side], labels[part], total) for side in (1, 3)]
        for part in (slice(None), counts[labels] - to_end < _END_LETTERS, to_end <= _END_LETTERS)
    )
    slack = np.maximum(0.12 * (whole[1] - whole[0]), 1.1)[labels[1:], None]
    level = (np.abs(np.diff(boxes[:, 1::2], axis=0)) <= slack).sum(axis=1) * (to_end[:-1] > 1)
    return Strips(
        alignments=np.bincount(labels[1:], level, total) / np.maximum(2 * counts - 2, 1),
        bands=np.stack([reach[:, 0], whole[0], reach[:, 2], whole[1]], axis=1),
        extents=bx.group_boxes(boxes, labels, total),
        ends=np.stack([*first, *last], axis=1),
        masses=np.bincount(labels, bx.widths(boxes), total),
        branched=np.bincount(labels, blobs.crossings[chosen] > 1.2, total),
        letters=np.split(chosen, stops[:-1]) if total else [],
    )


def _usual_space(boxes: Array, chains: bx.Chains) -> float:
    """The median space between words, in heights of the letters beside it."""
    order = np.flatnonzero(chains.labels >= 0)
    order = order[np.lexsort((boxes[order, 0], chains.labels[order]))]
    boxes, tall = boxes[order], bx.heights(boxes[order])
    gaps = (boxes[1:, 0] - boxes[:-1, 2]) / np.minimum(tall[1:], tall[:-1])
    letters = chains.letters[order]
    gaps = gaps[(np.diff(chains.labels[order]) == 0) & letters[1:] & letters[:-1]]
    spaces = (
        gaps[gaps > max(0.25, 1.8 * bx.median(gaps[gaps < 0.3]))] if (gaps < 0.3).any() else gaps
    )
    return bx.median(spaces) if len(spaces) > 20 else _WORD_GAP[1]


def _parted(boxes: Array, chains: bx.Chains, separators: Array) -> bx.Chains:
    """Break each chain at the separators that cross it."""
    chained = np.flatnonzero(chains.labels >= 0)
    labels, x = chains.labels[chained], bx.centres(boxes[chained])[0]
    spans = bx.group_boxes(boxes[chained], labels, chains.total)
    spans[:, 1] = spans[:, 3] = bx.centres(spans)[1]
    crossed, separator = bx.intersecting(spans, separators)
    # Laid end to end on one axis, chains break at their own starts and at the separators.
    low, stride = spans[:, 0].min(), float(bx.around(spans).width + 1)
    wall_x = bx.centres(separators[separator])[0].clip(spans[crossed, 0], spans[crossed, 2])
    breaks = np.r_[np.arange(chains.total) * stride, crossed * stride + wall_x - low]
    parts = np.searchsorted(np.sort(breaks), labels * stride + x - low, "right")
    kept = np.unique(parts[chains.letters[chained]])
    result = np.full(len(boxes), -1, np.int32)
    result[chained] = np.where(np.isin(parts, kept), np.searchsorted(kept, parts), -1)
    return bx.Chains(result, chains.letters, len(kept))


def fragments(strips: Strips, size: float) -> Flags:
    """Strips that belong to a neighbour: accents, fragments, and strokes across two lines."""
    bands, tall = strips.bands, strips.heights
    host, guest = bx.intersecting(bx.padded(bands, 1.5 * tall, tall), bands)
    beside = bx.overlap(bands[host], bands[guest], 0) + 1.5 * tall[host]
    near = beside > np.where(strips.counts[guest] > 4, 0.6 * strips.widths[guest], 0)
    near &= strips.masses[host] > strips.masses[guest]
    host, guest = host[near], guest[near]

    overlap = bx.overlap(bands[host], bands[guest], 1)
    middle = bx.centres(bands[guest])[1]
    within = (middle > bands[host, 1] - 0.9 * tall[host]) & (
        middle < bands[host, 3] + 0.65 * tall[host]
    )
    no_accent = (strips.branched[guest] > 0) | (middle > bands[host, 3])
    lettered = strips.wordy[guest] | (no_accent & (tall[host] > 2 * size))
    own_line = lettered & (tall[guest] > 0.6 * size) & (overlap < 0.3 * tall[guest])
    # Something tall that is not text, such as a bracket or a signature, claims no real letters.
    own_line |= (tall[guest] > 0.6 * size) & (tall[host] > 2 * size) & (strips.counts[host] < 3)
    several = strips.solid[guest] & (strips.counts[guest] > 3)
    own_line |= several & ((tall[guest] > 0.6 * size) | ~strips.solid[host] | (overlap < 0))
    # A word without tall letters, beside one that has them, may lie beyond that one's reach.
    level = (overlap > 0.8 * tall[guest]) & (bx.overlap(bands[host], bands[guest], 0) < 0)
    own_line |= level & (tall[guest] > 0.6 * size) & (strips.branched[guest] > 0)
    lesser = (tall[guest] < 0.8 * tall[host]) & within & ~own_line
    # A comma, a question mark's hook or the loop of a broken g can be as tall as a small letter.
    astride = (
        (overlap < 0.6 * np.minimum(tall[guest], tall[host]))
        & (tall[guest] < 1.3 * tall[host])
        & strips.wordy[host]
    )
    reached = bx.overlap(strips.extents[host], bands[guest], 1) > 0.3 * tall[guest]
    lesser |= (
        astride & within & reached & (strips.counts[guest] < np.where(strips.solid[guest], 5, 99))
    )
    result = np.zeros(len(strips), np.bool_)
    result[guest[lesser]] = True

    spanned = (tall[guest] > 1.8 * tall[host]) & (overlap > 0.4 * tall[host])
    spanned &= (strips.counts[guest] <= 3) & (tall[guest] < 6 * tall[host])
    hosts = bx.group_boxes(bands[host[spanned]], guest[spanned], len(strips))
    result |= bx.heights(hosts) > 0.6 * tall
    return result


def join_rows(strips: Strips, chosen: Array) -> list[Array]:
    """Group the chosen strips into rows of any length: top to bottom, each left to right."""
    boxes = strips.bands[chosen]
    boxes[:, 1::2] = strips.ends[chosen, :2]
    weights = np.minimum(strips.counts[chosen], _END_LETTERS)
    labels, _, total = bx.chain(boxes, 1e6, ends=strips.ends[chosen, 2:], weights=weights)
    order = np.argsort(boxes[:, 0])
    rows = [chosen[order[members]] for members in bx.groups(labels[order], total)]
    mass = strips.masses[chosen]
    moments = np.bincount(labels, bx.centres(strips.bands[chosen])[1] * mass)
    return [rows[index] for index in np.argsort(moments / np.bincount(labels, mass))]
