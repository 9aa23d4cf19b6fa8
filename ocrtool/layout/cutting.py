"""Cutting a row out of the page as a `TextLine`."""

import math

import cv2
import numpy as np

from ocrtool.arrays import Gray, Ink
from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.rows import Row
from ocrtool.layout.sheet import Sheet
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
    gray = ink - np.uint8(1) if sheet.bilevel else _own_gray(crop(sheet.gray, box), ink, x_height)
    frame = sheet.frame.after(Frame(dx=left, dy=top))
    baseline = (baseline - top).astype(np.float32)
    return TextLine(gray, ink, baseline, x_height, ascent, descent, frame, unit)


def crop(gray: Gray, box: Box) -> Gray:
    """A copy of `box`, white where it lies off the picture."""
    result = np.full((box.height, box.width), 255, np.uint8)
    left, top = max(box.left, 0), max(box.top, 0)
    part = gray[top : max(box.bottom, 0), left : max(box.right, 0)]
    result[top - box.top :, left - box.left :][: part.shape[0], : part.shape[1]] = part
    return result


def _own_gray(gray: Gray, ink: Ink, x_height: float) -> Gray:
    """Whiten foreign ink with its pale rim, but keep the rim and faint strokes of the line's own."""
    foreign = ((gray < 128) & (ink == 0)).view(np.uint8)
    rim = np.ones((2 * round(x_height / 12 + 0.5) + 1,) * 2, np.uint8)
    near_own = cv2.dilate(ink, np.ones((3, 3), np.uint8))
    gray[(cv2.dilate(foreign, rim) > near_own) | foreign.view(np.bool_)] = 255
    return gray
