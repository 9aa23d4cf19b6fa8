"""The work of `lstmeval`, and the error rates that Tesseract's training tools report.

They compare bags of classes and of words, in any order, and take the mean over the lines.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from ocrtool.engines.network.forward import Network
from ocrtool.engines.network.model import load_network_model
from ocrtool.errors import InputError
from ocrtool.formats.lstm import LineModel
from ocrtool.formats.traineddata import read_traineddata
from ocrtool.support.arrays import Floats
from ocrtool.train.lstm_tools.checkpoints import check_classes, read_network
from ocrtool.train.lstm_tools.listed_lines import ListedLine, read_listed
from ocrtool.train.lstm_tools.starter import spelling_of
from ocrtool.train.network.spelling import Spelling
from ocrtool.train.network.tesseract_view import as_tesseract_sees

_LINES_AT_ONCE = 16


class LineScore(NamedTuple):
    truth: str
    read: str
    characters: float  # errors, from 0 to 1
    words: float


def score_line(truth: Sequence[int], scores: Floats, spelling: Spelling) -> LineScore:
    """`scores` are (frames, classes)."""
    read = spelling.best_labels(scores)
    counts = Counter(truth)
    counts.subtract(read)
    characters = min(sum(map(abs, counts.values())) / max(len(truth), 1), 1)
    texts = spelling.text_of(truth), spelling.text_of(read)
    wanted, found = (Counter(text.split()) for text in texts)
    return LineScore(*texts, characters, (wanted - found).total() / max(wanted.total(), 1))


def score_lines(
    model: LineModel, spelling: Spelling, lines: Sequence[ListedLine]
) -> Iterator[LineScore]:
    network = Network(model, "the network")
    height, least = network.geometry.height, network.geometry.frame_width
    for first in range(0, len(lines), _LINES_AT_ONCE):
        batch = lines[first : first + _LINES_AT_ONCE]
        images = {line: as_tesseract_sees(line.gray, height) for line in batch}
        wide = {line: image for line, image in images.items() if image.shape[1] >= least}
        outputs = dict(zip(wide, network.run(list(wide.values())) if wide else (), strict=True))
        for line in batch:
            if line in outputs:
                yield score_line(spelling.encode(line.text) or (), outputs[line], spelling)
            else:
                yield LineScore(line.text, "", 1, 1)


def summary(scores: Iterable[LineScore]) -> str:
    *_, characters, words = zip(*scores, strict=True)
    return f"BCER eval={100 * fmean(characters):.3f}, BWER eval={100 * fmean(words):.3f}"


def lstmeval(
    path: Path, starter: Path | None, listed: Path, verbosity: int, say: Callable[[str], None]
) -> None:
    """At `verbosity` 1 it shows the lines that are misread, and at 2 all."""
    model, whole = read_network(path)
    if whole:
        loaded = load_network_model(whole)
        spelling = Spelling(loaded.unicharset, loaded.codes, loaded.blank, reorders=False)
    elif starter:
        spelling = spelling_of(read_traineddata(starter))
        check_classes(model, path, spelling, starter)
    else:
        raise InputError(f"{path}: is a checkpoint; name its starter model as --traineddata")
    scores = []
    for score in score_lines(model, spelling, read_listed(listed, spelling, say)):
        scores.append(score)
        if verbosity > (score.truth == score.read):
            say(f"Truth:{score.truth}")
            say(f"OCR  :{score.read}")
            if verbosity > 2 or (verbosity > 1 and score.truth != score.read):
                say(f"Line BCER={score.characters:f}, BWER={score.words:f}")
    say(summary(scores))
