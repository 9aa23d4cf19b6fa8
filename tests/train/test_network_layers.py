"""From VGSL to layers, and from layers to PyTorch and back."""

import networks
import numpy as np
import pytest

pytest.importorskip("torch")

import torch
from hypothesis import given
from hypothesis import strategies as st

from ocrtool.engines.network.forward import Network
from ocrtool.errors import InputError, OcrError
from ocrtool.formats.lstm import LayerKind, LineModel, format_lstm, parse_lstm
from ocrtool.train.network import DEFAULT_SPEC
from ocrtool.train.network.convolution import convolved
from ocrtool.train.network.modules import LineNetwork
from ocrtool.train.network.start import new_network
from ocrtool.train.network.vgsl import build_layers
from ocrtool.train.network.weights import as_floats, as_int8

STOCK = "[1,36,0,1 Ct3,3,16 Mp3,3 Lfys48 Lfx96 Lrx96 Lfx192 O1c1]"
SPECS = [
    DEFAULT_SPEC,
    STOCK,
    "[1,12,0,1Cs5,3,4Mp3,2(Lfx5 Lrx6 [Ct3,1,3 Cn1,1,2])Lbys4O1c99]",
    "[1,8,0,1 Mp2,2 Ct3,3,5 Lry3 S2,3 O1c1]",
]
ROWS_AS_DEPTH = networks.group(
    "Series", networks.entry(1, 6), networks.lstm("LSTM", 6, 4), networks.dense("Softmax", 4, 11)
)


def by_torch(root, image, noisy=False):
    with torch.no_grad():
        scores = LineNetwork(root)(torch.from_numpy(image)[None], torch.tensor([noisy]))
    return scores[:, 0].numpy()


def line_for(network):
    shape = network.geometry.height, 50
    return np.random.default_rng(0).uniform(-1, 1, shape).astype(np.float32)


@pytest.mark.parametrize("root", [*(build_layers(s, 11) for s in SPECS), ROWS_AS_DEPTH])
def test_pytorch_computes_what_recognition_does(root):
    network = Network(LineModel(root, 10), "model")
    image = line_for(network)
    np.testing.assert_allclose(by_torch(root, image), network.run([image])[0], atol=2e-3)


@pytest.mark.parametrize("spec", SPECS)
def test_weights_come_back_from_pytorch_unchanged(spec):
    root = build_layers(spec, 11)
    pairs = zip(root.walk(), LineNetwork(root).layers().walk(), strict=True)
    for before, after in pairs:
        for old, new in zip(before.matrices, after.matrices, strict=True):
            np.testing.assert_allclose(new.weights, old.weights, atol=1e-6)


def test_an_int8_network_keeps_its_saturation_as_floats():
    root = as_int8(build_layers("[1,8,0,1 Cr3,3,9 Cl1,1,9 O1c1]", 11))
    written = parse_lstm(format_lstm(LineModel(root, 10)), "model")
    network, floats = Network(written, "model"), as_floats(written.root)
    assert {LayerKind.Relu, LayerKind.Linear}.isdisjoint(layer.kind for layer in floats.walk())
    image = line_for(network)
    np.testing.assert_allclose(by_torch(floats, image), network.run([image])[0], atol=0.08)


def test_only_the_edges_feel_tesseracts_noise():
    root = build_layers("[1,4,0,1 Ct1,3,6 O1c1]", 5)
    image = np.ones((4, 9), np.float32)
    changed = (by_torch(root, image) != by_torch(root, image, noisy=True)).any(axis=1)
    assert np.flatnonzero(changed).tolist() == [0, 8]


def test_the_stock_description_gives_the_stock_layers():
    root = build_layers(STOCK, 111)
    kinds = "Input Series Maxpool XYTranspose LSTM RTLReversed LSTM Softmax"
    assert [layer.kind.name for layer in root.children] == kinds.split()
    weights = sum(m.weights.size for layer in root.walk() for m in layer.matrices)
    assert weights == 160 + 12_480 + 55_680 + 74_112 + 221_952 + 21_423


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("", "begins with the height"),
        ("[1,1,0,1 O1c1]", "begins with the height"),
        ("[1,36,0,1 Lfx96]", "ends with its output"),
        ("[1,36,0,1 Lfx96 O1c1", "is missing"),
        ("[1,36,0,1 Do0.5 O1c1]", "'Do0' is no layer"),
        ("[1,8,0,1 Mp9,1 O1c1]", "pools 9 rows where 8"),
        ("[1,36,0,1 S36,1 Lfx9999 O1c1]", "too large"),
        ("[1,8,0,1 Lfys4 Lfxs4 O1c1]", "one frame"),
        ("[1,8,0,1 (Mp2,2 Ct3,3,2) O1c1]", "joins unequal sizes"),
    ],
)
def test_a_bad_description_is_refused_with_its_cause(spec, cause):
    with pytest.raises(InputError, match=cause):
        new_network(spec, ["abc"])


PARTS = "[ ] ( ) Ct3,3,4 Cp1,2,3 Mp2,2 S3,1 Lfx3 Lbys2 Lrxs2 O1c1 0 , x".split()  # noqa: SIM905


@given(st.lists(st.sampled_from(PARTS), max_size=6))
def test_any_description_runs_or_is_refused(parts):
    try:
        start = new_network(f"[1,12,0,1 {' '.join(parts)} O1c1]", ["abc"])
    except OcrError:
        return
    network = Network(start.exported(start.root), "model")
    image = np.ones((12, 8 * start.geometry.frame_width), np.float32)
    assert network.run([image])[0].shape == by_torch(start.root, image).shape == (8, 5)


def test_the_quick_convolution_has_the_right_gradients():
    torch.manual_seed(0)
    image, filters = (
        torch.randn(3, 6, 9, 2, requires_grad=True),
        torch.randn(4, 3, 5, 2, requires_grad=True),
    )
    gradient = torch.randn(3, 4, 5, 4)
    ours = torch.autograd.grad(
        convolved(image, filters, torch.zeros(1)), (image, filters), gradient
    )
    theirs = torch.autograd.grad(
        convolved(image.double(), filters.double(), torch.zeros(len(filters)).double()),
        (image, filters),
        gradient.double(),
    )
    assert all(torch.allclose(a, b, atol=1e-4) for a, b in zip(ours, theirs, strict=True))
