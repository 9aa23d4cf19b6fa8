"""The work of `lstmtraining`: our trainer, with Tesseract's files. An iteration is one line."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from ocrtool.engines.network.model import load_network_model
from ocrtool.errors import InputError
from ocrtool.formats.lstm import LineModel
from ocrtool.formats.traineddata import TrainedData, read_traineddata
from ocrtool.support.files import refuse_overwrite, write_files
from ocrtool.train.lstm_tools.checkpoints import bare, check_classes, class_origins, read_network
from ocrtool.train.lstm_tools.listed_lines import ListedLine, read_listed
from ocrtool.train.lstm_tools.log import TrainingLog
from ocrtool.train.lstm_tools.scoring import score_lines, summary
from ocrtool.train.lstm_tools.starter import spelling_of
from ocrtool.train.network import require_torch
from ocrtool.train.network.batches import Sample, fits
from ocrtool.train.network.checkpoint import Budget
from ocrtool.train.network.scans import ScannedLine, line_of
from ocrtool.train.network.schedule import peak_rate, pools_for
from ocrtool.train.network.spelling import Spelling
from ocrtool.train.network.start import Start, network_for, trainable, untrained, with_classes
from ocrtool.train.network.tesseract_view import as_tesseract_sees, varied_view
from ocrtool.train.network.vgsl import with_new_top
from ocrtool.train.network.weights import saturating
from ocrtool.train.render.randomness import Randomness

if TYPE_CHECKING:
    from ocrtool.train.network.fitting import Fitting

_TESSERACTS_SHARE = 0.7  # of the samples; the others are framed as ocrtool frames a line
_USUAL_RATES = {True: 0.002, False: 0.0001}  # tesstrain's, for a new network and for tuning
_MOST_RATE_FACTOR = 3.0
_REPORT_LINES = 100
_FIRST_ROUND = 10_000  # lines, if no end is set; each later round doubles the total
_KEPT_BELOW, _KEPT_GAIN = 75, 0.95  # a model is kept under this error, if it is so much better
_EVALUATION_SHARE = 0.1  # the most lines that are evaluated for each that is trained on


@dataclass(frozen=True)
class _Lines:
    """A `Source`. Our own framing of a line is worked out when it is first wanted."""

    lines: Sequence[ListedLine]
    framed: dict[int, ScannedLine | None] = field(default_factory=dict)

    def sample(self, height: int, rng: Randomness) -> Sample | None:
        line = self.lines[index := rng.randrange(len(self.lines))]
        if not rng.happens(_TESSERACTS_SHARE):
            if index not in self.framed:
                ink = line_of(line.gray)
                self.framed[index] = ScannedLine.of(line.source, 0, line.text, ink) if ink else None
            if scanned := self.framed[index]:
                return scanned.varied(height, rng)
        return Sample(varied_view(line.gray, height, rng), line.text, for_tesseract=True)


@dataclass
class Training:
    """Its fields are the flags of the same names."""

    traineddata: Path
    model_output: str
    train_listfile: Path
    eval_listfile: Path | None
    net_spec: str
    continue_from: Path | None
    old_traineddata: Path | None
    append_index: int
    learning_rate: float | None
    max_iterations: int
    target_error_rate: float
    say: Callable[[str], None]

    _best = _kept = 100.0  # errors in percent: the least so far, and that of the last model kept
    _evaluated = -math.inf  # at this iteration

    @property
    def checkpoint(self) -> Path:
        return Path(self.model_output + "_checkpoint")

    def run(self) -> None:
        require_torch()
        others = self.traineddata, self.old_traineddata, self.train_listfile, self.eval_listfile
        refuse_overwrite([self.checkpoint], filter(None, others))
        spelling = spelling_of(read_traineddata(self.traineddata))
        start, done = self._start(spelling)
        lines, skipped = self._lines(start)
        tests = read_listed(self.eval_listfile, spelling, self.say) if self.eval_listfile else []
        limit = self.max_iterations * (-len(lines) if self.max_iterations < 0 else 1)
        weights = sum(m.weights.size for layer in start.root.walk() for m in layer.matrices)
        self.say(f"Total weights = {weights}")
        self.say(f"Training {start.spec} on {len(lines)} lines, with {spelling.classes} classes")
        self._best = self._kept = min(self._errors_kept(), default=100) if done else 100
        # make would start us again and again if the checkpoint stayed older than the lists.
        write_files({self.checkpoint: bare(_model(start, done))})
        if not limit or done < limit:
            self._train(start, lines, tests, done, limit, TrainingLog(spelling, done, skipped))
        self.say(
            f"Finished! Selected model with minimal training error rate (BCER) = {self._best:.3f}"
        )

    def _start(self, spelling: Spelling) -> tuple[Start, int]:
        """With the iterations that it has had."""
        is_new = not self.continue_from or self.append_index >= 0
        if self.checkpoint.exists():
            model, _ = read_network(self.checkpoint)
            check_classes(model, self.checkpoint, spelling, self.traineddata)
            self.say(f"Successfully restored trainer from {self.checkpoint}")
            root = trainable(model, str(self.checkpoint))
            return Start(root, model.spec, spelling, is_new), max(model.iterations[0], 0)
        if not self.continue_from:
            if not self.net_spec:
                raise InputError("give --net_spec for a new network, or --continue_from an old one")
            return network_for(self.net_spec, spelling), 0
        model, whole = read_network(self.continue_from)
        root = trainable(model, str(self.continue_from))
        self.say(f"Continuing from {self.continue_from}")
        if self.append_index >= 0:
            root = with_new_top(root, self.append_index, self.net_spec, spelling.classes)
            spec = f"{model.spec}[:{self.append_index + 1}]{self.net_spec}"
            return untrained(root, spec, spelling), 0
        if old := read_traineddata(self.old_traineddata) if self.old_traineddata else whole:
            theirs = _spelling_in(old)
            check_classes(model, self.continue_from, theirs, old.source)
            self.say(f"Code range changed from {theirs.classes} to {spelling.classes}!")
            root = with_classes(root, class_origins(spelling, theirs))
        else:
            check_classes(model, self.continue_from, spelling, self.traineddata)
        return Start(root, model.spec, spelling, is_new=False), 0

    def _lines(self, start: Start) -> tuple[list[ListedLine], float]:
        """Those that the network has the frames for, and the share of the others."""
        faults: list[str] = []
        lines = []
        for line in read_listed(self.train_listfile, start.spelling, faults.append):
            image = as_tesseract_sees(line.gray, start.geometry.height)
            if fits(image, start.spelling.encode(line.text) or [], start.geometry):
                lines.append(line)
            else:
                faults.append(f"Image too small for {line.text!r}, in {line.source}")
        for fault in faults:
            self.say(fault)
        if not lines:
            raise InputError(f"{self.train_listfile}: none of its lines can be used")
        return lines, len(faults) / (len(faults) + len(lines))

    def _errors_kept(self) -> list[float]:
        name = re.escape(self.checkpoint.name.removesuffix("_checkpoint"))
        pattern = re.compile(rf"{name}_(\d+\.?\d*)_\d+_\d+\.checkpoint")
        found = (pattern.fullmatch(path.name) for path in self.checkpoint.parent.glob("*"))
        return [float(match[1]) for match in found if match]

    def _train(
        self,
        start: Start,
        lines: Sequence[ListedLine],
        tests: Sequence[ListedLine],
        done: int,
        limit: int,
        log: TrainingLog,
    ) -> None:
        from ocrtool.train.network.fitting import Fitting  # PyTorch takes seconds to import

        usual = _USUAL_RATES[start.is_new]
        factor = min(math.sqrt((self.learning_rate or usual) / usual), _MOST_RATE_FACTOR)
        budget = Budget(lines=limit or _FIRST_ROUND)
        pools = pools_for([_Lines(lines)], start, budget, str(done))
        fitting = Fitting(start.root, pools, "", factor * peak_rate(start, budget), start.is_new)
        fitting.progress.lines, fitting.watcher = done, log
        ends = [limit] if limit else (max(_FIRST_ROUND, 2 * done) << n for n in count())
        try:
            for end in ends:
                before = self._best
                for spent in fitting.steps(Budget(lines=end)):
                    now = min(fitting.progress.lines, end) // _REPORT_LINES * _REPORT_LINES
                    if now > done or spent >= 1:
                        done = end if spent >= 1 else now
                        self._report(fitting, start, done, log, tests, is_last=spent >= 1)
                        if log.error <= self.target_error_rate:
                            return
                if self._best > _KEPT_GAIN * before:
                    return
        except KeyboardInterrupt:
            trained = replace(start, root=fitting.layers())
            write_files({self.checkpoint: bare(_model(trained, fitting.progress.lines))})
            raise

    def _report(
        self,
        fitting: "Fitting",
        start: Start,
        done: int,
        log: TrainingLog,
        tests: Sequence[ListedLine],
        is_last: bool,
    ) -> None:
        model, error = _model(replace(start, root=fitting.layers()), done), log.error
        files, message = {self.checkpoint: bare(model)}, log.line(done)
        is_last |= error <= self.target_error_rate
        is_best, learnt = error < self._best, min(log.imperfect, done)
        keeps = is_best and error < min(_KEPT_BELOW, self._kept * (1 if is_last else _KEPT_GAIN))
        is_due = keeps and (done - self._evaluated) * _EVALUATION_SHARE >= len(tests)
        if is_best or (tests and is_last):
            message += f" New {'best' if is_best else 'worst'} BCER = {error:.6f}"
            self._best = min(error, self._best)
        if tests and (is_last or is_due):
            result = summary(score_lines(model, start.spelling, tests))
            message, self._evaluated = f"{message}At iteration {learnt}, stage 1, {result}", done
        if keeps:
            path = Path(f"{self.model_output}_{error:.3f}_{learnt}_{done}.checkpoint")
            files[path], self._kept = files[self.checkpoint], error
            message += f" wrote best model:{path}"
        write_files(files)
        self.say(f"{message} wrote checkpoint.")


def _model(start: Start, iterations: int) -> LineModel:
    root, blank = saturating(start.root), start.spelling.blank
    return LineModel(root, blank, spec=start.spec, iterations=(iterations, iterations))


def _spelling_in(model: TrainedData) -> Spelling:
    if "lstm" not in model:
        return spelling_of(model)
    loaded = load_network_model(model)
    return Spelling(loaded.unicharset, loaded.codes[: len(loaded.unicharset)], loaded.blank)
