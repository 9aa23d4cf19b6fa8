import struct
from dataclasses import replace

import numpy as np
import pytest
from networks import dense, entry, group, lstm, quantized, stock_like

from ocrtool.errors import LimitError, ModelError
from ocrtool.formats.lstm import LayerKind, LineModel, format_lstm, parse_lstm
from ocrtool.formats.recoder import format_recoder, parse_recoder
from ocrtool.formats.traineddata import read_traineddata

ODD = group("Series", entry(1, 4), lstm("LSTMBinarySoftmax", 4, 3, outputs=5, dimensions=2))


@pytest.mark.parametrize("root", [stock_like(), quantized(stock_like()), ODD])
def test_a_network_reads_back_as_written(root):
    model = parse_lstm(format_lstm(LineModel(root, 10, spec="[é]", iterations=(1, 2))), "x")
    assert (model.blank, model.spec, model.iterations) == (10, "[é]", (1, 2))
    for read, written in zip(model.root.walk(), root.walk(), strict=True):
        for field in ("kind", "inputs", "outputs", "sizes", "learning_rates"):
            assert getattr(read, field) == getattr(written, field)
        for one, other in zip(read.matrices, written.matrices, strict=True):
            assert np.array_equal(one.weights, other.weights)
            assert np.array_equal(one.scales, other.scales)


def test_an_older_network_holds_its_own_characters():
    old = LineModel(ODD, 1, unicharset="2\nNULL 0\na 3\n", codes=((0,), (2, 3)))
    model = parse_lstm(format_lstm(old), "x", embedded_charset=True)
    assert (model.unicharset, model.codes) == (old.unicharset, old.codes)


def test_a_checkpoint_with_numbered_types_and_optimizer_arrays_is_read():
    array = struct.pack("<II3d", 1, 2, 0, 0.5, 0.25)
    header = struct.pack("<3b4iI", LayerKind.Tanh, 1, 0, 0, 1, 1, 2, 0)
    trailer = struct.pack("<I4i3f", 0, 0, 0, 0, 7, 0, 0, 0)
    model = parse_lstm(header + b"\x84" + 3 * array + trailer + b"trainer state", "x")
    assert (model.root.matrices[0].weights.tolist(), model.blank) == ([[0.5, 0.25]], 7)


def test_stock_bytes_are_written_back_unchanged(stock_classic):
    stock = read_traineddata(stock_classic / "eng.traineddata")
    assert format_lstm(parse_lstm(stock["lstm"], "eng")) == stock["lstm"]
    assert format_recoder(parse_recoder(stock["lstm-recoder"], "eng")) == stock["lstm-recoder"]


def test_what_cannot_be_run_is_named():
    with pytest.raises(ModelError, match="TensorFlow"):
        parse_lstm(b"\0\x0a\0\0\0TensorFlow", "x")
    mixed = group("Series", dense("Tanh", 1, 1), quantized(dense("Tanh", 1, 1)))
    with pytest.raises(ModelError, match="mixes int8 and float"):
        parse_lstm(format_lstm(LineModel(mixed, 0)), "x")
    with pytest.raises(ModelError, match="spelled with 10 classes"):
        parse_recoder(format_recoder([[0] * 10]), "x")


def test_deep_and_sprawling_networks_are_refused():
    deep = entry(1)
    for _ in range(33):
        deep = group("Series", deep)
    for root in (deep, replace(deep, children=(entry(1),) * 1000)):
        with pytest.raises(LimitError, match="nested 32 deep"):
            parse_lstm(format_lstm(LineModel(root, 0)), "x")
