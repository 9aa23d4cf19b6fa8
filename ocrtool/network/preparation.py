"""Turns a text line into the image that a network takes."""

from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.arrays import Floats, Ints
from ocrtool.layout.textline import TextLine

MAX_WIDTH = 1 << 15  # of a prepared line; longer ones are squeezed

P = dict(top=0.12, bottom=0.12, side=0.3, stretch=1.0, sharp=0.0, flat=1, mode=0, gain=1.0)


class PreparedLine(NamedTuple):
    image: Floats  # (height, width); ink is -1 and paper 1
    left: float  # the column of the line at which the image begins
    step: float  # columns of the line for each column of the image
    height: float  # of the image, in rows of the line
    columns: Ints


def prepare_line(line: TextLine, height: int) -> PreparedLine | None:
    """None if the line has no ink."""
    from ocrtool.network._ink import ink_columns

    counts, tops, bottoms = columns = ink_columns(line.ink)
    inked = np.flatnonzero(counts)
    if not len(inked):
        return None
    base = line.baseline if P["flat"] else np.full_like(line.baseline, line.baseline.mean())
    above, below = (base - tops)[inked].max(), (bottoms - base)[inked].max()
    if line.unit != "character" and P["mode"] == 0:
        above, below = max(above, line.ascent), max(below, line.descent)
    size = above + below
    above += P["top"] * size
    below += P["bottom"] * size
    rows = max(1, round(above + below))
    left, right = int(inked[0] - P["side"] * size), int(inked[-1] + 1 + P["side"] * size)
    xs = np.arange(left, right, dtype=np.float32)
    map_y = np.interp(xs, np.arange(len(base)), base).astype("f4") - above + np.arange(rows, dtype="f4")[:, None]
    strip = cv2.remap(line.gray, np.tile(xs, (rows, 1)), map_y.astype("f4"), cv2.INTER_LINEAR, borderValue=255)
    width = max(1, round((right - left) * height / rows * P["stretch"]))
    small = cv2.resize(strip, (width, height), interpolation=cv2.INTER_AREA if rows > height else cv2.INTER_CUBIC).astype("f4")
    if P["sharp"]:
        small += P["sharp"] * (small - cv2.blur(small, (3, 3)))
    mid = small[height // 2]
    a, b, c = mid[:-2], mid[1:-1], mid[2:]
    mins, maxs = b[(b <= a) & (b <= c) & ((b < a) | (b < c))], b[(b >= a) & (b >= c) & ((b > a) | (b > c))]
    black = max(0, np.percentile(mins, 25)) if len(mins) else 0
    white = min(255, np.percentile(maxs, 75)) if len(maxs) else 255
    image = np.clip(((small - black) / max((white - black) / 2, 1) - 1) * P["gain"], -1, 1).astype("f4")
    return PreparedLine(image, left, (right - left) / width, rows, columns)
