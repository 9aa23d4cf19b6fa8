"""Runs a network on a batch of prepared lines.

Each layer record becomes a function from a list of tensors, one for each line, to another. Lines
keep their own widths, so nothing is padded, and mirroring or transposing only makes views.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import product

import numpy as np

from ocrtool.engines.network.arithmetic import Activation, Arithmetic, Tensor
from ocrtool.engines.network.validation import validate
from ocrtool.formats.lstm import (
    DENSE_KINDS,
    FEEDBACK_KINDS,
    LSTM_KINDS,
    PARALLEL_KINDS,
    Layer,
    LayerKind,
    LineModel,
)
from ocrtool.support import simd
from ocrtool.support.arrays import Floats

Step = Callable[[list[Tensor]], list[Tensor]]

SOFTMAX_KINDS = (LayerKind.Softmax, LayerKind.SoftmaxNoCTC)
_LEAST_PROBABILITY = 1e-12

_TURNS: dict[LayerKind, Callable[[Tensor], Tensor]] = {
    LayerKind.RTLReversed: lambda tensor: tensor[:, ::-1],
    LayerKind.TTBReversed: lambda tensor: tensor[::-1],
    LayerKind.XYTranspose: lambda tensor: tensor.transpose(1, 0, 2),
}


class Network:
    """A validated network, packed for one vector level. Threads may share it."""

    def __init__(self, model: LineModel, source: str, level: int | None = None) -> None:
        self.geometry = validate(model, source)
        self._numbers = Arithmetic(simd.level() if level is None else level, model.is_int8)
        layers = _in_series(model.root)
        self.merges_repeats = not layers or layers[-1].kind != LayerKind.SoftmaxNoCTC
        self._front, used = self._plan_front(layers)
        ends_in_softmax = len(layers) > used and layers[-1].kind in SOFTMAX_KINDS
        self._logits = self._numbers.pack_dense(layers.pop().matrices) if ends_in_softmax else None
        self._body = _chain([_plan(layer, self._numbers) for layer in layers[used:]])

    def run(self, images: Sequence[Floats]) -> list[Floats]:
        """(height, width) images from -1 (ink) to 1 (paper) -> (frames, classes) scores for each.

        A score is the log of the class's probability plus an amount that depends on the frame.
        """
        tensors = self._body([self._front(image) for image in images])
        if self._logits:
            return [self._logits.dense(tensor, Activation(), True)[0] for tensor in tensors]
        values = (self._numbers.decode(tensor)[0] for tensor in tensors)
        return [np.log(np.maximum(v, _LEAST_PROBABILITY), order="C") for v in values]

    def _plan_front(self, layers: Sequence[Layer]) -> tuple[Callable[[Floats], Tensor], int]:
        """From an image to the first tensor, and how many layers that takes care of.

        The usual first convolution, its activation and the pooling run as one kernel.
        """
        kinds = [layer.kind for layer in layers[:3]]
        fusible = kinds[:1] == [LayerKind.Convolve] and DENSE_KINDS.intersection(kinds[1:2])
        grey = self.geometry.channels == 1 and not self.geometry.rows_as_depth
        if not (grey and fusible) or kinds[1] in SOFTMAX_KINDS:
            return self._as_tensor, 0
        half_x, half_y = layers[0].sizes
        pooled = kinds[2:] == [LayerKind.Maxpool]
        cell_x, cell_y = layers[2].sizes if pooled else (1, 1)
        filters = self._numbers.pack_filters(layers[1].matrices[0], _gain(layers[1]))
        activation, kernel = self._numbers.activation(kinds[1]), (2 * half_x + 1, 2 * half_y + 1)

        def front(image: Floats) -> Tensor:
            padded = _padded(image, half_x, half_y, 0)
            return filters.convolve(padded, activation, kernel, (cell_x, cell_y))

        return front, 2 + pooled

    def _as_tensor(self, image: Floats) -> Tensor:
        if self.geometry.rows_as_depth:
            return self._numbers.encode(image.T[None])
        return self._numbers.encode(np.repeat(image[..., None], self.geometry.channels, axis=2))


def _in_series(layer: Layer) -> list[Layer]:
    if layer.kind == LayerKind.Series:
        return [part for child in layer.children for part in _in_series(child)]
    return [] if layer.kind == LayerKind.Input else [layer]


def _chain(steps: Sequence[Step]) -> Step:
    def run(tensors: list[Tensor]) -> list[Tensor]:
        for step in steps:
            tensors = step(tensors)
        return tensors

    return run


def _each(function: Callable[[Tensor], Tensor]) -> Step:
    return lambda tensors: [function(tensor) for tensor in tensors]


def _plan(layer: Layer, numbers: Arithmetic) -> Step:
    kind = layer.kind
    if kind in (LayerKind.Series, LayerKind.Input):
        return _chain([_plan(part, numbers) for part in _in_series(layer)])
    if kind in PARALLEL_KINDS:
        return partial(_side_by_side, [_plan(child, numbers) for child in layer.children])
    if kind in _TURNS:
        return _chain([_each(_TURNS[kind]), _plan(layer.children[0], numbers), _each(_TURNS[kind])])
    if kind in LSTM_KINDS:
        return _plan_lstm(layer, numbers)
    if kind in DENSE_KINDS:
        return _each(_plan_dense(layer, numbers))
    if kind == LayerKind.Convolve:
        zero = numbers.encode(np.zeros(1, np.float32))[0]
        return _each(partial(_neighbourhoods, layer.sizes, zero))
    return _each(partial(_pool, layer.sizes, kind == LayerKind.Reconfig))


def _plan_lstm(layer: Layer, numbers: Arithmetic) -> Step:
    if layer.kind in FEEDBACK_KINDS or len(layer.matrices) > 4:
        from ocrtool.engines.network.stepwise import StepwiseLstm  # no stock model has these

        inner = _plan_dense(layer.children[0], numbers) if layer.children else None
        return _each(StepwiseLstm(layer, numbers, inner))
    cells, columns = layer.matrices[0].weights.shape
    weights = numbers.pack_lstm(layer.matrices, columns - 1 - cells)
    return lambda tensors: weights.lstm(tensors, layer.kind == LayerKind.SummLSTM)


def _plan_dense(layer: Layer, numbers: Arithmetic) -> Callable[[Tensor], Tensor]:
    weights = numbers.pack_dense(layer.matrices, _gain(layer))
    if layer.kind in SOFTMAX_KINDS:
        return lambda tensor: numbers.encode(_softmax(weights.dense(tensor, Activation(), True)))
    activation = numbers.activation(layer.kind)
    return lambda tensor: weights.dense(tensor, activation, False)


def _gain(layer: Layer) -> float:
    """The kernels form the logistic function from tanh(x / 2)."""
    return 0.5 if layer.kind == LayerKind.Logistic else 1.0


def _softmax(scores: Floats) -> Floats:
    powers: Floats = np.exp(scores - scores.max(axis=-1, keepdims=True))
    powers /= powers.sum(axis=-1, keepdims=True)
    return powers


def _side_by_side(steps: Sequence[Step], tensors: list[Tensor]) -> list[Tensor]:
    outputs = zip(*(step(tensors) for step in steps), strict=True)
    return [np.ascontiguousarray(np.concatenate(parts, axis=2)) for parts in outputs]


def _padded(tensor: Tensor, half_x: int, half_y: int, zero: float) -> Tensor:
    """Tesseract pads with noise. Its mean reads as well, and needs no generator."""
    height, width, *depth = tensor.shape
    padded = np.full((height + 2 * half_y, width + 2 * half_x, *depth), zero, tensor.dtype)
    padded[half_y : half_y + height, half_x : half_x + width] = tensor
    return padded


def _as_positions(tensor: Tensor) -> Tensor:
    """(height, width), with all the values of a position as one item, which copies far faster."""
    item = np.dtype((np.void, tensor.shape[2] * tensor.itemsize))
    return np.ascontiguousarray(tensor).view(item)[..., 0]


def _neighbourhoods(halves: Sequence[int], zero: float, tensor: Tensor) -> Tensor:
    (half_x, half_y), (height, width, _) = halves, tensor.shape
    offsets = list(product(range(2 * half_x + 1), range(2 * half_y + 1)))
    padded = _as_positions(_padded(tensor, half_x, half_y, zero))
    result = np.empty((height, width, len(offsets)), padded.dtype)
    for index, (x, y) in enumerate(offsets):
        result[..., index] = padded[y : y + height, x : x + width]
    return result.view(tensor.dtype)


def _pool(cell: Sequence[int], stacked: bool, tensor: Tensor) -> Tensor:
    cell_x, cell_y = cell
    height, width = tensor.shape[0] // cell_y, tensor.shape[1] // cell_x
    whole = tensor[: height * cell_y, : width * cell_x]
    if stacked:
        positions = _as_positions(whole)
        result = np.empty((height, width, cell_x * cell_y), positions.dtype)
        for index, (x, y) in enumerate(product(range(cell_x), range(cell_y))):
            result[..., index] = positions[y::cell_y, x::cell_x]
        return result.view(tensor.dtype)
    rows = reduce(np.maximum, (whole[y::cell_y] for y in range(cell_y)))
    return np.ascontiguousarray(reduce(np.maximum, (rows[:, x::cell_x] for x in range(cell_x))))
