"""From a map of the shrunken cores of lines to their outlines. After Liao and others, 2020."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.geometry import Outline
from ocrtool.support.arrays import Floats, Ink

OWN_HEIGHT = 48  # pixels, of every line's own picture

_LEAST_SIDE = 3  # pixels of a core
_ELONGATED = 1.6  # a core less long for its thickness has no direction of its own
_TILTED = 0.3  # thicknesses that one end must lie above the other
_CURVED = 0.5  # thicknesses that a core's middle must stray from a straight line
_POINTS = 17  # along a curved edge
_SHARES = np.linspace(0, 1, _POINTS)


class Thresholds(NamedTuple):
    core: float = 0.3  # the probability above which a pixel is in a core
    line: float = 0.5  # the mean probability that makes a core a line
    growth: float = 1.6  # a core grows on every side by its area times this over its perimeter
    weighs: bool = False  # a core's thickness is its mean one, not that of the rectangle round it


def outlines_of(probabilities: Floats, thresholds: Thresholds) -> list[Outline]:
    """Each runs along its core, rightwards or upwards."""
    mask = (probabilities > thresholds.core).view(np.uint8)
    cv2.dilate(mask, np.ones((2, 2), np.uint8), dst=mask)
    cores, outlines = Blobs.of_ink(mask), []  # a map of labels would be as large as `probabilities`
    for core in range(len(cores)):
        left, top, right, bottom = box = cores.box(core)
        own = cores.ink([core], box)
        probability = cv2.mean(probabilities[top:bottom, left:right], own)[0]
        if min(own.shape) >= _LEAST_SIDE and probability >= thresholds.line:
            middle, thickness = _middle(own, thresholds.weighs)
            length = sum(map(math.dist, middle[1:].tolist(), middle.tolist()))
            if thresholds.weighs:
                thickness = min(thickness, probability * cores.areas.item(core) / length)
            middle += left, top
            outlines.append(_grown(middle, length, thickness, thresholds.growth, probability))
    return outlines


def _middle(core: Ink, weighs: bool) -> tuple[Array, float]:
    """Evenly spaced points along the middle of a core, and its thickness."""
    rim = cv2.findContours(core, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0][0][:, 0]
    (_, (first, second), degrees), moments = cv2.minAreaRect(rim), cv2.moments(core)
    angle, area = math.radians(degrees + 90 * (second > first)), moments["m00"]
    if weighs:  # the axis of its mass heeds a bulge less
        angle = math.atan2(2 * moments["mu11"], moments["mu20"] - moments["mu02"]) / 2
        angle *= abs(math.sin(angle)) * max(first, second) > _TILTED * min(first, second)
    if max(first, second) < _ELONGATED * min(first, second):
        angle = 0.0
    angle = (angle + 0.75 * math.pi) % math.pi - 0.75 * math.pi
    axes = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    (left, top), (right, bottom) = (f(rim @ axes.T, 0).tolist() for f in (np.min, np.max))
    length, thickness = right - left, bottom - top
    level = axes[1] @ (moments["m10"], moments["m01"]) / area if weighs else (top + bottom) / 2
    middle = np.array([(left, level), (right, level)])
    if length > 4 * area / (length + 1) and area < 0.8 * length * thickness:
        x, y = axes @ cv2.findNonZero(core).reshape(-1, 2).T
        fine, terms = np.linspace(-1, 1, 4 * _POINTS), 4 if length < 25 * area / length else 6
        powers = np.vander(2 * (x - left) / length - 1, terms)
        factors = np.linalg.lstsq(powers.T @ powers, y @ powers, rcond=None)[0]
        curve = np.vander(fine, terms) @ factors
        walked = np.append(0, np.hypot(length / (len(fine) - 1), np.diff(curve)).cumsum())
        if np.ptp(curve) > _CURVED * area / walked[-1]:
            xs, thickness = np.interp(_SHARES * walked[-1], walked, fine), area / walked[-1]
            middle = np.array([left + (xs + 1) * length / 2, np.vander(xs, terms) @ factors]).T
    return middle @ axes, max(thickness, 1.0)


def _grown(
    middle: Array, length: float, thickness: float, growth: float, probability: float
) -> Outline:
    margin = growth * length * thickness / (2 * (length + thickness))
    shares = (
        _SHARES[:: (_POINTS - 1) // (len(middle) - 1)] * (length + 2 * margin) - margin
    ) / length
    middle = Outline(middle, middle, 1, 1).points(shares, np.zeros(1))
    along = np.gradient(middle, axis=0) if len(middle) > 2 else middle[1:] - middle[:1]
    down = along[:, ::-1] * (-1, 1) * ((thickness / 2 + margin) / np.hypot(*along.T))[:, None]
    width = round(OWN_HEIGHT * (length + 2 * margin) / (thickness + 2 * margin))
    return Outline(middle - down, middle + down, max(width, 1), OWN_HEIGHT, probability)
