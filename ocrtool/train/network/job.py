"""`ocrtool train --engine network`: check the input, train, and write the model."""

import math
import string
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, NamedTuple

from ocrtool.errors import InputError
from ocrtool.formats.crops import strong_model, with_strong_network
from ocrtool.formats.lstm import LineModel
from ocrtool.formats.traineddata import (
    Components,
    TrainedData,
    format_traineddata,
    read_traineddata,
)
from ocrtool.formats.unspaced import with_spaces, writes_spaces
from ocrtool.support.files import make_folder, read_text, refuse_overwrite, write_files
from ocrtool.support.wording import counted
from ocrtool.train.dictionaries import ENGLISH
from ocrtool.train.model_files import load_component
from ocrtool.train.network import (
    DEFAULT_MINUTES,
    DEFAULT_PATIENCE,
    DEFAULT_SPEC,
    NetworkOptions,
    packing,
    require_torch,
)
from ocrtool.train.network.batches import Mixture, Pools, Sample
from ocrtool.train.network.checkpoint import Budget
from ocrtool.train.network.drawn import PrintedLines
from ocrtool.train.network.general import general_lines, rehearsal
from ocrtool.train.network.keeper import Keeper
from ocrtool.train.network.material import Drawing, Material
from ocrtool.train.network.proof import drawn_scans, error_of, length_of, misreadings
from ocrtool.train.network.report import NetworkReport, find_suspects, times_read
from ocrtool.train.network.scans import ScannedLine
from ocrtool.train.network.schedule import peak_rate, pools_for
from ocrtool.train.network.start import Start, network_of, new_network
from ocrtool.train.network.suitable import strong_network_suits
from ocrtool.train.render.fonts import Face
from ocrtool.train.report import NO_SPACES
from ocrtool.train.samples.inputs import Inputs
from ocrtool.train.text.labels import lack_spaces, named

if TYPE_CHECKING:
    from ocrtool.train.network.fitting import Fitting

_MOST_ROUNDS = 60  # through the scanned lines, unless the user says how long to train
_CHECK_SECONDS = (10, 60)  # between checkpoints, in a short run and a long one
_CHECK_LINES = 10  # are trained on for each validation line that is read
_LEAST_PATIENCE = 3000  # lines, unless the user gives a number of epochs
_COOLING = 0.15  # of the lines so far: the rate falls over so many more when nothing is gained
_LEAST_TRUSTED = 300  # characters set aside; fewer cannot tell which network is the best
_GENERAL_SHARE = 0.25  # of the samples in tuning
_GENERAL_PROOFS = 60  # lines
_SUITED = 0.7  # of the transcripts' words: a dictionary that has fewer is of another language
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
    validation: Inputs | None = None
    _strong: TrainedData | None = None  # the base's strong network, if that is tuned

    @property
    def checkpoint(self) -> Path:
        return self.output.with_suffix(".checkpoint")

    @property
    def best_so_far(self) -> Path:
        return self.output.with_suffix(".best.checkpoint")

    def run(self) -> NetworkReport:
        self._check_arguments()
        material = self._material()
        self._choose_network(material)
        start = self._start(material)
        material.check(start.spelling, start.geometry)
        with TemporaryDirectory() as scratch:
            return self._run(material, start, self._general(start, Path(scratch)))

    def _run(self, material: Material, start: Start, general: "_General | None") -> NetworkReport:
        choices = self._other_components(start, material)
        sources, share = material.sources(), _GENERAL_SHARE * (not self.options.forget)
        if general and share:
            own = [(source, (1 - share) / len(sources)) for source in sources]
            drawn = rehearsal(general.source, [line.text for line in material.lines])
            sources = [Mixture([*own, (drawn, share)])]
        scanned = (1 - share * bool(general)) / len(material.sources())  # of the samples
        epoch = len(material.lines) / scanned
        budget = self._budget(material, epoch)
        pools = pools_for(sources, start, budget)
        tests = material.validation(pools)
        self._announce(material)
        model, lines = self._train(start, pools, tests, budget, material, epoch)

        network, (proofs, kind) = (
            packing.network_components(model, start.spelling),
            material.proofs(),
        )
        models = [TrainedData(self._packed(kept, network), str(self.output)) for kept in choices]
        results = [(misreadings(data, proofs), data) for data in models]
        misread, data = min(results, key=lambda result: result[0].total())
        if data is not models[0] and not self._strong:
            self.notes.append("it has no dictionary, since the transcripts' words were of no help")
        write_files({self.output: format_traineddata(data.components)})
        for path in (self.checkpoint, self.best_so_far):
            path.unlink(missing_ok=True)

        before = error_of(self.base, proofs) if self.base and not start.is_new else None
        general_errors = general and (general.error, error_of(data, general.proofs))
        self._judge(misread.total() / length_of(proofs), before, general_errors)
        suspects = find_suspects(model, start, [*material.lines, *material.aside])
        new = {
            c: times_read(model, start.spelling, c, material.showing(c, pools)) for c in start.added
        }
        self.progress("done", _WHOLE, _WHOLE)
        return NetworkReport(
            self.output, _characters(material), material.skips, length_of(proofs), misread,
            suspects, self.notes, lines, f"{counted(len(proofs), 'line')} {kind}", before, new,
            general_errors=general_errors,
        )  # fmt: skip

    def _check_arguments(self) -> None:
        require_torch()
        if self.text and not self.faces:
            raise InputError(f"{self.text}: a text is for drawing in a font, but no font is named")
        if self.options.spec and self.base and "lstm" in self.base:
            raise InputError(f"{self.base.source}: has its own layers; leave out --spec or --from")
        others = self.text, self.words, Path(self.base.source) if self.base else None
        inputs = [*self.found.files, *filter(None, others), *(face.path for face in self.faces)]
        inputs += self.validation.files if self.validation else ()
        refuse_overwrite([self.output, self.checkpoint, self.best_so_far], inputs)
        if self.words:
            read_text(self.words)

    def _material(self) -> Material:
        material = Material(self.faces, self.recipe or PrintedLines)
        images = sum(len(found.labelled) for found in (self.found, self.validation) if found)
        self.progress("checking the samples", 0, images + 1)
        if self.faces:
            material.add_text(self.text, self.notes.append)
        guide = self.base.source if self.base else str(ENGLISH)
        aside = material.add_scans(self.validation, guide, aside=True) if self.validation else ()
        for done, _ in enumerate(chain(material.add_scans(self.found, guide), aside), 1):
            self.progress("checking the samples", done, images + 1)
        material.require_some()
        return material

    def _choose_network(self, material: Material) -> None:
        base, wanted = self.base, self.options.tune
        if not (base and (strong := strong_model(base))):
            if wanted == "strong":
                raise InputError(
                    "--tune strong needs --from a model with two networks, such as eng"
                )
        elif wanted == "strong" or (
            not wanted and strong_network_suits(base, strong, material.lines)
        ):
            self._strong = strong
            material.as_crops()
            self.notes.append(
                "the strong network is tuned. Tesseract cannot run it, and reads with this model "
                "as it did before; --tune fast makes a model for both programs"
            )

    def _packed(self, others: Components, network: Components) -> Components:
        if not (self.base and self._strong):
            return others | network
        graphs = {name: part for name, part in others.items() if name.startswith("lstm")}
        fast = {n: bytes(p) for n, p in self.base.components.items() if n.startswith("lstm")}
        return with_strong_network(TrainedData(others | fast), graphs | network)

    def _start(self, material: Material) -> Start:
        if self.base and "lstm" in self.base:
            start = network_of(self._strong or self.base, material.words)
            if start.added:
                self.notes.append(f"new characters: {named(start.added)}")
            return start
        if self.base:
            self.notes.append(f"{self.base.source} has no network, so a new one is trained")
        return new_network(self.options.spec or DEFAULT_SPEC, material.words)

    def _general(self, start: Start, scratch: Path) -> "_General | None":
        if start.is_new or self.recipe or not self.base:
            return None
        risk = "so the new model may lose what that one could read; adding a --font guards it"
        source = general_lines(self.base, scratch)
        if not source or not (proofs := drawn_scans(source, _GENERAL_PROOFS)):
            self.notes.append(f"no installed font has the script of {self.base.source}, {risk}")
        elif (error := error_of(self.base, proofs)) > _POOR:
            self.notes.append(f"{self.base.source} is not for ordinary print, {risk}")
        else:
            return _General(replace(source, crops=1) if self._strong else source, proofs, error)
        return None

    def _other_components(self, start: Start, material: Material) -> list[Components]:
        """Dictionaries, and whatever the base model holds beside its network.

        There may be a second choice without dictionaries, for the case that it reads better.
        """
        base, unicharset, note = self.base, start.spelling.unicharset, self.notes.append
        kept = with_strong_network(base, None) if base else {}  # it has not learnt these lines
        kept = {name: part for name, part in kept.items() if not name.startswith("lstm")}
        if base and (start.added or base.big_endian) and not self._strong:
            if "inttemp" in kept:
                note(f"the classic engine of {base.source} is left out; it has not learnt these")
            kept = {name: part for name, part in kept.items() if name == "config"}
        if configs := self.found.extras.get("config"):
            kept["config"] = load_component("config", configs[0])
            note(f"{configs[0]} is packed into the model")
        texts = [line.text for line in (*material.lines, *material.aside)]
        is_fresh = start.is_new or self.options.forget or not (base and writes_spaces(base))
        if is_fresh and not material.prose and lack_spaces(texts):
            kept = with_spaces(kept, False)
            note(NO_SPACES)
        elif material.prose or not lack_spaces(texts):
            kept = with_spaces(kept, True)
        graphs, is_own = self._dictionaries(start, material)
        if self.words:
            return [kept | graphs | packing.listed_graph(self.words, unicharset, note)]
        if self._strong:  # it heeds a dictionary only in lines of that language
            borrowed = packing.borrowed_graphs(self._strong, unicharset)
            return [kept | borrowed | graphs, *[kept | borrowed] * is_own]
        return [kept | graphs, *[kept] * bool(is_own and graphs and material.aside)]

    def _dictionaries(self, start: Start, material: Material) -> tuple[Components, bool]:
        """And whether they are made of the training text."""
        base, unicharset = self._strong or self.base, start.spelling.unicharset
        if base:
            graphs = packing.borrowed_graphs(base, unicharset)
            words = material.words.elements() if material.lines or self.text else ()
            words = filter(set(start.added).isdisjoint, words)  # no dictionary could have these
            known = None if self.words else packing.known_share(words, graphs, unicharset)
            if known is None or known >= _SUITED:
                return graphs, False
            self.notes.append(
                f"the dictionary of {base.source} is left out: it has only {known:.0%} of the "
                "transcripts' words; --words gives the model another"
            )
        elif self.faces and not self.text and unicharset.encode(string.ascii_lowercase):
            return packing.borrowed_graphs(read_traineddata(ENGLISH), unicharset), False
        return packing.counted_graphs(material.taught_words, unicharset), True

    def _announce(self, material: Material) -> None:
        """What is wrong with the input is told now, while stopping still costs nothing."""
        found = f"{counted(len(material.lines), 'scanned line')}, {len(material.aside):,} set aside"
        fonts = counted(len(set(self.faces)), "font")
        told = [*self.notes, *map(str, material.skips[:_SKIPS_TOLD])]
        for message in (*told, f"{found}, {len(material.skips):,} skipped; {fonts}"):
            self.progress(message, 0, _WHOLE)

    def _budget(self, material: Material, epoch: float) -> Budget:
        """An `epoch` is so many samples that each scanned line comes once, on average."""
        minutes, lines, epochs = self.options.minutes, self.options.lines, self.options.epochs
        if epochs and not epoch:
            raise InputError("drawn lines never repeat, so they have no --epochs; use --lines")
        if minutes or lines or epochs:
            most = min(lines or math.inf, epochs * epoch if epochs else math.inf)
            return Budget(60 * (minutes or math.inf), most)
        most = math.inf if material.prose else _MOST_ROUNDS * max(epoch, 50)
        return Budget(60 * DEFAULT_MINUTES, most)

    def _patience(self, material: Material, epoch: float) -> float:
        """How many lines may bring no gain."""
        if not (material.aside and epoch) or self.options.patience == 0:
            return math.inf
        if self.options.patience:
            return self.options.patience * epoch
        return max(DEFAULT_PATIENCE * epoch, _LEAST_PATIENCE)

    def _train(
        self,
        start: Start,
        pools: Pools,
        tests: Sequence[Sample],
        budget: Budget,
        material: Material,
        epoch: float,
    ) -> tuple[LineModel, int]:
        """The best network, and the lines that it was trained on."""
        from ocrtool.train.network.fitting import Fitting  # PyTorch takes seconds to import

        rate = self.options.learning_rate or peak_rate(start, budget)
        fitting = Fitting(start.root, pools, start.digest, rate, start.is_new or bool(self.recipe))
        keeper = Keeper(tests, start.spelling, self.best_so_far)
        make_folder(self.output.parent)
        stage = f"training on the {'GPU' if fitting.device.type == 'cuda' else 'CPU'}"
        if self.checkpoint.exists():
            fitting.resume(self.checkpoint)
            keeper.resume(fitting.progress.lines)
            stage += f", from line {fitting.progress.lines:,} of {self.checkpoint}"
        fitting.save(self.checkpoint)  # a folder that cannot be written shows now
        is_watched = material.aside or self.options.target_error is not None
        interval = max(epoch, _CHECK_LINES * len(tests), 100) if is_watched else math.inf
        run = _Run(fitting, start, keeper, self, stage, interval)
        try:
            if run.until(budget, self._patience(material, epoch)):
                self.notes.append(f"it stopped improving after {fitting.progress.lines:,} lines")
                lines = min(fitting.progress.lines * (1 + _COOLING), budget.lines)
                run.until(replace(budget, lines=lines), math.inf)
        except KeyboardInterrupt:
            fitting.save(self.checkpoint)
            self.progress(f"stopped; the same command goes on from {self.checkpoint}", 0, _WHOLE)
            raise
        fitting.save(self.checkpoint)
        last, lines = start.exported(fitting.layers()), fitting.progress.lines
        keeper.check(last, lines)
        is_trusted = self.validation or length_of(material.aside) >= _LEAST_TRUSTED
        if not is_trusted or keeper.best in (last, None):
            return last, lines
        self.notes.append(f"it read best after {keeper.best_at:,} of {lines:,} lines; that is kept")
        return keeper.best or last, keeper.best_at

    def _judge(
        self, error: float, before: float | None, general: tuple[float, float] | None
    ) -> None:
        if error > _POOR:
            cure = (
                "train for longer, or start --from a model"
                if before is None
                else "train for longer, or check the text"
            )
            self.notes.append(f"the network does not read well yet; {cure}")
        elif before is not None and error > before:
            self.notes.append(
                "it reads the test lines worse than the model that it started from; "
                "train for longer, or on more lines"
            )
        if general and general[1] > general[0] + _POOR / 2:
            self.notes.append("it reads general text much worse now; use it for these lines alone")


class _General(NamedTuple):
    source: PrintedLines
    proofs: Sequence[ScannedLine]
    error: float  # of the base model on those


@dataclass
class _Run:
    """The steps of training, with a look at the validation lines every `interval` lines."""

    fitting: "Fitting"
    start: Start
    keeper: Keeper
    job: NetworkJob
    stage: str
    interval: float

    def until(self, budget: Budget, patience: float) -> bool:
        """True if it ended early because `patience` lines brought no gain."""
        fitting, target = self.fitting, self.job.options.target_error
        saved, checked = time.monotonic(), fitting.progress.lines
        for spent in fitting.steps(budget):
            lines, whole = fitting.progress.lines, fitting.progress.seconds / max(spent, 1e-9)
            pause = min(max(whole / 20, _CHECK_SECONDS[0]), _CHECK_SECONDS[1])
            is_due = time.monotonic() - saved > pause
            if spent < 1 and (is_due or lines - checked >= self.interval):
                error, checked = (
                    self.keeper.check(self.start.exported(fitting.layers()), lines),
                    lines,
                )
                if target is not None and 100 * error <= target:
                    self.job.notes.append(f"it reached the target error after {lines:,} lines")
                    return False
                if self.keeper.lines_without_gain(lines) >= patience:
                    return True
                if is_due:
                    fitting.save(self.job.checkpoint)
                    minutes, seconds = divmod(round(whole * (1 - spent)), 60)
                    self.stage = f"{lines:,} lines: error {error:.2%}, {minutes}:{seconds:02} left"
                    saved = time.monotonic()
            self.job.progress(self.stage, int(spent * _WHOLE), _WHOLE)
        return False


def _characters(material: Material) -> Counter[str]:
    counts = Counter(material.prose.counts if material.prose else ())
    counts.update("".join(line.text for line in material.lines))
    del counts[" "], counts["\n"]
    return counts
