"""Turns a crop, as it comes, into the image that a network takes. Nothing is binarized."""

from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.image._statistics import quantiles
from ocrtool.image.lighting import level_below
from ocrtool.support.arrays import Floats, Gray

_MARGIN = 0.06  # of the network's height, on every side
_NARROWEST = 0.6  # of its height; a narrower crop gets more paper at its sides
_EXTREME = 0.02  # the share of the pixels that is darker than ink, and lighter than paper
_LEAST_CONTRAST = 12  # grey levels; anything fainter is not stretched to black
_SAMPLED = 4096  # pixels


class PreparedCrop(NamedTuple):
    image: Floats  # (height, width); ink is -1 and paper about 1
    xs: Floats  # for each column of the image, where it lies in the crop


def is_light_on_dark(gray: Gray) -> bool:
    """A guess: the ground is what the rim shows, and what most of the crop shows."""
    rim = np.concatenate([gray[0], gray[-1], gray[:, 0], gray[:, -1]])
    sample = gray.ravel()[:: 1 + gray.size // _SAMPLED]
    return bool(2 * level_below(rim, 0.5) + level_below(sample, 0.5) < 3 * sample.mean())


def inner_height(height: int) -> int:
    """The rows that a crop fills in a network's input."""
    return height - 2 * round(_MARGIN * height)


def prepare_crop(gray: Gray, height: int, stretch: float = 1.0) -> PreparedCrop:
    """`gray` is dark on light."""
    rows = inner_height(height)
    margin = (height - rows) // 2
    columns = max(round(gray.shape[1] * stretch * rows / len(gray)), 1)
    method = cv2.INTER_AREA if len(gray) > 1.3 * rows else cv2.INTER_CUBIC
    small = np.asarray(cv2.resize(gray, (columns, rows), interpolation=method), np.uint8)
    darkest, black, paper, white = quantiles(small, (0.5 / small.size, _EXTREME, 0.7, 1 - _EXTREME))
    black_level = min((black + darkest) / 2, white - _LEAST_CONTRAST)
    side = max(margin, round((_NARROWEST * height - columns) / 2))
    padded = cv2.copyMakeBorder(
        small, margin, margin, side, side, cv2.BORDER_CONSTANT, value=(float(paper),)
    )
    image = padded - np.float32(black_level)
    image *= np.float32(2 / (white - black_level))
    image -= 1
    xs = (np.arange(image.shape[1], dtype=np.float32) - (side - 0.5)) * (gray.shape[1] / columns)
    return PreparedCrop(image.clip(-1, 1, out=image), xs)
