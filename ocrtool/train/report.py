"""What training has to tell."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from ocrtool.support.wording import counted
from ocrtool.train.samples.from_boxes import Skip, place

_CLASSES_SHOWN = 150
_SKIPS_SHOWN = 20
_DOUBTS_SHOWN = 10
_WIDTH = 100

NO_SPACES = "no transcript has a space, so the model writes none"


class Suspect(NamedTuple):
    """A sample that looks like those of another label."""

    source: str
    line: int  # 0 for an image of one glyph
    label: str
    likely: str  # empty if it looks like nothing

    def __str__(self) -> str:
        fault = f"looks like {self.likely!r}" if self.likely else "is unlike its other samples"
        return f"{place(self.source, self.line)}: {self.label!r} {fault}"


class Trial(NamedTuple):
    """How one engine read the samples that were set aside."""

    engine: str
    error: float | None  # a share of the characters; None if it was not measured
    basis: str  # what it was measured on, or why it was not

    def __str__(self) -> str:
        result = "not compared:" if self.error is None else f"{self.error:6.2%} error in"
        return f"{self.engine:<9} {result} {self.basis}"


@dataclass(frozen=True)
class TrainingReport:
    """`str()` of it is what `ocrtool train` prints."""

    path: Path  # of the model
    samples: Mapping[str, int]  # by label
    skipped: Sequence[Skip]
    set_aside: int  # samples that a trial model was made without, and then read
    misread: Mapping[tuple[str, str], int]  # of those: by label and reading
    suspects: Sequence[Suspect]  # surest first
    notes: Sequence[str] = ()
    mistakes: Sequence[Suspect] = field(default=(), kw_only=True)  # where those of `misread` are
    engine: str = field(default="", kw_only=True)  # that `engine="auto"` chose
    trials: Sequence[Trial] = field(default=(), kw_only=True)  # by which it chose

    @property
    def accuracy(self) -> float | None:
        """The share of the set-aside samples that were read right; None if there were none."""
        return 1 - sum(self.misread.values()) / self.set_aside if self.set_aside else None

    def __str__(self) -> str:
        heading = [f"The {self.engine} engine is kept, of those tried:"] * bool(self.trials)
        return "\n".join([*heading, *(f"  {trial}" for trial in self.trials), *self._lines()])

    def _lines(self) -> Iterator[str]:
        total = counted(sum(self.samples.values()), "sample")
        yield f"{self.path}: {counted(len(self.samples), 'class')} from {total}"
        yield from (f"Note: {note}" for note in self.notes)
        classes = Counter(self.samples).most_common()
        shown = classes[-_CLASSES_SHOWN:]
        yield "Samples per class" + (f" (the rarest {len(shown)}):" if shown != classes else ":")
        alike = groupby(shown, lambda pair: pair[1])
        yield from wrapped([f"{n:,}× " + " ".join(label for label, _ in run) for n, run in alike])
        yield from self._skips()
        if self.accuracy is None:
            yield "Accuracy: not measured, since no class has five samples"
        else:
            yield f"Accuracy: {self.accuracy:.1%} of {counted(self.set_aside, 'sample')} set aside"
            confusions = Counter(self.misread).most_common(_DOUBTS_SHOWN)
            yield from wrapped([f"{n}× {label}→{read}" for (label, read), n in confusions])
        yield from self._suspects()

    def _skips(self) -> Iterator[str]:
        yield f"Skipped: {len(self.skipped):,}"
        yield from _listed(self.skipped, _SKIPS_SHOWN)

    def _suspects(self) -> Iterator[str]:
        yield f"Likely wrong labels: {len(self.suspects):,}"
        yield from _listed(self.suspects, _DOUBTS_SHOWN)


def wrapped(items: Sequence[str]) -> list[str]:
    """Indented lines. An item is broken only if it is longer than a line."""
    lines: list[str] = []
    for item in items:
        if lines and len(lines[-1]) + len(item) + 3 <= _WIDTH:
            lines[-1] += "   " + item
        else:
            lines += textwrap.wrap(item, _WIDTH, initial_indent="  ", subsequent_indent="    ")
    return lines


def _listed(items: Sequence[object], limit: int) -> Iterator[str]:
    yield from (f"  {item}" for item in items[:limit])
    if len(items) > limit:
        yield f"  … and {len(items) - limit:,} more; 'ocrtool inspect' lists all of a box file's"
