"""A few words as a camera finds them: on a sign, a poster, a package or a film."""

import math

import cv2
import numpy as np

from drawing.backgrounds import Pictures
from ocrtool.support.arrays import Floats, Gray
from ocrtool.train.render import degradation
from ocrtool.train.render.degradation import floats
from ocrtool.train.render.lines import SetLine
from ocrtool.train.render.randomness import Randomness

_HEIGHT = 40  # of a crop, while it is painted


def photographed(
    line: SetLine,
    neighbour: SetLine | None,
    pictures: Pictures,
    rng: Randomness,
    askew: bool = False,
) -> Gray:
    """A crop round the line, mostly dark on light. It may show pieces of the `neighbour`."""
    layers, (width, height) = _with_neighbour(line, neighbour, rng)
    if rng.happens(0.25):
        layers = degradation.thickened(layers, rng.randint(1, 3), rng.randint(1, 3))
    if rng.happens(0.3):
        layers = degradation.warped(layers, rng, 10.0, rng.uniform(0.06, 0.2))
    ink = _cropped(_in_perspective(layers, width, height, askew, rng), len(line.text), rng)
    return exposed(painted(ink, pictures, rng), rng.between(13, 70) / _HEIGHT, rng)


def nothing_photographed(pictures: Pictures, rng: Randomness) -> Gray:
    """A crop that a detector might take for text."""
    shape = _HEIGHT, round(_HEIGHT * rng.between(0.7, 6))
    if rng.happens(0.5):
        image = 128 + pictures.texture(shape, rng) * rng.between(10, 60)
    else:
        icons = [pictures.icon(_HEIGHT, rng) for _ in range(rng.choice((1, 1, 1, 2, 3)))]
        ink = np.pad(np.hstack(icons), rng.randint(0, 8))
        image = painted(
            floats(cv2.resize(ink, None, fx=_HEIGHT / len(ink), fy=_HEIGHT / len(ink))),
            pictures,
            rng,
        )
    return exposed(floats(image), rng.between(16, 70) / _HEIGHT, rng)


def _with_neighbour(
    line: SetLine, neighbour: SetLine | None, rng: Randomness
) -> tuple[Floats, tuple[int, int]]:
    """(H, W, 2): the line's ink, in the middle, and all other ink; and the size of the former."""
    left, top, width, height = cv2.boundingRect(line.coverage)
    room = round(0.9 * max(height, line.proportions.ascent))
    layers = np.zeros((height + 2 * room, width + 2 * room, 2), np.uint8)
    layers[room:-room, room:-room, 0] = line.coverage[top : top + height, left : left + width]
    others = np.zeros(layers.shape[:2], np.uint8)

    def paste(coverage: Gray, x: float, y: float) -> None:
        moved = cv2.warpAffine(
            coverage,
            np.array([[1.0, 0, round(x)], [0, 1, round(y)]]),
            others.shape[::-1],
            flags=cv2.INTER_NEAREST,
        )
        np.maximum(others, moved, out=others)

    if neighbour:
        x, y, wide, tall = cv2.boundingRect(neighbour.coverage)
        other, level = (
            neighbour.coverage[y : y + tall, x : x + wide],
            room + line.baseline - top - (neighbour.baseline - y),
        )
        gap = line.proportions.ascent * (
            rng.uniform(0.02, 0.25) if len(line.text) == 1 else rng.uniform(0.25, 0.6)
        )
        leading = height * rng.uniform(0.06, 0.4)
        places = (
            (room - gap - wide, level), (room + width + gap, level),
            (room + rng.uniform(-wide / 2, width / 2), room - leading - tall),
            (room + rng.uniform(-wide / 2, width / 2), room + height + leading),
        )  # fmt: skip
        for place in places:
            if rng.happens(0.55):
                paste(other, *place)
    if rng.happens(0.25):  # the sign's own edge
        reach = [room - round(height * rng.between(0.08, 1)) for _ in range(4)]
        corner = others.shape[1] - reach[2], len(others) - reach[3]
        cv2.rectangle(
            others, (reach[0], reach[1]), corner, (rng.uniform(80, 255),), rng.choice((1, 2, 3, 5))
        )
    layers[..., 1] = others
    return degradation.as_ink(layers), (width, height)


def _in_perspective(
    layers: Floats, width: int, height: int, askew: bool, rng: Randomness
) -> Floats:
    """Turned, slanted, foreshortened and bent. A long line is turned and bent less."""
    if askew:
        layers = floats(
            cv2.copyMakeBorder(layers, height // 2, height // 2, 0, 0, cv2.BORDER_CONSTANT)
        )
    rows, columns = layers.shape[:2]
    wild = askew or rng.happens(0.25)
    steepest = min(height / width * (1 + askew), 1)
    angle = rng.gauss(0, (0.33 if wild else 0.07) * steepest**0.8)
    slant = rng.gauss(0.03, 0.2 if wild else 0.05)
    far = rng.uniform(-0.45, 0.45) * wild / width
    sag = rng.uniform(-0.5, 0.5) * min(height, width / 3) * rng.happens(0.12)
    if askew and width > 2 * height and rng.happens(0.5):  # as round a badge
        sag = rng.choice((-1, 1)) * rng.uniform(0.3, 1) * min(height, width / 5)
    x = np.arange(columns, dtype=np.float32)[None] - columns / 2
    y = np.arange(rows, dtype=np.float32)[:, None] - rows / 2
    depth = np.maximum(1 + far * x, 0.4)
    u, v = (
        (math.cos(angle) * x + math.sin(angle) * y) / depth,
        (math.cos(angle) * y - math.sin(angle) * x) / depth,
    )
    if sag:
        slope = u * (8 * sag / width**2)
        u, v = u + v * slope, v - u * slope / 2 + sag / 2
    return floats(
        cv2.remap(
            layers, floats(u + slant * v + columns / 2), floats(v + rows / 2), cv2.INTER_LINEAR
        )
    )


def _cropped(layers: Floats, characters: int, rng: Randomness) -> Floats:
    """Margins run from a cut into the letters to half their height."""
    left, top, width, height = cv2.boundingRect((layers[..., 0] > 0.3).view(np.uint8))
    size = max(height, 24)  # a hyphen gets the margins of a letter
    usual = rng.choices((0.02, 0.08, 0.16, 0.3), (3, 4, 3, 1.3))[0]
    above, below, before, after = (size * (usual * rng.uniform(0.3, 1.7) - 0.015) for _ in range(4))
    above, below = (margin + (size - height) / 2 for margin in (above, below))
    if characters == 1:  # more of a neighbour would be a character too
        before, after = min(before, 0.3 * size), min(after, 0.3 * size)
    part = layers[max(round(top - above), 0) : round(top + height + below) + 1]
    part = part[:, max(round(left - before), 0) : round(left + width + after) + 1]
    ink = np.maximum(part[..., 0], part[..., 1])
    stretch = rng.between(0.55, 1.5) if rng.happens(0.4) else rng.between(0.85, 1.1)
    shape = max(round(ink.shape[1] * stretch * _HEIGHT / len(ink)), 4), _HEIGHT
    return floats(
        cv2.resize(
            ink,
            shape,
            interpolation=cv2.INTER_AREA if len(ink) > 1.5 * _HEIGHT else cv2.INTER_LINEAR,
        )
    )


def painted(ink: Floats, pictures: Pictures, rng: Randomness) -> Floats:
    """Grey levels: letters on a ground, with their textures, outlines and shadows."""
    contrast = rng.between(35, 230)
    ground = rng.uniform(contrast + 10, 250)
    face = ground - contrast
    outlined = rng.happens(0.17)
    image = np.full_like(ink, ground)
    if rng.happens(0.6):
        image += pictures.texture(ink.shape, rng) * (contrast * rng.between(0.03, 0.3))
    if rng.happens(0.15):  # a shadow, or the side of raised letters
        dx, dy, steps = rng.uniform(-3, 3), rng.uniform(-1.5, 3), rng.choice(((1,), (0.3, 0.6, 1)))
        moved = (
            cv2.warpAffine(ink, np.array([[1, 0, dx * s], [0, 1, dy * s]]), ink.shape[::-1])
            for s in steps
        )
        shadow = degradation.blurred(floats(np.maximum.reduce(list(moved))), rng.uniform(0.3, 1.5))
        image += shadow * (
            ground + contrast * rng.choice((0.6, -0.5)) * rng.uniform(0.5, 1) - image
        )
    if outlined:
        side = rng.choice((3, 3, 5, 7))
        rim = floats(cv2.dilate(ink, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (side, side))))
        if rng.happens(
            0.45
        ):  # as in subtitles, the letters differ from their rim and not from the ground
            face, edge = ground + contrast * rng.uniform(0, 0.7), face
            rim = degradation.thickened(rim, 2, 2)
            image, face, edge = 255 - image, 255 - face, 255 - edge
        else:
            edge = ground + contrast * rng.uniform(0.1, 0.8)
        image += rim * (edge - image)
    fill = (
        face + pictures.texture(ink.shape, rng) * (contrast * rng.uniform(0.05, 0.22))
        if not outlined and rng.happens(0.25)
        else face
    )
    image += ink * (fill - image)
    if rng.happens(0.35):  # uneven light, or the edge of a shadow
        ramp = np.linspace(-1, 1, ink.shape[1], dtype=np.float32) + rng.uniform(-0.6, 0.6)
        ramp = ramp + np.linspace(-1, 1, len(ink), dtype=np.float32)[:, None] * rng.gauss(0, 0.5)
        image += np.tanh(ramp * rng.between(0.5, 15)) * (contrast * rng.uniform(-0.35, 0.35))
    if rng.happens(0.05):  # a wire or a branch in front
        ends = [(rng.randrange(ink.shape[1]), y) for y in (0, len(ink))]
        cv2.line(image, ends[0], ends[1], (rng.uniform(0, 255),), 1)
    low, high = float(image.min()), float(image.max())
    return floats((image - min(low, 0)) * (255 / max(high - min(low, 0), 255)))


def exposed(image: Floats, scale: float, rng: Randomness) -> Gray:
    """Blurred, sampled and encoded. Small pictures get less of each."""
    scale, spread = min(scale, 1), float(image.std())
    if rng.happens(0.12):
        image = degradation.shaken(image, rng.uniform(2, 6), rng)
    blur = rng.uniform(0.3, 0.6) if rng.happens(0.7) else max(scale * rng.uniform(0.8, 2), 0.5)
    image = degradation.sampled(image, scale, blur)
    if rng.happens(0.15):
        image += (image - degradation.blurred(image, 1.5)) * rng.uniform(0.5, 1.5)
    noise = spread * rng.between(0.02, 0.25 * scale + 0.03) * rng.happens(0.6)
    return degradation.encoded(image, noise, rng.randint(35, 95) * rng.happens(0.5), rng)
