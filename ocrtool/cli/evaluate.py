"""`ocrtool eval`."""

from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ocrtool.cli.options import reading_options, request_from
from ocrtool.cli.request import Messages
from ocrtool.cli.training_tools import PATH, names_option, say, warn
from ocrtool.errors import InputError
from ocrtool.settings.variables import Variables
from ocrtool.support.files import make_folder, refuse_other_kind, refuse_overwrite, replacing
from ocrtool.support.threads import usable_cores

if TYPE_CHECKING:
    from ocrtool.train.check.scoring import Scoring


_LENIENCIES = {
    "--ignore-case": "Count capitals as small letters.",
    "--ignore-punctuation": "Count only letters and digits.",
    "--ignore-spaces": "Count no white space.",
    "--wildcard": "Let ~ in the truth stand for any one character, or none.",
    "--join-words": "With --metric words: the truth has no spaces inside a field.",
}


def scoring_options(command: Callable[..., None]) -> Callable[..., None]:
    for name, text in reversed(_LENIENCIES.items()):
        command = click.option(name, is_flag=True, help=text)(command)
    text = (
        "Edits of characters, or words in any order (100 - F1). This and the next five options "
        "also ignore typography: the forms of quotes and dashes, hyphenation, spaces at marks."
    )
    return click.option("--metric", type=click.Choice(["characters", "words"]), help=text)(command)


def scoring_from(values: dict[str, Any]) -> "Scoring":
    """Takes its options out of `values`."""
    from ocrtool.train.check.scoring import Scoring

    scoring = Scoring(**{field.name: values.pop(field.name) for field in fields(Scoring)})
    if scoring.metric == "words" and (scoring.ignore_spaces or scoring.wildcard):
        raise click.UsageError("--ignore-spaces and --wildcard need --metric characters")
    if scoring.join_words and scoring.metric != "words":
        raise click.UsageError("--join-words needs --metric words")
    return scoring


@click.command("eval")
@click.argument("inputs", nargs=-1, required=True, type=PATH, metavar="INPUT...")
@click.option("--report", type=PATH, metavar="FILE.html", help="Write the differences as a page.")
@click.option("--json", "as_json", is_flag=True, help="Print one line; `error` is in percent.")
@names_option
@scoring_options
@reading_options
def evaluate(
    inputs: tuple[Path, ...],
    report: Path | None,
    as_json: bool,
    text_from_names: bool,
    **values: Any,
) -> None:
    """Measure a model's character and word error, and list its commonest confusions.

    An INPUT is an image with a .gt.txt transcript, a .box file or a PAGE or ALTO file beside it,
    or a folder of those. It is read along the lines of the XML file, unless --psm is given.
    """
    from tqdm import tqdm

    from ocrtool.pipeline.along_lines import FOR_GIVEN_LINES
    from ocrtool.pipeline.read_page import Pipeline
    from ocrtool.train.check.evaluation import Evaluation, Examiner, compare_all, truths_of
    from ocrtool.train.check.evaluation_page import format_evaluation
    from ocrtool.train.samples.inputs import find_inputs
    from ocrtool.train.samples.label_files import XML

    scoring = scoring_from(values)
    found = find_inputs(inputs, as_lines=True, glyphs=False, named=text_from_names)
    if not (truths := truths_of(found)):
        faults = (skip for skip in found.skips if skip.source.lower().endswith(XML))
        cause = f"{inputs[0]}: holds no image with a .gt.txt, .box or .xml file beside it"
        raise InputError(str(next(faults, cause)))
    for skip in found.skips:
        warn(skip)
    request = request_from(values, ())
    variables = request.variables(Messages())
    pipeline, for_lines = Pipeline(request.models(variables)), None
    has_lines = any(truth.lines or truth.placed for truth in truths)
    if has_lines and "tessedit_pageseg_mode" not in variables:
        for_lines = Pipeline(request.models(Variables(variables, FOR_GIVEN_LINES)))
    if report:
        models = (Path(model.data.source) for model in pipeline.models)
        refuse_overwrite([report], [*found.files, *models, *request.files(variables)])
        refuse_other_kind(report, "a report", rb"\s*<")
    jobs = min(usable_cores(request.jobs), len(truths))
    compared = compare_all(truths, Examiner(pipeline, for_lines), scoring, jobs)
    shown = tqdm(compared, total=len(truths), unit="image", disable=None, leave=False)
    evaluation = Evaluation(request.lang, scoring, list(shown))
    click.echo((evaluation.as_json() if as_json else str(evaluation)).encode(errors="replace"))
    if report:
        make_folder(report.parent)
        with replacing(report) as file:
            for part in format_evaluation(evaluation, pipeline.settings):
                file.write(part.encode(errors="replace"))
        say(f"{report}: written")
