"""What a command line asks to be read, however it was parsed, and the running of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, redirect_stderr, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from ocrtool.cli.configs import STOCK, read_config
from ocrtool.cli.guard import complain
from ocrtool.errors import InputError, OutputError
from ocrtool.models import ORIENTATION, Model, load_models
from ocrtool.settings import PageMode
from ocrtool.settings.variables import configure, flag, is_known, suggestion
from ocrtool.support.files import refuse_overwrite
from ocrtool.support.threads import usable_cores

if TYPE_CHECKING:
    from ocrtool.image.inputs import ImageFile
    from ocrtool.jobs.pages import PageResult
    from ocrtool.output.destination import Destination

STANDARD_OUTPUT = ("-", "stdout")

# Options that are other names for variables.
OPTION_VARIABLES = {
    "psm": "tessedit_pageseg_mode",
    "oem": "tessedit_ocr_engine_mode",
    "dpi": "user_defined_dpi",
    "pages": "ocrtool_pages",
    "candidates": "ocrtool_candidates",
    "ensemble": "ocrtool_ensemble",
    "user_words": "user_words_file",
    "user_patterns": "user_patterns_file",
}


class Messages:
    """What a run says on standard error. The `tesseract` stand-in words it otherwise."""

    def unknown_variable(self, name: str, value: str) -> None:
        complain(f"warning: -c {name}: no such variable{suggestion(name)}")

    def unknown_in_config(self, name: str, config: str) -> None:
        complain(f"warning: {config}: no variable {name}{suggestion(name)}")

    def unknown_config(self, name: str) -> None:
        raise InputError(f"{name}: no such format or config file; built in are {', '.join(STOCK)}")

    def page(self, result: PageResult, file: ImageFile, several: bool) -> None:
        if result.error:
            complain(result.error)


@dataclass
class Request:
    lang: str = "eng"
    tessdata_dir: Path | None = None
    options: dict[str, str] = field(default_factory=dict)  # by the keys of `OPTION_VARIABLES`
    assignments: dict[str, str] = field(default_factory=dict)  # from -c
    configs: Sequence[str] = ()
    jobs: int | None = None

    def variables(self, messages: Messages) -> dict[str, str]:
        """As in Tesseract, `-c` beats a config, and a config beats an option."""
        variables = {OPTION_VARIABLES[option]: value for option, value in self.options.items()}
        for config in self.configs:
            variables |= self._config(config, messages)
        for name, value in self.assignments.items():
            if not is_known(name):
                messages.unknown_variable(name, value)
        return variables | self.assignments

    def models(self, variables: dict[str, str]) -> list[Model]:
        only_orientation = configure(variables).page_mode == PageMode.OSD_ONLY
        lang = ORIENTATION if only_orientation and self.lang == "eng" else self.lang
        return load_models(lang, self.tessdata_dir, variables)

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


@contextmanager
def logging_to(path: str) -> Iterator[None]:
    """Send messages to the file that `debug_file` names, if it names one."""
    if not path:
        yield
        return
    try:
        log = Path(path).open("w", encoding="utf-8", errors="replace", buffering=1)  # noqa: SIM115
    except OSError as error:
        raise OutputError(f"{path}: cannot be written: {error.strerror}") from error
    with log, redirect_stderr(log):
        yield


def run(request: Request, image: str, outbase: str, messages: Messages) -> bool:
    """Read IMAGE into OUTBASE's files. True if every page was read."""
    variables = request.variables(messages)
    with logging_to(configure(variables).output.log_file):
        return run_with(request, variables, image, outbase, messages)


def run_with(
    request: Request, variables: dict[str, str], image: str, outbase: str, messages: Messages
) -> bool:
    """As `run`, once the request's variables are known."""
    if _is_on(variables, "tessedit_train_line_recognizer"):
        raise InputError("lstm.train: ocrtool writes no .lstmf files; use 'ocrtool train'")
    if _is_on(variables, "tessedit_train_from_boxes"):
        from ocrtool.cli.training_tools import train_from_boxes

        return train_from_boxes(Path(image), outbase, variables) == 0
    return _recognize(request, variables, image, outbase, messages)


def _is_on(variables: dict[str, str], name: str) -> bool:
    with suppress(ValueError):
        return flag(variables.get(name, "0"))
    return False


def _recognize(
    request: Request, variables: dict[str, str], image: str, outbase: str, messages: Messages
) -> bool:
    from ocrtool.image.inputs import image_files, page_tasks
    from ocrtool.jobs.pages import PageRenderer, peek, render_pages, write_document
    from ocrtool.output import writers_for
    from ocrtool.pipeline.read_page import Pipeline

    files = image_files(image)
    cores = usable_cores(request.jobs)
    count, tasks = peek(page_tasks(files, configure(variables)), max(cores, 2))
    jobs = max(min(cores, count), 1)
    pipeline = Pipeline(request.models({"ocrtool_threads": str(cores // jobs), **variables}))
    writers = writers_for(pipeline.settings)
    if outbase not in STANDARD_OUTPUT:
        outputs = [Path(outbase + writer.suffix) for writer in writers if writer.suffix]
        refuse_overwrite(outputs, [Path(image), *(Path(file.name) for file in files)])

    def report(result: PageResult) -> None:
        messages.page(result, files[result.task.file], count > 1)

    destination = _destination(outbase, pipeline.settings.page_mode)
    with closing(render_pages(PageRenderer(pipeline, files), tasks, jobs)) as results:
        return write_document(results, writers, destination, report)


def _destination(outbase: str, mode: PageMode) -> Destination:
    from ocrtool.output.destination import ToStandardOutput, to_files, to_standard_error

    if mode == PageMode.AUTO_ONLY:
        return to_standard_error
    return ToStandardOutput() if outbase in STANDARD_OUTPUT else to_files(outbase)
