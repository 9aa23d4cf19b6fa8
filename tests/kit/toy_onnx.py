"""An ONNX model with PP-OCR's inputs and outputs, for an alphabet of coloured blocks."""

from pathlib import Path

import numpy as np
from onnx import TensorProto, helper, numpy_helper

COLOURS = {"a": (255, 0, 0), "n": (255, 0, 255), "1": (0, 0, 255), " ": (255, 255, 0)}
WIDTH, HEIGHT, PITCH = 20, 30, 34  # of a block, in pixels


def drawn(*rows, margin=30):
    """RGB."""
    size = 2 * margin + 70 * len(rows) - 40, 2 * margin + PITCH * max(map(len, rows)), 3
    page = np.full(size, 255, np.uint8)
    for row, text in enumerate(rows):
        for place, symbol in enumerate(text):
            left, top = margin + PITCH * place, margin + 70 * row
            page[top : top + HEIGHT, left : left + WIDTH] = COLOURS.get(symbol, 255)
    return page


def network(steps, output_axes, characters=None, channels=3):
    """Each step is an operator, its constant inputs, and its attributes."""
    nodes, constants = [], []
    for at, (operator, arrays, attributes) in enumerate(steps):
        names = [f"c{at}.{index}" for index in range(len(arrays))]
        constants += map(numpy_helper.from_array, arrays, names)
        nodes.append(helper.make_node(operator, [f"v{at}", *names], [f"v{at + 1}"], **attributes))
    ends = ("v0", ["n", channels, "h", "w"]), (f"v{len(steps)}", [None] * output_axes)
    source, target = (helper.make_tensor_value_info(n, TensorProto.FLOAT, s) for n, s in ends)
    graph = helper.make_graph(nodes, "toy", [source], [target], constants)
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 13)], ir_version=8)
    helper.set_model_props(model, {"character": characters} if characters else {})
    return model.SerializeToString()


def detector():
    """Whatever has colour, joined along its row and thinned."""
    return network(
        [
            ("Conv", [np.float32([[1, -1, 0], [0, -1, 1]])[..., None, None]], {}),
            ("Abs", [], {}),
            ("Conv", [np.full((1, 2, 1, 1), 20, "f4"), np.float32([-20])], {}),
            ("MaxPool", [], {"kernel_shape": [1, 25], "pads": [0, 12, 0, 12]}),
            ("Neg", [], {}),
            ("MaxPool", [], {"kernel_shape": [19, 39], "pads": [9, 19, 9, 19]}),
            ("Neg", [], {}),
            ("Sigmoid", [], {}),
        ],
        4,
    )


def recognizer(characters="a\nn\n1\n", unseen=0):
    """The nearest colour on the middle row; white, and the grey of padding, are blanks.

    `unseen` further characters are listed, but never read.
    """
    colours = np.float32([(255, 255, 255), *COLOURS.values()])[:, ::-1] / 127.5 - 1
    kernel = np.zeros((5, 3, 48, 8), "f4")
    kernel[:, :, 24, 4] = 80 * colours
    bias = -40 * (colours**2).sum(axis=1)
    bias[0] += 4
    kernel, bias = np.insert(kernel, [4] * unseen, 0, 0), np.insert(bias, [4] * unseen, -999)
    return network(
        [
            ("Conv", [kernel, bias], {"strides": [48, 8]}),
            ("Squeeze", [np.int64([2])], {}),
            ("Transpose", [], {"perm": [0, 2, 1]}),
            ("Softmax", [], {"axis": 2}),
        ],
        3,
        characters,
    )


def save_toy(folder, **files):
    """`files` such as rec_yml add to, or replace, its two networks."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, data in ({"det_onnx": detector(), "rec_onnx": recognizer()} | files).items():
        if data is not None:
            Path(folder, name.replace("_", ".")).write_bytes(data)
