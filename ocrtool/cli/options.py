"""The options that every command which reads pages shares."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from ocrtool.cli.configs import STOCK
from ocrtool.cli.guard import complain
from ocrtool.cli.request import OPTION_VARIABLES, Request
from ocrtool.models import list_languages
from ocrtool.settings import PageMode
from ocrtool.settings.variables import EFFECTIVE, VARIABLES, engine_mode, page_mode, page_ranges

Command = TypeVar("Command", bound=Callable[..., Any])
Completer = Callable[[click.Context, click.Parameter, str], list[str]]


def _starting(choices: Callable[[click.Context], Sequence[str]]) -> Completer:
    return lambda ctx, _, typed: [choice for choice in choices(ctx) if choice.startswith(typed)]


def _checked(parse: Callable[[str], object]) -> Callable[..., str | None]:
    def check(ctx: click.Context, param: click.Parameter, value: str | None) -> str | None:
        try:
            if value is not None:
                parse(value)
        except ValueError as error:
            raise click.BadParameter(f"{value!r}; {error}.") from error
        return value

    return check


def _assignments(
    ctx: click.Context, param: click.Parameter, pairs: Sequence[str]
) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair:
            raise click.BadParameter(f"{pair!r} has no '='; write NAME=VALUE.")
    return dict(pair.split("=", 1) for pair in pairs)


complete_config = _starting(lambda _: list(STOCK))

_OPTIONS = (
    click.option(
        "-l",
        "--lang",
        default="eng",
        metavar="A[+B]",
        show_default=True,
        shell_complete=_starting(lambda ctx: list_languages(ctx.params.get("tessdata_dir"))),
        help="Models to read with, by name or path.",
    ),
    click.option(
        "--psm",
        "-psm",
        metavar="N",
        callback=_checked(page_mode),
        shell_complete=_starting(lambda _: [mode.name.lower() for mode in PageMode]),
        help="What the image holds: 3 a page (default), 4 a column, 6 a block, 7 a line, "
        "8 a word, 10 a character, 11 scattered text. 0 gives only the orientation.",
    ),
    click.option(
        "--oem",
        "-oem",
        metavar="N",
        callback=_checked(engine_mode),
        help="The engine: 0 classic, 1 network, 2 both, 3 the best that the model holds (default).",
    ),
    click.option(
        "--tessdata-dir",
        type=click.Path(file_okay=False, path_type=Path),
        help="Look for models in this folder alone.",
    ),
    click.option(
        "--pages",
        metavar="1,3-5",
        callback=_checked(page_ranges),
        help="The pages of each TIFF or PDF to read.",
    ),
    click.option("--password", help="Opens an encrypted PDF. Default: $OCRTOOL_PASSWORD."),
    click.option(
        "--replace-text",
        flag_value="1",
        default=None,
        help="From PDF to PDF, replace the invisible text of an earlier OCR.",
    ),
    click.option("--dpi", metavar="N", help="The resolution to state in hOCR and PDF."),
    click.option("--user-words", type=click.Path(), help="A file of expected words, one a line."),
    click.option("--user-patterns", type=click.Path(), help=r"A file of patterns, such as \A\d\d."),
    click.option(
        "--candidates",
        metavar="K",
        callback=_checked(VARIABLES["ocrtool_candidates"].parse),
        help="In place of text, list each character's K best readings and their weights.",
    ),
    click.option(
        "--ensemble",
        metavar="N",
        callback=_checked(VARIABLES["ocrtool_ensemble"].parse),
        help="With --psm 10, also read the image dilated, eroded, enlarged and reduced N times.",
    ),
    click.option(
        "-c",
        "assignments",
        multiple=True,
        metavar="NAME=VALUE",
        callback=_assignments,
        shell_complete=_starting(lambda _: [f"{name}=" for name in EFFECTIVE]),
        help="Set a variable. 'ocrtool --print-parameters' lists them.",
    ),
    click.option(
        "-j",
        "--jobs",
        type=click.IntRange(1),
        metavar="N",
        help="Cores to use. Default: all, up to OMP_THREAD_LIMIT.",
    ),
)


def reading_options(command: Command) -> Command:
    """Adds the options whose values `request_from` takes."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def warn_unused(when: str, *names: str) -> None:
    """Warn that the named options have no effect, for each of them that the user gave."""
    ctx = click.get_current_context()
    for option in ctx.command.params:
        source = ctx.get_parameter_source(option.name or "")
        if option.name in names and source == click.core.ParameterSource.COMMANDLINE:
            complain(f"warning: {option.opts[0]} has no effect {when}")


def request_from(values: dict[str, Any], configs: Sequence[str]) -> Request:
    if click.get_current_context().command.name not in ("recognize", "batch"):
        warn_unused("in this command", "replace_text")
    options = {name: values[name] for name in OPTION_VARIABLES if values[name] is not None}
    return Request(
        values["lang"],
        values["tessdata_dir"],
        options,
        values["assignments"],
        configs,
        values["jobs"],
    )
