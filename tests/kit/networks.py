"""Made-up networks: random layers, and a "bar code" model that reads without any training."""

from dataclasses import replace

import numpy as np
from tiny_models import graph_bytes, unicharset_of

from ocrtool.engines.network.preparation import Framing
from ocrtool.formats.lstm import Layer, LayerKind, LineModel, Matrix, format_lstm
from ocrtool.formats.recoder import format_recoder
from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharset import format_unicharset
from ocrtool.layout.geometry import Frame
from ocrtool.layout.textline import InkLine


def _matrix(rows, inputs):
    random = np.random.default_rng([rows, inputs])
    return Matrix(random.normal(0, 2 / np.sqrt(inputs), (rows, inputs + 1)))


def entry(height, depth=1):
    return Layer(LayerKind.Input, height, depth, (1, height, 0, depth, 0))


def dense(kind, inputs, outputs):
    return Layer(LayerKind[kind], inputs, outputs, matrices=(_matrix(outputs, inputs),))


def window(kind, inputs, x, y):
    grown = {"Convolve": (2 * x + 1) * (2 * y + 1), "Maxpool": 1, "Reconfig": x * y}[kind]
    return Layer(LayerKind[kind], inputs, inputs * grown, (x, y))


def lstm(kind, inputs, cells, *, outputs=None, dimensions=1):
    inner = (dense("Softmax", cells, outputs),) if outputs else ()
    layer = Layer(LayerKind[kind], inputs, outputs or cells, children=inner)
    gates = _matrix(cells * (3 + dimensions), inputs + layer.feedback + dimensions * cells)
    return replace(layer, matrices=tuple(map(Matrix, np.split(gates.weights, 3 + dimensions))))


def group(kind, *children):
    parallel = 4 <= LayerKind[kind] <= 8
    outputs = sum(child.outputs for child in children) if parallel else children[-1].outputs
    rates = (0.5,) * len(children)
    return Layer(
        LayerKind[kind], children[0].inputs, outputs, (), (), children, learning_rates=rates
    )


def quantized(layer):
    def int8(matrix):
        scales = np.maximum(abs(matrix.weights).max(axis=1), 1e-9) / 127
        return Matrix(np.rint(matrix.weights / scales[:, None]).astype(np.int8), scales)

    matrices, children = map(int8, layer.matrices), map(quantized, layer.children)
    return replace(layer, matrices=tuple(matrices), children=tuple(children))


def stock_like(classes=11):
    return group(
        "Series",
        entry(12),
        group("Series", window("Convolve", 1, 1, 1), dense("Tanh", 9, 16)),
        window("Maxpool", 16, 3, 3),
        group("XYTranspose", lstm("SummLSTM", 16, 19)),
        lstm("LSTM", 19, 24),
        group("RTLReversed", lstm("LSTM", 24, 33)),
        dense("Softmax", 33, classes),
    )


class BarCode:
    """Each symbol is a bar at its own height, and the network reports where the ink is.

    A space is a bar too, but only in the grey picture, so that it leaves a gap in the ink.
    """

    HEIGHT, BAR, PITCH, MARGIN = 12, 14, 24, 10  # of a bar, in pixels; around the line

    def __init__(self, symbols):
        self.symbols = [" ", *symbols]
        self.unicharset = unicharset_of(symbols)

    def model(self, words=(), *, int8=False):
        count = len(self.symbols)
        framing, weights = Framing(), np.zeros((count + 1, 3 * 48 + 1))
        for index in range(count):
            middle = (framing.top + (index + 0.5) / count) / (1 + framing.top + framing.bottom)
            weights[index, [int(48 * middle) + 48 * column for column in range(3)]] = -5
        weights[count, -1] = -3  # the blank
        softmax = Layer(LayerKind.Softmax, 3 * 48, count + 1, matrices=(Matrix(weights),))
        root = group("Series", entry(48), window("Reconfig", 1, 3, 48), softmax)
        codes = [(0,), (count,), (count,), *((label,) for label in range(1, count))]
        components = {
            "lstm": format_lstm(LineModel(quantized(root) if int8 else root, count)),
            "lstm-unicharset": format_unicharset(self.unicharset).encode(),
            "lstm-recoder": format_recoder(codes),
        }
        if words:
            components["lstm-word-dawg"] = graph_bytes(words, self.unicharset)
        return TrainedData(components, "bars")

    def box(self, place, symbol):
        left, top = self.MARGIN + self.PITCH * place, self.MARGIN
        top += self.HEIGHT * self.symbols.index(symbol)
        return left, top, left + self.BAR, top + self.HEIGHT

    def line(self, text, unit="line"):
        """An empty item of `text` leaves its place blank."""
        size = self.HEIGHT * len(self.symbols)
        shape = size + 2 * self.MARGIN, self.PITCH * len(text) + 2 * self.MARGIN
        gray, ink = np.full(shape, 255, np.uint8), np.zeros(shape, np.uint8)
        for place, symbols in enumerate(text):
            for symbol in symbols:
                left, top, right, bottom = self.box(place, symbol)
                gray[top:bottom, left:right], ink[top:bottom, left:right] = 0, symbol != " "
        baseline = np.full(shape[1], self.MARGIN + size, np.float32)
        return InkLine(gray, ink, baseline, size / 2, size, 0, Frame(), unit)
