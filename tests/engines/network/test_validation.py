from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mockups import read_ink
from networks import BarCode, dense, entry, group, lstm, quantized, stock_like, window

from ocrtool.engines.network.engine import NetworkEngine
from ocrtool.engines.network.validation import validate
from ocrtool.errors import LimitError, ModelError, OcrError
from ocrtool.formats.lstm import LineModel, Matrix, format_lstm
from ocrtool.formats.recoder import format_recoder
from ocrtool.formats.traineddata import TrainedData
from ocrtool.settings import Settings

BARS = BarCode("abc")
NOT_A_NUMBER = replace(dense("Tanh", 2, 1), matrices=(Matrix(np.array([[0, np.nan, 0]])),))


def test_the_geometry_comes_from_the_layers():
    geometry = validate(LineModel(stock_like(), 0), "x")
    assert (geometry.height, geometry.frame_width, geometry.classes) == (12, 3, 11)


@pytest.mark.parametrize(
    ("layers", "error", "cause"),
    [
        ([dense("Tanh", 1, 1)], ModelError, "does not begin with an input"),
        ([entry(2), dense("Softmax", 1, 3)], ModelError, "not one row"),
        ([entry(2, 2)], ModelError, "2 channels"),
        ([entry(1, 2), dense("Softmax", 3, 3)], ModelError, "does not fit its input"),
        ([entry(1, 2), lstm("LSTM", 3, 3)], ModelError, "does not fit its input"),
        ([entry(1, 2), NOT_A_NUMBER], ModelError, "not numbers"),
        ([entry(2), window("Maxpool", 1, 0, 2)], ModelError, "empty cells"),
        ([entry(2), window("Maxpool", 1, 1, 3)], ModelError, "no output"),
        ([entry(2), window("Convolve", 1, -1, -1)], ModelError, "negative size"),
        (
            [entry(2), group("Parallel", *(window("Maxpool", 1, x, 2) for x in (2, 3)))],
            ModelError,
            "unequal sizes",
        ),
        ([entry(60000)], LimitError, "60000 high"),
        ([entry(48), window("Convolve", 1, 500, 500)], LimitError, "too large"),
        ([entry(2), window("Maxpool", 1, 1000, 2)], LimitError, "may span at most"),
    ],
)
def test_a_network_that_cannot_run_is_refused(layers, error, cause):
    with pytest.raises(error, match=f"^file: .*{cause}"):
        validate(LineModel(group("Series", *layers), 0), "file")


@pytest.mark.parametrize("codes", [[(0,)] * 5, [(0,)] * 5 + [(5,)], [(0,)] * 5 + [(-1,)]])
def test_a_recoder_of_another_model_is_refused(codes):
    components = {**BARS.model().components, "lstm-recoder": format_recoder(codes)}
    with pytest.raises(ModelError, match="recoder"):
        NetworkEngine(TrainedData(components), Settings())


SMALL = group(
    "Series",
    *(entry(4), window("Convolve", 1, 1, 0), dense("Tanh", 3, 2), window("Maxpool", 2, 2, 2)),
    *(group("XYTranspose", lstm("SummLSTM", 2, 1)), dense("Softmax", 1, 5)),
)
SOUND = {**BARS.model(["ab"]).components, "lstm": format_lstm(LineModel(quantized(SMALL), 4))}


@settings(max_examples=400)
@given(
    st.sampled_from(["lstm", "lstm", "lstm", "lstm-recoder", "lstm-word-dawg"]),
    st.lists(st.tuples(st.integers(0, 999), st.integers(0, 255)), max_size=3),
    st.none() | st.integers(0, 999),
)
def test_a_damaged_model_is_refused_or_reads(component, changes, length):
    data = bytearray(SOUND[component])
    for place, value in changes:
        data[place % len(data)] = value
    model, recognizer = TrainedData({**SOUND, component: bytes(data[:length])}), None
    with suppress(OcrError):
        recognizer = NetworkEngine(model, Settings())
    assert recognizer or data[:length] != SOUND[component]
    for word in read_ink(recognizer, [BARS.line("abc cab")])[0] if recognizer else ():
        assert 0 <= word.confidence <= 100
