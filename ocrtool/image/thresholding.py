"""The local thresholds of `-c thresholding_method`. By default layout chooses its own."""

from dataclasses import replace

import cv2
import numpy as np

from ocrtool.image.scan import Scan
from ocrtool.support.arrays import Floats, Gray

TILED_OTSU, SAUVOLA = 1, 2

_WINDOW = 1 / 30  # of the page's longer side: a third of an inch on letter paper
_LEAST_WINDOW = 31
_LEAST_CONTRAST = 40  # a tile whose greys span less than this is bare paper
_SAUVOLA_K, _SAUVOLA_R = 0.34, 128  # Sauvola and Pietikäinen, 2000, with Tesseract's default k


def thresholded(scan: Scan, method: int) -> Scan:
    """The scan in pure black and white, or as it is for method 0."""
    if not method:
        return scan
    window = max(round(_WINDOW * max(scan.gray.shape)), _LEAST_WINDOW)
    coarse = (_tiled_otsu if method == TILED_OTSU else _sauvola)(scan.gray, window)
    levels = cv2.resize(coarse.astype(np.uint8), scan.gray.shape[::-1])
    return replace(scan, gray=(scan.gray > levels).view(np.uint8) * np.uint8(255), colour=None)


def _tiled_otsu(gray: Gray, window: int) -> Floats:
    def level(tile: Gray) -> float:
        if np.ptp(tile) < _LEAST_CONTRAST:
            return float(tile.min()) / 2
        # Midway between the two classes; where greys are few, Otsu's level hugs the darker.
        dark = tile <= cv2.threshold(tile, 0, 255, cv2.THRESH_OTSU)[0]
        return float(tile[dark].mean() + tile[~dark].mean()) / 2

    down, across = (max(side // window, 1) for side in gray.shape)
    bands = np.array_split(gray, down)
    return np.array([list(map(level, np.array_split(b, across, 1))) for b in bands], np.float32)


def _sauvola(gray: Gray, window: int) -> Floats:
    step = window // 15  # the level varies slowly, so a sample of the pixels gives it
    sample, size = gray[::step, ::step].astype(np.float32), (window // step | 1,) * 2
    mean = cv2.blur(sample, size).astype(np.float32)
    spread = np.sqrt(np.maximum(cv2.blur(sample * sample, size) - mean * mean, 0))
    return np.asarray(mean * (1 + _SAUVOLA_K * (spread / _SAUVOLA_R - 1)), np.float32)
