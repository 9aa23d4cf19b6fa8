"""Where an image shows marks that the ink finder's lines do not account for."""

from collections.abc import Sequence

import cv2
import numpy as np

from ocrtool.image.lighting import sample
from ocrtool.image.scan import Scan
from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs, ink_runs
from ocrtool.layout.boxes import Array
from ocrtool.layout.textline import TextLine
from ocrtool.page import Box
from ocrtool.support.arrays import Ink

_PIXELS = 1_000_000  # a larger image is reduced by a whole factor to about this
_EDGE = 36  # grey levels across three pixels
_RULE = 40  # pixels: a straight edge this long is no letter's
_LEAST_MARK = 7  # pixels each way, with its edges
_MARGIN = 24
_FEWEST_MARKS = 2
_LONG = 12  # x-heights
_PROSE, _PROSE_LINES = 30, 12  # so many lines of this length make a page of prose
_WORD_GAP = 5  # pixels between letters, at most
_FEWEST_LINES = 12  # long ones, that show an image to be a printed page
_WARPED = 0.05  # between the slopes of its lines


def unexplained(scan: Scan, lines: Sequence[TextLine]) -> Box | None:
    """The box round such marks and the lines that it meets. None if there are none."""
    gray, in_colour = scan.gray, scan.colour is not None
    whole = Box(0, 0, gray.shape[1], len(gray))
    trusted = [line for line in lines if not line.noise_score]
    tilts = sorted(_tilt(line) for line in trusted if line.length > _LONG)
    levels = sample(gray).ravel()
    if is_flat := 2 * np.bincount(levels).max() > len(levels):
        trusted = list(lines)
    elif len(tilts) < _FEWEST_LINES or np.ptp(tilts[1:-1]) > _WARPED:
        return whole
    step = min(max(round((gray.size / _PIXELS) ** 0.5), 1), *gray.shape)
    small = cv2.resize(gray, None, fx=1 / step, fy=1 / step, interpolation=cv2.INTER_AREA)
    gradient = cv2.morphologyEx(small, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8))
    edges = (gradient > _EDGE).view(np.uint8)
    for line in trusted:
        cv2.fillPoly(edges, [(line.outline.polygon / step).round().astype(np.int32)], (0,))
    _erase_rules(edges)
    is_prose = not in_colour and sum(line.length > _PROSE for line in trusted) >= _PROSE_LINES
    marks, joints = _marks(edges, is_prose), _joints(trusted)
    if len(marks) < (1 if is_prose or is_flat else _FEWEST_MARKS) and not len(joints):
        return None
    if in_colour:
        return whole
    marks = np.vstack([step * bx.padded(marks, _MARGIN, _MARGIN), joints])
    boxes = np.array([bx.around(marks), *(line.outline.box for line in lines)])
    window = bx.around(boxes[bx.intersecting(boxes, boxes[:1])[0]])
    return Box(*np.clip(window, 0, whole[2:] * 2).tolist())


def _joints(lines: Sequence[TextLine]) -> Array:
    """The boxes of lines that run into another end to end, as the pieces of a broken line do."""
    boxes = np.array([line.outline.box for line in lines]).reshape(-1, 4)
    left, right = bx.intersecting(boxes, boxes)
    pairs = boxes[left], boxes[right]
    heights = np.minimum(*map(bx.heights, pairs))
    is_level = bx.overlap(*pairs, 1) > heights / 2
    return np.asarray(pairs[0][is_level & (bx.overlap(*pairs, 0) < heights) & (left != right)])


def _tilt(line: TextLine) -> float:
    assert line.ink
    return float(line.ink.baseline[-1] - line.ink.baseline[0]) / len(line.ink.baseline)


def _erase_rules(edges: Ink) -> None:
    across, down = (
        runs[runs[:, 2] - runs[:, 1] >= _RULE].tolist()
        for runs in map(ink_runs, (edges, np.asarray(cv2.transpose(edges), np.uint8)))
    )
    for picture, rules in ((edges, across), (edges.T, down)):
        for y, left, right in rules:
            picture[max(y - 1, 0) : y + 2, max(left - 1, 0) : right + 1] = 0


def _marks(edges: Ink, is_prose: bool) -> Array:
    """Their boxes. Beside prose, specks and page edges do not count."""
    if is_prose:
        edges = np.asarray(cv2.dilate(edges, np.ones((1, _WORD_GAP), np.uint8)))
    blobs = Blobs.of_ink(edges)
    width, height, area = blobs.widths, blobs.heights, blobs.areas
    counts = np.minimum(width, height) >= _LEAST_MARK
    if is_prose:
        is_word = (width > 2.5 * height) & (area > 0.5 * width * height)
        is_picture = (np.minimum(width, height) > _RULE) & (area > 0.3 * width * height)
        counts &= is_word | is_picture
    return blobs.boxes[counts]
