"""Feature files (`.tr`): what training keeps of each sample glyph."""

from dataclasses import dataclass

from ocrtool.arrays import Bytes, Floats


@dataclass(frozen=True, eq=False)
class Features:
    """The four feature sets of one glyph. y points up."""

    micro: Floats  # `mf`, (n, 4): x, y, length and direction of each side, in unit coordinates
    size: Floats  # `cn`, (4,): centroid height, outline length, spread in y, spread in x
    points: Bytes  # `if`, (n, 3): X, Y and direction of each short feature
    extent: tuple[int, int, int]  # `tb`: bottom, top and width in the line frame


@dataclass(frozen=True, eq=False)
class Sample:
    font: str
    label: str
    box: tuple[int, int, int, int]  # left, bottom, right, top, as in the box file
    page: int
    features: Features
