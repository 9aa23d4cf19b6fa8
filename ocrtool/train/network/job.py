"""`ocrtool train --engine network`: check the input, train, and write the model."""

import math
import string
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from ocrtool.errors import InputError
from ocrtool.formats.crops import with_crop_network
from ocrtool.formats.lstm import LineModel
from ocrtool.formats.traineddata import (
    Components,
    TrainedData,
    format_traineddata,
    read_traineddata,
)
from ocrtool.support.files import make_folder, read_text, refuse_overwrite, write_files
from ocrtool.support.wording import counted
from ocrtool.train.dictionaries import ENGLISH
from ocrtool.train.model_files import load_component
from ocrtool.train.network import DEFAULT_MINUTES, DEFAULT_SPEC, NetworkOptions, packing
from ocrtool.train.network.batches import NARROW, WIDE, Pools, Sample
from ocrtool.train.network.checkpoint import Budget
from ocrtool.train.network.drawn import PrintedLines
from ocrtool.train.network.material import Drawing, Material
from ocrtool.train.network.report import NetworkReport, find_suspects, mistakes, times_read
from ocrtool.train.network.start import Start, network_of, new_network
from ocrtool.train.render.fonts import Face
from ocrtool.train.samples.inputs import Inputs
from ocrtool.train.text.labels import named

if TYPE_CHECKING:
    from ocrtool.train.network.fitting import Fitting

_NEW_RATE, _TUNING_RATE = 0.003, 0.001
_MOST_ROUNDS = 60  # through the scanned lines, unless the user says how long to train
_CHECK_SECONDS = (10, 60)  # between checkpoints, in a short run and a long one
_LONG_RUN = Budget(seconds=900, lines=90_000)
_SKIPS_TOLD = 10
_POOR = 0.2  # an error rate
_WHOLE = 1000  # steps of progress


@dataclass
class NetworkJob:
    output: Path
    found: Inputs
    faces: Sequence[Face]
    text: Path | None
    words: Path | None
    base: TrainedData | None
    options: NetworkOptions
    progress: Callable[[str, int, int], None]
    recipe: Drawing | None = None  # for a stage of a long run, which draws its own kinds of line
    notes: list[str] = field(default_factory=list)

    @property
    def checkpoint(self) -> Path:
        return self.output.with_suffix(".checkpoint")

    def run(self) -> NetworkReport:
        self._check_arguments()
        material = self._material()
        start = self._start(material)
        material.check(start.spelling, start.geometry)
        kept = self._other_components(start, material)
        budget = self._budget(material)
        is_long = budget.seconds > _LONG_RUN.seconds and budget.lines > _LONG_RUN.lines
        width = WIDE if is_long else NARROW
        pools = Pools(material.sources(), start.spelling, start.geometry, width, start.digest)
        tests, kind = material.validation(pools)
        self._announce(material)
        before = None if start.is_new else _error(start.exported(start.root), start, tests)
        model, lines = self._train(start, pools, tests, budget)
        components = kept | packing.network_components(model, start.spelling)
        write_files({self.output: format_traineddata(components)})
        self.checkpoint.unlink(missing_ok=True)

        misread, total = mistakes(model, start.spelling, tests), _length(tests)
        self._judge(misread.total() / total, before)
        suspects = find_suspects(model, start, [*material.lines, *material.aside])
        new = {
            c: times_read(model, start.spelling, c, material.showing(c, pools)) for c in start.added
        }
        self.progress("done", _WHOLE, _WHOLE)
        return NetworkReport(
            self.output, _characters(material), material.skips, total, misread, suspects,
            self.notes, lines, f"{counted(len(tests), 'line')} {kind}", before, new,
        )  # fmt: skip

    def _check_arguments(self) -> None:
        if not find_spec("torch"):
            raise InputError(
                "training a network needs PyTorch; install ocrtool's extra, as in "
                "pip install '.[train]'"
            )
        if self.text and not self.faces:
            raise InputError(f"{self.text}: a text is for drawing in a font, but no font is named")
        if self.options.spec and self.base and "lstm" in self.base:
            raise InputError(f"{self.base.source}: has its own layers; leave out --spec or --from")
        others = self.text, self.words, Path(self.base.source) if self.base else None
        inputs = [*self.found.files, *filter(None, others), *(face.path for face in self.faces)]
        refuse_overwrite([self.output, self.checkpoint], inputs)
        if self.words:
            read_text(self.words)

    def _material(self) -> Material:
        material = Material(self.faces, self.recipe or PrintedLines)
        images = len(self.found.transcripts) + len(self.found.sheets)
        self.progress("checking the samples", 0, images + 1)
        if self.faces:
            material.add_text(self.text, self.notes.append)
        guide = self.base.source if self.base else str(ENGLISH)
        for done, _ in enumerate(material.add_scans(self.found, guide), 1):
            self.progress("checking the samples", done, images + 1)
        material.require_some()
        return material

    def _start(self, material: Material) -> Start:
        if self.base and "lstm" in self.base:
            start = network_of(self.base, material.words)
            if start.added:
                self.notes.append(f"new characters: {named(start.added)}")
            return start
        if self.base:
            self.notes.append(f"{self.base.source} has no network, so a new one is trained")
        return new_network(self.options.spec or DEFAULT_SPEC, material.words)

    def _other_components(self, start: Start, material: Material) -> Components:
        """Dictionaries, and whatever the base model holds beside its network."""
        base, unicharset, note = self.base, start.spelling.unicharset, self.notes.append
        kept = with_crop_network(base, None) if base else {}  # it has not learnt these lines
        kept = {name: part for name, part in kept.items() if not name.startswith("lstm")}
        if base and (start.added or base.big_endian):
            if "inttemp" in kept:
                note(f"the classic engine of {base.source} is left out; it has not learnt these")
            kept = {name: part for name, part in kept.items() if name == "config"}
        if configs := self.found.extras.get("config"):
            kept["config"] = load_component("config", configs[0])
            note(f"{configs[0]} is packed into the model")
        if base:
            kept |= packing.borrowed_graphs(base, unicharset)
        elif self.faces and not self.text and unicharset.encode(string.ascii_lowercase):
            kept |= packing.borrowed_graphs(read_traineddata(ENGLISH), unicharset)
        else:
            kept |= packing.counted_graphs(material.words, unicharset)
        return kept | (packing.listed_graph(self.words, unicharset, note) if self.words else {})

    def _announce(self, material: Material) -> None:
        """What is wrong with the input is told now, while stopping still costs nothing."""
        found = f"{counted(len(material.lines), 'scanned line')}, {len(material.aside):,} set aside"
        fonts = counted(len(set(self.faces)), "font")
        told = [*self.notes, *map(str, material.skips[:_SKIPS_TOLD])]
        for message in (*told, f"{found}, {len(material.skips):,} skipped; {fonts}"):
            self.progress(message, 0, _WHOLE)

    def _budget(self, material: Material) -> Budget:
        minutes, lines = self.options.minutes, self.options.lines
        if minutes or lines:
            return Budget(60 * (minutes or math.inf), lines or math.inf)
        most = math.inf if material.prose else _MOST_ROUNDS * max(len(material.lines), 50)
        return Budget(60 * DEFAULT_MINUTES, most)

    def _train(
        self, start: Start, pools: Pools, tests: Sequence[Sample], budget: Budget
    ) -> tuple[LineModel, int]:
        from ocrtool.train.network.fitting import Fitting  # PyTorch takes seconds to import

        rate = self.options.learning_rate or (_NEW_RATE if start.is_new else _TUNING_RATE)
        fitting = Fitting(start.root, pools, start.digest, rate, start.is_new or bool(self.recipe))
        make_folder(self.output.parent)
        stage = f"training on the {'GPU' if fitting.device.type == 'cuda' else 'CPU'}"
        if self.checkpoint.exists():
            fitting.resume(self.checkpoint)
            stage += f", from line {fitting.progress.lines:,} of {self.checkpoint}"
        fitting.save(self.checkpoint)  # a folder that cannot be written shows now
        checked = time.monotonic()
        try:
            for spent in fitting.steps(budget):
                whole = fitting.progress.seconds / max(spent, 1e-9)
                pause = min(max(whole / 20, _CHECK_SECONDS[0]), _CHECK_SECONDS[1])
                if time.monotonic() - checked > pause:
                    fitting.save(self.checkpoint)
                    stage = _status(fitting, start, tests, whole * (1 - spent))
                    checked = time.monotonic()
                self.progress(stage, int(spent * _WHOLE), _WHOLE)
        except KeyboardInterrupt:
            fitting.save(self.checkpoint)
            self.progress(f"stopped; the same command goes on from {self.checkpoint}", 0, _WHOLE)
            raise
        fitting.save(self.checkpoint)
        return start.exported(fitting.layers()), fitting.progress.lines

    def _judge(self, error: float, before: float | None) -> None:
        if error > _POOR:
            cure = (
                "train for longer, or start --from a model" if before is None else "check the text"
            )
            self.notes.append(f"the network does not read well yet; {cure}")
        elif before is not None and error > before:
            self.notes.append("it reads the test lines worse than the model that it started from")


def _status(fitting: "Fitting", start: Start, tests: Sequence[Sample], left: float) -> str:
    error = _error(start.exported(fitting.layers()), start, tests)
    minutes, seconds = divmod(round(left), 60)
    return f"{fitting.progress.lines:,} lines: error {error:.2%}, {minutes}:{seconds:02} left"


def _error(model: LineModel, start: Start, tests: Sequence[Sample]) -> float:
    return mistakes(model, start.spelling, tests).total() / _length(tests)


def _length(tests: Sequence[Sample]) -> int:
    return sum(len(sample.text) for sample in tests)


def _characters(material: Material) -> Counter[str]:
    counts = Counter(material.prose.counts if material.prose else ())
    counts.update("".join(line.text for line in material.lines))
    del counts[" "], counts["\n"]
    return counts
