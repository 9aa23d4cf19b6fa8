"""Telling the letters of one line from their ground, whatever the colours of the two."""

import cv2
import numpy as np

from ocrtool.image._statistics import colour_scatter, strip_quantiles
from ocrtool.image.lighting import is_negative
from ocrtool.support.arrays import Bytes, Gray, Ink

_SAMPLED = 4096  # pixels
_INK, _PAPER = 0.03, 0.7  # quantiles of a square of the line
_EDGE = 0.33  # of the way from paper to ink
_FAINTEST = 0.5  # of the line's greatest contrast: so show-through beside print is not stretched
_LEAST_CONTRAST = 16  # grey levels


def contrasting_gray(pixels: Bytes) -> Gray:
    """Colours along the axis on which they differ most, so equal brightness is no loss."""
    if pixels.ndim == 2:
        return pixels
    colours = pixels.reshape(-1, 3)
    axis = np.linalg.eigh(colour_scatter(colours[:: 1 + len(colours) // _SAMPLED]))[1][:, -1]
    scale = (1 if axis.sum() >= 0 else -1) / sum(map(abs, axis.tolist()))
    weights = [scale * part for part in axis.tolist()]
    weights.append(-255 * sum(min(weight, 0) for weight in weights))
    return np.asarray(cv2.transform(pixels, np.array([weights])), np.uint8)


def line_threshold(pixels: Bytes) -> tuple[Gray, Ink]:
    """A line's picture as dark on light, and its ink by a threshold that varies along it."""
    gray = contrasting_gray(pixels)
    gray = ~gray if is_negative(gray, cropped=True) else gray
    ink, paper = strip_quantiles(gray, len(gray), _INK, _PAPER)
    least = max(_FAINTEST * (paper.max() - gray.min()), _LEAST_CONTRAST)
    levels = paper - _EDGE * np.maximum(paper - ink, least)
    row = cv2.resize(np.maximum(levels, 0).astype(np.uint8)[None], (gray.shape[1], 1))
    return gray, (gray < row).view(np.uint8)
