"""`ocrtool batch`."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ocrtool.cli.guard import complain
from ocrtool.cli.options import complete_config, reading_options, request_from, warn_unused
from ocrtool.cli.request import Messages
from ocrtool.errors import InputError
from ocrtool.support.threads import usable_cores

if TYPE_CHECKING:
    from ocrtool.jobs.batch.run import BatchCounts, Runner

_EXAMPLES = """\b
Examples:
  ocrtool batch scans/ -o text/                 scans/a/b.tif becomes text/a/b.txt
  ocrtool batch 'scans/**/*.jpg' -o out -f pdf,hocr -l fra
  ocrtool batch scans/ -o text/ --scheduler tcp://scheduler.example:8786
"""


@click.command(epilog=_EXAMPLES)
@click.argument(
    "inputs", nargs=-1, required=True, metavar="INPUT...", type=click.Path(readable=False)
)
@click.option(
    "-o",
    "--output",
    required=True,
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder in which the tree of inputs is mirrored.",
)
@click.option(
    "-f",
    "--format",
    "formats",
    multiple=True,
    metavar="NAME[,NAME]",
    shell_complete=complete_config,
    help="Formats or other configs, as 'ocrtool recognize' takes them. Default: txt.",
)
@reading_options
@click.option("--scheduler", metavar="ADDRESS", help="Read on this Dask cluster, not here.")
@click.option("--force", is_flag=True, help="Read files whose outputs are up to date, too.")
@click.option("-q", "--quiet", is_flag=True, help="Report only faults.")
def batch(
    inputs: tuple[str, ...],
    output: Path,
    formats: tuple[str, ...],
    scheduler: str | None,
    force: bool,
    quiet: bool,
    **values: Any,
) -> int:
    """Read folders of images, each image into its own outputs.

    An INPUT is a folder, a file or a glob. A bad file is reported and the rest go on; the status
    is then 1. The run may be stopped at any time: a rerun does only what is missing or stale.
    """
    if scheduler and values["jobs"]:
        raise click.UsageError("--jobs and --scheduler exclude each other.")
    from ocrtool.jobs.batch.run import Batch, locally
    from ocrtool.pipeline.read_page import Pipeline

    started = time.monotonic()
    runner = _on_cluster(scheduler) if scheduler else locally(usable_cores(values["jobs"]))
    request = request_from(values, [name for names in formats for name in names.split(",") if name])
    variables = request.variables(Messages())
    pipeline = Pipeline(request.models(variables))
    if "pdf" not in pipeline.settings.output.formats:
        warn_unused("without -f pdf", "replace_text")
    work = Batch(
        pipeline, inputs, output, _report, force=force, other_inputs=request.files(variables)
    )
    try:
        with closing(work.run(runner)) as steps:
            for _ in steps if quiet else _with_progress(steps, len(work.pending)):
                pass
    finally:
        if not quiet:
            complain(_summary(work.tally, time.monotonic() - started))
    return 1 if work.tally.failed else 0


def _on_cluster(address: str) -> Runner:
    try:
        from ocrtool.jobs.batch.cluster import map_on_cluster
    except ModuleNotFoundError as error:
        raise InputError("--scheduler needs Dask: pip install 'ocrtool[cluster]'") from error
    return partial(map_on_cluster, address=address, notify=_report)


def _is_watched() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def _with_progress(steps: Iterator[None], total: int) -> Iterator[None]:
    if not _is_watched():
        yield from steps
        return
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # its thread would make forking unsafe
    yield from tqdm(steps, total=total, unit="file", leave=False, miniters=1)


def _report(message: str) -> None:
    if not _is_watched():
        complain(message)
        return
    from tqdm import tqdm

    with tqdm.external_write_mode(file=sys.stderr):
        complain(message)


def _summary(tally: BatchCounts, seconds: float) -> str:
    pages = f" ({tally.pages} pages)" if tally.pages != tally.read else ""
    counts = f"{tally.read} read{pages}, {tally.current} up to date, {tally.failed} failed"
    return f"{counts}, in {seconds:.1f} s"
