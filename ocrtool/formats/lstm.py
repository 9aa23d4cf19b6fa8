"""The `lstm` component: a tree of layer records, then a trailer."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ocrtool.errors import LimitError, ModelError
from ocrtool.formats.binary import Buffer, Cursor
from ocrtool.formats.recoder import Codes, format_recoder, read_recoder

MAX_NESTING = 32
MAX_LAYERS = 1000

_LAYER_RATES, _LAYER_ADAM = 64, 128
_MATRIX_INT8, _MATRIX_ADAM, _MATRIX_CURRENT = 1, 4, 128
_MODEL_INT8, _MODEL_RECODED = 1, 64


class LayerKind(IntEnum):
    """Named and numbered as in the file."""

    Input = 1
    Convolve = 2
    Maxpool = 3
    Parallel = 4
    Replicated = 5
    ParBidiLSTM = 6
    DepParUDLSTM = 7
    Par2dLSTM = 8
    Series = 9
    Reconfig = 10
    RTLReversed = 11
    TTBReversed = 12
    XYTranspose = 13
    LSTM = 14
    SummLSTM = 15
    Logistic = 16
    LinLogistic = 17
    LinTanh = 18
    Tanh = 19
    Relu = 20
    Linear = 21
    Softmax = 22
    SoftmaxNoCTC = 23
    LSTMSoftmax = 24
    LSTMBinarySoftmax = 25


PARALLEL_KINDS = frozenset(map(LayerKind, range(4, 9)))
TURNING_KINDS = frozenset(map(LayerKind, range(11, 14)))
DENSE_KINDS = frozenset(map(LayerKind, range(16, 24)))
FEEDBACK_KINDS = frozenset({LayerKind.LSTMSoftmax, LayerKind.LSTMBinarySoftmax})
LSTM_KINDS = FEEDBACK_KINDS | {LayerKind.LSTM, LayerKind.SummLSTM}
_GROUP_KINDS = PARALLEL_KINDS | TURNING_KINDS | {LayerKind.Series}
_SIZE_COUNTS = {
    LayerKind.Input: 5,
    LayerKind.Convolve: 2,
    LayerKind.Maxpool: 2,
    LayerKind.Reconfig: 2,
}


class Matrix(NamedTuple):
    """One row per output; the last column is the bias."""

    weights: NDArray[Any]  # int8 if there are scales, else float64
    scales: NDArray[np.float64] | None = None  # of each row


@dataclass(frozen=True, eq=False)
class Layer:
    kind: LayerKind
    inputs: int  # depth; for Input, the height
    outputs: int
    # Input: batch, height, width, depth, loss. Convolve: half widths x, y. Pools: cell sizes x, y.
    sizes: tuple[int, ...] = ()
    matrices: tuple[Matrix, ...] = ()  # for an LSTM: candidate, input, forget, output[, forget y]
    children: tuple["Layer", ...] = ()  # for an LSTM with feedback: its softmax
    name: str = ""
    flags: int = _LAYER_RATES | _LAYER_ADAM
    backprop: bool = True
    learning_rates: tuple[float, ...] = ()  # of the children

    def walk(self) -> Iterator["Layer"]:
        """This layer and all within it."""
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def feedback(self) -> int:
        """How many values of its last output an LSTM takes as input."""
        if self.kind == LayerKind.LSTMBinarySoftmax:
            return (self.outputs - 1).bit_length()
        return self.outputs if self.kind == LayerKind.LSTMSoftmax else 0


@dataclass(frozen=True, eq=False)
class LineModel:
    root: Layer
    blank: int  # the class that stands for no character
    recoded: bool = True  # if not, a class is a unichar id
    spec: str = ""
    iterations: tuple[int, int] = (0, 0)  # of training, of samples
    optimizer: tuple[float, float, float] = (0.999, 0.001, 0.5)  # Adam beta, rate, momentum
    # Older models hold these here instead of in components of their own.
    unicharset: str | None = None
    codes: Codes | None = None

    @property
    def is_int8(self) -> bool:
        return any(m.scales is not None for layer in self.root.walk() for m in layer.matrices)


def parse_lstm(
    data: Buffer, source: str, *, embedded_charset: bool = False, big_endian: bool = False
) -> LineModel:
    """`embedded_charset` is for a model that lacks `lstm-unicharset` or `lstm-recoder`.

    The optimizer's arrays, and whatever follows the trailer in a checkpoint, are skipped.
    """
    cursor = Cursor(data, source, big_endian=big_endian)
    root = _read_layer(cursor, 0, iter(range(MAX_LAYERS)))
    unicharset = _read_unicharset(cursor) if embedded_charset else None
    spec = _read_string(cursor)
    flags, trained, sampled, blank, beta, rate, momentum = cursor.fields("4i3f")
    recoded = bool(flags & _MODEL_RECODED)
    codes = read_recoder(cursor) if embedded_charset and recoded else None
    if len({m.scales is None for layer in root.walk() for m in layer.matrices}) > 1:
        raise cursor.damaged("it mixes int8 and float weights")
    optimizer = beta, rate, momentum
    return LineModel(root, blank, recoded, spec, (trained, sampled), optimizer, unicharset, codes)


def _read_string(cursor: Cursor) -> str:
    return bytes(cursor.take(cursor.count(1, "I"))).decode(errors="replace")


def _read_unicharset(cursor: Cursor) -> str:
    rest = bytes(cursor.data[cursor.offset :])
    count = rest.partition(b"\n")[0].strip()
    if not (count.isdigit() and len(count) < 10):
        raise cursor.damaged("it has no unicharset, neither inside nor beside the network")
    after = rest.split(b"\n", int(count) + 1)[-1]
    return bytes(cursor.take(len(rest) - len(after))).decode(errors="replace")


def _read_kind(cursor: Cursor) -> LayerKind:
    tag = cursor.integer("b")
    name = "" if tag else _read_string(cursor)
    if name == "TensorFlow" or tag == max(LayerKind) + 1:
        raise ModelError(f"{cursor.source}: holds a TensorFlow graph, which ocrtool cannot run")
    try:
        return LayerKind(tag) if tag else LayerKind[name]
    except (KeyError, ValueError):
        raise cursor.damaged(f"unknown layer type {tag or name[:40]!r}") from None


def _read_layer(cursor: Cursor, nesting: int, allowance: Iterator[int]) -> Layer:
    if nesting > MAX_NESTING or next(allowance, None) is None:
        raise LimitError(
            f"{cursor.source}: a network may have {MAX_LAYERS} layers, nested {MAX_NESTING} deep"
        )
    kind = _read_kind(cursor)
    training, backprop, flags, inputs, outputs, _ = cursor.fields("bb4i")
    name = _read_string(cursor)
    sizes = cursor.fields(f"{_SIZE_COUNTS.get(kind, 0)}i")
    matrices = [_read_matrix(cursor, training == 1)] if kind in DENSE_KINDS else []
    if kind in LSTM_KINDS:
        columns = cursor.integer()
        matrices = [_read_matrix(cursor, training == 1) for _ in range(4)]
        own = columns - inputs - Layer(kind, inputs, outputs).feedback
        if own == 2 * len(matrices[0].weights):  # the only sign of a two-dimensional LSTM
            matrices.append(_read_matrix(cursor, training == 1))
    count = cursor.count(1, "I") if kind in _GROUP_KINDS else int(kind in FEEDBACK_KINDS)
    children = tuple(_read_layer(cursor, nesting + 1, allowance) for _ in range(count))
    has_rates = kind in _GROUP_KINDS and flags & _LAYER_RATES
    rates = cursor.fields(f"{cursor.count(4, 'I')}f") if has_rates else ()
    return Layer(
        kind, inputs, outputs, sizes, tuple(matrices), children, name, flags, bool(backprop), rates
    )


def _read_matrix(cursor: Cursor, training: bool) -> Matrix:
    mode = cursor.integer("B")
    if not mode & _MATRIX_CURRENT:
        raise ModelError(f"{cursor.source}: its weights are in a form that predates Tesseract 4.0")
    if mode & _MATRIX_INT8:
        weights = _read_array(cursor, np.int8)
        scales = cursor.array(np.float64, cursor.count(8, "I"))[: len(weights)]
        if len(scales) < len(weights):
            raise cursor.damaged("a weight matrix has fewer scales than rows")
        return Matrix(weights, scales)
    weights = _read_array(cursor, np.float64)
    for _ in range(training * (2 if mode & _MATRIX_ADAM else 1)):
        _read_array(cursor, np.float64)
    return Matrix(weights)


def _read_array(cursor: Cursor, dtype: type[np.generic]) -> NDArray[Any]:
    rows, columns = cursor.fields("II")
    if not (rows and columns):
        raise cursor.damaged("a weight matrix is empty")
    return cursor.array(dtype, 1 + rows * columns)[1:].reshape(rows, columns)


def format_lstm(model: LineModel) -> bytes:
    flags = _MODEL_INT8 * model.is_int8 | _MODEL_RECODED * model.recoded
    return b"".join(
        [
            *_layer_parts(model.root),
            (model.unicharset or "").encode(),
            _string(model.spec),
            struct.pack("<4i3f", flags, *model.iterations, model.blank, *model.optimizer),
            b"" if model.codes is None else format_recoder(model.codes),
        ]
    )


def _string(text: str) -> bytes:
    return struct.pack("<I", len(text.encode())) + text.encode()


def _layer_parts(layer: Layer) -> Iterator[bytes]:
    weight_count = sum(m.weights.size for part in layer.walk() for m in part.matrices)
    yield b"\0" + _string(layer.kind.name)
    header = layer.backprop, layer.flags, layer.inputs, layer.outputs, weight_count
    yield struct.pack("<bb4i", 0, *header) + _string(layer.name)
    yield struct.pack(f"<{len(layer.sizes)}i", *layer.sizes)
    if layer.kind in LSTM_KINDS:
        yield struct.pack("<i", layer.matrices[0].weights.shape[1] - 1)
    for matrix in layer.matrices:
        yield from _matrix_parts(matrix, adam=bool(layer.flags & _LAYER_ADAM))
    if layer.kind in _GROUP_KINDS:
        yield struct.pack("<I", len(layer.children))
    for child in layer.children:
        yield from _layer_parts(child)
    if layer.kind in _GROUP_KINDS and layer.flags & _LAYER_RATES:
        rates = layer.learning_rates
        yield struct.pack(f"<I{len(rates)}f", len(rates), *rates)


def _matrix_parts(matrix: Matrix, adam: bool) -> Iterator[bytes]:
    mode = _MATRIX_CURRENT | _MATRIX_ADAM * adam | _MATRIX_INT8 * (matrix.scales is not None)
    weights = matrix.weights.astype("<f8" if matrix.scales is None else "i1")
    yield struct.pack("<BII", mode, *weights.shape) + bytes(weights.itemsize) + weights.tobytes()
    if matrix.scales is not None:
        yield struct.pack("<I", len(matrix.scales)) + matrix.scales.astype("<f8").tobytes()
