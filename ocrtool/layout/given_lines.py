"""Cutting out the lines of a PAGE or ALTO file, each straightened and without neighbours."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.errors import InputError, LimitError
from ocrtool.formats.xml_lines import XmlLine, XmlPage
from ocrtool.image.scan import Scan
from ocrtool.layout.boxes import Array
from ocrtool.layout.geometry import Outline
from ocrtool.support.arrays import Gray

MOST_COVERAGE = 50  # the area of all lines together, in pages

_MARGIN, _SLACK = 0.08, 0.03  # of a line's height: paper round it, and kept beyond its polygon
_ABOVE, _BELOW = 0.7, 0.3  # of the distance between baselines, for a line that has only that
_LONG, _STEEPEST = 3, 0.5  # a polygon so long for its height shows its own slope, up to this
_MOST_POINTS = 64  # of an outline's edge


class GivenLine(NamedTuple):
    line: XmlLine
    outline: Outline
    gray: Gray  # the outline's own pixels, with plain paper outside the polygon


def page_for(pages: Sequence[XmlPage], scan: Scan) -> XmlPage:
    """The file's page for this page of an image, in its pixels."""
    if scan.number >= len(pages):
        raise InputError(f"{pages[0].source}: has no page {scan.number + 1}, as {scan.name} has")
    height, width = scan.gray.shape
    return pages[scan.number].fitted_to(width, height, scan.dpi)


def cut_lines(page: XmlPage, gray: Gray) -> Iterator[GivenLine | None]:
    """One for each line of the page; None for a line that has no place in the image."""
    lines, room = page.lines, MOST_COVERAGE * max(gray.size, 1 << 16)
    spacing = _spacing(lines) if any(x.baseline and not x.polygon for x in lines) else 0
    for line in lines:
        found = _outline(line, spacing, np.array(gray.shape[::-1]))
        if found and (room := room - found[0].width * found[0].height) < 0:
            raise LimitError(
                f"{page.source}:{line.number}: its lines cover the page over {MOST_COVERAGE} times"
            )
        yield found and GivenLine(line, found[0], _masked(found[0].cut(gray), found[1]))


def _spacing(lines: Sequence[XmlLine]) -> float:
    """The usual distance from one baseline to the next, of those that follow each other."""
    baselines = [np.array(line.baseline) for line in lines if line.baseline]
    middles = np.array([points.mean(axis=0) for points in baselines])
    chords = np.array([points[-1] - points[0] for points in baselines])
    lengths, steps = np.hypot(*chords.T), np.diff(middles, axis=0)
    apart = np.abs(steps[:, 1] * chords[1:, 0] - steps[:, 0] * chords[1:, 1]) / (lengths[1:] + 1)
    return float(np.median(apart[apart > 4] if (apart > 4).any() else lengths / 10))


def _outline(line: XmlLine, spacing: float, size: Array) -> tuple[Outline, Array] | None:
    """With the line's polygon in the outline's own pixels."""
    polygon, baseline = (
        np.reshape(p, (-1, 2)).clip(0, size) for p in (line.polygon, line.baseline)
    )
    if not len(baseline) or math.dist(baseline[0], baseline[-1]) < 2:
        if not len(polygon):
            return None
        baseline = _axis(polygon)
    # x runs along the chord of the baseline, and y down from it.
    along = (baseline[-1] - baseline[0]) / math.dist(baseline[0], baseline[-1])
    axes = np.array([along, (-along[1], along[0])])
    xs, ys = axes @ baseline.T
    xs, ys = np.sort(xs), ys[np.argsort(xs)]
    if len(polygon):
        corners = polygon @ axes.T
    else:
        edges = np.c_[xs, ys - _ABOVE * spacing], np.c_[xs, ys + _BELOW * spacing][::-1]
        corners = np.vstack(edges)
    (left, right), area = (corners[:, 0].min(), corners[:, 0].max()), _area(corners)
    if right - left < 2 or area < right - left:
        return None
    thickness = area / (right - left)
    left, right = left - _MARGIN * thickness - 1, right + _MARGIN * thickness + 1
    # Knots some heights apart follow a curved line, but not the wobbles of whoever drew it.
    knots = np.linspace(left, right, int(min((right - left) / (3 * thickness) + 2, _MOST_POINTS)))
    near = knots[:, None] + np.linspace(-1, 1, 5) * thickness
    levels = np.interp(near, xs, ys).mean(axis=1)
    # A long edge bends as the line is straightened, so it gets more corners.
    parts = max(min(len(knots), 256 // len(corners)), 1)
    shares = np.arange(parts)[:, None, None] / parts
    corners = (corners + shares * (np.roll(corners, -1, 0) - corners)).swapaxes(0, 1).reshape(-1, 2)
    corners[:, 1] -= np.interp(corners[:, 0], knots, levels)
    margin = _MARGIN * np.ptp(corners[:, 1]) + 1
    top = math.floor(corners[:, 1].min() - margin)
    width, height = round(right - left), math.ceil(corners[:, 1].max() + margin) - top
    upper, lower = (np.c_[knots, levels + top + rows] @ axes for rows in (0, height))
    return Outline(upper, lower, width, height), corners - (left, top)


def _area(corners: Array) -> float:
    """A polygon that crosses itself may seem to have none, so its hull counts too."""
    contour = corners.astype(np.float32)
    return max(cv2.contourArea(contour), cv2.contourArea(cv2.convexHull(contour)) / 3)


def _axis(polygon: Array) -> Array:
    """Two points that show which way a line without a baseline runs."""
    a, b, c, _ = cv2.boxPoints(cv2.minAreaRect(polygon.astype(np.float32))).astype(float)
    short, (dx, dy) = sorted((b - a, c - b), key=lambda side: math.hypot(*side))
    is_clear = math.hypot(dx, dy) > _LONG * math.hypot(*short) and abs(dy) < _STEEPEST * abs(dx)
    return np.array([(0, 0), (1, dy / dx if is_clear else 0)], float)


def _masked(gray: Gray, polygon: Array) -> Gray:
    inside = np.zeros_like(gray)
    corners = [np.rint(polygon).astype(np.int32)]
    cv2.fillPoly(inside, corners, (1,))
    cv2.polylines(inside, corners, True, (1,), min(1 + 2 * round(_SLACK * len(gray)), 255))
    paper = np.uint8(np.median(gray[inside > 0]))
    return np.where(inside, gray, paper)
