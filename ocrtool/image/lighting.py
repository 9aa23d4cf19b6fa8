"""Illumination correction, after which one global threshold binarizes the whole page.

A morphological closing removes the strokes and leaves the background, with its shadows, stains and
tinted boxes. Each pixel's depth below that background is scaled by that of the darkest ink nearby.
So faded print is strengthened, while show-through, which is pale beside real print, is not.
"""

import cv2
import numpy as np
from cv2.typing import MatLike

from ocrtool.image._statistics import quantiles
from ocrtool.support.arrays import Gray

_CELLS = 7  # paper and ink are mapped on a grid with this many cells to the window
_INK_SHARE = 0.33  # of the nearby ink's depth: a stroke's edge; low, to keep hairlines whole
_FAINTEST = 0.19  # of the page's usual ink depth: paler marks never become ink
_NOISE_MARGIN = 3.8  # ... nor do those within this many times the paper's grain
_LEAST_DEPTH = 16  # grey levels
_SAMPLE_PIXELS = 250_000
# From depth, with a stroke's edge at 64, to grey. Only the darkest ink is black, so that the
# counters of small, blurred letters still show.
_SHADES = (
    np.interp(range(256), (0, 63.5, 64 / _INK_SHARE), (255, 127.9, 0)).round().astype(np.uint8)
)


def is_bilevel(gray: Gray) -> bool:
    """Whether a sample of the rows holds only pure black and white."""
    rows = gray[:: 1 + len(gray) // 400]
    return bool((rows + np.uint8(1)).max() <= 1)  # 255 wraps round to 0


def sample(gray: MatLike) -> Gray:
    """Enough evenly spread pixels for statistics."""
    step = int((gray.size / _SAMPLE_PIXELS) ** 0.5) + 1
    return np.ascontiguousarray(gray[::step, ::step], np.uint8)


def level_below(gray: MatLike, share: float) -> int:
    """A quantile: the grey level that has this share of the pixels at or below it."""
    return quantiles(np.atleast_2d(np.asarray(gray, np.uint8)), [share])[0]


def is_negative(gray: Gray, cropped: bool) -> bool:
    """Is this light ink on dark paper? Ink is the thinner of the two, wherever they meet.

    In an image `cropped` to a line or less, strokes can outweigh the paper, so its rim decides.
    """
    small = sample(gray)
    level, light = cv2.threshold(small, 0, 1, cv2.THRESH_OTSU)
    if light.mean() > 0.7:
        return False
    if gray.min() == gray.max():
        return True  # all black: paper with nothing on it
    if cropped:
        rim = np.concatenate([gray[0], gray[-1], gray[:, 0], gray[:, -1]])
        return bool((rim > level).mean() < 0.25 and light.mean() < 0.6)
    side = max(15, max(small.shape) // 25)
    # A median keeps the edges of broad areas, so a dark surround has no vote.
    usual = cv2.medianBlur(small, side | 1)
    detail = small.astype(np.float32) - usual
    return bool((detail * np.abs(detail)).sum() > 0)


def even_out(gray: Gray, window: float) -> Gray:
    """(H, W) grey -> the same with white paper, and ink darker than 128.

    `window` is in pixels, and must be wider than any stroke.
    """
    cell = max(1, round(window / _CELLS))
    grid = (-(-gray.shape[1] // cell), -(-gray.shape[0] // cell))
    paper = _paper(gray, grid, cell, round(window / cell) | 1)
    cv2.subtract(depth := _enlarged(paper, gray), gray, dst=depth)

    peaks = cv2.blur(depth, (2, 2)) if cell > 2 else depth.copy()
    peaks = cv2.dilate(peaks, _square(cell), dst=peaks)[cell // 2 :: cell, cell // 2 :: cell].copy()
    if not peaks.size:
        peaks = depth
    grain = level_below(sample(depth), 0.5)
    level, _ = cv2.threshold(peaks, 0, 1, cv2.THRESH_OTSU)
    inked = peaks[peaks > level]
    usual = level_below(inked, 0.5) if inked.size else 0
    least = max(
        _FAINTEST / _INK_SHARE * usual, min(_NOISE_MARGIN / _INK_SHARE * grain, usual), _LEAST_DEPTH
    )
    nearby = cv2.blur(cv2.dilate(peaks, _square(5)), (3, 3)).astype(np.float32)
    gain = (64 / _INK_SHARE) / np.maximum(nearby - grain, least)
    # The gain is kept in 8 bits, in steps fine enough for the strongest ink.
    step = max(float(gain.max()) / 255, 1 / 256)
    cv2.subtract(depth, np.full(1, grain, np.float64), dst=depth)
    cv2.multiply(depth, _enlarged((gain / step).astype(np.uint8), gray), dst=depth, scale=step)
    return np.asarray(cv2.LUT(depth, _SHADES, dst=depth), np.uint8)


def _paper(gray: Gray, grid: tuple[int, int], cell: int, window: int) -> Gray:
    """The background's grey level, with a pixel for each cell of the grid."""
    small = cv2.resize(gray, grid, interpolation=cv2.INTER_AREA) if cell > 1 else gray
    paper = cv2.morphologyEx(small, cv2.MORPH_CLOSE, _square(window))
    # What is far darker than all around it is ink however thick: a headline, a bar, a picture.
    around = cv2.morphologyEx(paper, cv2.MORPH_CLOSE, _square(6 * window + 1))
    paper = np.where(paper < 0.42 * around, around, paper)
    # At the edge of a tint the darker paper wins, or the edge would show as a line.
    return np.asarray(cv2.erode(paper, _square(3)), np.uint8)


def _enlarged(small: Gray, like: Gray) -> Gray:
    return np.asarray(cv2.resize(small, like.shape[::-1], interpolation=cv2.INTER_LINEAR), np.uint8)


def _square(side: int) -> Gray:
    return np.ones((side, side), np.uint8)
