"""From a network's description in Tesseract's VGSL to its layers, with random weights."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from ocrtool.engines.network.validation import DEFAULT_HEIGHT
from ocrtool.errors import InputError
from ocrtool.formats.lstm import MAX_NESTING, Layer, LayerKind, Matrix

_ACTIVATIONS = dict(zip("spntrl", map(LayerKind, range(16, 22)), strict=True))
_GROUPS = {"[": ("]", LayerKind.Series), "(": (")", LayerKind.Parallel)}
_NUMBER = r"([1-9]\d{0,3})"
_MOST_WEIGHTS = 1 << 24  # in one matrix
_FORGET_BIAS = 1.0


def build_layers(spec: str, classes: int, seed: int = 0) -> Layer:
    """The number after `O1c` is ignored, as in Tesseract: the output has `classes`."""
    tokens = _tokens(spec)
    start = re.fullmatch(r"\d{1,4},(\d{1,4}),0,1", tokens[1]) if len(tokens) > 1 else None
    if not start or tokens[0] != "[" or int(start[1]) == 1:
        raise InputError(f"{spec!r}: a network begins with the height of its lines: [1,36,0,1 …")
    height = int(start[1]) or DEFAULT_HEIGHT
    first = Layer(LayerKind.Input, height, 1, (1, height, 0, 1, 0), name="Input")
    return _completed([first], height, spec, tokens[2:], classes, seed)


def with_new_top(root: Layer, index: int, spec: str, classes: int) -> Layer:
    """The layers of `root` up to `index`, where the input is 0, and then those of `spec`."""
    if root.kind != LayerKind.Series or not 0 <= index < len(root.children) - 1:
        raise InputError(f"--append_index is {index}, but must be 0 to {len(root.children) - 2}")
    tokens, kept = _tokens(spec), root.children[: index + 1]
    if tokens[:1] != ["["]:
        raise InputError(f"{spec!r}: the layers to append go in brackets: [Lfx192 O1c1]")
    return _completed(kept, reduce(_height_after, kept, 0), spec, tokens[1:], classes, 0)


def _tokens(spec: str) -> list[str]:
    unnamed = re.sub(r"\{\w*\}", "", spec)  # a layer may have a name in braces
    return re.findall(r"[\[\]()]|\d[\d,]*|[A-Z][a-z0-9,]*|\S", unnamed)


def _completed(
    first: Sequence[Layer], height: int, spec: str, tokens: list[str], classes: int, seed: int
) -> Layer:
    builder = _Builder(spec, tokens, classes, height, seed)
    layers = builder.until("]", LayerKind.Series, first[-1].outputs, 0)
    if builder.tokens or not layers or not tokens[-2].startswith("O"):
        raise InputError(f"{spec!r}: a network ends with its output layer: … O1c1]")
    return _group(LayerKind.Series, *first, *layers)


def _height_after(height: int, layer: Layer) -> int:
    if layer.kind == LayerKind.Input:
        return layer.sizes[1] or DEFAULT_HEIGHT
    if layer.kind in (LayerKind.Maxpool, LayerKind.Reconfig):
        return height // layer.sizes[1]
    if layer.kind == LayerKind.XYTranspose:
        return 1 if any(inner.kind == LayerKind.SummLSTM for inner in layer.walk()) else height
    in_turn = layer.children if layer.kind == LayerKind.Series else layer.children[:1]
    return reduce(_height_after, in_turn, height)


def _group(kind: LayerKind, *children: Layer) -> Layer:
    in_turn = kind == LayerKind.Series
    if in_turn and len(children) == 1:  # Tesseract aborts on a series of one
        return children[0]
    outputs = children[-1].outputs if in_turn else sum(child.outputs for child in children)
    return Layer(kind, children[0].inputs, outputs, children=children, name=kind.name)


class _Builder:
    def __init__(self, spec: str, tokens: list[str], classes: int, height: int, seed: int) -> None:
        self.tokens = tokens[::-1]
        self._spec, self._classes, self._height = spec, classes, height
        self._random = np.random.default_rng(seed)

    def until(self, closer: str, kind: LayerKind, depth: int, nesting: int) -> list[Layer]:
        layers: list[Layer] = []
        height = self._height
        while self.tokens and nesting < MAX_NESTING // 2:
            token = self.tokens.pop()
            if token == closer:
                return layers
            if kind == LayerKind.Parallel:
                self._height = height
            elif layers:
                depth = layers[-1].outputs
            layers.append(self._layer(token, depth, nesting))
        raise InputError(f"{self._spec!r}: a {closer!r} is missing, or brackets nest too deep")

    def _layer(self, token: str, depth: int, nesting: int) -> Layer:
        if token in _GROUPS:
            closer, kind = _GROUPS[token]
            if children := self.until(closer, kind, depth, nesting + 1):
                return _group(kind, *children)
        elif found := re.fullmatch(rf"C([spntrl]){_NUMBER},{_NUMBER},{_NUMBER}", token):
            high, wide, count = map(int, found.groups()[1:])
            return self._convolution(_ACTIVATIONS[found[1]], high, wide, count, depth)
        elif found := re.fullmatch(rf"(Mp|S){_NUMBER},{_NUMBER}", token):
            return self._pool(found[1] == "S", int(found[2]), int(found[3]), depth)
        elif found := re.fullmatch(rf"L([frb])([xy])(s?){_NUMBER}", token):
            return self._recurrent(found[1], found[2] == "y", bool(found[3]), int(found[4]), depth)
        elif re.fullmatch(r"O1c\d*", token):
            rows = [self._pool(True, self._height, 1, depth)] if self._height > 1 else []
            inputs = rows[0].outputs if rows else depth
            output = self._dense(LayerKind.Softmax, inputs, self._classes)
            return _group(LayerKind.Series, *rows, replace(output, name="Output"))
        raise InputError(
            f"{self._spec!r}: {token!r} is no layer that can be trained; "
            "examples are Ct3,3,16 Mp2,2 S2,2 Lfys48 Lbx96 O1c1"
        )

    def _convolution(self, kind: LayerKind, high: int, wide: int, count: int, depth: int) -> Layer:
        halves = wide // 2, high // 2
        inputs = depth * (2 * halves[0] + 1) * (2 * halves[1] + 1)
        dense = self._dense(kind, inputs, count)
        window = Layer(LayerKind.Convolve, depth, inputs, halves, name="Convolve")
        return _group(LayerKind.Series, window, dense) if any(halves) else dense

    def _pool(self, stacked: bool, high: int, wide: int, depth: int) -> Layer:
        if high > self._height:
            raise InputError(f"{self._spec!r}: it pools {high} rows where {self._height} are left")
        self._height //= high
        kind = LayerKind.Reconfig if stacked else LayerKind.Maxpool
        return Layer(kind, depth, depth * (high * wide) ** stacked, (wide, high), name=kind.name)

    def _recurrent(self, way: str, upright: bool, summary: bool, cells: int, depth: int) -> Layer:
        def lstm() -> Layer:
            gates = (self._matrix(cells, depth + cells, bias) for bias in (0, 0, _FORGET_BIAS, 0))
            kind = LayerKind.SummLSTM if summary else LayerKind.LSTM
            return Layer(kind, depth, cells, matrices=tuple(gates), name=kind.name)

        layer = lstm() if way == "f" else _group(LayerKind.RTLReversed, lstm())
        if way == "b":
            layer = _group(LayerKind.ParBidiLSTM, lstm(), layer)
        if upright and summary:
            self._height = 1
        return _group(LayerKind.XYTranspose, layer) if upright else layer

    def _dense(self, kind: LayerKind, inputs: int, outputs: int) -> Layer:
        matrix = self._matrix(outputs, inputs, 0)
        if kind in (LayerKind.LinLogistic, LayerKind.Relu):  # which silence half of their sums
            matrix.weights[:] *= math.sqrt(2)
        return Layer(kind, inputs, outputs, matrices=(matrix,), name=kind.name)

    def _matrix(self, rows: int, inputs: int, bias: float) -> Matrix:
        if rows * inputs > _MOST_WEIGHTS:
            raise InputError(f"{self._spec!r}: a layer of {rows} × {inputs} weights is too large")
        weights = self._random.normal(0, 1 / math.sqrt(inputs), (rows, inputs + 1))
        weights[:, -1] = bias
        return Matrix(weights)
