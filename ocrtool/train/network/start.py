"""The network that training starts from: a new one, or a model's own with room for new letters."""

import hashlib
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ocrtool.engines.network.model import load_network_model
from ocrtool.engines.network.validation import Geometry, validate
from ocrtool.errors import InputError, ModelError
from ocrtool.formats.lstm import FEEDBACK_KINDS, Layer, LayerKind, LineModel, Matrix, format_lstm
from ocrtool.formats.traineddata import TrainedData
from ocrtool.train.network.spelling import Spelling
from ocrtool.train.network.vgsl import build_layers
from ocrtool.train.network.weights import as_floats, as_int8, mapped


@dataclass(frozen=True)
class Start:
    root: Layer  # with float weights
    spec: str
    spelling: Spelling
    is_new: bool
    added: tuple[str, ...] = ()  # characters that the base model lacked

    @cached_property
    def geometry(self) -> Geometry:
        return validate(LineModel(self.root, self.spelling.blank), self.spec)

    @property
    def digest(self) -> str:
        """Tells whether a checkpoint belongs to this start."""
        layers = format_lstm(LineModel(self.root, self.spelling.blank))
        letters = "\n".join(unichar.text for unichar in self.spelling.unicharset)
        return hashlib.sha256(layers + letters.encode()).hexdigest()

    def exported(self, root: Layer) -> LineModel:
        return LineModel(as_int8(root), self.spelling.blank, spec=self.spec)


def new_network(spec: str, words: Iterable[str]) -> Start:
    spelling = Spelling.of("".join(words))
    root = mapped(build_layers(spec, spelling.classes), lambda matrix: matrix)
    # Plain paper excites nothing, and most frames are blank: two things less to learn at first.
    matrices = [matrix.weights for layer in root.walk() for matrix in layer.matrices]
    first, last = matrices[0], matrices[-1]
    first[:, -1] = -first[:, :-1].sum(axis=1)
    last[spelling.blank, -1] = math.log(3 * spelling.classes)
    start = Start(root, spec, spelling, is_new=True)
    try:
        reads_lines = start.geometry.frame_width > 0
    except ModelError as error:
        raise InputError(str(error).replace(": damaged:", ":")) from error
    if not reads_lines:
        raise InputError(f"{spec!r}: it sums up a whole line in one frame, so it cannot read text")
    return start


def network_of(base: TrainedData, words: Iterable[str]) -> Start:
    loaded, source = load_network_model(base), base.place("lstm")
    geometry, root = loaded.network.geometry, as_floats(loaded.stored.root)
    *inner, output = root.walk()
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
    spelling = Spelling(loaded.unicharset, loaded.codes, loaded.blank)
    added = tuple(spelling.lacking(words))
    spelling = spelling.extended(added, geometry.classes)
    return Start(_with_outputs(root, len(added)), loaded.stored.spec, spelling, False, added)


def _with_outputs(layer: Layer, count: int) -> Layer:
    """With `count` more classes, each as likely as an average one."""
    if layer.children:
        children = (*layer.children[:-1], _with_outputs(layer.children[-1], count))
        return replace(layer, outputs=layer.outputs + count, children=children)
    rows = layer.matrices[0].weights
    grown = np.vstack([rows, np.repeat(rows.mean(axis=0, keepdims=True), count, axis=0)])
    return replace(layer, outputs=len(grown), matrices=(Matrix(grown),))
