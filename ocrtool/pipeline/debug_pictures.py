"""A picture of each stage between an image and its lines, for finding where text was lost."""

import colorsys
import math
from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from ocrtool.image.scan import Scan
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.layout.finder import Layout
from ocrtool.layout.ink.binarize import ink_of
from ocrtool.layout.textline import TextLine
from ocrtool.page import Page
from ocrtool.support.arrays import Bytes, Gray

Colour = tuple[int, int, int]

_COLOURS: dict[str, Colour] = {
    "text": (0, 140, 0),
    "doubtful": (230, 0, 0),
    "rule": (255, 150, 0),
    "picture": (200, 0, 200),
    "sideways": (0, 150, 220),
    "role": (150, 0, 90),
    "cell": (0, 110, 255),
    "unread": (230, 0, 0),
    "dropped": (0, 0, 230),
    "baseline": (230, 0, 0),
    "mean line": (0, 110, 255),
}


def stage_pictures(scan: Scan, layout: Layout, page: Page) -> Iterator[tuple[str, Bytes]]:
    """(name, grey or RGB picture) of each stage of the run that gave `layout` and `page`."""
    yield "gray", scan.gray
    even = scan.gray
    if layout.debug_info:
        even, level, parts = layout.debug_info
        yield "even", even
        yield "ink", np.where(level < 128, np.uint8(0), np.uint8(255))
        if parts:
            canvas = _faded(level)
            for kind, boxes in parts.items():
                _outline(canvas, boxes, _COLOURS[kind])
            yield "parts", canvas
    yield "regions", _regions(scan.gray, page)
    yield "lines", _lines(scan.gray, layout.lines)
    yield "left-out", _left_out(np.asarray(cv2.resize(even, scan.gray.shape[::-1])), layout, page)


def _regions(gray: Gray, page: Page) -> Bytes:
    """Paragraphs and tables are numbered in reading order, with their roles."""
    canvas = _faded(gray)
    pen = _pen(canvas)
    for block in page.blocks:
        if block.kind != "text" or not block.paragraphs:
            _outline(
                canvas, np.array([block.box]), _COLOURS["picture" if block.drawing else block.kind]
            )
    for table in page.tables:
        _outline(canvas, np.array([cell.box for cell in table.cells]), _COLOURS["cell"])
    for number, paragraph in enumerate(page.paragraphs, 1):
        box, role = paragraph.box, "" if paragraph.role == "paragraph" else paragraph.role
        colour = _COLOURS["role" if role else "text"]
        if role != "table":
            _outline(canvas, np.array([box]), colour)
        label, corner = (
            f"{number} {role} {paragraph.level or ''}",
            (box.left, max(box.top - 2 * pen, 12 * pen)),
        )
        cv2.putText(canvas, label, corner, cv2.FONT_HERSHEY_SIMPLEX, pen / 2, colour, pen)
    return canvas


def _lines(gray: Gray, lines: Sequence[TextLine]) -> Bytes:
    """Each line's ink in a colour of its own, and the outlines that a detector gave."""
    canvas = _faded(gray)
    for index, line in enumerate(lines):
        shade = colorsys.hsv_to_rgb(index * 0.382 % 1, 1, 170)  # neighbours are far apart in hue
        canvas[_inked(line, gray)] = shade
        if not line.ink:
            cv2.polylines(canvas, [line.outline.polygon.astype(np.int32)], True, shade)
        ink = ink_of(line)
        for kind, rise in (("baseline", 0.0), ("mean line", ink.x_height)):
            points = line.outline.points(np.arange(len(ink.baseline)), ink.baseline - rise)
            cv2.polylines(canvas, [points.astype(np.int32)], False, _COLOURS[kind])
    return canvas


def _left_out(even: Gray, layout: Layout, page: Page) -> Bytes:
    """Ink that no line was given is red. What was read and then dropped is framed in blue."""
    canvas, taken = _faded(even), np.zeros_like(even)
    for line in layout.lines:
        taken[_inked(line, even)] = 1
    reach = 2 * math.ceil(max((line.outline.scale for line in layout.lines), default=1)) + 1
    canvas[(even < 128) > cv2.dilate(taken, np.ones((reach, reach), np.uint8))] = _COLOURS["unread"]
    boxes = np.array([item.box for item in page.dropped]).reshape(-1, 4)
    _outline(canvas, bx.padded(boxes, 3, 3), _COLOURS["dropped"])
    return canvas


def _inked(line: TextLine, gray: Gray) -> tuple[Array, Array]:
    """The rows and columns of the image where the line has ink."""
    ys, xs = np.nonzero(ink_of(line).ink)
    x, y = line.outline.points(xs + 0.5, ys + 0.5).astype(np.intp).T
    return y.clip(0, len(gray) - 1), x.clip(0, gray.shape[1] - 1)


def _faded(gray: Gray) -> Bytes:
    return np.asarray(cv2.cvtColor(gray // 2 + np.uint8(128), cv2.COLOR_GRAY2RGB), np.uint8)


def _outline(canvas: Bytes, boxes: Array, colour: Colour) -> None:
    for left, top, right, bottom in boxes.astype(np.intp).tolist():
        cv2.rectangle(canvas, (left, top), (right, bottom), colour, _pen(canvas))


def _pen(canvas: Bytes) -> int:
    return int(max(canvas.shape)) // 1200 + 1
