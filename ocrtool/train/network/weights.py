"""A network's weights between the forms of Tesseract's files: float and int8."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ocrtool.formats.lstm import Layer, LayerKind, Matrix

_STEPS = 127
_CHILD_RATE = 0.001  # `lstmtraining` wants a learning rate for each child of a group


def mapped(layer: Layer, change: Callable[[Matrix], Matrix]) -> Layer:
    """With every matrix changed, in the order of `Layer.walk`."""
    matrices = tuple(map(change, layer.matrices))
    children = tuple(mapped(child, change) for child in layer.children)
    rates = layer.learning_rates or (_CHILD_RATE,) * len(children)
    return replace(layer, matrices=matrices, children=children, learning_rates=rates)


def as_floats(root: Layer) -> Layer:
    """Computes what `root` does. In an int8 network every activation saturates at ±1."""
    if all(matrix.scales is None for layer in root.walk() for matrix in layer.matrices):
        return root
    return saturating(mapped(root, _float_matrix))


def as_int8(root: Layer) -> Layer:
    return mapped(root, int8_matrix)


def saturating(layer: Layer) -> Layer:
    """With every activation within ±1, as in training and in an int8 network."""
    bounded = {LayerKind.Relu: LayerKind.LinLogistic, LayerKind.Linear: LayerKind.LinTanh}
    children = tuple(map(saturating, layer.children))
    return replace(layer, kind=bounded.get(layer.kind, layer.kind), children=children)


def _float_matrix(matrix: Matrix) -> Matrix:
    return matrix if matrix.scales is None else Matrix(matrix.weights * matrix.scales[:, None])


def int8_matrix(matrix: Matrix) -> Matrix:
    scales = np.abs(matrix.weights).max(axis=1).astype(np.float64) / _STEPS
    scales[scales == 0] = 1
    return Matrix(np.rint(matrix.weights / scales[:, None]).astype(np.int8), scales)
