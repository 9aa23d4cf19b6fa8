"""One stage of a network's training, which goes on where it was stopped."""

import time
from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import Path

from echo import echoed

from ocrtool.formats.traineddata import format_traineddata
from ocrtool.support.files import write_file
from ocrtool.train.network.batches import Pools, Sample, Source
from ocrtool.train.network.checkpoint import Budget
from ocrtool.train.network.fitting import Fitting
from ocrtool.train.network.packing import network_components
from ocrtool.train.network.report import mistakes
from ocrtool.train.network.start import Start
from ocrtool.train.render.randomness import Randomness

CHECK_SECONDS = 300
LONG_STAGE, ECHOED_STAGE = 500_000, 5_000_000  # lines


class SmallSteps(Pools):
    batches_in_step = 2


class LargeSteps(Pools):
    batches_in_step = 4


def train(
    start: Start,
    source: Source,
    tests: Mapping[str, Sequence[Sample]],
    output: Path,
    lines: int,
    rate: float,
    pause: int | None = None,
) -> None:
    """`output` gets the network alone, without dictionaries. A `pause` leaves only a checkpoint."""
    steps = LargeSteps if LONG_STAGE < lines < ECHOED_STAGE else SmallSteps
    pools = steps([source], start.spelling, start.geometry, 150, start.digest)
    tests = {**tests, "mixed": [sample for sample, _ in islice(pools.samples(Randomness(0)), 600)]}
    checkpoint = output.with_suffix(".checkpoint")
    fitting = Fitting(start.root, pools, start.digest, rate)
    if checkpoint.exists():
        fitting.resume(checkpoint)

    def save(path: Path) -> None:
        fitting.save(checkpoint)
        model = start.exported(fitting.layers())
        write_file(path, format_traineddata(network_components(model, start.spelling)))
        wrong = {kind: mistakes(model, start.spelling, own).total() for kind, own in tests.items()}
        errors = (
            f"{kind} {n / sum(len(s.text) for s in tests[kind]):.2%}" for kind, n in wrong.items()
        )
        done = fitting.progress
        print(f"{done.lines:,} lines, {done.seconds / 60:.0f} minutes:", *errors, flush=True)

    checked, unfinished = time.monotonic(), output.with_suffix(".unfinished.traineddata")
    supply = echoed(pools, fitting.progress.lines) if lines >= ECHOED_STAGE else None
    for _ in fitting.steps(Budget(lines=lines), supply):
        if pause and fitting.progress.lines >= pause:
            save(unfinished)
            return
        if time.monotonic() - checked > CHECK_SECONDS:
            save(unfinished)
            checked = time.monotonic()
    save(output)
    checkpoint.unlink()
    unfinished.unlink(missing_ok=True)
