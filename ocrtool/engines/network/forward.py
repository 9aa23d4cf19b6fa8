"""Runs a network on a batch of prepared lines.

Each layer record becomes a function from a list of tensors, one for each line, to another. Lines
keep their own widths, so nothing is padded, and mirroring or transposing only makes views.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import product

import numpy as np

from ocrtool.engines.network.arithmetic import Activation, Arithmetic, Tensor, Window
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
        self._logits = (
            self._numbers.pack_dense(layers.pop().matrices[0]) if ends_in_softmax else None
        )
        self._body = _plan_series(layers[used:], self._numbers)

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
        pooled = kinds[2:] == [LayerKind.Maxpool]
        cell_x, cell_y = layers[2].sizes if pooled else (1, 1)
        filters = self._numbers.pack_filters(layers[1].matrices[0], _gain(layers[1]))
        activation, kernel = self._numbers.activation(kinds[1]), _window(layers[0])

        def front(image: Floats) -> Tensor:
            padded = np.ascontiguousarray(self._numbers.padded(image, kernel))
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


def _plan_series(layers: list[Layer], numbers: Arithmetic) -> Step:
    """A window and the dense layer after it run as one kernel."""
    steps = []
    while layers:
        layer, *layers = layers
        if layer.kind == LayerKind.Convolve and layers and layers[0].kind in DENSE_KINDS:
            steps.append(_each(_plan_dense(layers.pop(0), numbers, _window(layer))))
        else:
            steps.append(_plan(layer, numbers))
    return _chain(steps)


def _window(layer: Layer) -> Window:
    return 2 * layer.sizes[0] + 1, 2 * layer.sizes[1] + 1


def _plan(layer: Layer, numbers: Arithmetic) -> Step:
    kind = layer.kind
    if kind in (LayerKind.Series, LayerKind.Input):
        return _plan_series(_in_series(layer), numbers)
    if kind in PARALLEL_KINDS:
        return partial(_side_by_side, [_plan(child, numbers) for child in layer.children])
    if kind in _TURNS:
        return _chain([_each(_TURNS[kind]), _plan(layer.children[0], numbers), _each(_TURNS[kind])])
    if kind in LSTM_KINDS:
        return _plan_lstm(layer, numbers)
    if kind in DENSE_KINDS:
        return _each(_plan_dense(layer, numbers))
    if kind == LayerKind.Convolve:
        window = _window(layer)
        return _each(lambda tensor: _stacked(numbers.padded(tensor, window), window, (1, 1)))
    cell = layer.sizes[0], layer.sizes[1]
    return _each(partial(space_to_depth if kind == LayerKind.Reconfig else _pooled, cell))


def _plan_lstm(layer: Layer, numbers: Arithmetic) -> Step:
    if layer.kind in FEEDBACK_KINDS or len(layer.matrices) > 4:
        from ocrtool.engines.network.stepwise import StepwiseLstm  # no stock model has these

        inner = _plan_dense(layer.children[0], numbers) if layer.children else None
        return _each(StepwiseLstm(layer, numbers, inner))
    cells, columns = layer.matrices[0].weights.shape
    weights = numbers.pack_lstm(layer.matrices, columns - 1 - cells)
    return lambda tensors: weights.lstm(tensors, layer.kind == LayerKind.SummLSTM)


def _plan_dense(
    layer: Layer, numbers: Arithmetic, window: Window = (1, 1)
) -> Callable[[Tensor], Tensor]:
    weights, is_softmax = (
        numbers.pack_dense(layer.matrices[0], _gain(layer), window),
        layer.kind in SOFTMAX_KINDS,
    )
    activation = Activation() if is_softmax else numbers.activation(layer.kind)

    def run(tensor: Tensor) -> Tensor:
        result = weights.dense(numbers.padded(tensor, window), activation, is_softmax, *window)
        return numbers.encode(_softmax(result)) if is_softmax else result

    return run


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


def space_to_depth(cell: Window, tensor: Tensor) -> Tensor:
    return _stacked(tensor, cell, cell)


def _stacked(tensor: Tensor, window: Window, stride: Window) -> Tensor:
    """The values of each window, column by column, as one position."""
    # With all the values of a position as one item, it copies far faster.
    item = np.dtype((np.void, tensor.shape[2] * tensor.itemsize))
    positions = np.ascontiguousarray(tensor).view(item)[..., 0]
    width, height = (
        max((side - size) // step + 1, 0)
        for side, size, step in zip(positions.shape[::-1], window, stride, strict=True)
    )
    result = np.empty((height, width, window[0] * window[1]), item)
    for index, (x, y) in enumerate(product(*map(range, window))):
        result[..., index] = positions[y :: stride[1], x :: stride[0]][:height, :width]
    return result.view(tensor.dtype)


def _pooled(cell: Window, tensor: Tensor) -> Tensor:
    cell_x, cell_y = cell
    whole = tensor[: tensor.shape[0] // cell_y * cell_y, : tensor.shape[1] // cell_x * cell_x]
    rows = reduce(np.maximum, (whole[y::cell_y] for y in range(cell_y)))
    return np.ascontiguousarray(reduce(np.maximum, (rows[:, x::cell_x] for x in range(cell_x))))
