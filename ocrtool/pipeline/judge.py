"""The judge: a small fitted network that says how far each word of a reading is to be believed.

`recipes/judge/` fits it. Its file is a magic string and a version, and then for each layer its
rows and columns as little-endian u16 and its weights as half floats; the last row is the bias.
"""

import struct
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ocrtool.errors import ModelError
from ocrtool.formats.binary import Cursor
from ocrtool.layout.finder import Layout
from ocrtool.models import BUNDLED
from ocrtool.pipeline.lattice import WordLattice
from ocrtool.support.arrays import Floats
from ocrtool.support.files import read_bytes

WEIGHTS = BUNDLED / "judge.weights"
_MAGIC = b"ocrtool judge\1\0\0\0"


class Ratings(NamedTuple):
    """Probabilities, one for each word."""

    is_text: Floats  # that there is text where it stands, however well that was read
    accuracy: Floats  # that any one of its characters is right
    is_right: Floats  # that all of them are


Rate = Callable[[WordLattice, Layout], Ratings]  # the judge, at work on one page


class Judge(NamedTuple):
    layers: Sequence[Floats]

    def __call__(self, evidence: Floats) -> Ratings:
        values = evidence
        for layer in self.layers:
            sums = values @ layer[:-1] + layer[-1]
            values = np.maximum(sums, 0)
        return Ratings(*(0.5 + 0.5 * np.tanh(sums.T / 2)))

    def format(self) -> bytes:
        parts = (struct.pack("<HH", *w.shape) + w.astype("<f2").tobytes() for w in self.layers)
        return _MAGIC + b"".join(parts)


@cache
def load_judge(path: Path = WEIGHTS) -> Judge:
    cursor, layers = Cursor(read_bytes(path), str(path)), list[Floats]()
    if cursor.take(len(_MAGIC)) != _MAGIC:
        raise ModelError(f"{path}: damaged; install ocrtool again")
    while not layers or layers[-1].shape[1] != len(Ratings._fields):
        rows, columns = cursor.fields("HH")
        weights = np.frombuffer(cursor.take(2 * rows * columns), "<f2")
        layers.append(weights.reshape(rows, columns).astype(np.float32))
    return Judge(layers)
