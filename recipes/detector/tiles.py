"""The pictures that the detector learns from: scans, photographs, interfaces and real pages."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import blocks
import cv2
import numpy as np
import writing
from blocks import INK, Lines
from canvas import AXIS, SIDE, Pose, Tile, anywhere, colour, posed
from drawing import figures
from drawing.backgrounds import Pictures

from ocrtool.support.arrays import Bytes, Floats
from ocrtool.train.network.on_paper import Ink
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.samples.from_boxes import read_boxes
from ocrtool.train.samples.line_boxes import BoxedLine, boxed_lines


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
        characters: Lines,
        hands: Callable[[Randomness], Ink | None],
        pictures: Pictures,
        photographs: Sequence[Bytes],
        documents: Sequence[Document],
    ) -> None:
        self._prose, self._typed, self._cells, self._signs = prose, typed, cells, signs
        self._characters, self._hands = characters, hands
        self._pictures, self._photographs, self._documents = pictures, photographs, documents

    def draw(self, rng: Randomness) -> tuple[Bytes, Floats]:
        """The picture; and at half its size the cores of its lines, and where nothing counts."""
        kinds = self._paper, self._document, self._interface, self._scene
        return rng.choices(kinds, (44, 10, 17, 29))[0](rng)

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
        if rng.happens(0.4):
            block = writing.page(self._hands, ascent := max(1.2 * ascent, 9), rng)
        elif rng.happens(0.15):
            block = blocks.grid(self._characters, ascent, rng)
        elif rng.happens(0.5):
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
                tile, rng, ascent * rng.between(0.8, 3), Pose(*anywhere(rng), angle), 0.4
            )
        if rng.happens(0.15):
            mark = (
                figures.stamp(rng.randint(60, 200), rng)
                if rng.happens(0.6)
                else 0.4 * blocks.label(self._signs, rng.uniform(50, 110), 500, rng)[..., INK]
            )
            tile.paint(
                rng.uniform(0.4, 0.9)
                * posed(np.float32(mark), Pose(*anywhere(rng), rng.uniform(-1, 1))),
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
            ground + AXIS[:, None, None] / SIDE * (colour(rng) - ground) * 0.6 * rng.happens(0.25)
        )
        for _ in range(rng.randint(0, 4)):
            (x, y), shade = anywhere(rng), (ground + rng.gauss(0, 25)).clip(0, 255).tolist()
            cv2.rectangle(
                tile.image,
                (x, y),
                (x + rng.randint(-300, 300), y + rng.randint(-150, 150)),
                shade,
                rng.choice((-1, 1)),
            )
        size = rng.between(6.5, 26)
        for _ in range(rng.randint(3, 10)):
            ascent, (x, y) = size * rng.between(0.85, 1.5), anywhere(rng)
            if rng.happens(0.2):
                self._add_figure(tile, rng, 0)
            elif rng.happens(0.15):
                tile.add(blocks.grid(self._characters, ascent, rng), Pose(x, y), rng)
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
                Pose(*anywhere(rng), angle, rng.gauss(0, 0.12), recession, bend),
                0.5,
                ascent > 13,
            )
            least = min(least, ascent)
        for _ in range(rng.choice((0, 1, 2))):
            self._add_figure(tile, rng, 0.15)
        return self._exposed(tile, rng, 0.7 * least)


def _quarter_turn(rng: Randomness) -> float:
    return rng.choices(
        (0, math.pi / 2, math.pi, -math.pi / 2, rng.uniform(-3, 3)), (84, 4, 3, 4, 5)
    )[0]
