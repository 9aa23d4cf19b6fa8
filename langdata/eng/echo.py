"""Large batches for a GPU, which learns from lines faster than all cores can draw them.

Other processes keep drawing lines, and each batch is a random choice of the recent ones. So a line
is learnt from several times ("data echoing", Choi and others, 2019). This needs Linux.
"""

import mmap
import multiprocessing
import os
import time
from collections.abc import Iterator

import cv2
import numpy as np

from ocrtool.support.threads import usable_cores
from ocrtool.train.network.batches import Batch, Pools, fits
from ocrtool.train.render.randomness import Randomness

COLUMNS = 120_000  # of all the lines of a batch
LEAST_COLUMNS = 144  # what the shortest line counts as
FIRST_LINES = 10_000  # that are drawn before the first batch
SHELF_BYTES = 200 << 20
# The widths of batches, in frames. They are few, since the GPU plans its work anew for each.
FRAMES = np.unique(np.geomspace(6, 400, 40).round().astype(int))
FORK = multiprocessing.get_context("fork")


def _shared(shape: tuple[int, ...], kind: type) -> np.ndarray:
    memory = mmap.mmap(-1, int(np.prod(shape)) * np.dtype(kind).itemsize)
    return np.frombuffer(memory, kind).reshape(shape)


class Shelf:
    """The latest lines of one width, in memory that all the processes share."""

    def __init__(self, height: int, width: int) -> None:
        room = SHELF_BYTES // (2 * height * width)
        self.size, self.batch_lines = (width, height), COLUMNS // max(width, LEAST_COLUMNS)
        self._images = _shared((room, height, width), np.float16)
        self._labels = _shared((room, 1 + width), np.int16)  # their number, and then the classes
        self.drawn = FORK.Value("q", 0)

    def put(self, image: np.ndarray, labels: list[int]) -> None:
        image = image.astype(np.float16)
        with self.drawn.get_lock():
            place = self.drawn.value % len(self._images)
            self._images[place] = image
            self._labels[place, : 1 + len(labels)] = len(labels), *labels
            self.drawn.value += 1

    def batch(self, rng: np.random.Generator) -> Batch:
        with self.drawn.get_lock():
            chosen = rng.integers(min(self.drawn.value, len(self._images)), size=self.batch_lines)
            images, rows = self._images[chosen], self._labels[chosen]
        labels = [row[1 : 1 + row[0]].tolist() for row in rows]
        return Batch(images, labels, [False] * len(labels))


def _draw(pools: Pools, shelves: list[Shelf], seed: str) -> None:
    os.nice(10)
    for sample, labels in pools.samples(Randomness(seed)):
        frames = sample.image.shape[1] // pools.geometry.frame_width
        shelf = shelves[abs(np.log(FRAMES / frames)).argmin()]
        if fits(image := cv2.resize(sample.image, shelf.size), labels, pools.geometry):
            shelf.put(image, labels)


def echoed(pools: Pools, seed: int) -> Iterator[Batch]:
    """Every line is as likely as another. No line is framed as Tesseract would frame it."""
    height, frame_width = pools.geometry.height, pools.geometry.frame_width
    shelves = [Shelf(height, frames * frame_width) for frames in FRAMES.tolist()]
    workers = [
        FORK.Process(target=_draw, args=(pools, shelves, f"{pools.seed} {seed} {n}"), daemon=True)
        for n in range(max(usable_cores() - 1, 1))
    ]
    for worker in workers:
        worker.start()
    rng = np.random.default_rng(seed)
    while any(worker.is_alive() for worker in workers):
        drawn = np.array([shelf.drawn.get_obj().value for shelf in shelves])
        if drawn.sum() < FIRST_LINES:
            time.sleep(0.2)
            continue
        shares = drawn / [shelf.batch_lines for shelf in shelves]
        for index in rng.choice(len(shelves), 50, p=shares / shares.sum()):
            yield shelves[index].batch(rng)
    raise RuntimeError("the processes that draw lines have ended")
