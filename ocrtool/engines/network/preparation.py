"""Turns a text line into the image that a network takes."""

from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.engines.ctc._ink import ink_columns
from ocrtool.engines.network._resample import extremes, resample
from ocrtool.errors import LimitError
from ocrtool.layout.boxes import Array
from ocrtool.layout.textline import InkLine
from ocrtool.support import simd
from ocrtool.support.arrays import Floats, Ints

MAX_WIDTH = 1 << 18  # of a prepared line: about 17,000 characters

_LEAST_SIZE = 4.0  # pixels; a lower line, such as a rule, is not enlarged any further
_LEAST_CONTRAST = 16.0  # grey levels; anything fainter is not stretched to black
_GRAZED = 0.3  # of the darkest ink: a middle row this faint misses the strokes, as in "= ..."
_LEAST_INVERTED_FILL = 0.4  # the "ink" of a light-on-dark line fills at least this much of its box


class Framing(NamedTuple):
    """How a line is set in the image. Lengths are shares of its size, from top to bottom.

    Stock networks were trained on tight crops: a wider left margin makes them see quotation marks.
    """

    top: float = 0.13
    bottom: float = 0.12
    left: float = 0.08
    right: float = 0.15
    widest_gap: float = 1.0  # longer blank stretches are cut down to this
    blur: float = 1.3  # the reach of the filter, in new pixels
    stretch: float = 1.0  # of the width


# A lone character has no baseline to go by. It is set as a capital is, with room for descenders.
_CHARACTER_FRAMING = Framing(top=0.15, bottom=0.35)


class PreparedLine(NamedTuple):
    image: Floats  # (height, width); ink is -1 and paper 1
    xs: Floats  # for each column of the image, where it lies in the line
    height: float  # of the image, in pixels of the line


def prepare_line(line: InkLine, height: int, framing: Framing | None = None) -> PreparedLine | None:
    """Straighten the line, scale it to `height` rows and stretch its contrast. None if no ink."""
    framing = framing or (_CHARACTER_FRAMING if line.unit == "character" else Framing())
    columns = ink_columns(line.ink)
    inked = np.flatnonzero(columns[0] > 0)
    if not len(inked):
        return None
    tops, size = _band(line, columns, inked)
    step = size * (1 + framing.top + framing.bottom) / height
    xs = _sampled_columns(inked, size, step / framing.stretch, framing)
    tops -= framing.top * size
    gray = np.ascontiguousarray(line.gray)
    reach = step * framing.blur
    darkness = resample(gray, tops, xs, height, reach / framing.stretch, step, reach, simd.level())
    return PreparedLine(_normalized(np.asarray(cv2.transpose(darkness))), xs, step * height)


def inverted(line: InkLine) -> InkLine | None:
    """The line with ink and paper exchanged, unless it has too little ink to be light on dark."""
    rows, columns = (np.flatnonzero(line.ink.any(axis=axis)) for axis in (1, 0))
    if not len(rows):
        return None
    inside = slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)
    if not _LEAST_INVERTED_FILL < line.ink[inside].mean() < 1:
        return None
    ink, gray = np.zeros_like(line.ink), np.full_like(line.gray, 255)
    ink[inside] = line.ink[inside] == 0
    ground = np.median(line.gray[inside][ink[inside] == 0])  # becomes the paper
    gray[inside] = 255 - np.clip((line.gray[inside] - ground) * 255 / max(255 - ground, 1), 0, 255)
    # What layout measured was the dark ground, so the letters' own extent is all there is to go by.
    middle = np.full_like(line.baseline, (rows[0] + rows[-1]) / 2)
    return replace(line, gray=gray, ink=ink, baseline=middle, x_height=0, ascent=0, descent=0)


def _band(line: InkLine, columns: Ints, inked: Array) -> tuple[Floats, float]:
    """The top, in each column, and the height of the band that holds the line's letters."""
    (tops, bottoms), baseline = columns[1:].take(inked, axis=1), line.baseline
    levels = baseline.take(inked)
    above, below = (levels - tops).max(), (bottoms - levels).max()
    # A baseline fitted to a script that has none may waver. It then spreads the ink.
    if line.unit == "character" or bottoms.max() - tops.min() <= above + below:
        baseline = np.full_like(baseline, levels.mean())
        above, below = baseline[0] - tops.min(), bottoms.max() - baseline[0]
    if line.unit != "character":
        above, below = max(above, line.ascent), max(below, line.descent)
    lacking = max(_LEAST_SIZE - above - below, 0)
    return (baseline - above - lacking / 2).astype(np.float32), float(above + below + lacking)


def _sampled_columns(inked: Array, size: float, step: float, framing: Framing) -> Floats:
    """The middles of the new columns."""
    gap = framing.widest_gap * size
    breaks = (inked[1:] - inked[:-1] > gap).nonzero()[0].tolist()
    lefts = [inked.item(0) - framing.left * size, *(inked.item(b + 1) - gap / 2 for b in breaks)]
    rights = [*(inked.item(b) + gap / 2 for b in breaks), inked.item(-1) + 1 + framing.right * size]
    if sum(rights) - sum(lefts) > MAX_WIDTH * step:
        raise LimitError(
            f"a line is over {MAX_WIDTH * step / size:,.0f} times as long as it is high"
        )
    stretches = [np.arange(a, b, step) for a, b in zip(lefts, rights, strict=True)]
    return np.concatenate(stretches, dtype=np.float32) + np.float32(step / 2)


def _normalized(darkness: Floats) -> Floats:
    """Ink and paper are judged from the strokes that the middle row crosses, as in training."""
    peaks, troughs = extremes(darkness[len(darkness) // 2])
    black = min(_quantile(peaks, 0.75, 255), 255)
    white = max(_quantile(troughs, 0.25, 0), 0)
    darkest = min(max(float(darkness.max()), _LEAST_CONTRAST), 255)
    if black - white < _GRAZED * darkest:
        white, black = 0, darkest
    darkness *= -2 / (black - white)
    darkness += 1 + 2 * white / (black - white)
    return darkness.clip(-1, 1, out=darkness)


def _quantile(values: Floats, share: float, default: float) -> float:
    values.sort()
    return float(values[int(share * len(values))]) if len(values) else default
