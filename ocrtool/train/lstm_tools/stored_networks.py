"""The work of `combine -l` and `combine -c`, on the network in a model."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ocrtool.errors import ModelError
from ocrtool.formats.lstm import Layer, LineModel, format_lstm, parse_lstm
from ocrtool.formats.traineddata import TrainedData, format_traineddata, read_traineddata
from ocrtool.support.files import write_files


def _network(data: TrainedData) -> LineModel:
    embedded = "lstm-unicharset" not in data or "lstm-recoder" not in data
    return parse_lstm(
        data["lstm"], data.place("lstm"), embedded_charset=embedded, big_endian=data.big_endian
    )


def described(path: Path) -> list[str]:
    model = _network(read_traineddata(path))
    (trained, sampled), (beta, rate, momentum) = model.iterations, model.optimizer
    return [
        f"LSTM: network={model.spec}, int_mode={model.is_int8:d}, recoding={model.recoded:d}, "
        f"iteration={trained}, sample_iteration={sampled}, null_char={model.blank}, "
        f"learning_rate={rate:g}, momentum={momentum:g}, adam_beta={beta:g}",
        "Layer Learning Rates: " + ", ".join(_rates(model.root, "", rate)),
    ]


def _rates(group: Layer, place: str, usual: float) -> Iterator[str]:
    for index, layer in enumerate(group.children):
        if layer.children:
            yield from _rates(layer, f"{place}:{index}", usual)
        else:
            rate = group.learning_rates[index] if index < len(group.learning_rates) else usual
            yield f"{place}:{index}({layer.name})={rate:g}"


def compact(path: Path) -> None:
    """Replaces the model's float network with an int8 one."""
    from ocrtool.engines.network.validation import validate  # slow to import, like the next
    from ocrtool.train.network.weights import as_int8

    data = read_traineddata(path)
    if data.big_endian:
        raise ModelError(f"{path}: is big-endian, and cannot be changed")
    if not (model := _network(data)).is_int8:
        validate(model, data.place("lstm"))
        network = format_lstm(replace(model, root=as_int8(model.root)))
        write_files({path: format_traineddata({**data.components, "lstm": network})})
