"""Checks that a network's layers fit together and are of a size that can be run."""

from typing import NamedTuple

import numpy as np

from ocrtool.errors import LimitError, ModelError
from ocrtool.formats.lstm import (
    DENSE_KINDS,
    FEEDBACK_KINDS,
    LSTM_KINDS,
    PARALLEL_KINDS,
    Layer,
    LayerKind,
    LineModel,
)

MAX_HEIGHT = 512
MAX_SIZE = 1 << 15  # of a depth or a window, and of a layer's values for each column of the line
MAX_WEIGHT = 1e12  # so that no sum overflows a float
DEFAULT_HEIGHT = 48  # for networks that take lines of any height

# Shapes are worked out for a line of this width, which every plausible pooling divides.
_WIDTH = 720720**3


class Geometry(NamedTuple):
    height: int  # of a prepared line
    rows_as_depth: bool  # the network takes each column as one position
    channels: int
    frame_width: int  # columns of the line for each frame of output; 0 if there is one frame in all
    classes: int
    column_values: int  # the most values that a layer holds for each column of the line


class _Shape(NamedTuple):
    height: int
    width: int
    depth: int


def validate(model: LineModel, source: str) -> Geometry:
    first = next((layer for layer in model.root.walk() if not layer.children), model.root)
    if first.kind != LayerKind.Input:
        raise ModelError(f"{source}: damaged: the network does not begin with an input layer")
    _, height, _, depth, _ = first.sizes
    rows_as_depth = height == 1
    line_height = depth if rows_as_depth else height or DEFAULT_HEIGHT
    if not 0 < line_height <= MAX_HEIGHT:
        raise LimitError(f"{source}: takes lines {line_height} high; the limit is {MAX_HEIGHT}")
    if not rows_as_depth and depth not in (1, 3):
        raise ModelError(f"{source}: damaged: it takes images of {depth} channels")
    checker = _Checker(source)
    result = checker.shape(model.root, _Shape(1 if rows_as_depth else line_height, _WIDTH, depth))
    if result.height != 1 or not 0 <= model.blank < result.depth:
        raise ModelError(f"{source}: damaged: its output is not one row of class scores")
    frame_width = _WIDTH // result.width if result.width > 1 else 0
    if frame_width > MAX_HEIGHT:
        raise LimitError(f"{source}: a frame of output may span at most {MAX_HEIGHT} columns")
    channels = 1 if rows_as_depth else depth
    return Geometry(line_height, rows_as_depth, channels, frame_width, result.depth, checker.most)


class _Checker:
    def __init__(self, source: str) -> None:
        self.source = source
        self.most = 1

    def require(self, condition: object, layer: Layer, cause: str) -> None:
        if not condition:
            raise ModelError(f"{self.source}: damaged: a {layer.kind.name} layer {cause}")

    def shape(self, layer: Layer, shape: _Shape) -> _Shape:
        """The shape of the layer's output."""
        result = self._output(layer, shape)
        self.require(min(result) > 0, layer, "leaves no output")
        self.most = max(self.most, result.height * result.width * result.depth // _WIDTH)
        if max(self.most, result.depth) > MAX_SIZE:
            raise LimitError(
                f"{self.source}: a {layer.kind.name} layer is too large: "
                f"the limit is {MAX_SIZE} values for each column of a line"
            )
        return result

    def _output(self, layer: Layer, shape: _Shape) -> _Shape:
        kind, (height, width, depth) = layer.kind, shape
        if kind == LayerKind.Input:
            return shape
        if kind == LayerKind.Convolve:
            half_x, half_y = layer.sizes
            self.require(min(layer.sizes) >= 0, layer, "has a negative size")
            return _Shape(height, width, depth * (2 * half_x + 1) * (2 * half_y + 1))
        if kind in (LayerKind.Maxpool, LayerKind.Reconfig):
            cell_x, cell_y = layer.sizes
            self.require(min(layer.sizes) > 0, layer, "has empty cells")
            stacked = cell_x * cell_y if kind == LayerKind.Reconfig else 1
            return _Shape(height // cell_y, width // cell_x, depth * stacked)
        if kind in DENSE_KINDS:
            self._check_weights(layer, layer.outputs, depth)
            return _Shape(height, width, layer.outputs)
        return self._lstm(layer, shape) if kind in LSTM_KINDS else self._group(layer, shape)

    def _lstm(self, layer: Layer, shape: _Shape) -> _Shape:
        cells = len(layer.matrices[0].weights)
        own = cells * (len(layer.matrices) - 3)
        self._check_weights(layer, cells, shape.depth + layer.feedback + own)
        width = 1 if layer.kind == LayerKind.SummLSTM else shape.width
        result = _Shape(shape.height, width, cells)
        if layer.kind in FEEDBACK_KINDS:
            self.require(layer.children[0].kind in DENSE_KINDS, layer, "lacks its softmax")
            result = self.shape(layer.children[0], result)
        self.require(result.depth == layer.outputs, layer, "has the wrong number of outputs")
        return result

    def _group(self, layer: Layer, shape: _Shape) -> _Shape:
        self.require(layer.children, layer, "is empty")
        if layer.kind == LayerKind.Series:
            for child in layer.children:
                shape = self.shape(child, shape)
            return shape
        if layer.kind in PARALLEL_KINDS:
            results = [self.shape(child, shape) for child in layer.children]
            self.require(len({r[:2] for r in results}) == 1, layer, "joins unequal sizes")
            return results[0]._replace(depth=sum(result.depth for result in results))
        self.require(len(layer.children) == 1, layer, "has several children")
        if layer.kind == LayerKind.XYTranspose:
            turned = self.shape(layer.children[0], _Shape(shape.width, shape.height, shape.depth))
            return _Shape(turned.width, turned.height, turned.depth)
        return self.shape(layer.children[0], shape)

    def _check_weights(self, layer: Layer, rows: int, inputs: int) -> None:
        for matrix in layer.matrices:
            self.require(
                matrix.weights.shape == (rows, inputs + 1), layer, "does not fit its input"
            )
            values = matrix.weights if matrix.scales is None else matrix.scales
            with np.errstate(invalid="ignore"):
                sound = values.min() >= -MAX_WEIGHT and values.max() <= MAX_WEIGHT
            self.require(sound, layer, "has weights that are not numbers")
