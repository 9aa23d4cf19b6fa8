"""A picture of each stage between an image and its lines, for finding where text was lost."""

import colorsys
from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from ocrtool.image.scan import Scan
from ocrtool.image.thresholding import thresholded
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.layout.ink.cleaning import InkPage, clean_page
from ocrtool.layout.ink.finder import ONE_LINE_MODES, Layout, prepared
from ocrtool.layout.ink.parts import find_parts
from ocrtool.layout.textline import InkLine
from ocrtool.page import Box
from ocrtool.pipeline.orientation import TURNING_MODES, turn_upright, upright_layout
from ocrtool.settings import Settings
from ocrtool.support.arrays import Bytes, Gray

Colour = tuple[int, int, int]

_COLOURS: dict[str, Colour] = {
    "text": (0, 140, 0),
    "doubtful": (230, 0, 0),
    "rule": (255, 150, 0),
    "picture": (200, 0, 200),
    "sideways": (0, 150, 220),
    "baseline": (230, 0, 0),
    "mean line": (0, 110, 255),
}


def stage_pictures(
    scan: Scan, settings: Settings, zones: Sequence[Box] = ()
) -> Iterator[tuple[str, Bytes]]:
    """(name, grey or RGB picture) of each stage, in order."""
    mode = settings.page_mode
    yield "gray", scan.gray
    scan = thresholded(scan, settings.image.thresholding)
    cropped = mode in ONE_LINE_MODES and not zones
    page = clean_page(scan.gray, scan.pixel_aspect, cropped, settings.layout.max_components)
    yield "even", page.gray
    if mode in TURNING_MODES and not zones:
        page = page.turned(turn_upright(page, mode, settings.layout, None)[0])
    page = prepared(page, mode)
    yield "ink", np.where(page.gray < 128, np.uint8(0), np.uint8(255))
    if mode not in ONE_LINE_MODES and len(page.blobs):
        yield "parts", _parts(page)
    layout = upright_layout(scan, settings, zones)
    yield "regions", _regions(scan.gray, layout)
    yield "lines", _lines(scan.gray, layout.lines)


def _parts(page: InkPage) -> Bytes:
    found, canvas = find_parts(page, True), _faded(page.gray)
    strips = bx.levelled(found.strips.extents, -page.slope)
    for kind, boxes in (
        ("rule", np.concatenate([found.rules, found.vertical_rules, found.leaders])),
        ("picture", found.pictures),
        ("sideways", found.sideways),
        ("text", strips[found.doubts == 0]),
        ("doubtful", strips[found.doubts > 0]),
    ):
        _outline(canvas, boxes, _COLOURS[kind])
    return canvas


def _regions(gray: Gray, layout: Layout) -> Bytes:
    """Text regions are numbered in reading order."""
    canvas = _faded(gray)
    for number, region in enumerate(layout.regions, 1):
        colour = _COLOURS["sideways" if region.sideways else region.kind]
        _outline(canvas, np.array([region.box]), colour)
        if region.kind == "text":
            pen = _pen(canvas)
            corner = region.box.left, max(region.box.top - 2 * pen, 12 * pen)
            cv2.putText(canvas, str(number), corner, cv2.FONT_HERSHEY_SIMPLEX, pen / 2, colour, pen)
    return canvas


def _lines(gray: Gray, lines: Sequence[InkLine]) -> Bytes:
    """Each line's ink in a colour of its own; ink that no line took stays pale."""
    canvas = _faded(gray)
    for index, line in enumerate(lines):
        ys, xs = np.nonzero(line.ink)
        x, y = _placed(line, xs + 0.5, ys + 0.5).T
        shade = colorsys.hsv_to_rgb(index * 0.382 % 1, 1, 170)  # neighbours are far apart in hue
        canvas[y.clip(0, len(gray) - 1), x.clip(0, gray.shape[1] - 1)] = shade
        for kind, rise in (("baseline", 0.0), ("mean line", line.x_height)):
            points = _placed(line, np.arange(len(line.baseline)), line.baseline - rise)
            cv2.polylines(canvas, [points], False, _COLOURS[kind])
    return canvas


def _placed(line: InkLine, x: Array, y: Array) -> Array:
    points = np.stack([x, y, np.ones(len(x))], axis=1)
    return np.asarray(points @ np.array(line.frame.rows).T, np.int32)


def _faded(gray: Gray) -> Bytes:
    return np.asarray(cv2.cvtColor(gray // 2 + np.uint8(128), cv2.COLOR_GRAY2RGB), np.uint8)


def _outline(canvas: Bytes, boxes: Array, colour: Colour) -> None:
    for left, top, right, bottom in boxes.astype(np.intp).tolist():
        cv2.rectangle(canvas, (left, top), (right, bottom), colour, _pen(canvas))


def _pen(canvas: Bytes) -> int:
    return int(max(canvas.shape)) // 1200 + 1
