"""How one network's numbers are held at one vector level, and its weights packed to suit."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ocrtool.engines.network._kernels import STEPS, PackedWeights, has_byte_kernels
from ocrtool.formats.lstm import LayerKind, Matrix
from ocrtool.support.arrays import Floats

Tensor = NDArray[Any]  # (height, width, depth) activations, as `Arithmetic.encode` holds them
Window = tuple[int, int]  # columns and rows

_UNBOUNDED = 1e30


class Activation(NamedTuple):
    """clamp(gain * tanh(x) + offset if curved else x, low, high)"""

    curved: bool = False
    gain: float = 1.0
    offset: float = 0.0
    low: float = -_UNBOUNDED
    high: float = _UNBOUNDED


_ACTIVATIONS = {
    LayerKind.Logistic: Activation(True, 0.5, 0.5),  # of x / 2
    LayerKind.LinLogistic: Activation(low=0, high=1),
    LayerKind.LinTanh: Activation(low=-1, high=1),
    LayerKind.Tanh: Activation(True),
    LayerKind.Relu: Activation(low=0),
    LayerKind.Linear: Activation(),
}


class Arithmetic(NamedTuple):
    """An int8 model's activations lie in [-1, 1] and are counted in `STEPS` to the unit.

    They are bytes, offset by `STEPS`, where the level can multiply bytes; else whole floats.
    """

    level: int
    int8: bool

    @property
    def as_bytes(self) -> bool:
        return self.int8 and has_byte_kernels(self.level)

    def encode(self, values: Floats) -> Tensor:
        if not self.int8:
            return np.ascontiguousarray(values, np.float32)
        steps = np.multiply(values, STEPS, dtype=np.float32, order="C")
        np.rint(steps.clip(-STEPS, STEPS, out=steps), out=steps)
        return np.add(steps, STEPS, out=steps).astype(np.uint8) if self.as_bytes else steps

    def decode(self, tensor: Tensor) -> Floats:
        if not self.int8:
            return tensor
        return (tensor.astype(np.float32) - STEPS * self.as_bytes) / np.float32(STEPS)

    def activation(self, kind: LayerKind) -> Activation:
        plain = _ACTIVATIONS[kind]
        limit = 1.0 if self.int8 else _UNBOUNDED
        return plain._replace(low=max(plain.low, -limit), high=min(plain.high, limit))

    def pack_dense(self, matrix: Matrix, gain: float = 1, window: Window = (1, 1)) -> PackedWeights:
        """As in a model, the matrix takes the values of its `window` column by column."""
        weights, scales, biases = _split([matrix])
        weights = weights.reshape(len(matrix.weights), *window, -1).transpose(0, 2, 1, 3)
        if padding := -weights.shape[3] % 4 * self.as_bytes:
            weights = np.pad(weights, ((0, 0), (0, 0), (0, 0), (0, padding)))
        return self._pack(weights.reshape(1, len(weights), -1), scales * gain, biases * gain)

    def pack_lstm(self, gates: Sequence[Matrix], inputs: int) -> PackedWeights:
        weights, scales, biases = _split(gates)
        if padding := -inputs % 4 * self.as_bytes:  # the cells' own outputs begin a new word
            weights = np.insert(weights, [inputs] * padding, 0, axis=2)
        gains = np.array([[1], [0.5], [0.5], [0.5]])  # the kernel's gates take x / 2
        return self._pack(weights, scales * gains, biases * gains)

    def pack_filters(self, matrix: Matrix, gain: float) -> PackedWeights:
        """Weights for `PackedWeights.convolve`, whose input is plain values."""
        weights, scales, biases = _split([matrix])
        # Pooling comes before scaling there, so no scale may be negative.
        signed = (weights * np.sign(scales)[..., None]).astype(np.float32)
        return PackedWeights(
            signed, abs(scales) * gain, biases * gain, self.level, self.as_bytes, self.int8
        )

    def _pack(
        self, weights: NDArray[Any], scales: NDArray[Any], biases: NDArray[Any]
    ) -> PackedWeights:
        if self.as_bytes:
            biases = biases - weights.sum(axis=2, dtype=np.int32) * scales  # undoes the offset
        else:
            weights = weights.astype(np.float32, copy=False)
        scales = scales / STEPS if self.int8 else scales
        return PackedWeights(weights, scales, biases, self.level, self.as_bytes, self.int8)


def _split(matrices: Sequence[Matrix]) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Weights (matrix, row, input), and the scale and the real bias of each (matrix, row)."""
    int8 = matrices[0].scales is not None
    rows: NDArray[Any] = np.stack([m.weights for m in matrices], dtype="i1" if int8 else "f4")
    scales = np.stack([np.ones(len(m.weights)) if m.scales is None else m.scales for m in matrices])
    return rows[..., :-1], scales, rows[..., -1] * scales
