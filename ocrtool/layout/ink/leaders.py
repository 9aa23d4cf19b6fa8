"""Leaders and dashed rules: long, regular rows of dots or dashes."""

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.support.arrays import Flags

_LEAST_MARKS = 7  # old print draws an ellipsis out to five or six dots
_MARK_HEIGHT = 0.38  # letter sizes


def find_leaders(
    all_boxes: Array, plain: Flags, size: float, slope: float, gap: float
) -> tuple[Flags, Array]:
    """(which boxes are part of a leader, the leaders' boxes).

    Only `plain` shapes can be dots or dashes. `gap` is in letter sizes.
    """
    wide, tall = bx.widths(all_boxes), bx.heights(all_boxes)
    flat = (tall < _MARK_HEIGHT * size) & (wide > 0.6 * tall)
    marks = np.flatnonzero(plain & flat & (wide > 0.07 * size))
    result = np.zeros(len(all_boxes), np.bool_)
    if len(marks) < _LEAST_MARKS:
        return result, np.empty((0, 4), np.int32)
    boxes = bx.levelled(all_boxes[marks], slope)
    middle, half = bx.centres(boxes)[1], max(0.14 * size, 1.5)
    boxes[:, 1], boxes[:, 3] = middle - half, middle + half
    letters = bx.levelled(all_boxes[tall > 0.6 * size], slope)
    # Accents, and stops between letters, have a letter straight above, below or beside them.
    clear = np.ones(len(marks), np.bool_)
    near = bx.padded(boxes, 0, 0.15 * size)
    near[:, 3] += 0.2 * size
    clear[bx.intersecting(near, letters)[0]] = False
    after_letter = bx.intersecting(bx.padded(boxes, 0.4 * size, 0), letters)[0]
    ahead = np.stack([boxes[:, 2] + 0.5, boxes[:, 1], boxes[:, 2] + gap * size, boxes[:, 3]], 1)
    stops = np.setdiff1d(after_letter, bx.intersecting(ahead, np.vstack([boxes, letters]))[0])
    clear[stops] = False  # a word's own full stop
    marks, boxes = marks[clear], boxes[clear]
    labels, _, total = bx.chain(boxes, gap * size / (2 * half))
    spans = bx.group_boxes(boxes, labels, total)
    counts = np.bincount(labels, minlength=total)
    crossed = np.bincount(bx.intersecting(spans, letters)[0], minlength=total)
    is_leader = (counts >= _LEAST_MARKS) & (crossed <= counts // 12)
    result[marks[is_leader[labels]]] = True
    return result, bx.group_boxes(all_boxes[marks], labels, total)[is_leader]
