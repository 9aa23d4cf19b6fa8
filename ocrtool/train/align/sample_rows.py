"""The rows of a sheet of samples: bands of ink with blank paper between them.

Layout looks for running text, and loses its way among handwritten glyphs that stand far apart.
"""

import numpy as np

from ocrtool.layout.geometry import Frame
from ocrtool.layout.ink.cleaning import clean_page
from ocrtool.layout.textline import InkLine
from ocrtool.support.arrays import Flags, Gray, Ints
from ocrtool.train.align.baselines import CAPITAL_HEIGHT

_INNER_GAP = 0.3  # of the usual band's height: a narrower gap lies within glyphs
_LOWEST_BAND = 0.25  # likewise: a lower band is dirt


def find_bands(gray: Gray) -> list[InkLine]:
    sheet = clean_page(gray)
    ink = sheet.gray < 128
    stretches = _stretches(ink, 0)
    if not len(stretches):
        return []
    heights = np.diff(stretches).ravel()
    usual = float(np.median(np.repeat(heights, heights)))
    lines = []
    for top, bottom in _stretches(ink, _INNER_GAP * usual).tolist():
        if bottom - top >= _LOWEST_BAND * usual:
            band = ink[top:bottom]
            marks = _stretches(band.T, 0.1 * usual)
            rows = [
                np.flatnonzero(band[:, left:right].any(axis=1))[[0, -1]] for left, right in marks
            ]
            head, foot = np.median(rows, axis=0).tolist()
            height = foot + 1 - head
            baseline = np.full(band.shape[1], foot + 1, np.float32)
            frame = sheet.frame.after(Frame(dy=top))
            x_height = max(height / CAPITAL_HEIGHT, 1)
            own = sheet.gray[top:bottom], band.view(np.uint8)
            lines.append(InkLine(*own, baseline, x_height, height, 0, frame))
    return lines


def _stretches(ink: Flags, bridged: float) -> Ints:
    """(N, 2): where each run of inked rows starts and ends. Gaps up to `bridged` do not end one."""
    places = np.flatnonzero(ink.any(axis=1))
    breaks = np.flatnonzero(np.diff(places) > bridged + 1)
    starts, ends = np.r_[places[:1], places[breaks + 1]], np.r_[places[breaks], places[-1:]] + 1
    return np.stack([starts, ends], axis=1)
