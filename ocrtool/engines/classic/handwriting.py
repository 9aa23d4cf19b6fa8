"""Reads a row of separate handwritten characters, each of which may have many pieces.

The search for print leans on a steady size, pitch and typeface, and handwriting has none of them.
Here runs of whole blobs are tried as characters, and shape and gaps choose among them.
"""

from collections.abc import Sequence

import numpy as np

from ocrtool.engines.classic import features
from ocrtool.engines.classic.character import CharacterReader
from ocrtool.engines.classic.classifier import Classifier
from ocrtool.engines.classic.outlines import trace_runs
from ocrtool.language.direction import in_reading_order
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import weighted_median
from ocrtool.layout.textline import InkLine
from ocrtool.page import Box, Glyph, Word
from ocrtool.support.arrays import Floats, Ints

# Lengths are in heights of the row's characters.
_SPECK = 0.04
_WIDEST = 1.6  # of one character; a wider blob is characters that touch
_WIDEST_GAP = 0.45  # inside one
_MOST_STACKS = 8
_LEAST_SPACE, _SURE_SPACE = 0.55, 1.2
_SPACE_RATIO = 1.8  # to the usual gap between characters

_X_HEIGHTS = (1.0, 1.25, 1.5)  # in a height: of small letters, of a mixture, and of capitals

# Costs are distances, for a character with as much outline as its row has in one height's width.
_PER_GLYPH = 0.005
_PER_GAP = 0.15  # for each height of paper inside a character, or of overlap between two


def read_row(
    line: InkLine, classifier: Classifier, reader: CharacterReader
) -> tuple[Word, ...] | None:
    """None if characters touch, which leaves the line to the chopper."""
    blobs = Blobs.of_ink(line.ink)
    if not len(blobs):
        return ()
    height = _height(blobs, line)
    blobs = blobs.take(np.maximum(blobs.widths, blobs.heights) >= _SPECK * height)
    if not len(blobs) or blobs.widths.max() > _WIDEST * height:
        return None
    blobs = blobs.take(np.argsort(blobs.boxes[:, 0] + blobs.boxes[:, 2], kind="stable"))
    first, end, overheads = _spans(blobs.boxes, height)
    polygons = trace_runs(blobs.runs, blobs.starts[first], blobs.starts[end])
    wires, boxes = features.moments(polygons), polygons.boxes
    baselines = line.baseline[(boxes[:, 0] + boxes[:, 2]) // 2]
    heights = np.full(len(boxes), height, np.float32)
    sizes = features.sizes(wires, baselines, heights)
    points = features.short_features(polygons, features.glyph_frames(wires))
    choices = classifier.by_shape(points, sizes, on_line=False)
    distances = classifier.with_size(choices, sizes, None)
    lengths = wires[:, features.LENGTH]
    usual = lengths.max(initial=1, where=boxes[:, 2] - boxes[:, 0] <= height)
    chosen = _cheapest(first, end, distances.min(axis=1) * lengths / usual + overheads)
    if reader.twins:  # only size tells c from C
        frames = [(baselines, heights / ratio) for ratio in _X_HEIGHTS]
        sized = ((features.sizes(wires, *f), features.extents(boxes, *f)) for f in frames)
        trials = (classifier.with_size(choices, *measures) for measures in sized)
        distances = min(trials, key=lambda trial: trial[chosen].min(axis=1).sum())
    weights = reader.weights(choices.unichars[chosen], distances[chosen])
    glyphs = list(map(reader.glyph, map(Box._make, boxes[chosen].tolist()), weights))
    return in_reading_order(_words(glyphs, height) if line.unit == "line" else [_word(glyphs)])


def _height(blobs: Blobs, line: InkLine) -> float:
    """The usual height of the ink in a stretch about one character wide."""
    left, top, right, bottom = blobs.boxes.T
    reach = max(line.ascent, float(weighted_median(blobs.heights, blobs.areas))) / 2
    centres = (left + right) / 2
    largest = np.argsort(-blobs.areas, kind="stable")[:64]
    near = np.abs(centres[largest, None] - centres[largest]) <= reach
    lows = np.where(near, bottom[largest], 0).max(axis=1)
    highs = np.where(near, top[largest], bottom.max()).min(axis=1)
    return weighted_median(lows - highs, blobs.areas[largest])


def _spans(boxes: Ints, height: float) -> tuple[Ints, Ints, Floats]:
    """The first and the end of each run of blobs that may be a character, and its cost in gaps."""
    before = np.maximum.accumulate(boxes[:, 2])[:-1]
    after = np.minimum.accumulate(boxes[::-1, 0])[-2::-1]
    gaps = np.concatenate([[0], (after - before) / height, [0]])  # before each blob, and at the end
    # Blobs that stand well over one another are never parted.
    bounds = np.flatnonzero(gaps > -0.25).tolist()
    spans = []
    for place, first in enumerate(bounds):
        for end in bounds[place + 1 : place + 1 + _MOST_STACKS]:
            inner = gaps[first + 1 : end]
            width = boxes[first:end, 2].max() - boxes[first:end, 0].min()
            too_wide = width > _WIDEST * height or inner.max(initial=0) > _WIDEST_GAP
            if too_wide and end > bounds[place + 1]:
                break
            spans.append((first, end, np.maximum(inner, 0).sum() + max(-gaps[end], 0)))
    firsts, ends, misfits = np.array(spans).T
    costs = (_PER_GLYPH + _PER_GAP * misfits).astype(np.float32)
    return firsts.astype(np.int32), ends.astype(np.int32), costs


def _cheapest(first: Ints, end: Ints, costs: Floats) -> list[int]:
    """The spans that cover all the blobs at least cost. They come in order of their first blob."""
    best: dict[int, tuple[float, int]] = {0: (0.0, -1)}
    for span, (start, stop, cost) in enumerate(
        zip(first.tolist(), end.tolist(), costs.tolist(), strict=True)
    ):
        offer = best[start][0] + cost, span
        best[stop] = min(best.get(stop, offer), offer)
    chosen, place = [], int(end.max())
    while place:
        chosen.append(best[place][1])
        place = int(first[chosen[-1]])
    return chosen[::-1]


def _words(glyphs: Sequence[Glyph], height: float) -> list[Word]:
    boxes = np.array([glyph.box for glyph in glyphs])
    gaps = (boxes[1:, 0] - boxes[:-1, 2]) / height
    usual = np.sort(gaps)[len(gaps) // 3] if len(gaps) > 1 else 0
    spaces = gaps > np.clip(_SPACE_RATIO * usual, _LEAST_SPACE, _SURE_SPACE)
    starts = [0, *(np.flatnonzero(spaces) + 1).tolist()]
    return [_word(glyphs[a:b]) for a, b in zip(starts, [*starts[1:], None], strict=True)]


def _word(glyphs: Sequence[Glyph]) -> Word:
    return Word(tuple(glyphs), min(glyph.confidence for glyph in glyphs))
