"""Running a detector over an image: at which scale, and in tiles that bound its memory."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Protocol

import cv2
import numpy as np

from ocrtool.layout.detector.cores import Thresholds, outlines_of
from ocrtool.layout.geometry import Outline
from ocrtool.page import Box
from ocrtool.support.arrays import Bytes, Floats

_OVERLAP = 32  # pixels
_MOST_PIXELS = 12_000_000
_MOST_ENLARGEMENT = 3.0
_STEP = 2.5  # between the scales at which large text is sought


class Detector(Protocol):
    """A network that tells, for each pixel, whether it is in the shrunken core of a line."""

    thresholds: Thresholds
    stride: int  # the sides of its input are multiples of this; it divides 32
    tile_pixels: int  # it is given about so many at once, at most
    usual_pixels: int  # an image is first looked at with about so many
    least_height: float  # of the outline of a line that it finds reliably, in pixels
    most_height: float

    def cores(self, image: Bytes) -> Floats:
        """(H, W) grey or (H, W, 3) RGB -> (H, W) probabilities. Threads may call it at once."""
        ...


def detect(detector: Detector, image: Bytes, window: Box, height: float = 0.0) -> list[Outline]:
    """The lines within `window`. `height` is that of the lower ones, if there is a guess.

    Large text is sought at smaller scales too, so it may be proposed both whole and in pieces.
    """
    area = window.width * window.height
    if min(window.width, window.height) < 3:
        return []
    most = min(math.sqrt(_MOST_PIXELS / area), _MOST_ENLARGEMENT)
    scale = min(math.sqrt(detector.usual_pixels / (len(image) * image.shape[1])), 1.5)
    scale = min(max(scale, detector.least_height / height if height else 0), most)
    found = _at_scale(detector, image, window, scale)
    heights = list(map(_height, found)) or [detector.least_height]
    wanted = min(detector.least_height / float(np.quantile(heights, 0.4)), most)
    if wanted > 1.2 * scale:
        found = _at_scale(detector, image, window, 1.2 * wanted)
    while min(window.width, window.height) * scale > detector.most_height:
        least, scale = detector.most_height / scale, scale / _STEP
        found += (o for o in _at_scale(detector, image, window, scale) if _height(o) > least)
    return found


def _height(outline: Outline) -> float:
    return outline.scale * outline.height


def _at_scale(detector: Detector, image: Bytes, window: Box, scale: float) -> list[Outline]:
    stride = detector.stride
    sides = np.array([window.width, window.height])
    width, height = np.maximum(np.rint(sides * scale), 1).astype(int).tolist()
    part = image[window.top : window.bottom, window.left : window.right]
    method = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    part = np.asarray(cv2.resize(part, (width, height), interpolation=method))
    part = np.asarray(
        cv2.copyMakeBorder(part, 0, -height % stride, 0, -width % stride, cv2.BORDER_REPLICATE)
    )
    probabilities = np.empty(part.shape[:2], np.float32)
    across = math.ceil(part.shape[1] / (2 * math.sqrt(detector.tile_pixels)))
    down = math.ceil(probabilities.size / across / detector.tile_pixels)
    for top, bottom in _stretches(len(part), down, stride):
        for left, right in _stretches(part.shape[1], across, stride):
            x, y = max(left - _OVERLAP, 0), max(top - _OVERLAP, 0)
            tile = detector.cores(part[y : bottom + _OVERLAP, x : right + _OVERLAP])
            probabilities[top:bottom, left:right] = tile[top - y : bottom - y, left - x : right - x]
    zoom, corner = sides / (width, height), np.array(window[:2])
    return [
        replace(found, top=found.top * zoom + corner, bottom=found.bottom * zoom + corner)
        for found in outlines_of(probabilities[:height, :width], detector.thresholds)
    ]


def _stretches(length: int, count: int, stride: int) -> list[tuple[int, int]]:
    return list(pairwise(stride * (length // stride * part // count) for part in range(count + 1)))
