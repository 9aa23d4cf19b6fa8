"""Cutting a row out of the page as a `TextLine`."""

import math

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.rows import Row
from ocrtool.layout.sheet import Sheet, own_gray
from ocrtool.layout.textline import Frame, TextLine, Unit
from ocrtool.page import Box

_MARGIN = 0.4  # x-heights


def cut_line(sheet: Sheet, blobs: Blobs, members: Array, row: Row, unit: Unit = "line") -> TextLine:
    """The line made of these blobs. Everything else is painted out of its grey picture."""
    x_height, ascent, descent = row.metrics
    inked = bx.around(blobs.boxes[members])
    margin = math.ceil(_MARGIN * x_height) + 2
    left, right = inked.left - margin, inked.right + margin
    baseline = row.baseline.at(np.arange(left, right) + 0.5)
    top = min(inked.top, math.floor(baseline.min() - ascent)) - margin
    bottom = max(inked.bottom, math.ceil(baseline.max() + descent)) + margin
    box = Box(left, top, right, bottom)
    ink = blobs.ink(members, box)
    gray = own_gray(sheet, box, ink, x_height)
    frame = sheet.frame.after(Frame(dx=left, dy=top))
    baseline = (baseline - top).astype(np.float32)
    return TextLine(gray, ink, baseline, x_height, ascent, descent, frame, unit)
