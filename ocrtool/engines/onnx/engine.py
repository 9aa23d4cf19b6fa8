"""Reads phrases with a model's `rec.onnx`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ocrtool.engines.ctc.alphabet import build_alphabet
from ocrtool.engines.ctc.decoding import Costs
from ocrtool.engines.ctc.reader import CtcReader
from ocrtool.engines.ctc.scores import Scores
from ocrtool.engines.onnx.runtime import Network
from ocrtool.engines.phrases import Phrase, PhraseEngine
from ocrtool.errors import ModelError
from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharset import Unichar, Unicharset, kind_of
from ocrtool.language.charfilter import allowed_unichars
from ocrtool.language.lexicon import build_lexicon
from ocrtool.page import Word
from ocrtool.settings import Settings
from ocrtool.support.arrays import Bytes, Floats

Words = tuple[Word, ...]

_HEIGHT = 48  # of its input, unless the model says
_WIDTH_STEP = 16  # pictures are padded to a multiple, and those of one width run together
_PADDING, _LEAST_WIDTH = 16, 96
_BATCH_COLUMNS = 1600
_SPACE_BONUS = 1.5  # nats: it leaves out many more spaces than it invents
_UNHEARD_OF = 1e-30  # the least probability

# The network has learnt its languages, so only the user's words and patterns get a say.
_COSTS = Costs(unknown=0, unknown_character=0, character=0, shape_changes=((0,) * 5,) * 5)


class OnnxEngine(PhraseEngine):
    reads_columns = is_multilingual = True

    def __init__(self, model: TrainedData, settings: Settings) -> None:
        self._network, self._threads = Network(model, "rec", 3), settings.threads
        height = self._network.shape[2]
        self._height = height if isinstance(height, int) and 8 <= height <= 256 else _HEIGHT
        classes = self._run([np.zeros((self._height, 1), np.uint8)], _LEAST_WIDTH).shape[2]
        labels = _labels(self._network, classes)
        unicharset = Unicharset(Unichar(text, kind_of(text)) for text in labels)
        self.characters = unicharset.characters
        allowed = allowed_unichars(unicharset, settings.language)
        self._space = list(labels[" "])
        codes = tuple(labels.values())
        alphabet = build_alphabet(unicharset, codes, allowed, classes, 0, model.source)
        lexicon = build_lexicon(model, unicharset, settings.language)
        self._reader = CtcReader(alphabet, lexicon, True, _COSTS, revises=False)

    def _read_share(self, phrases: Sequence[Phrase]) -> list[Words]:
        pictures = [phrase.picture(self._height) for phrase in phrases]
        found: list[Words] = [()] * len(phrases)
        for width, batch in _batches(pictures):
            outputs = self._run([pictures[index] for index in batch], width)
            for index, probabilities in zip(batch, outputs, strict=True):
                found[index] = self._words(
                    phrases[index], probabilities, pictures[index].shape[1], width
                )
        return found

    def _run(self, pictures: Sequence[Bytes], width: int) -> Floats:
        batch = np.zeros((len(pictures), 3, self._height, width), np.float32)
        for place, picture in zip(batch, pictures, strict=True):
            planes = picture.transpose(2, 0, 1)[::-1] if picture.ndim == 3 else picture
            place[:, :, : picture.shape[1]] = planes / np.float32(127.5) - 1
        probabilities = self._network.run(batch)
        if probabilities.ndim != 3 or len(probabilities) != len(batch) or not probabilities.size:
            raise self._network.foreign()
        return probabilities

    def _words(self, phrase: Phrase, probabilities: Floats, columns: int, width: int) -> Words:
        step = (phrase.right - phrase.left) / columns
        xs = phrase.left + step * (np.arange(columns, dtype=np.float32) + 0.5)
        xs = xs.clip(0, phrase.line.outline.width - 1)
        values = np.log(np.fmax(probabilities, _UNHEARD_OF, out=probabilities), out=probabilities)
        values[:, self._space] += _SPACE_BONUS
        scores = Scores(values, xs, width / len(values), step * self._height)
        return self._reader.read(scores, phrase.ink_under(scores, (0, *self._space))).words


def _labels(network: Network, classes: int) -> dict[str, tuple[int, ...]]:
    """Each symbol's class. Class 0 is the blank, and a spare last one is the space."""
    listed = network.stated("PostProcess", "character_dict")
    if listed is None:
        listed = network.metadata.get("character", "").removesuffix("\n").split("\n")
    if (
        not isinstance(listed, list)
        or not all(isinstance(s, str) for s in listed)
        or not any(listed)
    ):
        raise ModelError(f"{network.place}: lists no characters; put the model's rec.yml beside it")
    if classes - len(listed) not in (1, 2):
        raise ModelError(
            f"{network.place}: has {classes:,} classes, but {len(listed):,} characters"
        )
    labels = {" ": (classes - 1,) * (classes - len(listed) - 1)}
    for label, text in enumerate(listed, 1):
        if text.strip() or (text == " " and not labels[text]):
            labels[text] = labels.get(text) or (label,)
    return labels


def _batches(pictures: Sequence[Bytes]) -> Iterator[tuple[int, list[int]]]:
    """(a padded width, the places of some pictures that have it)."""
    by_width = defaultdict(list)
    for index, picture in enumerate(pictures):
        width = max(picture.shape[1] + _PADDING, _LEAST_WIDTH)
        by_width[width + -width % _WIDTH_STEP].append(index)
    for width, places in by_width.items():
        count = max(_BATCH_COLUMNS // width, 1)
        yield from ((width, places[at : at + count]) for at in range(0, len(places), count))
