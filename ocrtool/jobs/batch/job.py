"""The work on one file, which is the same in a local worker and on a cluster."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from ocrtool.errors import OcrError
from ocrtool.image.inputs import ImageFile, page_tasks
from ocrtool.jobs.pages import PageRenderer, PageResult, render_pages, write_document
from ocrtool.output import writers_for
from ocrtool.output.destination import to_memory
from ocrtool.pipeline.read_page import Pipeline


class Task(NamedTuple):
    key: int
    file: ImageFile
    spool: Path | None = None  # a folder of the batch's own machine, for large outputs
    outbase: str = ""  # the name of its outputs, for those that link to others


class FileOutcome(NamedTuple):
    key: int
    outputs: dict[str, bytes | Path]  # by suffix; all of them or none
    pages: int = 0
    error: str = ""
    warnings: Sequence[str] = ()


def read_file(pipeline: Pipeline, task: Task) -> FileOutcome:
    """Workers put no output in place, so that their death can leave none half written."""
    outputs: dict[str, bytes | Path] = {}
    warnings = []  # one for each page, or ""

    def count_or_stop(result: PageResult) -> None:
        if result.error:
            raise result.error
        warnings.append(result.warning)

    tasks = page_tasks([task.file], pipeline.settings)
    try:
        writers = writers_for(pipeline.settings, [task.file])
        with closing(render_pages(PageRenderer(pipeline, [task.file]), tasks)) as results:
            write_document(
                results, writers, to_memory(outputs, task.spool), count_or_stop, task.outbase
            )
        for writer in writers:  # an empty CSV records that a file without tables is done
            outputs.setdefault(writer.suffix, b"")
    except OcrError as error:
        return FileOutcome(task.key, {}, error=str(error))
    except Exception as error:  # a fault of ours on one file must not end a run of a million
        return failed(task, f"a fault in ocrtool: {error!r}")
    told = [*filter(None, warnings), *(m for writer in writers for m in writer.warnings)]
    return FileOutcome(task.key, outputs, len(warnings), "", told)


def failed(task: Task, cause: str) -> FileOutcome:
    return FileOutcome(task.key, {}, error=f"{task.file.name}: {cause}")


def lost(task: Task) -> FileOutcome:
    return failed(task, "its worker died each time it was read; memory may have run out")
