"""The work of `ocrtool eval`: comparing what a model reads with the truth."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein, Opcodes

from ocrtool.errors import InputError
from ocrtool.formats.box import LINE_END
from ocrtool.image.inputs import zones_beside
from ocrtool.image.opening import open_pages
from ocrtool.pipeline.read_page import Pipeline
from ocrtool.support.files import read_text
from ocrtool.support.wording import counted
from ocrtool.train.samples.from_boxes import read_boxes
from ocrtool.train.samples.sheets import TRANSCRIPT
from ocrtool.train.text.labels import LIGATURES, symbols_of

CONFUSIONS_SHOWN = 15
_LONGEST_CONFUSION = 3  # symbols on either side; a longer difference is a lost or added passage

# A ligature counts as its letters, whichever side writes it as one.
_PLAIN = str.maketrans({ligature: letters for letters, ligature in LIGATURES.items()})


class Difference(NamedTuple):
    """A stretch of both texts. Where they agree, the two are equal."""

    truth: str
    read: str


@dataclass(frozen=True)
class Comparison:
    image: Path
    truth: str
    read: str
    spaces: bool = True  # whether the truth marks the gaps between words

    def _symbols(self, text: str) -> list[str]:
        """Any run of white space is one symbol: a line break if it holds one, else a space."""
        lines = (" ".join(line.split()) for line in text.translate(_PLAIN).splitlines())
        text = "\n".join(filter(None, lines))
        return symbols_of(text if self.spaces else "".join(text.split()))

    @cached_property
    def _aligned(self) -> tuple[list[str], list[str], Opcodes]:
        truth, read = self._symbols(self.truth), self._symbols(self.read)
        numbers: dict[str, int] = {" ": 0, "\n": 0}
        sides = ([numbers.setdefault(s, len(numbers)) for s in side] for side in (truth, read))
        return truth, read, Levenshtein.opcodes(*sides)

    @property
    def characters(self) -> int:
        return len(self._aligned[0])

    @property
    def character_errors(self) -> int:
        return len(self._aligned[2].as_editops())

    @property
    def words(self) -> int:
        return len("".join(self._aligned[0]).split()) * self.spaces

    @property
    def word_errors(self) -> int:
        truth, read = ("".join(side).split() for side in self._aligned[:2])
        return Levenshtein.distance(truth, read) * self.spaces

    def differences(self) -> Iterator[Difference]:
        truth, read, operations = self._aligned
        for equal, run in groupby(operations, lambda operation: operation.tag == "equal"):
            first, *_ = steps = list(run)
            own = "".join(truth[first.src_start : steps[-1].src_end])
            seen = "".join(read[first.dest_start : steps[-1].dest_end])
            yield Difference(own, own if equal else seen)


@dataclass(frozen=True)
class Evaluation:
    model: str
    comparisons: Sequence[Comparison]

    def total(self, measure: str) -> int:
        return sum(getattr(comparison, measure) for comparison in self.comparisons)

    def rates(self) -> Iterator[tuple[str, float, str]]:
        """The name of each rate, its value, and the counts behind it."""
        for unit in ("character", "word"):
            errors, count = self.total(f"{unit}_errors"), self.total(f"{unit}s")
            if count:
                basis = f"{counted(errors, 'error')} in {counted(count, unit)}"
                yield f"{unit.capitalize()} error", errors / count, basis

    def confusions(self) -> list[tuple[Difference, int]]:
        found = Counter(
            Difference(*(side.replace("\n", " ") for side in difference))
            for comparison in self.comparisons
            for difference in comparison.differences()
            if difference.truth != difference.read
            and max(len(symbols_of(side)) for side in difference) <= _LONGEST_CONFUSION
        )
        return found.most_common(CONFUSIONS_SHOWN)

    def __str__(self) -> str:
        lines = [f"{self.model} on {counted(len(self.comparisons), 'image')}"]
        lines += (f"{name}: {rate:.2%} ({basis})" for name, rate, basis in self.rates())
        if confusions := self.confusions():
            lines.append("Commonest confusions (truth → read):")
            lines += (f"{count:>6}  {truth!r} → {read!r}" for (truth, read), count in confusions)
        return "\n".join(lines)


def read_truth(labels: Path) -> tuple[str, bool]:
    """The text of a transcript or a box file, and whether it marks the gaps between words."""
    if labels.name.lower().endswith(TRANSCRIPT):
        return read_text(labels), True
    entries = read_boxes(labels).entries
    parts = (
        "\n" * (index > 0 and entry.page != entries[index - 1].page)
        + ("\n" if entry.label == LINE_END else entry.label + " " * entry.whole_line)
        for index, entry in enumerate(entries)
    )
    return "".join(parts), any(entry.label == " " for entry in entries)


@dataclass(frozen=True)
class Examiner:
    """Reads one image, here or in a worker process."""

    pipeline: Pipeline

    def __call__(self, image: Path) -> str | InputError:
        settings = self.pipeline.settings
        try:
            zones = zones_beside(image, settings.page_mode)
            scans = open_pages(image, str(image), settings)
            return "\n".join(self.pipeline.read(scan, zones).text for scan in scans)
        except InputError as error:
            return error

    @staticmethod
    def lost(image: Path) -> InputError:
        return InputError(f"{image}: its worker died; memory may have run out")


def compare_all(
    labelled: Mapping[Path, Path], pipeline: Pipeline, jobs: int
) -> Iterator[Comparison]:
    """Each image against its transcript or box file. An image that cannot be read is an error."""
    truths = [read_truth(labels) for labels in labelled.values()]
    if not any(text.strip() for text, _ in truths):
        raise InputError(f"{next(iter(labelled.values()))}: holds no text to compare with")
    examiner = Examiner(pipeline)
    readings = (examiner(image) for image in labelled)
    if jobs > 1:
        from ocrtool.support.workers import map_in_workers  # slow to import

        readings = map_in_workers(examiner, labelled, jobs, lost=examiner.lost)
    with closing(readings):
        for image, (truth, spaces), read in zip(labelled, truths, readings, strict=True):
            if isinstance(read, InputError):
                raise read
            yield Comparison(image, truth, read, spaces)
