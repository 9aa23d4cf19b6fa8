"""More samples of the classes that have few: each glyph as other scans might have shown it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocrtool.train.render import degradation
from ocrtool.train.samples.from_boxes import Cutout

_FEW = 5
# Scale and threshold. Another pixel grid changes the outline of a small mark a great deal, and a
# model that has seen one full stop takes half of the others for dirt.
_SCANS = ((0.8, 0.5), (0.9, 0.4), (1.15, 0.6), (1.3, 0.45))
_BLUR = 0.6  # pixels
_PAD = 2


def rescans_of_rare(cutouts: Sequence[Cutout]) -> list[Cutout]:
    counts = Counter(cutout.label for cutout in cutouts)
    rare = (cutout for cutout in cutouts if counts[cutout.label] < _FEW)
    return [_rescanned(cutout, scale, level) for cutout in rare for scale, level in _SCANS]


def _rescanned(cutout: Cutout, scale: float, level: float) -> Cutout:
    sampled = degradation.sampled(np.pad(cutout.ink, _PAD).astype(np.float32), scale, _BLUR * scale)
    ink = (sampled > min(level, 0.7 * sampled.max())).view(np.uint8)
    baseline = (cutout.baseline + _PAD) * scale
    return replace(cutout, ink=ink, baseline=baseline, x_height=cutout.x_height * scale)
