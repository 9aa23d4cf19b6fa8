"""Blobs: the connected components of a page's ink, kept as runs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ocrtool.layout import _runs
from ocrtool.layout.boxes import Array, heights, weighted_median, widths
from ocrtool.page import Box
from ocrtool.support.arrays import Bytes, Flags, Gray, Ink, Ints

_LEAST_LETTER = 4  # pixels; nothing lower can be read
_FORKED = 1.25  # runs to a row in a blob with a bowl or two stems, which dots and rules lack
_ENOUGH_LETTERS = 3


@dataclass(frozen=True, eq=False)
class Blobs:
    runs: Ints  # (R, 3) as y, left, right; each blob's are together, in raster order
    starts: Ints  # (N + 1,); blob i has runs starts[i] to starts[i + 1]
    boxes: Ints  # (N, 4)
    areas: Ints  # (N,) pixels of ink

    @staticmethod
    def of_gray(gray: Gray, below: int = 128) -> Blobs:
        """The blobs darker than `below`."""
        if below != 128:
            gray = np.asarray(cv2.threshold(gray, below - 1, 255, cv2.THRESH_BINARY)[1], np.uint8)
        return Blobs.of_runs(_runs.find(np.ascontiguousarray(gray), False))

    @staticmethod
    def of_runs(runs: Ints) -> Blobs:
        """`runs` are in raster order."""
        return Blobs(*_runs.gather(runs, *_runs.connect(runs)))

    @staticmethod
    def of_ink(ink: Ink | Flags, left: int = 0, top: int = 0) -> Blobs:
        """The blobs of a picture whose corner is at (left, top)."""
        blobs = Blobs.of_runs(ink_runs(ink))
        return blobs.moved(left, top) if left or top else blobs

    @staticmethod
    def joined(parts: Sequence[Blobs]) -> Blobs:
        counts = np.concatenate([[0], *(np.diff(part.starts) for part in parts)])
        return Blobs(
            np.concatenate([part.runs for part in parts]),
            np.cumsum(counts, dtype=np.int32),
            np.concatenate([part.boxes for part in parts]),
            np.concatenate([part.areas for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.areas)

    @cached_property
    def widths(self) -> Ints:
        return widths(self.boxes)

    @cached_property
    def heights(self) -> Ints:
        return heights(self.boxes)

    @cached_property
    def fills(self) -> Array:
        """The share of each blob's box that is ink."""
        return self.areas / (self.widths * self.heights.astype(np.float32))

    @cached_property
    def crossings(self) -> Array:
        """The mean number of runs in a row of each blob."""
        return np.diff(self.starts) / self.heights

    def box(self, index: int) -> Box:
        return Box(*self.boxes[index].tolist())

    def take(self, chosen: Array) -> Blobs:
        """The blobs with these indices, or those flagged."""
        counts = np.diff(self.starts)[chosen]
        starts = np.zeros(len(counts) + 1, np.int32)
        np.cumsum(counts, out=starts[1:])
        picks = np.repeat(self.starts[:-1][chosen] - starts[:-1], counts)
        picks += np.arange(len(picks), dtype=np.int32)
        return Blobs(self.runs.take(picks, axis=0), starts, self.boxes[chosen], self.areas[chosen])

    def grouped(self, labels: Ints) -> Blobs:
        """One blob for each label, though its parts do not touch. Labels count up from 0."""
        owners = np.repeat(labels, np.diff(self.starts))
        order = np.argsort(self.runs[:, 0].astype(np.int64) << 32 | self.runs[:, 1], kind="stable")
        return Blobs(*_runs.gather(self.runs[order], owners[order], int(labels.max()) + 1))

    def moved(self, right: int, down: int) -> Blobs:
        runs = self.runs + np.array((down, right, right), np.int32)
        return Blobs(
            runs, self.starts, self.boxes + np.array((right, down) * 2, np.int32), self.areas
        )

    def ink(self, chosen: Array | Sequence[int], box: Box) -> Ink:
        """The part of the page in `box`, showing only the blobs with these indices."""
        canvas = np.zeros((box.height, box.width), np.uint8)
        self.paint(chosen, canvas, 1, box.left, box.top)
        return canvas

    def paint(
        self, chosen: Array | Sequence[int], canvas: Bytes, value: int, left: int = 0, top: int = 0
    ) -> None:
        _runs.paint(self.runs, self.starts, self._checked(chosen), canvas, left, top, value)

    def slices(self, chosen: Array, counts: Array) -> Ints:
        """The boxes of the chosen blobs, each cut into its count of upright slices."""
        indices = self._checked(chosen)
        counts = np.clip(counts, 1, self.widths[indices]).astype(np.int32)
        return _runs.slice_boxes(self.runs, self.starts, self.boxes, indices, counts)

    def turns(self) -> Ints:
        """For each run, how many tips of ink begin, or holes and notches end, on it."""
        return _runs.turns(self.runs, self.starts)

    def _checked(self, chosen: Array | Sequence[int]) -> Ints:
        indices = np.ascontiguousarray(chosen, np.int32)
        if len(indices) and indices.view(np.uint32).max() >= len(self):
            raise IndexError("no such blob")
        return indices


def ink_runs(ink: Ink | Flags) -> Ints:
    """(R, 3) as y, left, right, in raster order."""
    return _runs.find(
        np.ascontiguousarray(ink.view(np.uint8) if ink.itemsize == 1 else ink, np.uint8), True
    )


def letter_size(blobs: Blobs) -> float:
    """The height of a typical letter, between x-height and capital height; 0 if there is no ink."""
    if not len(blobs):
        return 0.0
    tall, wide = blobs.heights, blobs.widths
    possible = (tall >= _LEAST_LETTER) & (wide < 15 * tall) & (tall < 15 * wide)
    forked = possible & (blobs.crossings >= _FORKED) & (blobs.fills > 0.12)
    for chosen in (forked, possible):
        if chosen.sum() >= _ENOUGH_LETTERS:
            # By height, so that letters outvote specks; capped, so that a picture has few votes.
            votes = np.minimum(
                tall[chosen], 3 * np.sort(tall[chosen])[int(0.9 * (chosen.sum() - 1))]
            )
            return weighted_median(tall[chosen], votes)
    return float(tall[blobs.areas.argmax()])
