"""Measuring a new model on whole images that it has not seen, and choosing an engine by that."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from ocrtool.errors import InputError
from ocrtool.models import load_models
from ocrtool.pipeline.along_lines import FOR_GIVEN_LINES
from ocrtool.pipeline.read_page import Pipeline
from ocrtool.support.wording import counted
from ocrtool.train.check.evaluation import Examiner, compare_all, truths_of
from ocrtool.train.check.scoring import Count, Scoring
from ocrtool.train.report import TrainingReport, Trial
from ocrtool.train.samples.inputs import Inputs

_SET_ASIDE = 4  # every so-manyth image
_MOST_SET_ASIDE = 100

# Trains with an engine on some inputs, into a folder or else the user's. Validation comes last.
Train = Callable[[str, Inputs, Path | None, Inputs | None], TrainingReport]


def measured(model: Path, tests: Inputs) -> Count:
    """As `ocrtool eval` counts it, with --psm 7 for the image of one line."""
    for_lines = Pipeline(load_models(str(model), None, FOR_GIVEN_LINES))
    for_pages = Pipeline(load_models(str(model), None, {"tessedit_pageseg_mode": "6"}))
    examiners = Examiner(for_lines, for_lines), Examiner(for_pages, for_lines)
    truths, counts = truths_of(tests), list[Count]()
    for is_page, examiner in enumerate(examiners):
        if own := [truth for truth in truths if ("\n" in truth.text.strip()) == is_page]:
            counts += (found.count for found in compare_all(own, examiner, Scoring(), 1))
    return Count.sum(counts)


def with_best_engine(
    train: Train,
    engines: Sequence[str],
    found: Inputs,
    validation: Inputs | None,
    tell: Callable[[str], None],
) -> TrainingReport:
    """Tries each engine, and trains the best on all. Of those that tie, the first is taken."""
    images = found.labelled
    step = max(min(_SET_ASIDE, len(images)), len(images) // _MOST_SET_ASIDE, 2)
    aside = set() if validation else set(images[step - 1 :: step])
    tests = validation or (found.only(aside) if aside else None)
    trials, errors = [], []
    for engine in engines:
        tell(f"trying the {engine} engine")
        try:
            with TemporaryDirectory() as folder:
                rest = found.only(set(images) - aside)
                trials.append(_trial(engine, train(engine, rest, Path(folder), tests), tests))
        except InputError as error:
            errors.append(error)
            trials.append(Trial(engine, None, str(error)))
    if len(errors) == len(trials):
        raise errors[0]
    usable = [trial for trial in trials if trial.error is not None]
    best = min(usable, key=lambda trial: trial.error or 0, default=None)
    engine = best.engine if best else "classic"
    tell(f"training the {engine} engine on all samples")
    return replace(train(engine, found, None, validation), engine=engine, trials=trials)


def _trial(engine: str, report: TrainingReport, tests: Inputs | None) -> Trial:
    if tests:
        count = measured(report.path, tests)
        basis = f"{counted(count.total, 'character')} of {counted(len(tests.labelled), 'image')}"
        return Trial(engine, count.percent / 100, basis)
    if report.accuracy is None:
        return Trial(engine, None, "there are too few samples to set some aside")
    return Trial(engine, 1 - report.accuracy, counted(report.set_aside, "sample"))
