"""A tile and its truth, and the posing and painting of blocks of text on it."""

import math
from typing import NamedTuple

import cv2
import numpy as np
from blocks import CORE, IGNORED, INK

from ocrtool.support.arrays import Bytes, Floats
from ocrtool.train.render import degradation
from ocrtool.train.render.randomness import Randomness

SIDE = 256
AXIS = np.arange(SIDE, dtype=np.float32)

Window = tuple[slice, slice]
WHOLE, COARSE = np.s_[:, :], np.s_[2::4, 2::4]


class Pose(NamedTuple):
    """Where a block's middle lies in the tile, and how the block is turned and bent."""

    x: float
    y: float
    angle: float = 0.0
    slant: float = 0.0
    recession: tuple[float, float] = (0.0, 0.0)  # of its perspective, for each pixel
    curvature: float = 0.0  # round a circle
    sag: float = 0.0  # as a page hangs


def posed(block: Floats, pose: Pose, window: Window = WHOLE) -> Floats:
    """The block as that part of the tile shows it."""
    cos, sin = math.cos(pose.angle), math.sin(pose.angle)
    x, y = AXIS[None, window[1]] - round(pose.x), AXIS[window[0], None] - round(pose.y)
    u, v = cos * x + sin * y, cos * y - sin * x
    if any(pose.recession):
        depth = np.maximum(1 + pose.recession[0] * u + pose.recession[1] * v, 0.3)
        u, v = u / depth, v / depth
    if bend := pose.curvature:
        u, v = (
            np.arctan2(u * bend, 1 - v * bend) / bend,
            (1 - np.hypot(u * bend, 1 - v * bend)) / bend,
        )
    xs, ys = u + pose.slant * v + block.shape[1] // 2, v + pose.sag * u * u + len(block) // 2
    return cv2.remap(block, xs, ys, cv2.INTER_LINEAR)


def colour(rng: Randomness, saturation: float = 1.0, level: float | None = None) -> Floats:
    tint = np.array([rng.gauss(0, 55) for _ in "rgb"]) * saturation * rng.random()
    return np.float32((rng.uniform(0, 255) if level is None else level) + tint).clip(0, 255)


def unlike(other: Floats, rng: Randomness, least: float = 60) -> Floats:
    """Most often of another brightness, but sometimes only of another hue."""
    while True:
        own = colour(rng, level=rng.choice((0, 255, None)))
        if abs((own - other) @ (0.3, 0.59, 0.11)) > least or (
            np.ptp(own - other) > 150 and rng.happens(0.5)
        ):
            return own


class Tile:
    def __init__(self, ground: Floats | Bytes) -> None:
        self.image = np.empty((SIDE, SIDE, 3), np.float32)
        self.image[:] = ground
        self.truth = np.zeros((SIDE, SIDE, 3), np.float32)  # a block's planes; INK is what is taken

    def paint(self, coverage: Floats, paint: Floats, window: Window = WHOLE) -> None:
        image = self.image[window]
        layer = paint if paint.ndim > 1 else np.tile(paint, (*coverage.shape, 1))
        image[:] = cv2.blendLinear(
            np.float32(layer), image, np.float32(coverage), np.float32(1 - coverage)
        )

    def add(
        self,
        block: Floats,
        pose: Pose,
        rng: Randomness,
        *,
        panel: float = 0,
        fancy: bool = False,
        ink: Floats | None = None,
    ) -> None:
        """At the pose, or elsewhere if that is taken. `panel` is the margin of one under it."""
        margin = max(round(panel), 3)
        block = cv2.copyMakeBorder(block, margin, margin, margin, margin, cv2.BORDER_CONSTANT)
        solid = np.ones(block.shape[:2], np.float32)
        for _ in range(6):
            rough = posed(solid, pose, COARSE)
            if rough.any() and not (rough * self.truth[..., INK][COARSE]).any():
                break
            pose = Pose(*anywhere(rng), *pose[2:])
        else:
            return
        left, top, width, height = 4 * np.array(cv2.boundingRect((rough > 0).view(np.uint8)))
        window = np.s_[max(top - 4, 0) : top + height + 4, max(left - 4, 0) : left + width + 4]
        shown, area = posed(block, pose, window), posed(solid, pose, window)
        if panel:
            self.paint(area, colour(rng, level=rng.choice((20, 245, None))), window)
            if rng.happens(0.4):
                edge = cv2.morphologyEx(area, cv2.MORPH_GRADIENT, np.ones((rng.randint(2, 4),) * 2))
                self.paint(edge, colour(rng), window)
        self._letter(np.ascontiguousarray(shown[..., INK]), area, window, fancy, ink, rng)
        shown[..., INK] = area
        self.truth[window] += shown

    def _letter(
        self,
        coverage: Floats,
        area: Floats,
        window: Window,
        fancy: bool,
        ink: Floats | None,
        rng: Randomness,
    ) -> None:
        ground, spread = np.float32(
            cv2.meanStdDev(self.image[window], mask=(area > 0).view(np.uint8))
        )[..., 0]
        paint = unlike(ground, rng, min(45 + 1.5 * spread.max(), 110)) if ink is None else ink
        if fancy and (rng.happens(0.25) or spread.max() > 45):
            rim, edge = (
                degradation.thickened(coverage, *(rng.choice((3, 3, 5)),) * 2),
                unlike(paint, rng, 100),
            )
            self.paint(np.roll(rim, rng.choice((0, 0, 1, 2)), (0, 1)), edge, window)
            if spread.max() < 8 and np.abs(edge - ground).mean() > 90 and rng.happens(0.3):
                paint = ground  # hollow letters
        if fancy and rng.happens(0.25):
            grain = rng.noise(coverage.shape, rng.choice((1.2, 5.0, 10.0)))
            paint = paint + grain[..., None] * rng.uniform(5, 22)
        self.paint(coverage, paint, window)

    def finished(self, rng: Randomness, blur: float, noise: float) -> tuple[Bytes, Floats]:
        image = degradation.blurred(self.image, blur) if blur > 0.3 else self.image
        if noise:
            image = image + rng.noise((SIDE, SIDE), rng.choice((0.0, 0.6)))[..., None] * noise
        pixels = image.clip(0, 255).astype(np.uint8)
        if rng.happens(0.4):
            coded = cv2.imencode(".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, rng.randint(30, 90)])[1]
            pixels = cv2.imdecode(coded, cv2.IMREAD_COLOR)
        if rng.happens(0.2):
            pixels = cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
        truth = cv2.resize(
            self.truth.clip(0, 1), None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA
        )
        return pixels, truth[..., [CORE, IGNORED]]


def anywhere(rng: Randomness) -> tuple[int, int]:
    return rng.randint(20, SIDE - 20), rng.randint(10, SIDE - 10)
