"""The bundled line detector: a small int8 U-Net, run by the kernels of the line networks.

`recipes/detector/` trains it. Its file is a magic string and a version, and then for each layer
its scales as little-endian floats and its int8 rows, whose last value is the bias.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple, TypeVar

import cv2
import numpy as np

from ocrtool.engines.network._kernels import PackedWeights, gathered
from ocrtool.engines.network.arithmetic import Activation, Arithmetic, Tensor
from ocrtool.errors import ModelError
from ocrtool.formats.lstm import LayerKind, Matrix
from ocrtool.layout.detector.cores import Thresholds
from ocrtool.models import BUNDLED
from ocrtool.support import simd
from ocrtool.support.arrays import Bytes, Floats
from ocrtool.support.files import read_bytes

WEIGHTS = BUNDLED / "detector.weights"
MAGIC = b"ocrtool detector\1\0\0\0"

Maps = TypeVar("Maps")


class Convolution(NamedTuple):
    side: int
    inputs: int
    outputs: int


LAYERS = tuple(map(Convolution._make, (
    (3, 4, 16), (1, 68, 32), (3, 32, 32), (1, 128, 48), (3, 48, 48),
    (1, 192, 64), (3, 64, 64), (3, 64, 64), (1, 256, 96), (3, 96, 96), (3, 96, 96),
    (1, 160, 64), (3, 64, 64), (1, 112, 32), (3, 32, 32), (1, 64, 32), (3, 32, 4),
)))  # fmt: skip


def core_logits(
    brightness: Maps,
    colour: Maps,
    layers: Sequence[Callable[[Maps], Maps]],
    halved: Callable[[Maps], Maps],
    doubled: Callable[[Maps], Maps],
    joined: Callable[[Maps, Maps], Maps],
) -> Maps:
    """The network, for any kind of array. A position of the result has a quarter of the log-odds
    of each quadrant of its 4 x 4 pixels.

    `halved` stacks 2 x 2 positions in depth, and `doubled` repeats each one.
    """
    waiting = iter(layers)

    def through(count: int, maps: Maps) -> Maps:
        for _ in range(count):
            maps = next(waiting)(maps)
        return maps

    fine = through(2, joined(halved(through(1, halved(brightness))), colour))
    middle = through(2, halved(fine))
    coarse = through(3, halved(middle))
    maps = through(3, halved(coarse))
    for skipped in (coarse, middle, fine):
        maps = through(2, joined(doubled(maps), skipped))
    return maps


def planes_of(image: Bytes) -> tuple[Bytes, Bytes]:
    """(H, W, 1) brightness, and (H / 4, W / 4, 4) colour. In both, 128 stands for zero."""
    colour = np.full((len(image) // 4, image.shape[1] // 4, 4), 128, np.uint8)
    if image.ndim == 2:
        return image[..., None], colour
    small = cv2.resize(image, colour.shape[1::-1], interpolation=cv2.INTER_AREA)
    colour[..., :2] = cv2.cvtColor(small, cv2.COLOR_RGB2YCrCb)[..., 1:]
    return np.asarray(cv2.cvtColor(image, cv2.COLOR_RGB2GRAY), np.uint8)[..., None], colour


class BundledDetector:
    """A `Detector`."""

    thresholds = Thresholds(0.4, 0.6, 1.8, weighs=True)
    stride = 32
    usual_pixels = 600_000
    tile_pixels = 1_200_000
    least_height, most_height = 16.0, 44.0

    def __init__(self, path: Path = WEIGHTS) -> None:
        self._path, self._numbers = path, Arithmetic(simd.level(), int8=True)
        self._codes = self._numbers.encode(np.arange(-128, 128, dtype=np.float32) / np.float32(128))

    @cached_property
    def _layers(self) -> list[Callable[[Tensor], Tensor]]:
        """A clean scan never needs them."""
        return [
            partial(self._run, self._numbers.pack_dense(matrix, 1, (layer.side,) * 2), layer)
            for layer, matrix in zip(LAYERS, read_matrices(self._path), strict=True)
        ]

    def cores(self, image: Bytes) -> Floats:
        brightness, colour = (cv2.LUT(p, self._codes).reshape(p.shape) for p in planes_of(image))
        logits: Tensor = core_logits(
            brightness, colour, self._layers, lambda maps: gathered(maps, (2, 2), (0, 0)),
            lambda maps: maps.repeat(2, 1).repeat(2, 0), lambda *parts: np.concatenate(parts, 2),
        )  # fmt: skip
        height, width, _ = logits.shape
        halves = logits.reshape(height, width, 2, 2).transpose(0, 3, 1, 2).reshape(2 * height, -1)
        return np.asarray(
            cv2.resize(0.5 + 0.5 * np.tanh(2 * halves), image.shape[1::-1]), np.float32
        )

    def _run(self, weights: PackedWeights, layer: Convolution, maps: Tensor) -> Tensor:
        is_last, window = layer is LAYERS[-1], (layer.side, layer.side)
        activation = Activation() if is_last else self._numbers.activation(LayerKind.LinLogistic)
        maps = gathered(maps, (1, 1), (1, 1)) if layer.side > 1 else maps
        return weights.dense(maps, activation, is_last, *window)


def format_detector(matrices: Sequence[Matrix]) -> bytes:
    parts = (np.asarray(m.scales, "<f4").tobytes() + m.weights.tobytes() for m in matrices)
    return MAGIC + b"".join(parts)


def read_matrices(path: Path) -> list[Matrix]:
    data, place, matrices = read_bytes(path), len(MAGIC), []
    widths = [layer.side**2 * layer.inputs + 1 for layer in LAYERS]
    size = place + sum(
        layer.outputs * (4 + width) for layer, width in zip(LAYERS, widths, strict=True)
    )
    if not data.startswith(MAGIC) or len(data) != size:
        raise ModelError(f"{path}: damaged; install ocrtool again")
    for (_, _, rows), width in zip(LAYERS, widths, strict=True):
        weights = np.frombuffer(data, np.int8, rows * width, place + 4 * rows).reshape(rows, width)
        matrices.append(Matrix(weights, np.frombuffer(data, "<f4", rows, place).astype(np.float64)))
        place += rows * (4 + width)
    return matrices
