"""Images that the user says hold one line, one word or one character."""

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.cutting import cut_line
from ocrtool.layout.rows import rows_from_boxes
from ocrtool.layout.sheet import Sheet
from ocrtool.layout.textline import TextLine, Unit


def single_line(sheet: Sheet, chosen: Array, unit: Unit) -> TextLine | None:
    """All the chosen ink as one line, less specks and scraps of the lines above and below."""
    blobs = sheet.blobs
    if not len(chosen):
        return None
    if unit == "character":
        shapes = np.array([bx.around(blobs.boxes[chosen])])
    else:
        shapes = _stacks(blobs, chosen)
        tall = bx.heights(shapes)
        shapes = shapes[tall >= 0.45 * bx.weighted_median(tall, bx.widths(shapes) * tall)]
    (row,) = rows_from_boxes([chosen], [shapes], sheet.slope)
    return cut_line(sheet, blobs, chosen, row, unit)


def _stacks(blobs: Blobs, chosen: Array) -> Array:
    """Boxes around blobs that stand one above another, as the parts of a character do."""
    boxes = blobs.boxes[chosen]
    boxes = boxes[np.argsort(boxes[:, 0])]
    reached = np.maximum.accumulate(boxes[:, 2])
    fresh = np.r_[True, (boxes[1:, 0] + boxes[1:, 2]) / 2 > reached[:-1]]
    return bx.group_boxes(boxes, np.cumsum(fresh) - 1, int(fresh.sum()))
