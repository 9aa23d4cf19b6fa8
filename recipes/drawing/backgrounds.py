"""Photographs, patterns and icons that are put behind and beside drawn text."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ocrtool.support.arrays import Floats, Gray
from ocrtool.train.render.degradation import floats
from ocrtool.train.render.randomness import Randomness


@dataclass(frozen=True)
class Pictures:
    """Pictures without text."""

    photographs: Sequence[Gray] = ()
    icons: Sequence[Gray] = ()  # as coverage

    def texture(self, shape: tuple[int, ...], rng: Randomness) -> Floats:
        """Part of a photograph, a pattern or noise, with a spread of about 1 round 0."""
        height, width = shape
        if self.photographs and rng.happens(0.6):
            photograph = rng.choice(self.photographs)
            scale = min(rng.between(0.4, 3), *(np.array(photograph.shape) / shape))
            rows, columns = (max(int(side * scale), 1) for side in shape)
            top, left = (
                rng.randint(0, len(photograph) - rows),
                rng.randint(0, photograph.shape[1] - columns),
            )
            part = floats(
                cv2.resize(photograph[top : top + rows, left : left + columns], (width, height))
            )
            return floats((part - part.mean()) / (rng.choice((1, -1)) * (part.std() + 3)))
        if rng.happens(0.2):  # slats, bricks or a grid
            xs, ys = (
                np.arange(side, dtype=np.float32) * rng.between(0.15, 1.5)
                for side in (width, height)
            )
            across, down = np.sin(xs) * rng.happens(0.6), np.sin(ys + xs[0]) * rng.happens(0.7)
            return floats(
                np.maximum(across[None] ** 9, down[:, None] ** 9) * rng.choice((2.5, -2.5))
            )
        return rng.noise(shape, rng.choice((0.7, 1.2, 2.0, 3.0, 5.0, 10.0)))

    def icon(self, size: int, rng: Randomness) -> Floats:
        if not self.icons:
            return floats(rng.noise((size, size), 2.0) > 0.5)
        icon = cv2.resize(rng.choice(self.icons), (size, size), interpolation=cv2.INTER_AREA)
        return floats(icon / 255)
