"""Finds the band that a line's syllables fill, and brings the line to one size and level.

Baseline and x-height mean little here. Square syllables are centred in their band; hanging ones
have the headline for its top and the feet of their stems for its bottom.
"""

from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from ocrtool.formats.syllables import Setting
from ocrtool.page import Box
from ocrtool.support.arrays import Bytes, Floats, Ink, Ints

INK = 110  # darkness

_NEAR_INK = np.ones((7, 7), np.uint8)
_FULL = 0.88  # of the usual height: a stretch with less ink, as `一` or a comma, has no say
_NEIGHBOURS = 4  # stretches on each side whose median gives the level
_HEADLINE_STRETCH = 2.5  # heights of the ink
_MOST_INK = 0.85  # of that under a headline; the rest may be signs, or no part of the line
_SLANTS = (0.0, 0.13, 0.2, 0.28)
_SLANT_GAIN = 1.2  # in sharpness, that a slant must bring
_HEADLINE_COVER = 0.55  # of the inked columns of a stretch


@dataclass(frozen=True)
class Proportions:
    """Of a strip, in its pixels."""

    above: int
    band: int
    below: int
    # The band that goes with capitals: its height, and how far it sinks below them, in theirs.
    capitals: tuple[float, float]

    @property
    def height(self) -> int:
        return self.above + self.band + self.below


PROPORTIONS = {
    Setting.SQUARE: Proportions(8, 32, 8, (1.32, 0.13)),
    Setting.HANGING: Proportions(17, 24, 17, (0.92, 0.0)),
}


@dataclass(frozen=True, eq=False)
class Band:
    """In the pixels of a line."""

    tops: Floats  # for each column
    height: float

    def resized(self, height: float, setting: Setting) -> "Band":
        """About its middle, or its headline."""
        rise = (height - self.height) / 2 if setting == Setting.SQUARE else 0
        return Band(self.tops - np.float32(rise), height)


@dataclass(frozen=True, eq=False)
class Strip:
    """A line with its band level and of the standard height."""

    dark: Bytes  # 255 is ink
    band: Band
    setting: Setting

    @staticmethod
    def of(dark: Bytes, band: Band, setting: Setting) -> "Strip":
        size = PROPORTIONS[setting]
        scale = size.band / band.height
        width, height = (max(round(side * scale), 1) for side in dark.shape[::-1])
        method = cv2.INTER_AREA if scale < 0.7 else cv2.INTER_LINEAR
        scaled = cv2.resize(dark, (width, height), interpolation=method)
        tops = band.tops[np.arange(width) * len(band.tops) // width] * (height / len(dark))
        tops = np.rint(tops).astype(int).clip(-size.height, height + size.above) - size.above
        padded = np.pad(scaled, ((2 * size.height,) * 2, (0, 0)))
        level = np.empty((size.height, width), np.uint8)
        for left, right in pairwise([0, *np.flatnonzero(np.diff(tops)) + 1, width]):
            level[:, left:right] = padded[tops[left] + 2 * size.height :][: size.height, left:right]
        # Among the few edges of a comma, the grain of the paper would count.
        level *= cv2.dilate((level >= INK).view(np.uint8), _NEAR_INK)
        return Strip(level, band, setting)

    def unslanted(self) -> "Strip":
        """With its slanted words set upright, so that upright cuts part their syllables."""
        size, dark = PROPORTIONS[self.setting], self.dark
        body = slice(size.above + size.band // 5, size.above + size.band)
        near_ink = cv2.dilate(dark[body].max(axis=0)[None], np.ones((1, size.band // 2), np.uint8))
        edges = np.flatnonzero(np.diff(near_ink[0] > 127, prepend=False, append=False))
        bounds = np.concatenate([[0], (edges[1:-1:2] + edges[2::2]) // 2, [dark.shape[1]]])
        middle = (body.start + body.stop) / 2
        trials = [
            cv2.warpAffine(dark, np.array([[1, s, -s * middle], [0, 1, 0]]), dark.shape[::-1])
            for s in _SLANTS
        ]
        # Stems that stand upright pile their ink into few columns.
        profiles = np.array([trial[body].sum(axis=0, dtype=np.float32) for trial in trials])
        sharpness = np.add.reduceat(profiles**3, bounds[:-1], axis=1)
        sharpness[0] *= _SLANT_GAIN
        upright = dark.copy()
        for (left, right), best in zip(pairwise(bounds), sharpness.argmax(axis=0), strict=True):
            upright[:, left:right] = trials[best][:, left:right]
        return Strip(upright, self.band, self.setting)

    def boxes(self, boxes: Ints) -> list[Box]:
        """(N, 4) boxes of the strip, in the pixels of its line."""
        size, tops = PROPORTIONS[self.setting], self.band.tops
        across = boxes[:, ::2] * (len(tops) / self.dark.shape[1])
        level = tops[across.mean(axis=1).astype(int).clip(0, len(tops) - 1), None]
        down = level + (boxes[:, 1::2] - size.above) * (self.band.height / size.band)
        low = np.rint(np.stack([across[:, 0], down[:, 0]], axis=1))
        high = np.maximum(np.rint(np.stack([across[:, 1], down[:, 1]], axis=1)), low + 1)
        return list(map(Box._make, np.hstack([low, high]).astype(int).tolist()))


def find_band(ink: Ink, setting: Setting) -> Band:
    """`ink` must have some."""
    return _square_band(ink) if setting == Setting.SQUARE else _hanging_band(ink)


def band_of_capitals(baseline: Floats, capitals: float, setting: Setting) -> Band:
    """The band that syllables would have beside capitals of this height."""
    height, sinking = (share * capitals for share in PROPORTIONS[setting].capitals)
    return Band(baseline + np.float32(sinking - height), height)


def _square_band(ink: Ink) -> Band:
    inked = ink.max(axis=0) > 0
    tops = np.where(inked, ink.argmax(axis=0), len(ink))
    bottoms = np.where(inked, len(ink) - ink[::-1].argmax(axis=0), 0)
    height = float(bottoms.max() - tops.min())
    for _ in range(2):  # a sloping line is lower than its box
        step = max(round(height), 1)
        starts = np.arange(inked.argmax(), len(inked), step)
        high, low = np.minimum.reduceat(tops, starts), np.maximum.reduceat(bottoms, starts)
        heights = low - high
        full = heights >= _FULL * np.quantile(heights[heights > 0], 0.7)
        height = float(np.median(heights[full]))
    middles = _level(starts[full] + step / 2, (high + low)[full] / 2, len(inked))
    return Band(middles - np.float32(height / 2), height)


def _hanging_band(ink: Ink) -> Band:
    inked, rows = ink.max(axis=0) > 0, np.flatnonzero(ink.any(axis=1))
    step = round(_HEADLINE_STRETCH * (rows[-1] + 1 - rows[0]))
    starts = np.arange(inked.argmax(), len(inked), step)
    profiles = np.add.reduceat(ink, starts, axis=1, dtype=np.float32)
    widths = np.add.reduceat(inked, starts, dtype=np.float32)
    cover = profiles.max(axis=0) / np.maximum(widths, step / 3)
    clear = cover >= min(_HEADLINE_COVER, 0.9 * cover.max())
    peaks = (profiles >= 0.8 * profiles.max(axis=0))[:, clear]
    first = peaks.argmax(axis=0)
    thickness = (peaks & (np.arange(len(ink))[:, None] < first + len(rows) / 5)).sum(axis=0)
    tops = _level(starts[clear] + step / 2, first + thickness / 2, len(inked))

    y, x = np.nonzero(ink)
    depths = np.floor(y + 0.5 - tops[x]).astype(int)
    profile = np.bincount(depths[depths >= 0], minlength=1)
    # The feet are where the ink thins out most suddenly, well under the headline.
    deep = int(np.searchsorted(profile.cumsum(), _MOST_INK * profile.sum()))
    reach = max(deep // 7, 1)
    sums = np.convolve(np.pad(profile, (0, reach)), np.ones(reach))
    drops = sums[: len(profile)] - 2 * sums[reach : len(profile) + reach]
    least = deep * 3 // 5
    return Band(tops, least + float(drops[least:].argmax()) + 0.75)


def _level(xs: Floats, ys: Floats, width: int) -> Floats:
    """A height for each column, which follows the slope and bends of `ys` but no stray one."""
    half = len(xs) // 2
    slope = 0.0
    if half > 1:
        slope = float(np.median((ys[-half:] - ys[:half]) / (xs[-half:] - xs[:half])))
    rest = np.pad(ys - slope * xs, _NEIGHBOURS, "symmetric")
    rest = np.median(np.lib.stride_tricks.sliding_window_view(rest, 2 * _NEIGHBOURS + 1), axis=1)
    columns = np.arange(width)
    return np.asarray(np.interp(columns, xs, rest) + slope * columns, np.float32)
