"""The shim for the `tesseract` program: its grammar, banner, messages and exit statuses.

Programs parse all of these, so the wording is Tesseract's. Click is not used: its grammar
differs, and clients start this process several times for each page.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from ocrtool.cli import listings, tesseract_help
from ocrtool.cli.guard import one_line
from ocrtool.cli.request import Messages, Request, logging_to, read_image, run_training_config
from ocrtool.errors import InputError, ModelError, OcrError
from ocrtool.models import ORIENTATION, SUFFIX, find_model, search_folders, split_languages
from ocrtool.settings import PageMode
from ocrtool.settings.variables import (
    PartlyUsableError,
    Variables,
    engine_mode,
    page_mode,
    suggestion,
)

if TYPE_CHECKING:
    from ocrtool.image.inputs import ImageFile
    from ocrtool.jobs.pages import PageResult

_QUESTIONS = (*tesseract_help.FIXED_ANSWERS, "--list-langs", "--print-parameters")
_OPTIONS = {
    "--psm": "psm",
    "-psm": "psm",
    "--oem": "oem",
    "-oem": "oem",
    "--dpi": "dpi",
    "--user-words": "user_words",
    "--user-patterns": "user_patterns",
}
_TAKE_A_VALUE = (*_OPTIONS, "-l", "-c", "--tessdata-dir", "--loglevel")
_LOG_LEVELS = ("ALL", "TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL", "OFF")
_USUAL_DPI = range(70, 2401)


class _RefusalError(Exception):
    """Ends the run with status 1. Tesseract prints some of these on standard output."""

    def __init__(self, message: str, *, on_stdout: bool = False) -> None:
        super().__init__(message)
        self.on_stdout = on_stdout


@dataclass
class CommandLine:
    request: Request = field(default_factory=Request)
    image: str | None = None
    outbase: str | None = None
    question: str | None = None  # one of `_QUESTIONS`
    log_level: str = "INFO"


def parse(arguments: Sequence[str]) -> CommandLine:
    """`[options] IMAGE OUTBASE [options] [CONFIG...]`. Whatever follows IMAGE is OUTBASE."""
    line, rest = CommandLine(), list(arguments)
    while rest:
        word = rest.pop(0)
        option, equals, value = word.partition("=")
        if line.image is not None and line.outbase is None:
            line.outbase = word
        elif word in _QUESTIONS:
            line.question = line.question or word
        elif option in _TAKE_A_VALUE and (option.startswith("--") if equals else rest):
            _set_option(line, option, value if equals else rest.pop(0))
        elif word.startswith("-") and word != "-":
            raise _RefusalError(f"Error, unknown command line argument '{word}'")
        elif line.image is None:
            line.image = word
        else:
            line.request.configs = [word, *rest]
            break
    return line


def _set_option(line: CommandLine, option: str, value: str) -> None:
    request = line.request
    if option == "-l":
        request.lang = value
    elif option == "--tessdata-dir":
        request.tessdata_dir = Path(value)
    elif option == "--loglevel":
        if value not in _LOG_LEVELS:
            raise _RefusalError(f"Error, unsupported --loglevel {value}")
        line.log_level = value
    elif option == "-c":
        name, equals, text = value.partition("=")
        if not equals:
            raise _RefusalError("Missing = in configvar assignment")
        request.assignments[name] = text
    else:
        request.options[_OPTIONS[option]] = value


class _TesseractMessages(Messages):
    def __init__(self, log_level: str) -> None:
        self._shows_progress = _LOG_LEVELS.index(log_level) <= _LOG_LEVELS.index("INFO")
        self.found_text = False

    def unknown_variable(self, name: str, value: str) -> None:
        _say(f"Could not set option: {name}={value}{suggestion(name)}")

    def unknown_in_config(self, name: str, config: str) -> None:
        _say(f"Warning: Parameter not found: {name}{suggestion(name)}")

    def unknown_config(self, name: str) -> None:
        _say(f"read_params_file: Can't open {name}")

    def bad_value(self, name: str, value: str, error: InputError) -> None:
        """Tesseract goes on without a value that it cannot use, such as a missing word list."""
        if isinstance(error, PartlyUsableError):
            _say(f"Warning: {error}; going on with what can be used")
        else:
            _say(f"Could not set option: {name}={value} ({error})")

    def page(self, result: PageResult, file: ImageFile, several: bool) -> None:
        from ocrtool.output.osd import TooLittleTextError

        if self._shows_progress and file.listed:
            _say(f"Page {result.task.index} : {file.name}")
        elif self._shows_progress and several:
            _say(f"Page {result.task.number + 1}")
        if isinstance(result.error, TooLittleTextError):
            _say("Too few characters. Skipping this page")
        elif result.error:
            _say(f"Error, {result.error}")
        self.found_text |= any(result.parts)


def _say(message: str) -> None:
    if sys.stderr is not None:
        print(one_line(message), file=sys.stderr)


def run(arguments: Sequence[str]) -> int:
    try:
        line = parse(arguments)
        _check_modes(line.request)
        messages = _TesseractMessages(line.log_level)
        if line.question:
            print(_answer(line.question, line.request, messages))
            return 0
        if line.image is None or line.outbase is None:
            raise _RefusalError(tesseract_help.SHORT, on_stdout=True)
    except _RefusalError as refusal:
        print(refusal, file=sys.stdout if refusal.on_stdout else sys.stderr)
        return 1
    variables = line.request.variables(messages)
    if (dpi := variables.settings.image.dpi) and dpi not in _USUAL_DPI:
        _say("Warning: User defined image dpi is outside of expected range (70 - 2400)!")
    inputs = [Path(line.image), *line.request.files(variables)]
    with logging_to(variables.settings.output.log_file, inputs, messages):
        return _recognize(line.request, variables, line.image, line.outbase, messages)


def _check_modes(request: Request) -> None:
    for option, check, last in (("psm", page_mode, 13), ("oem", engine_mode, 3)):
        try:
            check(request.options.get(option, "3"))
        except ValueError:
            message = f"Invalid {option.upper()} value, please enter a number between 0-{last}"
            raise _RefusalError(message, on_stdout=True) from None


def _answer(question: str, request: Request, messages: Messages) -> str:
    if question == "--list-langs":
        # Clients offer orientation only if this name is listed; ours needs no such file.
        return listings.languages(request.tessdata_dir, always=(ORIENTATION,))
    if question == "--print-parameters":
        return listings.parameters(request.variables(messages))
    return tesseract_help.FIXED_ANSWERS[question]


def _recognize(
    request: Request,
    variables: Variables,
    image: str,
    outbase: str,
    messages: _TesseractMessages,
) -> int:
    layout_only = variables.settings.page_mode == PageMode.AUTO_ONLY
    try:
        if run_training_config(Path(image), outbase, variables):  # which need no model
            return 0
        request.lang = _installed(request)
        succeeded = read_image(request, variables, image, outbase, messages)
    except ModelError as error:
        _say(f"Error, {error}")
        _say("Could not initialize tesseract.")
        return 1
    except OcrError as error:
        _say(f"Error, {error}")
        succeeded = False
    if not succeeded:
        _say("Error during processing.")
        return 2 if layout_only else 1
    if layout_only and not messages.found_text:
        _say("Empty page!!")
        return 1
    return 0


def _installed(request: Request) -> str:
    """The value of `-l` without the missing models. As in Tesseract, one model is enough."""
    installed, errors = [], []
    for name in split_languages(request.lang):
        try:
            if not name.startswith("~") and name != ORIENTATION:
                find_model(name, request.tessdata_dir)
            installed.append(name)
        except InputError as error:
            folder = search_folders(request.tessdata_dir)[0]
            _say(f"Error opening data file {folder}{os.sep}{name.removesuffix(SUFFIX)}{SUFFIX}")
            _say(f"Failed loading language '{name}'")
            errors.append(error)
    if errors and all(name.startswith("~") for name in installed):
        _say("Tesseract couldn't load any languages!")
        raise ModelError(str(errors[0]))
    return "+".join(installed)
