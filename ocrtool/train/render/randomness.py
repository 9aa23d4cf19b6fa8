"""Random choices, and fields of noise that cost no more than a slice."""

import math
import random
from functools import cache

import cv2
import numpy as np

from ocrtool.support.arrays import Floats

_FIELD = (512, 4096)


class Randomness(random.Random):
    def happens(self, probability: float) -> bool:
        return self.random() < probability

    def between(self, low: float, high: float) -> float:
        """Each ratio is as likely as another."""
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def noise(self, shape: tuple[int, ...], grain: float) -> Floats:
        """Of unit strength, and smooth over `grain` pixels. It must not be written to."""
        field = _field(grain)
        if shape[0] > _FIELD[0] or shape[1] > _FIELD[1]:
            field = np.tile(field, (shape[0] // _FIELD[0] + 1, shape[1] // _FIELD[1] + 1))
        top, left = (self.randint(0, field.shape[axis] - shape[axis]) for axis in (0, 1))
        return field[top : top + shape[0], left : left + shape[1]]


@cache
def _field(grain: float) -> Floats:
    white = np.random.default_rng(round(100 * grain)).standard_normal(_FIELD, np.float32)
    field = np.asarray(cv2.GaussianBlur(white, (0, 0), grain) if grain else white, np.float32)
    field /= field.std()
    return field
