"""The segmentation graph of a page: spans of consecutive pieces, classified only when asked for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from ocrtool.engines.classic import features
from ocrtool.engines.classic.chopper import LONGEST_SPAN, WIDEST_SPAN
from ocrtool.engines.classic.classifier import Choices, Classifier, least
from ocrtool.engines.classic.costs import COSTS
from ocrtool.engines.classic.outlines import Polygons, trace_runs
from ocrtool.engines.classic.pieces import Pieces
from ocrtool.support.arrays import Flags, Floats, Ints

_LARGEST_DIRT = 0.5  # x-heights each way; anything larger is read as something
_UNREADABLE = 0.6  # the distance charged for passing over a letter
_BATCH = 768  # spans classified in one go, which bounds memory and stays in the cache

Indices = NDArray[np.intp]


@dataclass(eq=False)
class Spans:
    """One row to a classified span."""

    first: Ints
    counts: Ints
    polygons: Polygons
    wires: Floats  # see `features.moments`
    unichars: Ints  # (rows, K), like those below
    statics: Floats  # distances by shape alone, as the model gives them
    shapes: Floats  # the same, revised by what the page has taught
    distances: Floats  # with size
    costs: Floats  # in the search; infinite for a choice that is not worth trying

    def __len__(self) -> int:
        return len(self.first)

    @property
    def boxes(self) -> Ints:
        return self.polygons.boxes

    @staticmethod
    def joined(parts: Sequence["Spans"]) -> "Spans":
        names = (field.name for field in fields(Spans) if field.name != "polygons")
        arrays = {name: np.concatenate([getattr(part, name) for part in parts]) for name in names}
        return Spans(polygons=Polygons.joined([part.polygons for part in parts]), **arrays)


class Lattice:
    """Tables have an entry [p, n - 1] for the span of n pieces that begins with piece p."""

    def __init__(
        self, pieces: Pieces, classifier: Classifier, trust: float, *, joins: bool = True
    ) -> None:
        """`trust` weighs the classifier's ratings against all other costs."""
        self.pieces = pieces
        self.classifier = classifier
        self.x_heights = pieces.x_heights.copy()  # by piece; recognition may correct them
        self.trust = trust
        self.lengths = _running(pieces.lengths, np.add)  # a span's weight in the search
        self.overheads, whole = _overheads(pieces, joins, COSTS.join_gap)
        # Once a page has taught something, this revises every span's choices by shape.
        self.revise: Callable[[Spans, Indices], None] | None = None
        self.spans = spans = self._classified(whole, 1.0)
        self.rows = np.full(whole.shape, -1, np.int32)
        self.rows[whole] = np.arange(len(spans))
        self.rate(np.arange(len(spans)))
        self.skips = _skip_costs(pieces, trust, classifier.exhaustive)
        # A cloud of specks has no features and so no reading; it must not block its word.
        self.skips[np.repeat(spans.unichars[:, 0] < 0, spans.counts)] = 0

    def classify(self, wanted: Flags, limit: float) -> None:
        """Add the spans flagged in a table. Those farther than `limit` get only a brief look."""
        old = len(self.spans)
        self.spans = Spans.joined([self.spans, self._classified(wanted, limit)])
        self.rows[wanted] = added = np.arange(old, len(self.spans))
        self.reconsider(added)

    def reconsider(self, rows: Indices) -> None:
        """Apply what the page has taught, if anything, to these spans, and rate them."""
        if self.revise:
            for batch in _batches(len(rows)):
                self.revise(self.spans, rows[batch])
        self.rate(rows)

    def expect_breaks(self) -> None:
        """Make it cheaper to join marks across paper."""
        self.overheads = _overheads(self.pieces, True, COSTS.worn_join_gap)[0]
        self.rate(np.arange(len(self.spans)))

    def polygons(self, first: Ints | Indices, counts: Ints | Indices) -> Polygons:
        blobs = self.pieces.blobs
        return trace_runs(blobs.runs, blobs.starts[first], blobs.starts[first + counts])

    def frames(self, rows: Indices) -> tuple[Floats, Floats]:
        """The baseline and x-height of these spans."""
        middle = self.spans.first[rows] + self.spans.counts[rows] // 2
        return self.pieces.baselines[middle], self.x_heights[middle]

    def distances_at(self, rows: Indices, scale: float | Floats = 1.0) -> Floats:
        """What the distances of these spans would be with the x-height scaled."""
        spans = self.spans
        baselines, x_heights = self.frames(rows)
        x_heights = x_heights * np.float32(scale)
        shapes = Choices(spans.unichars[rows], spans.shapes[rows])
        sizes = features.sizes(spans.wires[rows], baselines, x_heights)
        extents = features.extents(spans.boxes[rows], baselines, x_heights)
        return self.classifier.with_size(shapes, sizes, extents)

    def rate(self, rows: Indices) -> None:
        """Work out these spans' distances and costs at the present x-heights."""
        spans = self.spans
        spans.distances[rows] = distances = self.distances_at(rows)
        place = spans.first[rows], spans.counts[rows] - 1
        lengths = self.lengths[place][:, None]
        best = least(distances)[:, None]
        behind = self.trust * (distances - best) * (lengths + COSTS.contrast_steps)
        costs = self.trust * lengths * best + self.overheads[place][:, None] + behind
        hopeless = behind > (np.inf if self.classifier.exhaustive else COSTS.widest_choice)
        spans.costs[rows] = np.where(hopeless | (spans.unichars[rows] < 0), np.inf, costs)

    def _classified(self, wanted: Flags, limit: float) -> Spans:
        first, extra = np.nonzero(wanted)
        parts = [self._batch(first[b], extra[b] + 1, limit) for b in _batches(len(first))]
        return Spans.joined(parts)

    def _batch(self, first: Indices, counts: Indices, limit: float) -> Spans:
        polygons = self.polygons(first, counts)
        wires = features.moments(polygons)
        sizes = features.sizes(wires, self.pieces.baselines[first], self.x_heights[first])
        points = features.short_features(polygons, features.glyph_frames(wires))
        choices = self.classifier.by_shape(points, sizes, limit=limit)
        return Spans(
            first.astype(np.int32), counts.astype(np.int32), polygons, wires,
            choices.unichars, choices.distances, choices.distances.copy(),
            choices.distances.copy(), np.empty_like(choices.distances),
        )  # fmt: skip


def _batches(count: int) -> list[slice]:
    return [slice(start, start + _BATCH) for start in range(0, count, _BATCH)]


def _ahead(values: NDArray[np.generic], beyond: float) -> Floats:
    """A table of the value of each span's last piece; `beyond` past the last piece of all."""
    padded = np.concatenate([values, np.full(LONGEST_SPAN - 1, beyond)], dtype=np.float32)
    return np.lib.stride_tricks.sliding_window_view(padded, LONGEST_SPAN)


def _running(values: NDArray[np.generic], combine: np.ufunc) -> Floats:
    """A table of the values of each span's pieces, combined."""
    table = _ahead(values, 0).T.copy()
    for count in range(1, LONGEST_SPAN):
        combine(table[count - 1], table[count], out=table[count])
    return np.ascontiguousarray(table.T)


def _overheads(pieces: Pieces, joins: bool, join_gap: float) -> tuple[Floats, Flags]:
    """Tables of what a span costs whatever it shows, and of the spans that are classified first."""
    left, _, right, _ = pieces.blobs.boxes.T
    starts_mark, pitched = pieces.starts_mark, pieces.pitches > 0
    gaps = np.maximum(left - np.roll(right, 1), 0) / pieces.x_heights
    joining = np.where(starts_mark, COSTS.join + join_gap * gaps, 0)
    joining += COSTS.space * np.maximum(pieces.spaces, 0)
    if not joins:
        joining[starts_mark] = np.inf
    joining[pieces.phrase_starts[:-1]] = np.inf
    inner = _running(np.append(joining[1:], np.inf), np.add)
    cutting = np.where(
        starts_mark | pitched | pieces.loose, 0, COSTS.cut + COSTS.severed * pieces.severed
    )
    overheads = np.repeat(COSTS.glyph + cutting[:, None], LONGEST_SPAN, axis=1)
    overheads[:, 1:] += inner[:, :-1]

    widths = _running(right, np.maximum) - _running(left, np.minimum)
    overheads[:, 1:][(widths > WIDEST_SPAN * pieces.x_heights[:, None])[:, 1:]] = np.inf
    cells = widths[pitched] / pieces.pitches[pitched, None]
    overheads[pitched] += COSTS.off_pitch * np.clip(4 * (cells - 1.1), 0, 3)

    # At first each mark is one character; one that is too wide for that is as many as its pieces.
    firsts = np.flatnonzero(starts_mark)
    counts = np.diff(firsts, append=len(pieces))
    places = np.minimum(counts, LONGEST_SPAN) - 1
    single = (counts <= LONGEST_SPAN) & np.isfinite(overheads[firsts, places])
    whole = np.zeros(overheads.shape, np.bool_)
    whole[firsts[single], places[single]] = True
    whole[np.repeat(~single, counts), 0] = True
    return overheads.astype(np.float32), whole


def _skip_costs(pieces: Pieces, trust: float, strict: bool) -> Floats:
    """What it costs to leave each piece out. Only a strict reading may pass over large ones."""
    blobs = pieces.blobs
    alone = pieces.starts_mark & np.append(pieces.starts_mark[1:], True)
    small = alone & (np.maximum(blobs.widths, blobs.heights) < _LARGEST_DIRT * pieces.x_heights)
    distances = np.where(small, COSTS.dirt, _UNREADABLE if strict else np.inf)
    costs = COSTS.dropping / trust + distances * np.maximum(pieces.lengths, 0.1)
    costs[pieces.loose] = COSTS.loose + COSTS.loose_dirt * pieces.lengths[pieces.loose]
    return np.asarray(costs, np.float32)
