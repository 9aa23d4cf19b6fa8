"""The work on one file, which is the same in a local worker and on a cluster."""

from contextlib import closing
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


class Outcome(NamedTuple):
    key: int
    outputs: dict[str, bytes]  # by suffix; all of them or none
    pages: int = 0
    error: str = ""


def read_file(pipeline: Pipeline, task: Task) -> Outcome:
    """Workers write nothing, so that their death can leave nothing half written."""
    outputs: dict[str, bytes] = {}
    numbers = []

    def count_or_stop(result: PageResult) -> None:
        if result.error:
            raise result.error
        numbers.append(result.task.number)

    tasks = page_tasks([task.file], pipeline.settings)
    try:
        with closing(render_pages(PageRenderer(pipeline, [task.file]), tasks)) as results:
            write_document(
                results, writers_for(pipeline.settings), to_memory(outputs), count_or_stop
            )
    except OcrError as error:
        return Outcome(task.key, {}, error=str(error))
    except Exception as error:  # a fault of ours on one file must not end a run of a million
        return failed(task, f"a fault in ocrtool: {error!r}")
    return Outcome(task.key, outputs, len(numbers))


def failed(task: Task, cause: str) -> Outcome:
    return Outcome(task.key, {}, error=f"{task.file.name}: {cause}")


def lost(task: Task) -> Outcome:
    return failed(task, "its worker died each time it was read; memory may have run out")
