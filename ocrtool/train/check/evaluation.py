"""The work of `ocrtool eval`: comparing what a model reads with the truth."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from ocrtool.errors import InputError
from ocrtool.formats.box import LINE_END
from ocrtool.formats.xml_lines import XmlPage, read_xml_pages
from ocrtool.image.inputs import zones_beside
from ocrtool.image.opening import open_pages
from ocrtool.image.scan import Scan
from ocrtool.pipeline.along_lines import read_along
from ocrtool.pipeline.read_page import Pipeline
from ocrtool.support.files import read_text
from ocrtool.support.wording import counted
from ocrtool.train.check.scoring import WILDCARD, Count, Scoring, numbered
from ocrtool.train.samples.from_boxes import read_boxes
from ocrtool.train.samples.inputs import Inputs
from ocrtool.train.samples.label_files import TRANSCRIPT, beside
from ocrtool.train.samples.unfinished import PlacedLine, cut_out, placed_lines
from ocrtool.train.text.labels import symbols_of

CONFUSIONS_SHOWN = 15
_LONGEST_CONFUSION = 3  # symbols on either side; a longer difference is a lost or added passage


class Difference(NamedTuple):
    """A stretch of both texts. Where they agree, the two are equal."""

    truth: str
    read: str


@dataclass(frozen=True)
class Comparison:
    image: Path
    truth: str
    read: str
    scoring: Scoring = field(default_factory=Scoring)
    spaces: bool = True  # whether the truth marks the gaps between words

    @cached_property
    def count(self) -> Count:
        texts = self.truth, self.read
        if not self.spaces:
            texts = self._unspaced(self.truth), self._unspaced(self.read)
        return self.scoring.count(*texts)

    def _unspaced(self, text: str) -> str:
        return "".join("".join(self.scoring.symbols(text)).split())

    @property
    def word_count(self) -> Count:
        """Edits of whole words, in their order."""
        if not self.spaces or self.scoring.ignore_spaces:
            return Count(0, 0)
        truth, read = self.scoring.words(self.truth, self.read)
        return Count(Levenshtein.distance(truth, read), len(truth))

    def differences(self) -> Iterator[Difference]:
        """White space that is not scored is shown as it was read."""
        if self.scoring.metric == "words":
            yield from self._unmatched_words()
            return
        truth, read = (self.scoring.symbols(text) for text in (self.truth, self.read))
        places = list(range(len(read)))
        if self.scoring.ignore_spaces or not self.spaces:
            truth = [symbol for symbol in truth if not symbol.isspace()]
            places = [place for place in places if not read[place].isspace()]
        operations = Levenshtein.opcodes(*numbered(truth, [read[place] for place in places]))
        unspaced = len(places) < len(read)
        places.append(len(read))
        for equal, run in groupby(operations, lambda operation: operation.tag == "equal"):
            first, *_ = steps = list(run)
            own = "".join(truth[first.src_start : steps[-1].src_end])
            seen = "".join(read[places[first.dest_start] : places[steps[-1].dest_end]])
            if equal or (self.scoring.wildcard and own == WILDCARD and len(seen) <= 1):
                yield Difference(seen, seen)
            elif unspaced and seen[-1:].isspace():
                yield from (Difference(own, seen[:-1]), Difference(seen[-1], seen[-1]))
            else:
                yield Difference(own, seen)

    def _unmatched_words(self) -> Iterator[Difference]:
        """The words as they were read, and then those that are missing."""
        truth, read = self.scoring.words(self.truth, self.read)
        wanted = Counter(truth)
        for word in read:
            wanted[word] -= 1
            yield from (Difference(word * (wanted[word] >= 0), word), Difference(" ", " "))
        for word in wanted.elements():
            yield from (Difference(word, ""), Difference(" ", " "))


@dataclass(frozen=True)
class Evaluation:
    model: str
    scoring: Scoring
    comparisons: Sequence[Comparison]

    @property
    def count(self) -> Count:
        return Count.sum(comparison.count for comparison in self.comparisons)

    def rates(self) -> Iterator[tuple[str, float, str]]:
        """The name of each rate, its value in percent, and what lies behind it."""
        if self.scoring.metric == "words":
            counts = [("Word error", self.count, "true or read word")]
        else:
            words = Count.sum(comparison.word_count for comparison in self.comparisons)
            counts = [("Character error", self.count, "character"), ("Word error", words, "word")]
        ignoring = f"; ignores {', '.join(self.scoring.ignored)}" * self.scoring.lenient
        for name, count, unit in counts:
            if count.total:
                basis = f"{counted(count.errors, 'error')} in {counted(count.total, unit)}"
                yield name, count.percent, basis + ignoring

    def as_json(self) -> str:
        figures = {"error": round(self.count.percent, 4), **self.count._asdict()}
        method = {"metric": self.scoring.metric or "characters", "ignores": self.scoring.ignored}
        return json.dumps({"model": self.model, "images": len(self.comparisons)} | figures | method)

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
        lines += (f"{name}: {rate:.2f}% ({basis})" for name, rate, basis in self.rates())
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


class Truth(NamedTuple):
    image: Path
    source: Path
    text: str
    spaces: bool = True  # whether it marks the gaps between words
    lines: Sequence[XmlPage] = ()  # those that have a text, if it comes from PAGE or ALTO
    placed: Sequence[PlacedLine] = ()  # its lines, if the editor has left some of the page out


def truths_of(found: Inputs) -> list[Truth]:
    """Where an image has a transcript and boxes, the transcript counts."""
    truths = [Truth(image, image, text) for image, text in found.named.items()]
    for image, labels in (found.sheets | found.transcripts).items():
        labels = beside(image, TRANSCRIPT) or labels
        placed = placed_lines(labels) if labels.name.lower().endswith(TRANSCRIPT) else ()
        truths.append(Truth(image, labels, *read_truth(labels), placed=placed))
    for image, path in found.documents.items():
        pages = [page.transcribed() for page in read_xml_pages(path)]
        truths.append(Truth(image, path, "".join(page.text for page in pages), lines=pages))
    return sorted(truths, key=lambda truth: truth.image)


@dataclass(frozen=True)
class Examiner:
    """Reads one image, here or in a worker process."""

    for_pages: Pipeline
    for_lines: Pipeline | None = None  # without it, the lines of an XML file are looked for anew

    def __call__(self, truth: Truth) -> str | InputError:
        image, pipeline = truth.image, self.for_pages
        try:
            if truth.placed:
                crops = (Scan(gray, None, str(image)) for _, gray in cut_out(image, truth.placed))
                return "\n".join((self.for_lines or pipeline).read(c).text.strip() for c in crops)
            scans = open_pages(image, str(image), pipeline.settings)
            if truth.lines and self.for_lines:
                pages = (read_along(self.for_lines, scan, truth.lines) for scan in scans)
                return "\n".join(line.text for page in pages for line in page.lines)
            zones = zones_beside(image, pipeline.settings.page_mode)
            return "\n".join(pipeline.read(scan, zones).text for scan in scans)
        except InputError as error:
            return error

    @staticmethod
    def lost(truth: Truth) -> InputError:
        return InputError(f"{truth.image}: its worker died; memory may have run out")


def compare_all(
    truths: Sequence[Truth], examiner: Examiner, scoring: Scoring, jobs: int
) -> Iterator[Comparison]:
    """Each image against its truth. An image that cannot be read is an error."""
    for truth in truths:
        if scoring.metric == "words" and not truth.spaces:
            raise InputError(
                f"{truth.source}: marks no gaps between words; use --metric characters"
            )
    if not any(truth.text.strip() for truth in truths):
        raise InputError(f"{truths[0].source}: holds no text to compare with")
    readings = (examiner(truth) for truth in truths)
    if jobs > 1:
        from ocrtool.support.workers import map_in_workers  # slow to import

        readings = map_in_workers(examiner, truths, jobs, lost=examiner.lost)
    with closing(readings):
        for truth, read in zip(truths, readings, strict=True):
            if isinstance(read, InputError):
                raise read
            yield Comparison(truth.image, truth.text, read, scoring, truth.spaces)
