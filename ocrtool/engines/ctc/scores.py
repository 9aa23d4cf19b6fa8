"""What a network makes of one line."""

from typing import NamedTuple

from ocrtool.support.arrays import Floats


class Scores(NamedTuple):
    values: Floats  # (frames, classes): log-probabilities, but for a constant in each frame
    xs: Floats  # for each column of the network's input, where it lies in the line's own pixels
    frame_width: float  # columns to a frame
    height: float  # of the network's input, in the line's own pixels
