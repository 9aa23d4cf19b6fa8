"""From a map of the shrunken cores of lines to their outlines. After Liao and others, 2020."""

from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.geometry import Outline
from ocrtool.support.arrays import Floats

OWN_HEIGHT = 48  # pixels, of every line's own picture

_LEAST_SIDE = 3  # pixels of a core
_ELONGATED = 1.6  # a core less long for its thickness has no direction of its own
_TILTED = 0.3  # thicknesses that one end must lie above the other
_CURVED = 0.5  # thicknesses that a core's middle must stray from a straight line
_POINTS = 17  # along a curved edge


class Thresholds(NamedTuple):
    core: float = 0.3  # the chance above which a pixel is in a core
    line: float = 0.5  # the mean chance that makes a core a line
    growth: float = 1.6  # a core grows on every side by its area times this over its perimeter
    weighs: bool = False  # a core's thickness is its mean one, not that of the rectangle round it


def outlines_of(chances: Floats, thresholds: Thresholds) -> list[Outline]:
    """Each runs along its core, rightwards or upwards."""
    mask = (chances > thresholds.core).view(np.uint8)
    cv2.dilate(mask, np.ones((2, 2), np.uint8), dst=mask)
    cores, outlines = Blobs.of_ink(mask), []  # a map of labels would be as large as `chances`
    for core in range(len(cores)):
        left, top, right, bottom = box = cores.box(core)
        place, own = np.s_[top:bottom, left:right], cores.ink([core], box).view(np.bool_)
        probability = float(chances[place][own].mean())
        if min(own.shape) >= _LEAST_SIDE and probability >= thresholds.line:
            points = np.argwhere(own)[:, ::-1] + (left, top)
            middle, thickness = _middle(points.astype(np.float32), thresholds.weighs)
            if thresholds.weighs:
                length = np.hypot(*np.diff(middle, axis=0).T).sum()
                thickness = min(thickness, float(chances[place][own].sum() / length))
            outlines.append(_grown(middle, thickness, thresholds.growth, probability))
    return outlines


def _middle(points: Floats, weighs: bool) -> tuple[Array, float]:
    """Evenly spaced points along the middle of a core, and its thickness."""
    _, (first, second), degrees = cv2.minAreaRect(points)
    angle = np.radians(degrees + 90 * (second > first))
    if weighs:  # the axis of its mass heeds a bulge less
        (xx, xy), (_, yy) = np.cov(points.T)
        angle = np.arctan2(2 * xy, xx - yy) / 2
        angle *= abs(np.sin(angle)) * max(first, second) > _TILTED * min(first, second)
    if max(first, second) < _ELONGATED * min(first, second):
        angle = 0.0
    angle = (angle + 0.75 * np.pi) % np.pi - 0.75 * np.pi
    axes = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    x, y = axes @ points.T
    length, thickness = float(np.ptp(x)), float(np.ptp(y))
    xs, ys = (
        np.array([x.min(), x.max()]),
        np.full(2, y.mean() if weighs else (y.min() + y.max()) / 2),
    )
    if length > 4 * len(x) / (length + 1) and len(x) < 0.8 * length * thickness:
        fine = np.linspace(xs[0], xs[1], 4 * _POINTS)
        curve = np.polynomial.Polynomial.fit(x, y, 3 if length < 25 * len(x) / length else 5)
        walked = np.append(0, np.hypot(np.diff(fine), np.diff(curve(fine))).cumsum())
        if np.ptp(curve(fine)) > _CURVED * len(x) / walked[-1]:
            xs = np.interp(np.linspace(0, walked[-1], _POINTS), walked, fine)
            ys, thickness = curve(xs), len(x) / walked[-1]
    return np.stack([xs, ys], axis=1) @ axes, max(thickness, 1.0)


def _grown(middle: Array, thickness: float, growth: float, probability: float) -> Outline:
    walked = np.append(0, np.hypot(*np.diff(middle, axis=0).T).cumsum())
    length = float(walked[-1])
    margin = growth * length * thickness / (2 * (length + thickness))
    core = Outline(middle, middle, 1, 1)
    middle = core.points(np.linspace(-margin, length + margin, len(middle)) / length, np.zeros(1))
    along = np.gradient(middle, axis=0)
    down = along[:, ::-1] * (-1, 1) * ((thickness / 2 + margin) / np.hypot(*along.T))[:, None]
    width = round(OWN_HEIGHT * (length + 2 * margin) / (thickness + 2 * margin))
    return Outline(middle - down, middle + down, max(width, 1), OWN_HEIGHT, probability)
