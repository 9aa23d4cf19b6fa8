"""Maps from a line's own pixels to those of the input image."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import cv2
import numpy as np

from ocrtool.layout.boxes import Array
from ocrtool.page import Box, Point
from ocrtool.support._ribbons import place, sampling_maps
from ocrtool.support.arrays import Bytes

_LONGEST_SIDE = 32_000  # pixels; OpenCV remaps nothing longer


class Frame(NamedTuple):
    """An affine map from a line's pixels to those of the input image."""

    xx: float = 1.0
    xy: float = 0.0
    dx: float = 0.0
    yx: float = 0.0
    yy: float = 1.0
    dy: float = 0.0

    @property
    def rows(self) -> tuple[tuple[float, float, float], ...]:
        """As a 2 x 3 matrix."""
        return (self.xx, self.xy, self.dx), (self.yx, self.yy, self.dy)

    def point(self, x: float, y: float) -> Point:
        return self.xx * x + self.xy * y + self.dx, self.yx * x + self.yy * y + self.dy

    def after(self, inner: "Frame") -> "Frame":
        """The map that applies `inner`, then this one."""
        dx, dy = self.point(inner.dx, inner.dy)
        return Frame(
            self.xx * inner.xx + self.xy * inner.yx,
            self.xx * inner.xy + self.xy * inner.yy,
            dx,
            self.yx * inner.xx + self.yy * inner.yx,
            self.yx * inner.xy + self.yy * inner.yy,
            dy,
        )

    def inverse(self) -> "Frame":
        area = self.xx * self.yy - self.xy * self.yx
        linear = Frame(self.yy / area, -self.xy / area, 0, -self.yx / area, self.xx / area, 0)
        return linear.after(Frame(dx=-self.dx, dy=-self.dy))

    def box(self, box: Box) -> Box:
        """The smallest upright box of the image that holds `box`."""
        corners = [self.point(x, y) for x in (box.left, box.right) for y in (box.top, box.bottom)]
        xs, ys = zip(*corners, strict=True)
        return Box(math.floor(min(xs)), math.floor(min(ys)), math.ceil(max(xs)), math.ceil(max(ys)))


@dataclass(frozen=True, eq=False)
class Outline:
    """Where a line lies in the input image, and the size of its own, straightened pixels.

    The points of each edge are evenly spaced along the line, in the direction of writing. Two
    describe a straight line, and more a curved one.
    """

    top: Array  # (N, 2) of x and y
    bottom: Array
    width: int
    height: int
    probability: float = 1.0  # that it holds text, if a detector found it

    @staticmethod
    def of(frame: Frame, width: int, height: int) -> "Outline":
        corners = np.array([[frame.point(x, y) for x in (0, width)] for y in (0, height)])
        return Outline(corners[0], corners[1], width, height)

    @cached_property
    def edges(self) -> Array:
        return np.array([self.top, self.bottom], np.float64)

    @cached_property
    def polygon(self) -> Array:
        return np.concatenate([self.top, self.bottom[::-1]])

    @cached_property
    def box(self) -> Box:
        xs, ys = zip(*self.top.tolist(), *self.bottom.tolist(), strict=True)
        return Box(math.floor(min(xs)), math.floor(min(ys)), math.ceil(max(xs)), math.ceil(max(ys)))

    @cached_property
    def middle(self) -> Point:
        x, y = self.points(np.array(self.width / 2), np.array(self.height / 2)).tolist()
        return x, y

    @property
    def frame(self) -> Frame:
        """The map of a straight line with the same ends."""
        x, y = corner = self.top[0]
        xx, yx = (self.top[-1] - corner) / self.width
        xy, yy = (self.bottom[0] - corner) / self.height
        return Frame(xx, xy, x, yx, yy, y)

    @cached_property
    def scale(self) -> float:
        """Pixels of the image to one of the line's own, from top to bottom."""
        sides = map(math.dist, self.top.tolist(), self.bottom.tolist())
        return sum(sides) / len(self.top) / self.height

    def points(self, x: Array, y: Array) -> Array:
        """The line's own coordinates, broadcast to one shape -> (..., 2) in the image."""
        points = np.empty((*np.broadcast(x, y).shape, 2))
        points[..., 0], points[..., 1] = x, y
        place(self.edges, self.width, self.height, points.ravel())
        return points

    def own_points(self, points: Array) -> Array:
        """(N, 2) in the image -> in the line's own pixels. It undoes `points`."""
        inverse, own = np.array(self.frame.inverse().rows)[:, :2].T, np.zeros(points.shape)
        for _ in range(3):  # one step is enough for a straight line
            own += (points - self.points(*own.T)) @ inverse
        return own

    def boxes(self, own: Array) -> Array:
        """(N, 4) boxes in the line's own pixels -> the upright boxes of the image round them."""
        corners = self.points(own[:, None, 0::2], own[:, 1::2, None]).reshape(-1, 4, 2).round(6)
        return np.hstack([np.floor(corners.min(axis=1)), np.ceil(corners.max(axis=1))]).astype(int)

    def flipped(self) -> "Outline":
        """Turned by 180 degrees."""
        return replace(self, top=self.bottom[::-1], bottom=self.top[::-1])

    def part(self, box: Box) -> "Outline":
        """The outline of a box of the line's own pixels. The box may reach beyond them."""
        x = np.linspace(box.left, box.right, len(self.top))
        top, bottom = self.points(x, np.array([[box.top], [box.bottom]]))
        return Outline(top, bottom, box.width, box.height)

    def cut(self, image: Bytes, sharp: bool = True) -> Bytes:
        """The line's own pixels, from a grey or colour image whose rim is taken to go on."""
        fine = max(math.ceil(self.scale - 0.3), 1)  # samples across a pixel, against aliasing
        left, top, right, bottom = self.box
        if max(fine * self.width, right - left, bottom - top) > _LONGEST_SIDE and self.width > 1:
            ends = (0, self.width // 2), (self.width // 2, self.width)
            return np.hstack([self.part(Box(a, 0, b, self.height)).cut(image) for a, b in ends])
        left, top = min(max(left - 2, 0), image.shape[1] - 1), min(max(top - 2, 0), len(image) - 1)
        source = image[top : max(bottom + 2, top + 1), left : max(right + 2, left + 1)]
        # OpenCV counts from the centres of pixels, and outlines from their corners.
        xs, ys = sampling_maps(self.edges, self.width, self.height, fine, left + 0.5, top + 0.5)
        method = cv2.INTER_CUBIC if sharp and self.scale < 0.8 else cv2.INTER_LINEAR
        pixels = cv2.remap(source, xs, ys, method, borderMode=cv2.BORDER_REPLICATE)
        if fine > 1:
            pixels = cv2.resize(pixels, (self.width, self.height), interpolation=cv2.INTER_AREA)
        return np.asarray(pixels, np.uint8)
