"""Cutting a row out of the page as a `InkLine`."""

import math
from dataclasses import replace

import cv2
import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.geometry import Frame
from ocrtool.layout.ink.cleaning import InkPage, own_gray
from ocrtool.layout.ink.rows import Row
from ocrtool.layout.textline import InkLine, Unit
from ocrtool.page import Box

_MARGIN = 0.4  # x-heights
_LEAST_LETTERS = 4
_NARROW, _USUAL_WIDTH = 0.36, 0.5  # a letter's width over the line's ascent


def cut_line(page: InkPage, blobs: Blobs, members: Array, row: Row, unit: Unit = "line") -> InkLine:
    """The line made of these blobs. Everything else is painted out of its grey picture."""
    x_height, ascent, descent, other = row.metrics
    inked = bx.around(blobs.boxes[members])
    margin = math.ceil(_MARGIN * x_height) + 2
    left, right = inked.left - margin, inked.right + margin
    baseline = row.baseline.at(np.arange(left, right) + 0.5)
    top = min(inked.top, math.floor(baseline.min() - ascent)) - margin
    bottom = max(inked.bottom, math.ceil(baseline.max() + descent)) + margin
    box = Box(left, top, right, bottom)
    ink = blobs.ink(members, box)
    gray = own_gray(page, box, ink, x_height)
    frame = page.frame.after(Frame(dx=left, dy=top))
    baseline = (baseline - top).astype(np.float32)
    return InkLine(
        gray, ink, baseline, x_height, ascent, descent, frame, unit, other_x_height=other
    )


def in_usual_proportions(line: InkLine, letters: Array) -> InkLine:
    """Widen a line whose letters, given as boxes, are far narrower than usual.

    Till rolls print at double height, which no model was trained on.
    """
    if len(letters) < _LEAST_LETTERS:
        return line
    letters = letters[np.argsort(letters[:, 0])]
    wide = np.sort(bx.widths(letters))[int(0.6 * len(letters))] / line.ascent
    if wide >= _NARROW or bx.median(np.diff(letters[:, 0])) > 1.6 * _NARROW * line.ascent:
        return line
    height, old_width = line.gray.shape
    width = round(old_width * min(_USUAL_WIDTH / wide, 2.0))
    gray = np.asarray(cv2.resize(line.gray, (width, height)), np.uint8)
    columns = (np.arange(width) * old_width) // width
    frame = line.frame.after(Frame(xx=old_width / width))
    ink = (gray < 128).view(np.uint8)
    return replace(line, gray=gray, ink=ink, baseline=line.baseline[columns], frame=frame)
