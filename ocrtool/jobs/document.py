"""The job of `ocrtool recognize`: one IMAGE, which may be a list, into the files of OUTBASE."""

from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from ocrtool.errors import InputError
from ocrtool.image.inputs import ImageFile, image_files, page_tasks
from ocrtool.jobs.pages import PageRenderer, PageResult, peek, render_pages, write_document
from ocrtool.jobs.pipeline_cache import pipeline_of
from ocrtool.models import Model
from ocrtool.output import writers_for
from ocrtool.output.destination import (
    STANDARD_OUTPUT,
    Destination,
    ToStandardOutput,
    to_files,
    to_standard_error,
)
from ocrtool.settings import PageMode, Settings
from ocrtool.support.files import refuse_overwrite
from ocrtool.support.threads import usable_cores

if TYPE_CHECKING:
    from ocrtool.formats.xml_lines import XmlPage


def read_document(
    image: str,
    outbase: str,
    settings: Settings,
    load_models: Callable[[int], Sequence[Model]],
    cores: int | None,
    other_inputs: Sequence[Path],
    on_page: Callable[[PageResult, ImageFile, bool], None],
    warn: Callable[[str], None],
    lines: Path | None = None,
) -> bool:
    """Read IMAGE and write its outputs. Returns True if every page was read.

    `load_models` is called with the number of threads that a page may use. `on_page` is called with
    each result, and is told whether there are several pages. `lines` is a PAGE or ALTO file with
    the lines to read.
    """
    files = image_files(image)
    given = _given_lines(lines, image, files) if lines else ()
    cores = usable_cores(cores)
    count, tasks = peek(page_tasks(files, settings), max(cores, 2))
    jobs = max(min(cores, count), 1)
    pipeline = pipeline_of(load_models(cores // jobs))
    writers = writers_for(pipeline.settings, files)
    inputs = [Path(image), *(Path(file.name) for file in files), *other_inputs]
    inputs += (Path(model.data.source) for model in pipeline.models)
    if outbase not in STANDARD_OUTPUT:
        outputs = [outbase + writer.suffix for writer in writers if writer.suffix]
        refuse_overwrite(map(Path, filter(None, [settings.output.log_file, *outputs])), inputs)
    if settings.output.replace_text and not (
        "pdf" in settings.output.formats and len(files) == 1 and files[0].is_pdf()
    ):
        warn("--replace-text has no effect unless one PDF is written as a PDF")

    def report(result: PageResult) -> None:
        on_page(result, files[result.task.file], count > 1)
        if result.warning:
            warn(result.warning)

    destination = _destination(outbase, pipeline.settings.page_mode, inputs)
    with closing(render_pages(PageRenderer(pipeline, files, given), tasks, jobs)) as results:
        named = "" if outbase in STANDARD_OUTPUT else outbase
        all_read = write_document(results, writers, destination, report, named)
    for warning in (warning for writer in writers for warning in writer.warnings):
        warn(warning)
    return all_read


def _given_lines(path: Path, image: str, files: Sequence[ImageFile]) -> "Sequence[XmlPage]":
    from ocrtool.formats.xml_lines import read_xml_pages  # slow to import

    if len(files) > 1:
        raise InputError(f"{image}: is a list; --lines takes one image")
    pages = read_xml_pages(path)
    if not any(line.polygon or line.baseline for page in pages for line in page.lines):
        raise InputError(f"{path}: has no line with a polygon or a baseline")
    return pages


def _destination(outbase: str, mode: PageMode, inputs: Sequence[Path]) -> Destination:
    if mode == PageMode.AUTO_ONLY:
        return to_standard_error
    return ToStandardOutput() if outbase in STANDARD_OUTPUT else to_files(outbase, inputs)
