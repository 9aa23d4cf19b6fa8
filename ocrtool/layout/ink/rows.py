"""Rows: lines whose baseline and heights are known, before they are cut out of the page."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.ink.baseline import Baseline, fit_baseline
from ocrtool.layout.ink.xheight import Heights, Metrics, measure_heights, settle_metrics

_JOINED = 1.7  # a blob this many times wider than its line's letters are tall is several letters


class Row(NamedTuple):
    letters: Array  # the blobs that it was fitted to
    left: float
    right: float
    baseline: Baseline
    metrics: Metrics


def fit_rows(blobs: Blobs, lines: Sequence[Array], slope: float) -> list[Row]:
    """A row for each array of letters, given in reading order: neighbours help each other."""
    return rows_from_boxes(lines, [_letter_boxes(blobs, letters) for letters in lines], slope)


def rows_from_boxes(lines: Sequence[Array], shapes: Sequence[Array], slope: float) -> list[Row]:
    """The same, given the boxes of each line's letters."""
    fits = [_fit(boxes, slope) for boxes in shapes]
    settled = settle_metrics([heights for _, heights in fits])
    return [
        Row(letters, float(boxes[:, 0].min()), float(boxes[:, 2].max()), baseline, metrics)
        for letters, boxes, (baseline, _), metrics in zip(lines, shapes, fits, settled, strict=True)
    ]


def _letter_boxes(blobs: Blobs, letters: Array) -> Array:
    """Blobs of joined letters are sliced, or one descender would speak for a whole word."""
    height, wide = bx.median(blobs.heights[letters]), blobs.widths[letters]
    if wide.max() <= _JOINED * height:
        return blobs.boxes[letters]
    return blobs.slices(letters, np.where(wide > _JOINED * height, wide / (0.7 * height), 1))


def _fit(boxes: Array, slope: float) -> tuple[Baseline, Heights]:
    tall = bx.heights(boxes)
    height = bx.median(tall)
    boxes = boxes[tall >= 0.55 * height]
    x = np.add(boxes[:, 0], boxes[:, 2], dtype=np.float64) / 2
    order = np.argsort(x)
    x, boxes = x[order], boxes[order].astype(np.float64)
    baseline = fit_baseline(x, boxes[:, 3], height, slope)
    base = baseline.at(x)
    return baseline, measure_heights(base - boxes[:, 1], boxes[:, 3] - base, bx.widths(boxes))


class RowTable:
    """A page's rows as arrays, to place many blobs against them at once."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.x_heights, self.ascents, self.descents = np.array([row.metrics[:3] for row in rows]).T
        self.boxes = np.array(
            [(row.left, row.baseline.ys.min(), row.right, row.baseline.ys.max()) for row in rows]
        )
        self.boxes[:, 1] -= self.ascents
        self.boxes[:, 3] += self.descents
        # All baselines end to end along one axis, so that one interpolation serves them all.
        self._ends = np.array([(row.baseline.xs[0], row.baseline.xs[-1]) for row in rows])
        self._shifts = np.arange(len(rows)) * (np.ptp(self._ends) + 1)
        shifted = (row.baseline.xs + shift for row, shift in zip(rows, self._shifts, strict=True))
        self._line = Baseline(
            np.concatenate(list(shifted)), np.concatenate([row.baseline.ys for row in rows])
        )

    def baseline_at(self, rows: Array, x: Array) -> Array:
        return self._line.at(x.clip(self._ends[rows, 0], self._ends[rows, 1]) + self._shifts[rows])
