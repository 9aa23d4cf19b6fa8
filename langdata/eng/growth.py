"""A trained network grown into a deeper or a wider one that at first computes nearly the same.

After Chen, Goodfellow and Shlens, 2016. It saves the hours that the smaller one took.
"""

from collections.abc import Collection

import cv2
import numpy as np

from ocrtool.formats.lstm import Layer, LayerKind, Matrix
from ocrtool.train.network.vgsl import build_layers
from ocrtool.train.network.weights import mapped

_NOISE = 0.15  # what a new layer keeps of its random weights
_OPEN = 2.0  # the bias of a gate that is nearly open


def grown(old: Layer, spec: str, added: Collection[int]) -> Layer:
    """`added` are the places of the new layers among those of `spec` that have weights. Each has as
    many outputs as inputs, or is one direction of an LSTM that has."""
    root = build_layers(spec, old.outputs)
    sources, matrices, direction = (layer for layer in old.walk() if layer.matrices), [], 0
    for place, layer in enumerate(layer for layer in root.walk() if layer.matrices):
        if place not in added:
            pairs = zip(next(sources).matrices, layer.matrices, strict=True)
            matrices += (_with_more_rows(theirs, own.weights.shape[1]) for theirs, own in pairs)
        elif layer.kind == LayerKind.LSTM:
            matrices += _passing_lstm(layer, direction)
            direction = 1 - direction
        else:
            matrices.append(_passing(layer.matrices[0], (layer.inputs - layer.outputs) // 2))
    waiting = iter(matrices)
    return mapped(root, lambda _: next(waiting))


def widened(old: Layer, spec: str) -> Layer:
    """`spec` has the same layers, some with more outputs. The old outputs ignore the new ones."""
    root = build_layers(spec, old.outputs)
    pairs = zip(*([x for x in net.walk() if x.matrices] for net in (old, root)), strict=True)
    matrices, depths, direction = [], (1, 1), 0  # `depths` are the old and the new of the input
    for narrow, wide in pairs:
        is_lstm = wide.kind == LayerKind.LSTM
        for theirs, own in zip(narrow.matrices, wide.matrices, strict=True):
            inputs = own.weights.shape[1] - 1 - wide.outputs * is_lstm
            kept = np.r_[
                np.flatnonzero(np.arange(inputs) % depths[1] < depths[0]),
                inputs + np.arange(narrow.outputs * is_lstm),
                -1,
            ]
            weights = own.weights.copy()
            weights[: narrow.outputs] = 0
            weights[: narrow.outputs, kept] = theirs.weights
            matrices.append(Matrix(weights))
        if not (direction := is_lstm and not direction):
            depths = narrow.outputs, wide.outputs
    waiting = iter(matrices)
    return mapped(root, lambda _: next(waiting))


def _passing(matrix: Matrix, first: int, gain: float = 1.0) -> Matrix:
    """It hands on its inputs from the `first` on."""
    return Matrix(_NOISE * matrix.weights + gain * np.eye(*matrix.weights.shape, first))


def _passing_lstm(layer: Layer, direction: int) -> list[Matrix]:
    cell, *gates = layer.matrices
    for gate, bias in zip(gates, (_OPEN, -_OPEN, _OPEN), strict=True):  # input, forget, output
        gate.weights[:, -1] = bias
    return [_passing(cell, direction * layer.outputs, 1.5), *gates]


def _with_more_rows(matrix: Matrix, columns: int) -> Matrix:
    """For the convolution that takes three columns of three rows, where there are now more."""
    weights, bias = matrix.weights[:, :-1], matrix.weights[:, -1:]
    if columns == weights.shape[1] + 1:
        return matrix
    depth = weights.shape[1] // 9
    rows = (columns - 1) // (3 * depth)
    parts = [cv2.resize(part, (depth, rows)) for part in weights.reshape(-1, 3, depth)]
    return Matrix(np.hstack([np.reshape(parts, (len(bias), -1)) * (3 / rows), bias]))
