"""How large each character was in training: a section at the end of `inttemp` (see `extras`).

Version 1, little-endian: a u32 count, and for that many unichars two f32: the median and the
deviation of the logarithm of its box's longer side, in pixels. A deviation of 0 means no samples.
"""

import struct

import numpy as np

from ocrtool.formats.extras import Section
from ocrtool.support.arrays import Floats

SECTION = "scale"
_VERSION = 1


def parse_scale(section: Section, source: str, unichar_count: int) -> Floats:
    """(unichar_count, 2)."""
    cursor = section.open(source, _VERSION)
    count = cursor.integer("I")
    scale = cursor.array(np.float32, 2 * count).reshape(count, 2)
    if count > unichar_count or not ((scale >= 0) & (scale < 100)).all():
        raise cursor.damaged("the sizes of its characters are impossible")
    return np.pad(scale, ((0, unichar_count - count), (0, 0)))


def format_scale(scale: Floats) -> Section:
    return Section(_VERSION, struct.pack("<I", len(scale)) + scale.astype("<f4").tobytes())
