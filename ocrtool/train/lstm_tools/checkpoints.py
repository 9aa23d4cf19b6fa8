"""The networks that `lstmtraining` goes on from, and the models that it makes of them.

Our checkpoints are bare float `lstm` components. Tesseract's are the same with its trainer's state
at the end, which we pass over.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

from ocrtool.engines.network.model import load_network_model
from ocrtool.engines.network.validation import validate
from ocrtool.errors import InputError, LimitError, ModelError
from ocrtool.formats.crops import with_strong_network
from ocrtool.formats.lstm import LineModel, format_lstm, parse_lstm
from ocrtool.formats.traineddata import (
    MAX_BYTES,
    TrainedData,
    format_traineddata,
    parse_traineddata,
    read_traineddata,
)
from ocrtool.support.files import read_bytes, refuse_overwrite, status_of, write_files
from ocrtool.train.lstm_tools.starter import spelling_of
from ocrtool.train.network.spelling import Spelling
from ocrtool.train.network.weights import as_floats, as_int8

_BEGINNING = b"\0\6\0\0\0Series"  # of a bare network; older ones begin with that layer's number


def read_network(path: Path) -> tuple[LineModel, TrainedData | None]:
    """From a checkpoint, an `.lstm` file or a whole model, which is then returned too."""
    if (status := status_of(path)) and status.st_size > MAX_BYTES:
        raise LimitError(f"{path}: a network may not exceed 1 GiB")
    return parse_network(read_bytes(path), str(path))


def parse_network(data: bytes, source: str) -> tuple[LineModel, TrainedData | None]:
    if not data.startswith(_BEGINNING) and (data[:1] != b"\x09" or data[1:4] == b"\0\0\0"):
        try:
            whole = parse_traineddata(data, source)
        except ModelError as error:
            raise ModelError(f"{source}: is no checkpoint, .lstm file or model") from error
        return load_network_model(whole).stored, whole
    try:
        model = parse_lstm(data, source)
    except ModelError as error:
        try:
            model = parse_lstm(data, source, embedded_charset=True)
        except ModelError:
            raise error from None
    validate(model, source)
    return model, None


def check_classes(model: LineModel, source: object, spelling: Spelling, owner: object) -> None:
    classes = validate(model, str(source)).classes
    if classes != spelling.classes or model.blank != spelling.blank:
        raise InputError(
            f"{source}: has {classes} output classes, but was not made for the "
            f"{spelling.classes} of {owner}; to change the characters, name the model that it "
            "came from as --old_traineddata"
        )


def class_origins(new: Spelling, old: Spelling) -> list[list[int]]:
    """For each class of `new`, the class of `old` with the same meaning, or several alike."""
    votes: defaultdict[int, Counter[int]] = defaultdict(Counter)
    related: defaultdict[int, list[int]] = defaultdict(list)
    for unichar, code in zip(new.unicharset, new.codes, strict=True):
        if unichar.text in old.unicharset.ids and new.blank not in code:
            theirs = old.codes[old.unicharset.ids[unichar.text]]
            for place, label in enumerate(code):
                related[label] += theirs
                if len(theirs) == len(code):
                    votes[label][theirs[place]] += 1
    votes[new.blank][old.blank] = 1
    return [
        [votes[label].most_common(1)[0][0]] if votes[label] else related[label]
        for label in range(new.classes)
    ]


def bare(model: LineModel) -> bytes:
    return format_lstm(replace(model, recoded=True, unicharset=None, codes=None))


def stop_training(checkpoint: Path, starter: Path, output: Path, to_int8: bool) -> None:
    """Writes the starter model with the checkpoint's network in it."""
    refuse_overwrite([output], [checkpoint])
    model, data = read_network(checkpoint)[0], read_traineddata(starter)
    if data.big_endian:
        raise ModelError(f"{starter}: is big-endian; nothing can be added to it")
    if "lstm" in data:  # a whole model, which would be lost
        refuse_overwrite([output], [starter])
    check_classes(model, checkpoint, spelling_of(data), starter)
    root = as_floats(model.root)
    network = bare(replace(model, root=as_int8(root) if to_int8 else root))
    components = with_strong_network(data, None)  # that one has not learnt these lines
    write_files({output: format_traineddata({**components, "lstm": network})})
