"""Images that the user says hold one line, one word or one character."""

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.ink.assignment import SQUARE_SPECK
from ocrtool.layout.ink.cleaning import InkPage
from ocrtool.layout.ink.cutting import cut_line
from ocrtool.layout.ink.pictures import headline_letters
from ocrtool.layout.ink.rows import Row, rows_from_boxes
from ocrtool.layout.ink.rules import remove_rules
from ocrtool.layout.textline import InkLine
from ocrtool.settings import PageMode
from ocrtool.support.arrays import Flags

_SPECK = 0.12  # of the x-height; smaller than a full stop


def single_line(page: InkPage, mode: PageMode) -> InkLine | None:
    """The ink as one line, less specks, rules and scraps of the lines above and below.

    `RAW_LINE` leaves out nothing, and `SINGLE_CHAR` only a frame and far specks.
    """
    blobs = page.blobs
    if not len(blobs):
        return None
    everything = np.arange(len(blobs))
    if mode == PageMode.RAW_LINE:
        return cut_line(page, blobs, everything, _fit(blobs, everything, page.slope))
    if mode == PageMode.SINGLE_CHAR:
        chosen = _pieces_of_glyph(blobs)
        (row,) = rows_from_boxes([chosen], [np.array([bx.around(blobs.boxes[chosen])])], 0.0)
        return cut_line(page, blobs, chosen, row, "character")

    cells = _cells(blobs)
    blobs = _unframed(blobs.take(~cells | cells.all()), mode == PageMode.CIRCLE_WORD)
    unruled = remove_rules(blobs, page.size, headline_letters(blobs, page.size, page.slope)).blobs
    blobs = unruled if len(unruled) else blobs
    chosen = np.flatnonzero(~scraps(blobs, page.shape[0], page.slope))
    row = _fit(blobs, chosen, page.slope)
    chosen = chosen[~_specks(blobs, chosen, row, page.square)]
    return cut_line(page, blobs, chosen, row, "line" if mode == PageMode.SINGLE_LINE else "word")


def _fit(blobs: Blobs, chosen: Array, slope: float) -> Row:
    boxes = _stacks(blobs, chosen)
    tall = bx.heights(boxes)
    height = bx.weighted_median(tall, bx.widths(boxes) * tall)
    boxes = boxes[tall >= 0.45 * height]
    # Blobs of joined letters are sliced, as on a page.
    joined = chosen[(blobs.widths[chosen] > 1.7 * height) & (blobs.heights[chosen] > 0.6 * height)]
    if len(joined):
        slices = blobs.slices(joined, blobs.widths[joined] / (0.7 * height))
        boxes = np.concatenate([boxes[bx.widths(boxes) <= 1.7 * height], slices])
    return rows_from_boxes([chosen], [boxes], slope)[0]


def _stacks(blobs: Blobs, chosen: Array) -> Array:
    """Boxes around blobs that stand one above another, as the parts of a character do."""
    chosen = chosen[
        blobs.areas[chosen] >= 0.04 * bx.weighted_median(blobs.areas[chosen], blobs.areas[chosen])
    ]
    boxes = blobs.boxes[chosen]
    boxes = boxes[np.argsort(boxes[:, 0])]
    reached = np.maximum.accumulate(boxes[:, 2])
    fresh = np.concatenate([[True], (boxes[1:, 0] + boxes[1:, 2]) / 2 > reached[:-1]])
    return bx.group_boxes(boxes, np.cumsum(fresh) - 1, int(fresh.sum()))


def _unframed(blobs: Blobs, circled: bool) -> Blobs:
    """Without a ring or box round the text. Unless one is promised, it must hold two letters."""
    frame = int((blobs.widths.astype(np.int64) * blobs.heights).argmax())
    outer = blobs.boxes[frame]
    inside = np.asarray(((blobs.boxes - outer) * (1, 1, -1, -1) > 0).all(axis=1))
    letters = np.count_nonzero(inside & (blobs.heights > 0.15 * blobs.heights[frame]))
    holds_all = blobs.areas[inside].sum() > 0.8 * (blobs.areas.sum() - blobs.areas[frame])
    # Digits that touch, with a dot in each zero, are no frame: text has ink to match its frame's.
    holds_all &= blobs.areas[inside].sum() > 0.1 * blobs.areas[frame]
    return blobs.take(inside) if letters > (not circled) and (circled or holds_all) else blobs


def _cells(blobs: Blobs) -> Flags:
    """The boxes of a form, each for one letter: three or more empty rectangles close in a row."""
    lengths = blobs.runs[:, 2] - blobs.runs[:, 1]
    edges = np.minimum(lengths[blobs.starts[:-1]], lengths[blobs.starts[1:] - 1])
    result: Flags = (edges > 0.9 * blobs.widths) & (blobs.fills < 0.25) & (blobs.crossings > 1.8)
    labels, _, total = bx.chain(blobs.boxes[result], 0.4)
    result[result] = np.bincount(labels, minlength=total)[labels] > 2
    return result


def scraps(blobs: Blobs, image_height: int, slope: float) -> Flags:
    """Pieces of the neighbouring lines: cut by the image's edge, and clear of the main line."""
    top, bottom = blobs.boxes[:, 1] == 0, blobs.boxes[:, 3] == image_height
    if not (top | bottom).any():
        return np.zeros(len(blobs), np.bool_)
    boxes = bx.levelled(blobs.boxes, slope)
    middle = bx.weighted_median(bx.centres(boxes)[1], blobs.areas)
    main = (boxes[:, 1] <= middle) & (boxes[:, 3] >= middle)
    if blobs.areas[main].sum() < 0.55 * blobs.areas.sum():
        return np.zeros(len(blobs), np.bool_)  # as in a segmented display
    # In a tight crop, accents touch the edge too; but then so nearly do the tall letters.
    tall = bx.median(blobs.heights[main])
    high, low = boxes[main, 1].min(), boxes[main, 3].max()
    above = top & (boxes[:, 3] < high + 0.1 * tall) & ~_over_letters(blobs, top, main)
    below = bottom & (boxes[:, 1] > low - 0.3 * tall) & ~_over_letters(blobs, bottom, main)
    return np.asarray((above | below) & ~main)


def _over_letters(blobs: Blobs, marks: Flags, letters: Flags) -> Flags:
    """Which marks are small and close to a letter, provided that most of them are."""
    chosen, reach = np.flatnonzero(marks & ~letters), 0.25 * blobs.heights[letters].max()
    near = bx.intersecting(bx.padded(blobs.boxes[chosen], 0, reach), blobs.boxes[letters])[0]
    result = np.zeros(len(blobs), np.bool_)
    result[chosen[near]] = len(set(near.tolist())) > 0.6 * len(chosen)
    return result


def _specks(blobs: Blobs, chosen: Array, row: Row, square: bool) -> Flags:
    x_height, ascent, descent = row.metrics[:3]
    boxes = blobs.boxes[chosen]
    x, y = bx.centres(boxes)
    level = row.baseline.at(x) - y
    small = blobs.heights[chosen] < 0.55 * x_height
    if small.all():
        return ~small
    tiny = blobs.areas[chosen] < ((SQUARE_SPECK if square else _SPECK) * x_height) ** 2
    tiny[bx.intersecting(bx.padded(boxes, 0.15 * x_height, 0.5 * x_height), boxes[~small])[0]] = (
        False
    )
    astray = (level > ascent + x_height) | (-level > descent + 0.8 * x_height)
    underline = (-level > 0.1 * x_height) & (blobs.widths[chosen] > 2.5 * x_height)
    return np.asarray(small & (tiny | astray | underline))


def _pieces_of_glyph(blobs: Blobs) -> Array:
    """All but specks that lie well away from the rest."""
    large = blobs.areas >= 0.02 * blobs.areas.max()
    body = bx.around(blobs.boxes[large])
    reach = 0.5 * max(body.width, body.height)
    near = bx.intersecting(blobs.boxes, bx.padded(np.array([body]), reach, reach))[0]
    return np.sort(near)
