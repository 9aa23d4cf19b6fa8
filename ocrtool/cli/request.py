"""A request to read, as parsed by `recognize`, `batch` or the shim, and the code that runs it."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stderr, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ocrtool.cli.configs import STOCK, find_config, read_config
from ocrtool.cli.guard import complain, open_log
from ocrtool.errors import InputError
from ocrtool.models import ORIENTATION, Model, load_models
from ocrtool.settings import EngineMode, PageMode
from ocrtool.settings.variables import Variables, flag, is_known, suggestion
from ocrtool.support.files import refuse_other_kind, refuse_overwrite

if TYPE_CHECKING:
    from ocrtool.image.inputs import ImageFile
    from ocrtool.jobs.pages import PageResult

# Options that are other names for variables.
OPTION_VARIABLES = {
    "psm": "tessedit_pageseg_mode",
    "oem": "tessedit_ocr_engine_mode",
    "dpi": "user_defined_dpi",
    "pages": "ocrtool_pages",
    "password": "ocrtool_password",
    "replace_text": "ocrtool_replace_text",
    "candidates": "ocrtool_candidates",
    "ensemble": "ocrtool_ensemble",
    "user_words": "user_words_file",
    "user_patterns": "user_patterns_file",
}


class Messages:
    """What a run says on standard error. The `tesseract` shim words it otherwise."""

    def warning(self, message: str) -> None:
        complain(f"warning: {message}")

    def unknown_variable(self, name: str, value: str) -> None:
        complain(f"warning: -c {name}: no such variable{suggestion(name)}")

    def unknown_in_config(self, name: str, config: str) -> None:
        complain(f"warning: {config}: no variable {name}{suggestion(name)}")

    def unknown_config(self, name: str) -> None:
        raise InputError(f"{name}: no such format or config file; built in are {', '.join(STOCK)}")

    def bad_value(self, name: str, value: str, error: InputError) -> None:
        raise error

    def page(self, result: PageResult, file: ImageFile, several: bool) -> None:
        if result.error:
            complain(result.error)


@dataclass
class Request:
    """The models, options and configs of a command line."""

    lang: str = "eng"
    tessdata_dir: Path | None = None
    options: dict[str, str] = field(default_factory=dict)  # by the keys of `OPTION_VARIABLES`
    assignments: dict[str, str] = field(default_factory=dict)  # from -c
    configs: Sequence[str] = ()
    jobs: int | None = None
    lines: Path | None = None  # a PAGE or ALTO file with the lines to read

    def variables(self, messages: Messages) -> Variables:
        """Merge all settings. As in Tesseract, `-c` beats a config, which beats an option."""
        variables = {OPTION_VARIABLES[option]: value for option, value in self.options.items()}
        if password := os.environ.get("OCRTOOL_PASSWORD"):
            variables.setdefault("ocrtool_password", password)
        for config in self.configs:
            variables |= self._config(config, messages)
        for name, value in self.assignments.items():
            if not is_known(name):
                messages.unknown_variable(name, value)
        variables |= self.assignments
        if self.lines:
            from ocrtool.pipeline.along_lines import FOR_GIVEN_LINES  # slow to import

            variables |= FOR_GIVEN_LINES
        return Variables(variables, refuse=messages.bad_value)

    def models(self, variables: Variables, threads: int = 1) -> list[Model]:
        """Load the models. A page may use `threads` threads, unless a variable says otherwise."""
        variables = Variables({"ocrtool_threads": str(threads)}, variables)
        only_orientation = variables.settings.page_mode == PageMode.OSD_ONLY
        lang = ORIENTATION if only_orientation and self.lang == "eng" else self.lang
        models = load_models(lang, self.tessdata_dir, variables)
        for warning in _without_effect(models):
            complain(f"warning: {warning}")
        return models

    def files(self, variables: Variables) -> list[Path]:
        """The files that a run reads besides images and models, which it must not overwrite."""
        configs = (find_config(config, self.tessdata_dir) for config in self.configs)
        lists = (variables.get(name) for name in ("user_words_file", "user_patterns_file"))
        return [Path(path) for path in (*configs, *lists, self.lines) if path]

    def _config(self, config: str, messages: Messages) -> dict[str, str]:
        found = read_config(config, self.tessdata_dir)
        name, equals, value = config.partition("=")
        if found is None and equals:  # pytesseract gives several assignments but only one -c
            found = {name: value}
        if found is None:
            messages.unknown_config(config)
        for name in found or ():
            if not is_known(name):
                messages.unknown_in_config(name, config)
        return found or {}


def _without_effect(models: Sequence[Model]) -> Iterator[str]:
    settings = models[0].settings
    classic = any("inttemp" in model.data for model in models)
    classic &= settings.engine_mode != EngineMode.NETWORK
    if settings.classic.ensemble and not (classic and settings.page_mode == PageMode.SINGLE_CHAR):
        yield "--ensemble has no effect without --psm 10 and a model with the classic engine"
    hints = settings.language.user_words or settings.language.user_patterns
    if hints and not any("inttemp" in model.data or "lstm" in model.data for model in models):
        yield "--user-words and --user-patterns have no effect with the template engine"


@contextmanager
def logging_to(path: str, inputs: Sequence[Path], messages: Messages) -> Iterator[None]:
    """Send messages to the file that `debug_file` names, if it names one."""
    with ExitStack() as stack:
        if path:
            refuse_overwrite([Path(path)], inputs)
            refuse_other_kind(Path(path), "a log", rb"(?!%PDF|P[1-7]\s)[^\0]*\Z")
            try:
                stack.enter_context(redirect_stderr(stack.enter_context(open_log(path))))
            except OSError as error:
                fault = InputError(f"{path}: cannot be written: {error.strerror}")
                messages.bad_value("debug_file", path, fault)
        yield


def read_image(
    request: Request, variables: Variables, image: str, outbase: str, messages: Messages
) -> bool:
    """Read IMAGE into OUTBASE's files. True if every page was read."""
    from ocrtool.jobs.document import read_document  # slow to import

    load = partial(request.models, variables)
    settings, jobs = variables.settings, request.jobs
    others = request.files(variables)
    return read_document(
        image, outbase, settings, load, jobs, others, messages.page, messages.warning, request.lines
    )


def run_training_config(image: Path, outbase: str, variables: Variables) -> bool:
    """Run the training step of the config `box.train` or `lstm.train`. False if neither is set."""
    if _is_on(variables, "tessedit_train_line_recognizer"):
        write_line_file(image, outbase, variables)
    elif _is_on(variables, "tessedit_train_from_boxes"):
        from ocrtool.cli.training_tools import train_from_boxes  # slow to import

        train_from_boxes(image, outbase, variables)
    else:
        return False
    return True


def write_line_file(image: Path, outbase: str, variables: Variables) -> None:
    from ocrtool.train.lstm_tools.line_files import lstm_train  # slow to import

    settings = variables.settings
    settings = replace(settings, image=replace(settings.image, pages=()))
    lstm_train(image, outbase, settings, Messages().warning)


def _is_on(variables: Variables, name: str) -> bool:
    with suppress(ValueError):
        return flag(variables.get(name, "0"))
    return False
