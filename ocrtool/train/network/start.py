"""The network that training starts from: a new one, or a model's own with room for new letters."""

import hashlib
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ocrtool.engines.network.model import load_network_model
from ocrtool.engines.network.validation import MAX_SIZE, Geometry, validate
from ocrtool.errors import InputError, ModelError
from ocrtool.formats.lstm import (
    FEEDBACK_KINDS,
    LSTM_KINDS,
    Layer,
    LayerKind,
    LineModel,
    Matrix,
    format_lstm,
)
from ocrtool.formats.traineddata import TrainedData
from ocrtool.train.network.spelling import Spelling
from ocrtool.train.network.vgsl import build_layers
from ocrtool.train.network.weights import as_floats, as_int8, mapped

_CANDIDATE_GAIN = 3.5


@dataclass(frozen=True)
class Start:
    root: Layer  # with float weights
    spec: str
    spelling: Spelling
    is_new: bool
    added: tuple[str, ...] = ()  # characters that the base model lacked
    known_as: str = ""  # its digest, if that is not worked out from the weights

    @cached_property
    def geometry(self) -> Geometry:
        return validate(LineModel(self.root, self.spelling.blank), self.spec)

    @property
    def digest(self) -> str:
        """Tells whether a checkpoint belongs to this start."""
        layers = format_lstm(LineModel(self.root, self.spelling.blank))
        letters = "\n".join(unichar.text for unichar in self.spelling.unicharset)
        return self.known_as or hashlib.sha256(layers + letters.encode()).hexdigest()

    def exported(self, root: Layer) -> LineModel:
        return LineModel(as_int8(root), self.spelling.blank, spec=self.spec)


def new_network(spec: str, words: Iterable[str]) -> Start:
    return network_for(spec, Spelling.of("".join(words)))


def network_for(spec: str, spelling: Spelling) -> Start:
    root = build_layers(spec, spelling.classes)
    # Plain paper excites nothing: one thing less to learn at first.
    first = next(matrix.weights for layer in root.walk() for matrix in layer.matrices)
    first[:, -1] = -first[:, :-1].sum(axis=1)
    start = untrained(root, spec, spelling)
    if is_recurrent(root):
        start = replace(start, known_as=start.digest)  # as checkpoints of 0.2.0 know it
        _strengthen(start.root)
    return start


def is_recurrent(root: Layer) -> bool:
    """Whether it is a stack of LSTMs, as Tesseract's are, and not mainly convolutions."""
    kinds = [layer.kind for layer in root.walk()]
    return sum(kind in LSTM_KINDS for kind in kinds) - kinds.count(LayerKind.ParBidiLSTM) > 2


def _strengthen(root: Layer) -> None:
    """A new LSTM passes on a fifth of its input, so that hardly any would get through four."""
    for layer in root.walk():
        if layer.kind in LSTM_KINDS:
            candidate, _, forget, _ = (matrix.weights for matrix in layer.matrices)
            share = layer.inputs / (layer.inputs + layer.outputs)
            candidate[:, : layer.inputs] *= _CANDIDATE_GAIN / math.sqrt(share)
            # A summary must remember the top of the line; along it, memory only blurs at first.
            forget[:, -1] = 2.5 if layer.kind == LayerKind.SummLSTM else -0.5


def untrained(root: Layer, spec: str, spelling: Spelling) -> Start:
    """For layers whose output is new. It is told that most frames are blank."""
    *_, output = root.walk()
    output.matrices[0].weights[spelling.blank, -1] = math.log(3 * spelling.classes)
    start = Start(mapped(root, lambda matrix: matrix), spec, spelling, is_new=True)
    try:
        reads_lines = start.geometry.frame_width > 0
    except ModelError as error:
        raise InputError(str(error).replace(": damaged:", ":")) from error
    if not reads_lines:
        raise InputError(f"{spec!r}: it sums up a whole line in one frame, so it cannot read text")
    return start


def network_of(base: TrainedData, words: Iterable[str]) -> Start:
    loaded = load_network_model(base)
    root, classes = trainable(loaded.stored, base.place("lstm")), loaded.network.geometry.classes
    spelling = Spelling(loaded.unicharset, loaded.codes, loaded.blank)
    added = tuple(spelling.lacking(words))
    spelling = spelling.extended(added, classes)
    origins = [[label] for label in range(classes)] + [[]] * len(added)
    return Start(with_classes(root, origins), loaded.stored.spec, spelling, False, added)


def trainable(model: LineModel, source: str) -> Layer:
    """Its layers with float weights."""
    geometry, root = validate(model, source), as_floats(model.root)
    *inner, output = root.walk()
    # Reading works the depths out for itself, but new layers and classes build on the stated ones.
    if not all(0 < layer.outputs <= MAX_SIZE for layer in inner):
        raise ModelError(f"{source}: damaged: a layer has an impossible number of outputs")
    unusual = (*FEEDBACK_KINDS, LayerKind.Softmax, LayerKind.SoftmaxNoCTC)
    if (
        output.kind != LayerKind.Softmax
        or not geometry.frame_width
        or any(layer.kind in unusual or len(layer.matrices) > 4 for layer in inner)
    ):
        raise ModelError(
            f"{source}: cannot be trained: it has a two-dimensional LSTM, softmax feedback, "
            "or no CTC output"
        )
    return root


def with_classes(layer: Layer, origins: Sequence[Sequence[int]]) -> Layer:
    """With new output classes, each the mean of some old ones; of all, if none is named."""
    if layer.children:
        last = with_classes(layer.children[-1], origins)
        outputs = layer.outputs + last.outputs - layer.children[-1].outputs
        return replace(layer, outputs=outputs, children=(*layer.children[:-1], last))
    old = layer.matrices[0].weights
    average = old.mean(axis=0)
    rows = np.array([old[list(own)].mean(axis=0) if own else average for own in origins])
    return replace(layer, outputs=len(rows), matrices=(Matrix(rows),))
