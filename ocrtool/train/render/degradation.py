"""What presses, lenses and encoders do to a picture of text. Ink runs from 0 to 1 in floats.

`scanner.py`, `screen.py` and `camera.py` choose among these.
"""

import math

import cv2
import numpy as np
from numpy.typing import ArrayLike

from ocrtool.support.arrays import Bytes, Floats, Gray
from ocrtool.train.render.randomness import Randomness


def floats(image: ArrayLike) -> Floats:
    return np.asarray(image, np.float32)


def as_ink(coverage: Bytes) -> Floats:
    return np.multiply(coverage, 1 / 255, dtype=np.float32)


def usual_ink(ink: Floats) -> float:
    """How dark it is where the ink is. Thresholds follow this, or thin fonts would vanish."""
    return max(cv2.norm(ink, cv2.NORM_L2SQR) / max(cv2.norm(ink, cv2.NORM_L1), 1e-6), 0.05)


def blurred(ink: Floats, across: float, down: float = 0) -> Floats:
    return floats(cv2.GaussianBlur(ink, (0, 0), across, sigmaY=down))


def sampled(ink: Floats, scale: float, blur: float, stretch: float = 1) -> Floats:
    """As a sensor sees it. `blur` is in the new pixels."""
    size = max(round(ink.shape[1] * scale * stretch), 1), max(round(len(ink) * scale), 1)
    while len(ink) > 3 * size[1]:  # far faster than a wide blur
        ink = floats(cv2.resize(ink, None, fx=0.5, fy=0.5))
    return floats(cv2.resize(blurred(ink, blur * len(ink) / size[1]), size))


def thickened(ink: Floats, across: int, down: int) -> Floats:
    return floats(cv2.dilate(ink, np.ones((down, across), np.uint8)))


def warped(ink: Floats, rng: Randomness, grain: float, strength: float) -> Floats:
    """Letters a little unlike those of any font."""
    height, width = ink.shape[:2]
    across = rng.noise((height, width), grain) * (grain * strength)
    down = rng.noise((height, width), grain) * (0.7 * grain * strength)
    across += np.arange(width, dtype=np.float32)
    down += np.arange(height, dtype=np.float32)[:, None]
    return floats(cv2.remap(ink, across, down, cv2.INTER_LINEAR))


def unevenly_inked(ink: Floats, harm: float, rng: Randomness) -> Floats:
    """Ink spreads or starves, and takes unevenly."""
    blur = 0.5 + 1.5 * harm * rng.uniform(0.4, 1)
    ink = blurred(ink, blur * math.exp(rng.gauss(0, 0.2)), blur)
    usual = usual_ink(ink)
    grain = rng.choice((0.7, 1.2, 2.0))
    uneven = rng.noise(ink.shape, grain) * (harm * rng.uniform(0.03, 0.3)) + 1
    if rng.happens(0.4):
        cv2.scaleAdd(rng.noise(ink.shape, 10.0), 0.2 * harm, uneven, uneven)
    if rng.happens(0.05):  # dead dots of a thermal head, or a dry ribbon
        streaks = rng.noise(ink.shape, 1.2)
        uneven *= (streaks[:1] if rng.happens(0.7) else streaks[:, :1]) < rng.uniform(1.3, 2)
    ink *= uneven
    level = usual * (0.62 + (0.15 + 0.4 * harm) * rng.uniform(-0.85, 1))
    hardness = rng.between(1.5, 6) / usual
    ink -= level - min(0.5 / hardness, 0.8 * level)
    ink *= hardness
    return ink.clip(0, 1, out=ink)


def faded(ink: Floats, rng: Randomness) -> Floats:
    """Thermal paper loses its print in patches."""
    patches = rng.noise(ink.shape, rng.choice((3.0, 5.0)))
    return floats(ink * ((rng.uniform(1.2, 2) - patches) * 2).clip(rng.uniform(0, 0.4), 1))


def halftoned(ink: Floats, rng: Randomness) -> Floats:
    """Grey letters, or a grey ground, printed as dots."""
    height, width = ink.shape
    step = 2 * math.pi / rng.uniform(3.5, 7)
    screen = np.outer(np.sin(step * np.arange(height)), np.sin(step * np.arange(width)))
    if rng.happens(0.5):
        return floats(ink * (screen < rng.uniform(0.15, 0.6)))
    return floats(np.maximum(ink, (screen > rng.uniform(0.7, 0.92)) * usual_ink(ink)))


def faxed(ink: Floats, rng: Randomness) -> Floats:
    height, width = ink.shape
    across = rng.uniform(0.5, 0.7)
    shape = max(round(width * across), 1), round(height * across * rng.choice((0.55, 1)))
    coarse = floats(cv2.resize(ink, shape))
    coarse = floats(coarse > rng.uniform(0.35, 0.7) * usual_ink(coarse))
    return floats(cv2.resize(coarse, (width, height), interpolation=cv2.INTER_NEAREST))


def shaken(image: Floats, length: float, rng: Randomness) -> Floats:
    """Smeared along one direction, by a camera that moved."""
    reach, angle = math.ceil(length / 2), rng.gauss(0, 0.8)
    dx, dy = round(length / 2 * math.cos(angle)), round(length / 2 * math.sin(angle))
    path = np.zeros((2 * reach + 1,) * 2, np.float32)
    cv2.line(path, (reach - dx, reach - dy), (reach + dx, reach + dy), (1.0,))
    return floats(cv2.filter2D(image, -1, path / path.sum()))


def thresholded(ink: Floats, level: float, noise: float, rng: Randomness) -> Gray:
    """Black on white. `level` and `noise` are shares of the usual ink."""
    usual = usual_ink(ink)
    ink = ink + rng.noise(ink.shape, 0.6) * (usual * noise)
    return np.asarray(ink < usual * level, np.uint8) * np.uint8(255)


def encoded(image: Floats, noise: float, quality: int, rng: Randomness) -> Gray:
    """Grey levels, with noise of that strength, through JPEG unless `quality` is 0."""
    if noise:
        image = image + rng.noise(image.shape, rng.choice((0.0, 0.6))) * noise
    gray = image.clip(0, 255).astype(np.uint8)
    if not quality:
        return gray
    coded = cv2.imencode(".jpg", gray, [cv2.IMWRITE_JPEG_QUALITY, quality])[1]
    return np.asarray(cv2.imdecode(coded, cv2.IMREAD_GRAYSCALE), np.uint8)
