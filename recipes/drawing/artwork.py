"""Made-up pictures, which no network has seen. Their corners and strokes look like letters."""

import cv2
import numpy as np

from ocrtool.support.arrays import Bytes, Floats
from ocrtool.train.render.randomness import Randomness


def artwork(width: int, height: int, rng: Randomness) -> Bytes:
    """RGB."""
    image, size = _gradient(width, height, rng), np.array([width, height])
    for _ in range(rng.randint(1, 7)):
        layer, mask = _gradient(width, height, rng), np.zeros((height, width), np.uint8)
        reach = rng.between(12, 500)
        for _ in range(rng.randint(1, 1 + round(400 / reach))):
            centre = size * (rng.random(), rng.random())
            cv2.fillPoly(mask, [np.int32(centre + reach * _shape(rng))], (255,), cv2.LINE_AA)
        if rng.happens(0.2):
            mask = cv2.morphologyEx(mask, cv2.MORPH_GRADIENT, np.ones((rng.randint(2, 6),) * 2))
        if rng.happens(0.3):
            layer += _mesh(width, height, rng)[..., None] * rng.uniform(-60, 60)
        image += (layer - image) * mask[..., None] * np.float32(rng.uniform(0.4, 1) / 255)
    if rng.happens(0.5):
        _add_thicket(image, rng)
    elif rng.happens(0.7):
        image += _mesh(width, height, rng)[..., None] * rng.uniform(-50, 50)
    return image.clip(0, 255).astype(np.uint8)


def _add_thicket(image: Floats, rng: Randomness) -> None:
    """Tufts, trunks or stars on a dark ground: many strokes in rows, as letters are."""
    (height, width, _), tint = image.shape, np.array([rng.uniform(0.3, 1) for _ in "rgb"])
    strokes, length = np.zeros((height, width), np.uint8), rng.between(2, 120)
    blades, spread = rng.choice(((1, 0.06), (1, 3), (5, 0.5), (14, 3)))
    for _ in range(round(rng.between(30, 900) / blades**0.5)):
        x, y, reach = rng.randrange(width), rng.randrange(height), length * rng.between(0.4, 1.5)
        for angle in (rng.gauss(0, spread) for _ in range(blades)):
            end = round(x + reach * np.sin(angle)), round(y - reach * np.cos(angle))
            pen = 1 + int(rng.between(0.5, 2 + length / 15))
            cv2.line(strokes, (x, y), end, (rng.uniform(0, 255),), pen, cv2.LINE_AA)
    light = cv2.resize(rng.noise((5, 7), 0.0), (width, height), interpolation=cv2.INTER_CUBIC)
    image *= rng.uniform(0.1, 0.6)
    image += (strokes * (0.7 + 0.35 * light).clip(0))[..., None] * tint


def _gradient(width: int, height: int, rng: Randomness) -> Floats:
    corners = rng.noise((4, 3), 0.0) * rng.uniform(0, 35) + [rng.uniform(10, 245) for _ in "rgb"]
    return cv2.resize(np.float32(corners).reshape(2, 2, 3), (width, height))


def _shape(rng: Randomness) -> Floats:
    """The corners of a polygon, an ellipse or a star, within a circle of radius 1."""
    count = rng.choice((3, 3, 4, 4, 6, 40, 40))
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    radii = np.array([rng.uniform(0.15, 1) for _ in angles]) if rng.happens(0.3) else 1
    points = radii * (np.cos(angles) + 1j * np.sin(angles) * rng.choice((1, rng.uniform(0.1, 1))))
    points *= np.exp(1j * rng.uniform(0, 2 * np.pi))
    return np.stack([points.real, points.imag], axis=1)


def _mesh(width: int, height: int, rng: Randomness) -> Floats:
    """From 0 to 1: the edges of triangles or squares, or their faces in several shades."""
    (ys, xs), pitch, turn = (
        np.indices((height, width), np.float32),
        rng.between(12, 90),
        rng.random(),
    )
    count = rng.randint(2, 3)
    angles = (np.pi * (np.arange(count) / count + turn * rng.happens(0.5))).tolist()
    steps = [(xs * np.cos(a) + ys * np.sin(a)).astype(np.float32) / pitch for a in angles]
    if rng.happens(0.4):
        return np.sin(sum(np.floor(own) * rng.uniform(20, 90) for own in steps)) / 2 + 0.5
    near = np.min([abs(own - own.round()) for own in steps], axis=0) * pitch
    return (rng.uniform(0.8, 2) - near).clip(0, 1)
