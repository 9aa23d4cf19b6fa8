"""How well a network reads, and what training one has to tell."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from rapidfuzz.distance import Levenshtein

from ocrtool.engines.network.forward import Network
from ocrtool.formats.lstm import LineModel
from ocrtool.support.wording import counted
from ocrtool.train.check.scoring import edits
from ocrtool.train.network.batches import Sample
from ocrtool.train.network.scans import ScannedLine
from ocrtool.train.network.spelling import Spelling, as_seen
from ocrtool.train.network.start import Start
from ocrtool.train.report import Suspect, TrainingReport, wrapped
from ocrtool.train.text.labels import named

_LINES_AT_ONCE = 32
_CONFUSIONS_SHOWN = 12
_UNLIKE = 0.5  # of a line's characters


@dataclass(frozen=True)
class NetworkReport(TrainingReport):
    """Its samples are characters. A lost or an invented one is misread as or from ""."""

    lines: int = 0  # that it learnt from, with repeats
    tested: str = ""  # which lines `set_aside` counts the characters of
    error_before: float | None = None  # of the base model, on those
    # On drawn lines of the base model's own words: its error, and that of the new model.
    general_errors: tuple[float, float] | None = field(default=None, kw_only=True)
    # For each character that the base model lacked: how often it was read right, and was tried.
    new_characters: Mapping[str, tuple[int, int]] = field(default_factory=dict)

    def _lines(self) -> Iterator[str]:
        characters = counted(len(self.samples), "character")
        yield f"{self.path}: a network trained on {counted(self.lines, 'line')} of {characters}"
        yield from (f"Note: {note}" for note in self.notes)
        yield from self._skips()
        before = "" if self.error_before is None else f"; {self.error_before:.2%} before training"
        yield f"Character error: {1 - (self.accuracy or 0):.2%} on {self.tested}{before}"
        confusions = Counter(self.misread).most_common(_CONFUSIONS_SHOWN)
        yield from wrapped([f"{n}× {truth!r}→{read!r}" for (truth, read), n in confusions])
        if self.general_errors:
            yield "On general text: {1:.2%}; {0:.2%} before training".format(*self.general_errors)
        for character, (right, tried) in self.new_characters.items():
            verdict = "" if 2 * right > tried else "; not learnt: train longer, or on more of it"
            yield f"New: {named([character])} read right {right} of {tried} times{verdict}"
        yield from self._suspects()


def readings(model: LineModel, spelling: Spelling, samples: Sequence[Sample]) -> Iterator[str]:
    """By the code that recognition runs, in int8, but with no dictionary."""
    network = Network(model, "the new network")
    for first in range(0, len(samples), _LINES_AT_ONCE):
        images = [sample.image for sample in samples[first : first + _LINES_AT_ONCE]]
        yield from map(spelling.decode, network.run(images))


def mistakes(
    model: LineModel, spelling: Spelling, samples: Sequence[Sample]
) -> Counter[tuple[str, str]]:
    pairs = zip(samples, readings(model, spelling, samples), strict=True)
    return Counter(edit for sample, read in pairs for edit in edits(as_seen(sample.text), read))


def times_read(
    model: LineModel, spelling: Spelling, character: str, samples: Sequence[Sample]
) -> tuple[int, int]:
    """How often `character` is read right in `samples`, and how often it is there."""
    tried = sum(sample.text.count(character) for sample in samples)
    wrong = mistakes(model, spelling, samples)
    return tried - sum(n for (truth, _), n in wrong.items() if truth == character), tried


def find_suspects(model: LineModel, start: Start, lines: Sequence[ScannedLine]) -> list[Suspect]:
    """The lines that are badly misread even after training, if most others are not."""
    faults = []
    for line in lines:
        (read,) = readings(model, start.spelling, [line.prepared(start.geometry.height)])
        if (share := Levenshtein.normalized_distance(as_seen(line.text), read)) > _UNLIKE:
            faults.append((-share, Suspect(line.source, line.number, line.text, as_seen(read))))
    return [suspect for _, suspect in sorted(faults)] if 3 * len(faults) < len(lines) else []
