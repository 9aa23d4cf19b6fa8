"""The size of each character in pixels, which is all that tells a lone `o` from an `O`."""

import numpy as np

from ocrtool.support.arrays import Floats
from ocrtool.train.classic.font_clusters import SampleSet

# As differences of logarithms.
_ONE_SCALE = 0.08  # the usual sample is at most this far from its character's median
_LEAST_DEVIATION = 0.05
_PIXEL = 0.7  # by which a box is uncertain


def train_scale(labelled: SampleSet) -> Floats | None:
    """As `formats/scale.py` has it; None unless the samples share a scale."""
    scale = np.zeros((len(labelled.unicharset), 2), np.float32)
    offsets: list[float] = []
    for unichar, fonts in labelled.members.items():
        # The copies that are made of a rare sample have its box.
        samples = (labelled.samples[place] for places in fonts.values() for place in places)
        boxes = np.array(sorted({(*sample.box, sample.page) for sample in samples}))
        sides = (boxes[:, 2:4] - boxes[:, :2]).max(axis=1)
        if sides.min() < 1:  # the oldest .tr files have no boxes
            return None
        median = np.median(np.log(sides))
        own = np.abs(np.log(sides) - median)
        least = np.hypot(_LEAST_DEVIATION, _PIXEL / np.exp(median))
        scale[unichar] = median, np.hypot(np.sqrt(np.square(own).mean()), least)
        offsets += own.tolist() if len(own) > 1 else ()
    return scale if np.median(offsets or 0) <= _ONE_SCALE else None
