"""An endless supply of batches. The lines of a batch are of nearly one width."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import cv2
import numpy as np

from ocrtool.engines.network.validation import Geometry
from ocrtool.errors import InputError
from ocrtool.support.arrays import Floats
from ocrtool.train.network.spelling import Spelling, frames_needed
from ocrtool.train.render.randomness import Randomness

# The width of all the lines of a batch, in line heights. A short run needs many small steps.
NARROW, WIDE = 130, 360
_LEAST_WIDTH = 3  # what the shortest line counts as
_FEWEST_LINES = 16  # an LSTM takes nearly as long over fewer
_POOL_BATCHES = 12
_WIDTH_BITS = 4  # widths are rounded, since PyTorch compiles its kernels anew for each shape
_MOST_STRETCH = 1.15
_MOST_FAILURES = 500


class Sample(NamedTuple):
    image: Floats  # prepared
    text: str
    for_tesseract: bool = False  # framed as Tesseract would, not as ocrtool does


class Source(Protocol):
    def sample(self, height: int, rng: Randomness) -> Sample | None:
        """None if this attempt showed nothing."""
        ...


@dataclass(frozen=True)
class Mixture:
    shares: Sequence[tuple[Source, float]]

    def sample(self, height: int, rng: Randomness) -> Sample | None:
        sources, shares = zip(*self.shares, strict=True)
        source: Source = rng.choices(sources, shares)[0]
        return source.sample(height, rng)


class Batch(NamedTuple):
    images: Floats  # (lines, height, width)
    labels: list[list[int]]
    for_tesseract: list[bool]


@dataclass(frozen=True)
class Pools:
    """Pool n is a few batches that depend on n alone, so any process can make it."""

    sources: Sequence[Source]  # which take turns
    spelling: Spelling
    geometry: Geometry
    batch_width: int = WIDE
    seed: str = ""
    fewest_lines: int = _FEWEST_LINES  # in a batch

    @property
    def batches_in_step(self) -> int:
        """A long run has time to learn from short lines and long ones at once."""
        return 2 if self.batch_width == WIDE else 1

    def __getitem__(self, number: int) -> list[Batch]:
        rng, room = Randomness(f"{self.seed}{number}"), self.batch_width * self.geometry.height
        lines: list[tuple[Sample, list[int]]] = []
        columns = 0
        for sample, labels in self.samples(rng):
            lines.append((sample, labels))
            columns += max(sample.image.shape[1], _LEAST_WIDTH * self.geometry.height)
            if columns >= _POOL_BATCHES * room and len(lines) >= _POOL_BATCHES * _FEWEST_LINES / 2:
                break
        lines.sort(key=lambda line: -line[0].image.shape[1])
        batches = []
        while lines:
            frames = lines[0][0].image.shape[1] // self.geometry.frame_width
            step = 1 << max(frames.bit_length() - _WIDTH_BITS, 0)
            width = frames // step * step * self.geometry.frame_width
            count = max(round(room / width), self.fewest_lines)
            count = min(count, self.batch_width // _LEAST_WIDTH)
            count = count if len(lines) > 1.5 * count else len(lines)
            while count > self.fewest_lines and lines[count - 1][0].image.shape[1] < 0.7 * width:
                count -= 1
            batches.append(_batch(lines[:count], width, rng))
            del lines[:count]
        rng.shuffle(batches)
        return batches

    def samples(self, rng: Randomness) -> Iterator[tuple[Sample, list[int]]]:
        """Those that the network has the characters and the frames for, with their classes."""
        failures = 0
        while failures < _MOST_FAILURES:
            sample = rng.choice(self.sources).sample(self.geometry.height, rng)
            labels = self.spelling.encode(sample.text) if sample else None
            if sample and labels is not None and fits(sample.image, labels, self.geometry):
                whole = sample.image.shape[1] // self.geometry.frame_width
                # Pooling drops what is left over after the last frame.
                sample = sample._replace(image=sample.image[:, : whole * self.geometry.frame_width])
                failures = 0
                yield sample, labels
            else:
                failures += 1
        raise InputError(
            f"none of {_MOST_FAILURES} lines in a row could be trained on: the fonts lack the "
            "text's characters, or the network pools too many columns for them"
        )


def fits(image: Floats, labels: list[int], geometry: Geometry) -> bool:
    return max(frames_needed(labels), 1) <= int(image.shape[1]) // geometry.frame_width


def _batch(lines: Sequence[tuple[Sample, list[int]]], width: int, rng: Randomness) -> Batch:
    """Lines are stretched to the width, or the network would come to need paper after them."""
    height = len(lines[0][0].image)
    images = np.empty((len(lines), height, width), np.float32)
    for target, (sample, _) in zip(images, lines, strict=True):
        target[:] = sample.image[0].max()
        own = min(round(sample.image.shape[1] * _MOST_STRETCH), width)
        left = rng.choice((0, width - own))
        target[:, left : left + own] = cv2.resize(sample.image, (own, height))
    flags = [sample.for_tesseract for sample, _ in lines]
    return Batch(images, [labels for _, labels in lines], flags)
