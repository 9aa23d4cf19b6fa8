"""The word lattice: the words of all readings of a page, and which claim the same place."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from ocrtool.engines.interface import Engine
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.layout.geometry import Outline
from ocrtool.layout.textline import TextLine
from ocrtool.page import Word
from ocrtool.support._ribbons import place
from ocrtool.support.arrays import Flags

_SAME_PLACE = 0.4  # of the shorter word's length, and of the lower one's height
_TWO_ROWS = 1.4  # a word's box that is so many times as high as its leader's reaches another row


class Reading(NamedTuple):
    """What one reader made of a line, or of a stretch of it."""

    line: TextLine
    words: tuple[Word, ...]  # with boxes in the line's own pixels
    from_pixels: bool  # it was read from the image as it is, and not from binarized ink
    span: tuple[int, int] | None = None  # the columns that were read, unless all were
    language: int = 0  # the place of its engine among those of `-l a+b`


def readings_of(lines: Sequence[TextLine], engines: Sequence[Engine]) -> list[Reading]:
    return [
        Reading(line, words, engine.reads_pixels and not line.ink, None, language)
        for language, engine in enumerate(engines if lines else ())
        for line, words in zip(lines, engine.read(lines), strict=True)
    ]


class Rectangles(NamedTuple):
    """In the image, at any angle."""

    centres: Array  # (N, 2)
    along: Array  # (N, 2): unit vectors in the direction of the line
    sides: Array  # (N, 2): length and height

    @staticmethod
    def of(outlines: Sequence[Outline], counts: Sequence[int], boxes: Array) -> "Rectangles":
        """From (N, 4) boxes, of which so many in turn are in the own pixels of each outline."""
        ends, start = boxes.astype(np.float64), 0
        ends[:, 1::2] = bx.centres(boxes)[1][:, None]
        for outline, count in zip(outlines, counts, strict=True):
            place(outline.edges, outline.width, outline.height, ends[start : start + count].ravel())
            start += count
        left, right = ends[:, :2], ends[:, 2:]
        heights = np.repeat([outline.scale for outline in outlines], counts) * bx.heights(boxes)
        lengths = np.maximum(np.hypot(*(right - left).T), 0.5)
        sides = np.array([lengths, np.maximum(heights, 0.5)]).T
        return Rectangles((left + right) / 2, (right - left) / lengths[:, None], sides)

    @staticmethod
    def within(parts: Sequence[tuple[TextLine, tuple[int, int] | None]]) -> "Rectangles":
        """The middle half of each line's height, in a span of its columns or in all of them."""
        outlines = [line.outline for line, _ in parts]
        boxes = [
            (left, line.outline.height / 4, right, 3 * line.outline.height / 4)
            for line, span in parts
            for left, right in [span or (0, line.outline.width)]
        ]
        return Rectangles.of(outlines, [1] * len(parts), np.array(boxes).reshape(-1, 4))

    @property
    def boxes(self) -> Array:
        """The upright ones round them."""
        spread = abs(self.along)
        halves = (spread * self.sides[:, :1] + spread[:, ::-1] * self.sides[:, 1:]) / 2
        return np.hstack([self.centres - halves, self.centres + halves])

    def overlaps(self, others: "Rectangles") -> tuple[Array, Array, Array]:
        """(one of these, another in the same place, the share of its length that the other has)."""
        own, other = bx.intersecting(self.boxes, others.boxes)
        along, sides, their_sides = self.along[own], self.sides[own], others.sides[other]
        axes = np.stack([along, along[:, ::-1] * (-1, 1)], axis=1)
        apart = abs(np.einsum("nij,nj->ni", axes, others.centres[other] - self.centres[own]))
        turned = abs(np.einsum("nij,nj->ni", axes, others.along[other]))
        extents = turned * their_sides[:, :1] + turned[:, ::-1] * their_sides[:, 1:]
        least = np.minimum(sides, extents)
        shared = np.minimum((sides + extents) / 2 - apart, least)
        same = (shared > _SAME_PLACE * least).all(axis=1)
        return own[same], other[same], (shared[:, 0] / sides[:, 0])[same]


class WordLattice:
    """Words are numbered through all the readings."""

    def __init__(self, readings: Sequence[Reading]) -> None:
        self.readings = readings
        self.words = [word for reading in readings for word in reading.words]
        self.texts = [word.text for word in self.words]
        counts = [len(reading.words) for reading in readings]
        self.sources = np.repeat(np.arange(len(readings)), counts)
        numbers: dict[TextLine, int] = {}
        lines = [numbers.setdefault(reading.line, len(numbers)) for reading in readings]
        self.lines = np.array(lines, np.intp)[self.sources]  # the number of each word's
        self.text_lines = list(numbers)  # by that number
        self.lengths = np.array([len(word.glyphs) for word in self.words], np.intp)
        self.starts = np.cumsum(self.lengths) - self.lengths  # of each word's glyphs
        self.glyphs = [glyph for word in self.words for glyph in word.glyphs]
        edges = chain.from_iterable([glyph.box for glyph in self.glyphs])
        self.glyph_boxes = np.fromiter(edges, np.intp, 4 * len(self.glyphs)).reshape(-1, 4)
        self.boxes = np.minimum.reduceat(self.glyph_boxes, self.starts)  # in their lines' pixels
        self.boxes[:, 2:] = np.maximum.reduceat(self.glyph_boxes[:, 2:], self.starts)
        self.places = Rectangles.of([r.line.outline for r in readings], counts, self.boxes)

    @cached_property
    def rivals(self) -> tuple[Array, Array, Array]:
        """`Rectangles.overlaps` of words of different readings. Each pair is there both ways."""
        own, other, shares = self.places.overlaps(self.places)
        keys = own.astype(np.int64) * len(self.words) + other
        mutual = np.isin(other.astype(np.int64) * len(self.words) + own, keys)
        kept = mutual & (self.sources[own] != self.sources[other])
        return own[kept], other[kept], shares[kept]

    @cached_property
    def agreements(self) -> Flags:
        """For each pair of rivals, whether they have the same text."""
        texts = np.array(self.texts, object)
        return np.asarray(texts[self.rivals[0]] == texts[self.rivals[1]], np.bool_)

    @cached_property
    def leaders(self) -> Array:
        """For each word, the one that stands for all who have its text in its place.

        That is the one with the fewest rivals, since the box of another may hold unread ink.
        """
        groups = np.arange(len(self.words))
        own, other = (side[self.agreements] for side in self.rivals[:2])
        # One "0" may lie over another reading's "0 0", and is then neither of them.
        keys = other * np.int64(len(self.readings)) + self.sources[own]
        _, pairs, counts = np.unique(keys, return_inverse=True, return_counts=True)
        np.minimum.at(groups, own[counts[pairs] == 1], other[counts[pairs] == 1])
        while (groups[groups] != groups).any():
            groups = groups[groups]
        best = bx.group_argmin(groups, np.bincount(self.rivals[0], minlength=len(groups)))
        return np.asarray(best[np.searchsorted(groups[best], groups)])

    @cached_property
    def conflicts(self) -> tuple[Array, Array]:
        """Pairs of leaders that claim one place, both ways. No reading has both texts there."""
        sources: dict[int, set[int]] = defaultdict(set)
        heights, rivals = self.places.sides[:, 1], np.array(self.rivals[:2])
        fits, pairs = heights < _TWO_ROWS * heights[self.leaders], self.leaders[rivals]
        pairs = pairs[:, (pairs[0] != pairs[1]) & fits[rivals].all(axis=0)]
        is_contested = np.bincount(pairs[0], minlength=len(self.words))[self.leaders]
        for word in np.flatnonzero(is_contested).tolist():
            sources[self.leaders.item(word)].add(self.sources.item(word))
        own, other = pairs[:, [sources[a].isdisjoint(sources[b]) for a, b in pairs.T.tolist()]]
        return own, other
