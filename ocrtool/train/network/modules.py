"""Tesseract's layers as PyTorch modules. Tensors are (lines, height, width, depth)."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ocrtool.formats.lstm import DENSE_KINDS, PARALLEL_KINDS, Layer, LayerKind, Matrix
from ocrtool.train.network.convolution import convolved
from ocrtool.train.network.weights import mapped

Step = Callable[[Tensor], Tensor]

_GATES = (1, 2, 0, 3)  # Tesseract's gate for each of PyTorch's

# All are monotonic, so pooling may come before them. The output layer gives scores, not chances.
_ACTIVATIONS: dict[LayerKind, Step] = {
    LayerKind.Logistic: torch.sigmoid,
    LayerKind.LinLogistic: partial(functional.hardtanh, min_val=0.0, max_val=1.0),
    LayerKind.LinTanh: functional.hardtanh,
    LayerKind.Tanh: torch.tanh,
    LayerKind.Relu: partial(functional.hardtanh, min_val=0.0, max_val=1.0),  # as in int8
    LayerKind.Linear: functional.hardtanh,
    LayerKind.Softmax: lambda scores: scores,
}
_TURNS: dict[LayerKind, Step] = {
    LayerKind.RTLReversed: lambda tensor: tensor.flip(2),
    LayerKind.TTBReversed: lambda tensor: tensor.flip(1),
    LayerKind.XYTranspose: lambda tensor: tensor.transpose(1, 2),
}


class LineNetwork(nn.Module):
    """(lines, height, width) images -> (frames, lines, classes) scores.

    Convolutions pad the lines that are `noisy` with noise, as Tesseract does, and the others with
    zero, as ocrtool does.
    """

    def __init__(self, root: Layer) -> None:
        """`root` has float weights."""
        super().__init__()
        self._root = root
        self._holders: list[_Dense | _Lstm] = []  # in the order of `Layer.walk`
        self._padding = _Padding()
        self._run = self._plan(root)
        self.parts = nn.ModuleList(self._holders)

    def forward(self, images: Tensor, noisy: Tensor) -> Tensor:
        self._padding.noisy = noisy.view(-1, 1, 1, 1)
        _, height, _, depth, _ = next(x for x in self._root.walk() if not x.children).sizes
        if height == 1:  # each column is one position
            tensor = images.transpose(1, 2)[:, None]
        else:
            tensor = images[..., None].expand(-1, -1, -1, depth)
        return self._run(tensor)[:, 0].transpose(0, 1)

    def hidden_matrices(self) -> list[nn.Parameter]:
        """The weights between the first layer and the output layer."""
        parameters = (p for holder in self._holders[1:-1] for p in holder.parameters())
        return [parameter for parameter in parameters if parameter.ndim == 2]

    def layers(self) -> Layer:
        """The tree that it was made from, with today's weights."""
        matrices = (matrix for holder in self._holders for matrix in holder.matrices())
        return mapped(self._root, lambda _: next(matrices))

    def _plan(self, layer: Layer) -> Step:
        if layer.kind in PARALLEL_KINDS:
            branches = [self._plan(child) for child in layer.children]
            return lambda tensor: torch.cat([branch(tensor) for branch in branches], 3)
        if layer.kind in _TURNS:
            return _chain([_TURNS[layer.kind], self._plan(layer.children[0]), _TURNS[layer.kind]])
        if layer.kind in (LayerKind.LSTM, LayerKind.SummLSTM):
            self._holders.append(lstm := _Lstm(layer))
            return lstm
        return _chain(list(self._in_turn(list(_in_series(layer)))))

    def _in_turn(self, layers: list[Layer]) -> Iterator[Step]:
        while layers:
            layer, halves = layers.pop(0), (0, 0)
            if layer.kind == LayerKind.Convolve and layers and layers[0].kind in DENSE_KINDS:
                layer, halves = layers.pop(0), (layer.sizes[0], layer.sizes[1])
            if layer.kind in DENSE_KINDS:
                self._holders.append(dense := _Dense(layer, halves, self._padding))
                yield dense
                if layers and layers[0].kind == LayerKind.Maxpool:
                    yield partial(_maxpool, layers.pop(0).sizes)
                yield _ACTIVATIONS[layer.kind]
            elif layer.kind == LayerKind.Convolve:
                yield partial(_neighbourhoods, layer.sizes, self._padding)
            elif layer.kind in (LayerKind.Maxpool, LayerKind.Reconfig):
                yield partial(
                    _maxpool if layer.kind == LayerKind.Maxpool else _stacked, layer.sizes
                )
            else:
                yield self._plan(layer)


class _Padding:
    noisy: Tensor  # (lines, 1, 1, 1), for the batch in hand

    def __call__(self, half_x: int, half_y: int, tensor: Tensor) -> Tensor:
        for axis, half in ((2, half_x), (1, half_y)):
            if half:
                shape = [half if index == axis else size for index, size in enumerate(tensor.shape)]
                before, after = tensor.new_empty(2, *shape).uniform_(-1, 1) * self.noisy
                tensor = torch.cat([before, tensor, after], axis)
        return tensor


class _Dense(nn.Module):
    """A fully connected layer, and the window of a `Convolve` before it."""

    def __init__(self, layer: Layer, halves: tuple[int, int], padding: _Padding) -> None:
        super().__init__()
        weights = torch.tensor(layer.matrices[0].weights, dtype=torch.float32)
        self.weight = nn.Parameter(weights[:, :-1].clone())
        self.bias = nn.Parameter(weights[:, -1].clone())
        self._halves, self._padded = halves, padding

    def forward(self, tensor: Tensor) -> Tensor:
        half_x, half_y = self._halves
        if not (half_x or half_y):
            return functional.linear(tensor, self.weight, self.bias)
        filters = self.weight.view(len(self.weight), 2 * half_x + 1, 2 * half_y + 1, -1)
        return convolved(self._padded(half_x, half_y, tensor), filters.transpose(1, 2), self.bias)

    def matrices(self) -> list[Matrix]:
        return [_matrix(self.weight, self.bias[:, None])]


class _Lstm(nn.Module):
    def __init__(self, layer: Layer) -> None:
        super().__init__()
        gates = np.concatenate([layer.matrices[gate].weights for gate in _GATES])
        weights, cells = torch.tensor(gates, dtype=torch.float32), layer.outputs
        self.lstm = nn.LSTM(weights.shape[1] - cells - 1, cells)
        inputs, own, bias = torch.split(weights, [self.lstm.input_size, cells, 1], 1)
        values = inputs, own, bias[:, 0], torch.zeros(len(bias))
        for parameter, value in zip(self.lstm.parameters(), values, strict=True):
            parameter.data.copy_(value)
        self._summary = layer.kind == LayerKind.SummLSTM

    def forward(self, tensor: Tensor) -> Tensor:
        lines, height, width, depth = tensor.shape
        steps: Tensor = self.lstm(tensor.permute(2, 0, 1, 3).reshape(width, -1, depth))[0]
        steps = steps[-1:] if self._summary else steps
        return steps.view(len(steps), lines, height, -1).permute(1, 2, 0, 3)

    def matrices(self) -> list[Matrix]:
        inputs, own, first_bias, second_bias = self.lstm.parameters()
        gates = np.split(_matrix(inputs, own, (first_bias + second_bias)[:, None]).weights, 4)
        return [Matrix(gates[_GATES.index(gate)]) for gate in range(4)]


def _matrix(*columns: Tensor) -> Matrix:
    return Matrix(torch.cat(columns, 1).detach().cpu().double().numpy())


def _in_series(layer: Layer) -> Iterator[Layer]:
    if layer.kind == LayerKind.Series:
        for child in layer.children:
            yield from _in_series(child)
    elif layer.kind != LayerKind.Input:
        yield layer


def _chain(steps: Sequence[Step]) -> Step:
    def run(tensor: Tensor) -> Tensor:
        for step in steps:
            tensor = step(tensor)
        return tensor

    return run


def _neighbourhoods(halves: Sequence[int], padding: _Padding, tensor: Tensor) -> Tensor:
    half_x, half_y = halves
    padded = padding(half_x, half_y, tensor)
    windows = padded.unfold(2, 2 * half_x + 1, 1).unfold(1, 2 * half_y + 1, 1)
    return windows.permute(0, 1, 2, 4, 5, 3).flatten(3)


def _maxpool(cell: Sequence[int], tensor: Tensor) -> Tensor:
    cell_x, cell_y = cell
    return functional.max_pool2d(tensor.permute(0, 3, 1, 2), (cell_y, cell_x)).permute(0, 2, 3, 1)


def _stacked(cell: Sequence[int], tensor: Tensor) -> Tensor:
    cell_x, cell_y = cell
    height, width = tensor.shape[1] // cell_y, tensor.shape[2] // cell_x
    cells = tensor[:, : height * cell_y, : width * cell_x]
    cells = cells.reshape(len(tensor), height, cell_y, width, cell_x, -1)
    return cells.permute(0, 1, 3, 4, 2, 5).flatten(3)
