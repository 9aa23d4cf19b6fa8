"""Runs a network on a batch of prepared lines.

Each layer record becomes a function from a list of tensors, one for each line, to another. Lines
keep their own widths, so nothing is padded, and mirroring or transposing only makes views.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import TypeVar

import numpy as np

from ocrtool.engines.network._kernels import gathered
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
_Value = TypeVar("_Value")

SOFTMAX_KINDS = (LayerKind.Softmax, LayerKind.SoftmaxNoCTC)
_POOLABLE = DENSE_KINDS.difference(SOFTMAX_KINDS)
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
        fusible = kinds[:1] == [LayerKind.Convolve] and _POOLABLE.intersection(kinds[1:2])
        grey = self.geometry.channels == 1 and not self.geometry.rows_as_depth
        if not (grey and fusible):
            return self._as_tensor, 0
        pooled = kinds[2:] == [LayerKind.Maxpool]
        cell_x, cell_y = layers[2].sizes if pooled else (1, 1)
        filters = self._numbers.pack_filters(layers[1].matrices[0], _gain(layers[1]))
        activation, kernel = self._numbers.activation(kinds[1]), _window(_pair(layers[0]))

        def front(image: Floats) -> Tensor:
            planes = np.asarray(image, np.float32)[..., None]
            padded = gathered(planes, (1, 1), _pair(layers[0]))[..., 0]
            return filters.convolve(padded, activation, kernel, (cell_x, cell_y))

        return front, 2 + pooled

    def _as_tensor(self, image: Floats) -> Tensor:
        if self.geometry.rows_as_depth:
            return self._numbers.encode(image.T[None])
        planes, channels = self._numbers.encode(image[..., None]), self.geometry.channels
        return planes if channels == 1 else planes.repeat(channels, axis=2)


def _in_series(layer: Layer) -> list[Layer]:
    if layer.kind == LayerKind.Series:
        return [part for child in layer.children for part in _in_series(child)]
    return [] if layer.kind == LayerKind.Input else [layer]


def _chain(steps: Sequence[Callable[[_Value], _Value]]) -> Callable[[_Value], _Value]:
    return lambda first: reduce(lambda value, step: step(value), steps, first)


def _each(function: Callable[[Tensor], Tensor]) -> Step:
    return lambda tensors: [function(tensor) for tensor in tensors]


def _plan_series(layers: list[Layer], numbers: Arithmetic) -> Step:
    """A convolution runs as one kernel, with the stacking before it and 2 x 2 pooling after it.

    One line goes through all such layers before the next begins, so that it stays in the cache.
    """
    steps, convolutions, layers = [], [], list(layers)
    while layers:
        stacks = int(layers[0].kind == LayerKind.Reconfig)
        kinds = [layer.kind for layer in layers[stacks : stacks + 3]]
        if kinds[:1] == [LayerKind.Convolve] and _POOLABLE.intersection(kinds[1:2]):
            cell = _pair(layers.pop(0)) if stacks else (1, 1)
            pools = kinds[2:] == [LayerKind.Maxpool] and _pair(layers[2]) == (2, 2)
            convolutions.append(
                _plan_convolution(layers[1], numbers, cell, _pair(layers[0]), pools)
            )
            del layers[: 2 + pools]
        else:
            steps += [_each(_chain(convolutions)), _plan(layers.pop(0), numbers)]
            convolutions = []
    return _chain([*steps, _each(_chain(convolutions))])


def _pair(layer: Layer) -> Window:
    return layer.sizes[0], layer.sizes[1]


def _window(halves: Window) -> Window:
    return 2 * halves[0] + 1, 2 * halves[1] + 1


def _plan_convolution(
    layer: Layer, numbers: Arithmetic, cell: Window, halves: Window, pools: bool
) -> Callable[[Tensor], Tensor]:
    window, activation = _window(halves), numbers.activation(layer.kind)
    weights = numbers.pack_dense(layer.matrices[0], _gain(layer), window)
    return lambda x: weights.dense(gathered(x, cell, halves), activation, False, *window, pools)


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
        return _each(partial(_neighbourhoods, _pair(layer)))
    if kind == LayerKind.Reconfig:
        return _each(lambda tensor: gathered(tensor, _pair(layer), (0, 0)))
    return _each(partial(_pooled, _pair(layer)))


def _plan_lstm(layer: Layer, numbers: Arithmetic) -> Step:
    if layer.kind in FEEDBACK_KINDS or len(layer.matrices) > 4:
        from ocrtool.engines.network.stepwise import StepwiseLstm  # no stock model has these

        inner = _plan_dense(layer.children[0], numbers) if layer.children else None
        return _each(StepwiseLstm(layer, numbers, inner))
    cells, columns = layer.matrices[0].weights.shape
    weights = numbers.pack_lstm(layer.matrices, columns - 1 - cells)
    return lambda tensors: weights.lstm(tensors, layer.kind == LayerKind.SummLSTM)


def _plan_dense(layer: Layer, numbers: Arithmetic) -> Callable[[Tensor], Tensor]:
    weights = numbers.pack_dense(layer.matrices[0], _gain(layer))
    is_softmax = layer.kind in SOFTMAX_KINDS
    activation = Activation() if is_softmax else numbers.activation(layer.kind)

    def run(tensor: Tensor) -> Tensor:
        result = weights.dense(tensor, activation, is_softmax)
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


def _neighbourhoods(halves: Window, tensor: Tensor) -> Tensor:
    """The values round each position, column by column, as that position."""
    padded, (columns, rows), (height, width, _) = (
        gathered(tensor, (1, 1), halves),
        _window(halves),
        tensor.shape,
    )
    parts = [padded[y : y + height, x : x + width] for x in range(columns) for y in range(rows)]
    return np.concatenate(parts, axis=2)


def _pooled(cell: Window, tensor: Tensor) -> Tensor:
    cell_x, cell_y = cell
    whole = tensor[: tensor.shape[0] // cell_y * cell_y, : tensor.shape[1] // cell_x * cell_x]
    rows = reduce(np.maximum, (whole[y::cell_y] for y in range(cell_y)))
    return np.ascontiguousarray(reduce(np.maximum, (rows[:, x::cell_x] for x in range(cell_x))))
