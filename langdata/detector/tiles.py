"""The pictures that the detector learns from: scans, photographs, interfaces and real pages."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import blocks
import cv2
import figures
import numpy as np
from blocks import CORE, IGNORED, INK, Lines

from ocrtool.support.arrays import Bytes, Floats
from ocrtool.train.render import degradation
from ocrtool.train.render.clutter import Pictures
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.samples.from_boxes import read_boxes
from ocrtool.train.samples.line_boxes import BoxedLine, boxed_lines

SIDE = 256
_AXIS = np.arange(SIDE, dtype=np.float32)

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
    x, y = _AXIS[None, window[1]] - round(pose.x), _AXIS[window[0], None] - round(pose.y)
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
            pose = Pose(*_anywhere(rng), *pose[2:])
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


class Document(NamedTuple):
    pixels: Bytes
    boxes: Floats

    @staticmethod
    def of(path: Path) -> "Document":
        page = cv2.imread(str(path.with_suffix(".png")), cv2.IMREAD_ANYCOLOR)
        found = [b for b in boxed_lines(read_boxes(path), [len(page)]) if isinstance(b, BoxedLine)]
        scale = 0.4 if page.ndim == 2 else 1
        page = cv2.resize(page, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        # The last column tells the lines to ignore.
        rows = [
            [*(scale * edge for edge in b.box), ". . ." in b.text or b.box.height * scale < 5]
            for b in found
        ]
        return Document(page, np.array(rows, np.float32))


class Tiles:
    def __init__(
        self,
        prose: Lines,
        typed: Lines,
        cells: Lines,
        signs: Lines,
        pictures: Pictures,
        photographs: Sequence[Bytes],
        documents: Sequence[Document],
    ) -> None:
        self._prose, self._typed, self._cells, self._signs = prose, typed, cells, signs
        self._pictures, self._photographs, self._documents = pictures, photographs, documents

    def draw(self, rng: Randomness) -> tuple[Bytes, Floats]:
        """The picture; and at half its size the cores of its lines, and where nothing counts."""
        kinds = self._paper, self._document, self._interface, self._scene
        return rng.choices(kinds, (30, 14, 20, 36))[0](rng)

    def _scenery(self, rng: Randomness) -> Tile:
        """Part of a photograph, with shapes in it such as a street has."""
        photograph = rng.choice(self._photographs)
        side = min(round(SIDE * rng.between(0.6, 4)), *photograph.shape[:2])
        top, left = (rng.randint(0, length - side) for length in photograph.shape[:2])
        part = cv2.resize(
            photograph[top : top + side, left : left + side],
            (SIDE, SIDE),
            interpolation=cv2.INTER_AREA,
        )
        part = np.float32(np.rot90(part, rng.randrange(4))[..., rng.sample(range(3), 3)])
        part = (part - part.mean()) * rng.between(0.6, 2) + rng.uniform(60, 190)
        tile = Tile(part // 32 * 32 if rng.happens(0.04) else part)  # as in a GIF
        for _ in range(rng.choice((0, 0, 3, 10, 30))):
            x, y, size = rng.randrange(SIDE), rng.randrange(SIDE), rng.between(4, 120)
            shape = (
                (x, y),
                (size, size * rng.between(0.05, 1)),
                rng.choice((0, 90, rng.uniform(0, 180))) + rng.gauss(0, 3),
            )
            paint, pen = colour(rng, 0.6).tolist(), rng.choice((-1, -1, 1, 3))
            if rng.happens(0.3):
                cv2.ellipse(tile.image, shape, paint, pen)
            else:
                cv2.drawContours(tile.image, [cv2.boxPoints(shape).astype(np.int32)], 0, paint, pen)
        return tile

    def _add_figure(
        self, tile: Tile, rng: Randomness, tilt: float, ink: Floats | None = None
    ) -> None:
        figure = figures.any_figure(round(rng.between(30, 220)), self._pictures, rng)
        figure = figure[: np.flatnonzero(figure.any(axis=1)).max(initial=0) + 1]
        pose = Pose(
            rng.uniform(0, SIDE), rng.uniform(0, SIDE), rng.gauss(0, tilt), rng.gauss(0, tilt)
        )
        tile.add(np.dstack([figure, 0 * figure, 0 * figure]).astype(np.float32), pose, rng, ink=ink)

    def _paper(self, rng: Randomness) -> tuple[Bytes, Floats]:
        is_photograph, ascent = (
            rng.happens(0.5),
            rng.between(6, 20) if rng.happens(0.75) else rng.between(20, 40),
        )
        paper, ink = colour(rng, 0.25, rng.uniform(170, 255)), colour(rng, 0.5, rng.uniform(0, 110))
        width, rows = rng.uniform(130, 420), round(rng.uniform(60, 380) / (1.9 * ascent)) + 1
        lines = self._typed if rng.happens(0.25) else self._prose
        if rng.happens(0.5):
            block = blocks.paragraph(lines, ascent, width, rows, rng)
        else:
            block = blocks.table(lines, self._cells, ascent, width, rows, rng)
        angle = rng.gauss(0, 0.1 if is_photograph else 0.015) * rng.happens(0.7) + _quarter_turn(
            rng
        )
        pose = Pose(rng.gauss(SIDE / 2, 45), rng.gauss(SIDE / 2, 45), angle)
        tile = Tile(paper)
        if is_photograph:
            pose = pose._replace(
                slant=rng.gauss(0, 0.08),
                recession=(rng.gauss(0, 6e-4), rng.gauss(0, 6e-4)),
                sag=rng.gauss(0, 8e-4) * rng.happens(0.4),
            )
        if is_photograph and rng.happens(0.6):
            tile, margin = self._scenery(rng), 2 * rng.randint(4, 30)
            tile.paint(
                posed(np.ones((len(block) + margin, block.shape[1] + margin), np.float32), pose),
                paper,
            )
        if rng.happens(0.2):  # the other side shows through
            tile.paint(
                rng.uniform(0.04, 0.17)
                * posed(block[:, ::-1, INK], pose._replace(y=pose.y + rng.uniform(-20, 20))),
                ink,
            )
        if rng.happens(0.15):
            tile.paint(
                np.float32(rng.noise((SIDE, SIDE), rng.choice((0.7, 1.2))) > rng.uniform(2.3, 3.5)),
                ink,
            )
        if rng.happens(0.9):
            tile.add(block, pose, rng, ink=ink)
        for _ in range(rng.choice((0, 0, 2, 4))):
            self._add_figure(tile, rng, 0.01, ink)
        if rng.happens(0.3):
            self._add_label(
                tile, rng, ascent * rng.between(0.8, 3), Pose(*_anywhere(rng), angle), 0.4
            )
        if rng.happens(0.15):
            mark = (
                figures.stamp(rng.randint(60, 200), rng)
                if rng.happens(0.6)
                else 0.4 * blocks.label(self._signs, rng.uniform(50, 110), 500, rng)[..., INK]
            )
            tile.paint(
                rng.uniform(0.4, 0.9)
                * posed(np.float32(mark), Pose(*_anywhere(rng), rng.uniform(-1, 1))),
                colour(rng, 2, 70),
            )
        return (
            self._exposed(tile, rng, ascent)
            if is_photograph
            else self._scanned(tile, rng, ascent, paper, ink)
        )

    def _scanned(
        self, tile: Tile, rng: Randomness, ascent: float, paper: Floats, ink: Floats
    ) -> tuple[Bytes, Floats]:
        if ascent > 9 and rng.happens(0.4):
            level = ink.mean() + (paper.mean() - ink.mean()) * rng.uniform(0.5, 0.75)
            tile.image[:] = (tile.image.mean(axis=2, keepdims=True) > level) * np.float32(255)
        if rng.happens(0.08):
            tile.image = 255 - tile.image
        return tile.finished(rng, rng.uniform(0, 0.7), rng.uniform(0, 5) * rng.happens(0.4))

    def _exposed(self, tile: Tile, rng: Randomness, ascent: float) -> tuple[Bytes, Floats]:
        light = cv2.resize(
            rng.noise((rng.randint(3, 12),) * 2, 0.0), (SIDE, SIDE), interpolation=cv2.INTER_CUBIC
        )
        light = np.tanh(light * rng.between(0.5, 6)) * rng.uniform(0, 0.2) + rng.uniform(0.55, 1)
        tile.image *= light[..., None]
        return tile.finished(
            rng, rng.uniform(0.3, min(0.35 + ascent / 14, 1.6)), rng.between(0.7, 7)
        )

    def _document(self, rng: Randomness) -> tuple[Bytes, Floats]:
        page, boxes = rng.choice(self._documents)
        size = float(np.median(boxes[:, 3] - boxes[:, 1]))
        scale = 1 if size < 22 and rng.happens(0.4) else rng.between(min(size, 9), 26) / size
        side = min(round(SIDE / scale), *page.shape[:2])
        chosen, scale = rng.choice(boxes), SIDE / side
        left = int(
            np.clip(
                rng.uniform(chosen[0], chosen[2]) - side * rng.random(), 0, page.shape[1] - side
            )
        )
        top = int(np.clip(chosen[1] - side * rng.random(), 0, len(page) - side))
        part = cv2.resize(
            page[top : top + side, left : left + side],
            (SIDE, SIDE),
            interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC,
        )
        tile = Tile(part.reshape(SIDE, SIDE, -1))
        for *box, ignored in boxes[(boxes[:, 3] > top) & (boxes[:, 1] < top + side)]:
            blocks.mark(tile.truth, (np.array(box) - (left, top) * 2) * scale, bool(ignored))
        if page.ndim == 2 and rng.happens(0.4):
            return self._exposed(tile, rng, 0.8 * size * scale)
        return tile.finished(rng, 0, 0)

    def _add_label(
        self,
        tile: Tile,
        rng: Randomness,
        ascent: float,
        pose: Pose,
        panels: float,
        fancy: bool = False,
    ) -> None:
        lines = rng.choices((self._signs, self._cells, self._prose), (6, 1, 2))[0]
        block = blocks.label(lines, ascent, min(SIDE * 1.4, 3.8 / abs(pose.curvature or 1e-9)), rng)
        tile.add(
            block,
            pose,
            rng,
            panel=ascent * rng.between(0.15, 1.5) * rng.happens(panels),
            fancy=fancy,
        )

    def _interface(self, rng: Randomness) -> tuple[Bytes, Floats]:
        ground = colour(rng, rng.choice((0.1, 1)), rng.choice((255, 245, 30, None)))
        tile = Tile(
            ground + _AXIS[:, None, None] / SIDE * (colour(rng) - ground) * 0.6 * rng.happens(0.25)
        )
        for _ in range(rng.randint(0, 4)):
            (x, y), shade = _anywhere(rng), (ground + rng.gauss(0, 25)).clip(0, 255).tolist()
            cv2.rectangle(
                tile.image,
                (x, y),
                (x + rng.randint(-300, 300), y + rng.randint(-150, 150)),
                shade,
                rng.choice((-1, 1)),
            )
        size = rng.between(6.5, 26)
        for _ in range(rng.randint(3, 10)):
            ascent, (x, y) = size * rng.between(0.85, 1.5), _anywhere(rng)
            if rng.happens(0.2):
                self._add_figure(tile, rng, 0)
            elif rng.happens(0.3):
                block = blocks.paragraph(
                    rng.choice((self._prose, self._prose, self._typed)),
                    ascent,
                    rng.uniform(90, 300),
                    rng.randint(1, 5),
                    rng,
                )
                if rng.happens(0.5):  # an icon beside it
                    side = min(round(ascent * rng.uniform(1.2, 2.5)), len(block))
                    block = np.pad(
                        block, ((0, 0), (side + round(ascent * rng.uniform(0.4, 1.5)), 0), (0, 0))
                    )
                    block[:side, :side, INK] = self._pictures.icon(side, rng)
                tile.add(block, Pose(x, y), rng, panel=ascent * rng.happens(0.3))
            else:
                self._add_label(
                    tile, rng, ascent, Pose(x, y), 0.4, rng.happens(0.1) and ascent > 14
                )
        return tile.finished(rng, rng.uniform(0, 0.5), 0)

    def _scene(self, rng: Randomness) -> tuple[Bytes, Floats]:
        tile, least = self._scenery(rng), 99.0
        if rng.happens(0.3):  # a round sign
            x, y, radius = rng.gauss(SIDE / 2, 35), rng.gauss(SIDE / 2, 35), rng.uniform(45, 190)
            least = ascent = max(radius * rng.uniform(0.12, 0.3), 9)
            for share, pen in ((1.3, -1), (1.15, rng.choice((-1, 2))), (-0.9, rng.choice((-1, 2)))):
                cv2.circle(
                    tile.image,
                    (round(x), round(y)),
                    max(round(radius + share * ascent), 1),
                    colour(rng).tolist(),
                    pen,
                )
            angle = rng.gauss(0, 0.3)
            for side in (1, -1):
                pose = Pose(
                    x + side * radius * math.sin(angle),
                    y - side * radius * math.cos(angle),
                    angle,
                    curvature=side / radius,
                )
                block = blocks.blank(
                    radius * rng.uniform(2, 3.8 if side > 0 else 2.4), 1.7 * ascent
                )
                line = (self._signs if rng.happens(0.6) else self._prose).take(rng)
                end = blocks.write(block, line, 0, 1.3 * ascent, ascent, rng.between(0.8, 1.4))
                tile.add(block[:, : end + 2], pose, rng, fancy=ascent > 14)
        for _ in range(rng.choice((0, 2, 3, 4, 6))):
            ascent = rng.between(9, 75)
            angle = (
                rng.gauss(0, rng.choice((0.03, 0.25)))
                if rng.happens(0.92)
                else rng.uniform(-math.pi, math.pi)
            )
            bend = rng.choice((1, -1)) / (ascent * rng.between(3.5, 25)) * rng.happens(0.25)
            recession = rng.gauss(0, 1e-3) * rng.happens(0.4), 0.0
            self._add_label(
                tile,
                rng,
                ascent,
                Pose(*_anywhere(rng), angle, rng.gauss(0, 0.12), recession, bend),
                0.5,
                ascent > 13,
            )
            least = min(least, ascent)
        for _ in range(rng.choice((0, 1, 2))):
            self._add_figure(tile, rng, 0.15)
        return self._exposed(tile, rng, 0.7 * least)


def _anywhere(rng: Randomness) -> tuple[int, int]:
    return rng.randint(20, SIDE - 20), rng.randint(10, SIDE - 10)


def _quarter_turn(rng: Randomness) -> float:
    return rng.choices(
        (0, math.pi / 2, math.pi, -math.pi / 2, rng.uniform(-3, 3)), (84, 4, 3, 4, 5)
    )[0]
