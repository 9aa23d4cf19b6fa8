"""`ocrtool eval`."""

from pathlib import Path
from typing import Any

import click

from ocrtool.cli.options import reading_options, request_from
from ocrtool.cli.request import Messages
from ocrtool.cli.training_tools import PATH, say, warn
from ocrtool.errors import InputError
from ocrtool.support.files import make_folder, refuse_overwrite, replacing
from ocrtool.support.threads import usable_cores


@click.command("eval")
@click.argument("inputs", nargs=-1, required=True, type=PATH, metavar="INPUT...")
@click.option("--report", type=PATH, metavar="FILE.html", help="Write the differences as a page.")
@reading_options
def evaluate(inputs: tuple[Path, ...], report: Path | None, **values: Any) -> None:
    """Measure a model's character and word error, and list its commonest confusions.

    An INPUT is an image with a .gt.txt transcript or a .box file beside it, or a folder of those.
    """
    from tqdm import tqdm

    from ocrtool.pipeline.read_page import Pipeline
    from ocrtool.train.check.evaluation import Evaluation, compare_all
    from ocrtool.train.check.evaluation_page import format_evaluation
    from ocrtool.train.samples.inputs import find_inputs
    from ocrtool.train.samples.sheets import TRANSCRIPT

    found = find_inputs(inputs, prefer=TRANSCRIPT, glyphs=False)
    labelled = dict(sorted({**found.sheets, **found.transcripts}.items()))
    if not labelled:
        raise InputError(f"{inputs[0]}: holds no image with a .gt.txt or .box file beside it")
    for skip in found.skips:
        warn(skip)
    request = request_from(values, ())
    pipeline = Pipeline(request.models({"ocrtool_threads": "1", **request.variables(Messages())}))
    if report:
        refuse_overwrite([report], [*found.files, *(Path(m.data.source) for m in pipeline.models)])
    compared = compare_all(labelled, pipeline, min(usable_cores(request.jobs), len(labelled)))
    shown = tqdm(compared, total=len(labelled), unit="image", disable=None, leave=False)
    evaluation = Evaluation(request.lang, list(shown))
    click.echo(str(evaluation).encode(errors="replace"))
    if report:
        make_folder(report.parent)
        with replacing(report) as file:
            for part in format_evaluation(evaluation, pipeline.settings):
                file.write(part.encode(errors="replace"))
        say(f"{report}: written")
