"""Every layer at every vector level, against the format's arithmetic written out in numpy."""

from dataclasses import replace

import numpy as np
import pytest
from networks import dense, entry, group, lstm, quantized, stock_like, window

from ocrtool.engines.network._kernels import STEPS, PackedWeights
from ocrtool.engines.network.arithmetic import Activation, Arithmetic
from ocrtool.engines.network.forward import Network
from ocrtool.formats.lstm import LayerKind, LineModel, Matrix
from ocrtool.support import simd
from ocrtool.support._simd import supported_level


def logistic(x):
    return 1 / (1 + np.exp(-x))


def softmax(x):
    powers = np.exp(x - x.max(axis=-1, keepdims=True))
    return powers / powers.sum(axis=-1, keepdims=True)


CURVES = {
    "Logistic": logistic,
    "LinLogistic": lambda x: np.clip(x, 0, 1),
    "LinTanh": lambda x: np.clip(x, -1, 1),
    "Tanh": np.tanh,
    "Relu": lambda x: np.maximum(x, 0),
    "Linear": lambda x: x,
    "Softmax": softmax,
    "SoftmaxNoCTC": softmax,
}


def affine(matrix, values):
    weights = matrix.weights * (1 if matrix.scales is None else matrix.scales[:, None])
    return values @ weights[:, :-1].T + weights[:, -1]


def oracle(layer, tensor, held):
    """(y, x, depth) -> the layer's output. `held` rounds an activation as the model stores it."""
    name, (height, width, _) = layer.kind.name, tensor.shape
    if name in CURVES:
        return held(CURVES[name](affine(layer.matrices[0], tensor)))
    if layer.matrices:
        return recur(layer, tensor, held)
    if name == "Convolve":
        x, y = layer.sizes
        padded = np.pad(tensor, [(y, y), (x, x), (0, 0)])
        shifts = [(i, j) for i in range(2 * x + 1) for j in range(2 * y + 1)]
        return np.dstack([padded[j : j + height, i : i + width] for i, j in shifts])
    if name in ("Maxpool", "Reconfig"):
        x, y = layer.sizes
        cut = tensor[: height // y * y, : width // x * x]
        parts = [cut[j::y, i::x] for i in range(x) for j in range(y)]
        return np.max(parts, axis=0) if name == "Maxpool" else np.dstack(parts)
    turns = {"RTLReversed": np.fliplr, "TTBReversed": np.flipud}
    if turn := (lambda t: t.swapaxes(0, 1)) if name == "XYTranspose" else turns.get(name):
        return turn(oracle(layer.children[0], turn(tensor), held))
    if name not in ("Series", "Input"):
        return np.dstack([oracle(child, tensor, held) for child in layer.children])
    for child in layer.children:
        tensor = oracle(child, tensor, held)
    return tensor


def recur(layer, tensor, held):
    height, width, _ = tensor.shape
    states, shown = np.zeros((2, height + 1, width + 1, len(layer.matrices[0].weights)))
    result = np.zeros((height, width, layer.outputs))
    for y, x in np.ndindex(height, width):
        fed = result[y, x - 1][: layer.feedback] * (x > 0)
        if layer.kind == LayerKind.LSTMBinarySoftmax:
            fed = (result[y, x - 1].argmax() >> np.arange(layer.feedback) & 1) * (x > 0)
        above = shown[y, x + 1] if len(layer.matrices) == 5 else []
        inputs = np.concatenate([tensor[y, x], fed, shown[y + 1, x], above])
        candidate, *gates = (affine(matrix, inputs) for matrix in layer.matrices)
        admit, forget, output, *other = map(logistic, gates)
        kept = forget * states[y + 1, x]
        if other and y:
            kept = np.where(other[0] > forget, other[0] * states[y, x + 1], kept)
        states[y + 1, x + 1] = np.clip(kept + admit * np.tanh(candidate), -100, 100)
        result_here = shown[y + 1, x + 1] = held(output * np.tanh(states[y + 1, x + 1]))
        for inner in layer.children:
            result_here = oracle(inner, result_here[None, None], held)
        result[y, x] = result_here
    return result[:, -1:] if layer.kind == LayerKind.SummLSTM else result


def series(height, *layers, last="Softmax", rows=1):
    flatten = window("Reconfig", layers[-1].outputs, 1, rows)
    return group("Series", entry(height), *layers, flatten, dense(last, flatten.outputs, 7))


def two_dimensional():
    cells = lstm("LSTM", 1, 3, dimensions=2)
    flipped = group("TTBReversed", cells)
    return group("Par2dLSTM", cells, *(group("RTLReversed", c) for c in (cells, flipped)), flipped)


STACK = window("Reconfig", 1, 2, 4)
NETWORKS = {
    "stock": stock_like(),
    **{
        name: series(4, STACK, dense(name, 8, 70))
        for name in ("Logistic", "LinLogistic", "LinTanh", "Tanh", "Relu", "Linear", "Softmax")
    },
    "wide first filter": series(
        4, window("Convolve", 1, 2, 1), dense("Logistic", 15, 70), window("Maxpool", 70, 2, 4)
    ),
    "two convolutions": series(
        4,
        *(window("Convolve", 1, 1, 1), dense("Relu", 9, 5)),
        *(window("Convolve", 5, 1, 2), dense("Tanh", 75, 6), window("Maxpool", 6, 3, 2)),
        rows=2,
    ),
    "bidirectional": series(
        4, STACK, group("ParBidiLSTM", lstm("LSTM", 8, 5), group("RTLReversed", lstm("LSTM", 8, 6)))
    ),
    "up and down": series(
        4,
        group("XYTranspose", group("DepParUDLSTM", lstm("LSTM", 1, 2), lstm("LSTM", 1, 3))),
        group("Replicated", dense("Tanh", 5, 2), group("Parallel", dense("Relu", 5, 1))),
        rows=4,
    ),
    "turned pooling": series(4, group("RTLReversed", group("XYTranspose", STACK)), rows=2),
    "two-dimensional": series(3, two_dimensional(), rows=3),
    "softmax feedback": series(4, STACK, lstm("LSTMSoftmax", 8, 5, outputs=6)),
    "binary feedback": series(4, STACK, lstm("LSTMBinarySoftmax", 8, 5, outputs=6)),
    "one frame": series(4, STACK, lstm("SummLSTM", 8, 5)),
    "logistic output": series(4, STACK, last="Logistic"),
    "no CTC": series(4, STACK, last="SoftmaxNoCTC"),
    "columns as depth": group("Series", entry(1, 5), lstm("LSTM", 5, 4), dense("Softmax", 4, 7)),
    "colour": group("Series", entry(2, 3), window("Reconfig", 3, 1, 2), dense("Softmax", 6, 7)),
}


@pytest.fixture(params=range(supported_level() + 1), ids=simd.LEVELS.__getitem__)
def level(request):
    return request.param


def images(height, widths):
    random = np.random.default_rng(1)
    steps = [random.integers(-STEPS, STEPS + 1, (height, width)) for width in widths]
    return [np.float32(image / STEPS) for image in steps]


@pytest.mark.parametrize("int8", [False, True], ids=["float", "int8"])
@pytest.mark.parametrize("name", NETWORKS)
def test_the_kernels_agree_with_numpy(name, int8, level):
    root = quantized(NETWORKS[name]) if int8 else NETWORKS[name]
    network = Network(LineModel(root, 0), name, level)
    held = (lambda x: np.rint(np.clip(x, -1, 1) * STEPS) / STEPS) if int8 else (lambda x: x)
    body, last = replace(root, children=root.children[:-1]), root.children[-1]
    batch = images(network.geometry.height, [7, 13])
    for image, scores in zip(batch, network.run(batch), strict=True):
        tensor = np.dstack([image] * network.geometry.channels)
        tensor = oracle(body, image.T[None] if network.geometry.rows_as_depth else tensor, held)
        expected = oracle(last, tensor, held if name == "logistic output" else np.asarray)[0]
        found = np.exp(scores) if name == "logistic output" else softmax(scores)
        # In int8, the error of 1e-4 in tanh now and then tips an activation over a step.
        assert abs(found - expected).max() < (0.02 if int8 else 0.001)
        assert np.median(abs(found - expected)) < 0.001


@pytest.mark.parametrize("int8", [False, True], ids=["float", "int8"])
def test_a_line_scores_the_same_in_any_batch(int8, level):
    network = Network(LineModel(quantized(stock_like()) if int8 else stock_like(), 0), "", level)
    batch = images(12, range(0, 111, 3))
    for image, scores in zip(batch, network.run(batch), strict=True):
        assert np.array_equal(scores, network.run([image])[0])


@pytest.mark.parametrize("name", NETWORKS)
def test_a_line_narrower_than_a_frame_is_no_fault(name):
    network = Network(LineModel(quantized(NETWORKS[name]), 0), name)
    (scores,) = network.run(images(network.geometry.height, [1]))
    assert scores.shape in [(0, network.geometry.classes), (1, network.geometry.classes)]
    assert network.run([]) == []


def test_extreme_bytes_do_not_overflow(level):
    weights = np.repeat(np.int8([[127], [-128], [1]]), 301, axis=1)
    numbers = Arithmetic(level, int8=True)
    packed = numbers.pack_dense(Matrix(weights, np.ones(3)))
    inputs = numbers.encode(np.float32([[[1] * 300, [-1] * 300]]))
    expected = np.outer([301, -299], [127, -128, 1])
    assert np.array_equal(packed.dense(inputs, Activation(), True)[0], expected)


@pytest.mark.parametrize("weight", [63, 64, 127])
@pytest.mark.parametrize("odd_one", [0, 127])
def test_sums_in_blocks_of_16_bits_are_exact_at_and_beyond_their_limit(level, weight, odd_one):
    weights = np.repeat(np.int8([[weight], [-weight], [1]]), 81, axis=1)
    weights[0, 20] = odd_one
    numbers = Arithmetic(level, int8=True)
    packed = numbers.pack_dense(Matrix(weights, np.ones(3)))
    inputs = np.float32([[1] * 80, [-1] * 80, [1, 1, -1, -1] * 20])
    sums = packed.dense(numbers.encode(inputs[None]), Activation(), True)[0]
    assert np.array_equal(sums, inputs @ weights[:, :-1].T + weights[:, -1])


def test_the_kernels_refuse_tensors_of_the_wrong_depth():
    packed = PackedWeights(
        np.ones((4, 2, 5), "f4"), np.ones((4, 2)), np.ones((4, 2)), 0, False, False
    )
    wrong = np.zeros((1, 2, 4), np.float32)
    with pytest.raises(ValueError, match="does not fit"):
        packed.lstm([wrong], False)
    with pytest.raises(ValueError, match="does not fit"):
        packed.dense(wrong, Activation(), False)
