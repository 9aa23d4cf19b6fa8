"""Reading the pages of some image files into one document of each format."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple

from ocrtool.errors import InputError, LimitError
from ocrtool.image.inputs import ImageFile, PageTask
from ocrtool.image.opening import PagedFile, Scan, open_document, page_of
from ocrtool.output import writers_for
from ocrtool.output.destination import Destination, Write
from ocrtool.output.writer import RecognizedPage, Writer
from ocrtool.page import Page
from ocrtool.pipeline.read_page import Pipeline
from ocrtool.support.arrays import Gray
from ocrtool.support.memory import keep_freed_memory

if TYPE_CHECKING:
    from ocrtool.formats.xml_lines import XmlPage


class PageResult(NamedTuple):
    task: PageTask
    parts: Sequence[Any] = ()  # one for each writer
    error: InputError | None = None
    warning: str = ""


class PageRenderer:
    """Opens, reads and renders one page at a time, here or in a worker process."""

    def __init__(
        self, pipeline: Pipeline, files: Sequence[ImageFile], given: "Sequence[XmlPage]" = ()
    ) -> None:
        """`given` has the lines to read, if the pipeline is not to find them."""
        keep_freed_memory(12)  # a page at 300 dpi fits, and the blocks of a larger one do not
        self._given = given
        self._pipeline = pipeline
        self._files = files
        self._writers = writers_for(pipeline.settings, files)
        # The last file stays open, since finding page n of a TIFF afresh takes n steps.
        self._open: tuple[int, PagedFile] | None = None
        self._closing = ExitStack()

    def __call__(self, task: PageTask) -> PageResult:
        if task.error:
            return PageResult(task, error=task.error)
        file = self._files[task.file]
        try:
            scan = self._scan(task)
            file = file.with_zones_and_time(self._pipeline.settings.page_mode)
            (page, even), name = self._read(scan, file), self._pipeline.models[0].name
            recognized = RecognizedPage(page, task.index, name, scan, file.time or 0, even)
            parts = [writer.render(recognized) for writer in self._writers]
            return PageResult(task, parts, warning=_why_empty(page))
        except InputError as error:
            named = str(error).startswith(file.name.rpartition(".")[0] or file.name)
            return PageResult(task, error=error if named else type(error)(f"{file.name}: {error}"))
        except MemoryError:
            return PageResult(task, error=LimitError(f"{file.name}: not enough memory to read it"))

    def _read(self, scan: Scan, file: ImageFile) -> tuple[Page, Gray | None]:
        """The page, and its illumination-corrected image if an output needs that."""
        if self._given:
            from ocrtool.pipeline.along_lines import read_along  # slow to import

            return read_along(self._pipeline, scan, self._given), scan.gray
        page, debug_info = self._pipeline.read(scan, file.zones), None
        if "images" in self._pipeline.settings.output.formats:
            debug_info = self._pipeline.lay_out(scan, file.zones, debug_info=True).debug_info
        return page, debug_info.even if debug_info else None

    def lost(self, task: PageTask) -> PageResult:
        """The result for a page whose worker process kept dying."""
        name = self._files[task.file].name
        cause = "its worker died each time it was read; memory may have run out"
        return PageResult(task, error=InputError(f"{name}: page {task.number + 1}: {cause}"))

    def close(self) -> None:
        self._open = None
        self._closing.close()

    def _scan(self, task: PageTask) -> Scan:
        file, settings = self._files[task.file], self._pipeline.settings
        if self._open is None or self._open[0] != task.file:
            self.close()
            opened = open_document(file.source, file.name, settings.image.password)
            self._open = task.file, self._closing.enter_context(opened)
        scan = page_of(self._open[1], file.source, file.name, task.number, settings)
        if not task.number:  # most files have no other, and an open one keeps its picture
            self.close()
        return scan


def _why_empty(page: Page) -> str:
    """A warning if all of a page was dropped as noise, since it would look like a blank page."""
    if not page.dropped or any(page.words):
        return ""
    return (
        f"{page.source}: page {page.number + 1} is empty, since all that was read looks like no "
        "text; -c ocrtool_drop_noise=0 keeps it"
    )


def render_pages(
    renderer: PageRenderer, tasks: Iterable[PageTask], jobs: int = 1
) -> Generator[PageResult, None, None]:
    """The result of each task, in order, from up to `jobs` processes."""
    try:
        if jobs == 1:
            yield from map(renderer, tasks)
        else:
            from ocrtool.support.workers import map_in_workers  # slow to import

            yield from map_in_workers(renderer, tasks, jobs, lost=renderer.lost)
    finally:
        renderer.close()


def peek(tasks: Iterator[PageTask], count: int) -> tuple[int, Iterator[PageTask]]:
    """How many tasks there are, up to `count`; and all of them."""
    first = list(islice(tasks, count))
    return len(first), chain(first, tasks)


class _NothingReadError(Exception):
    """No page could be read. Raising it keeps the outputs from being put in place."""


def write_document(
    results: Iterable[PageResult],
    writers: Sequence[Writer[Any]],
    destination: Destination,
    report: Callable[[PageResult], None],
    outbase: str = "",
) -> bool:
    """Write each page as it arrives. True if none failed; if all did, nothing is written."""
    written = failed = 0
    for writer in writers:
        writer.outbase = outbase
    try:
        with ExitStack() as stack:
            streams = [
                None if writer.file_per_page else stack.enter_context(destination(writer.suffix))
                for writer in writers
            ]
            for result in results:
                report(result)
                if result.error:
                    failed += 1
                    continue
                for writer, write, part in zip(writers, streams, result.parts, strict=True):
                    if write is None:
                        _write_own_files(writer, part, result.task.index, destination)
                    else:
                        write(writer.add(part) if written else writer.begin() + writer.add(part))
                _write_attachments(writers, destination)
                written += 1
            if not written:
                raise _NothingReadError
            _end(writers, streams)
    except _NothingReadError:
        return False
    return not failed


def _write_own_files(writer: Writer[Any], part: Any, page: int, destination: Destination) -> None:
    for index, content in writer.files(part, page):
        with destination(f"-{index + 1:04}{writer.suffix}" if index else writer.suffix) as write:
            write(content)


def _write_attachments(writers: Sequence[Writer[Any]], destination: Destination) -> None:
    """Markdown and HTML link to the same ones."""
    files = {suffix: data for writer in writers for suffix, data in writer.attachments.items()}
    for writer in writers:
        writer.attachments.clear()
    for suffix, data in files.items():
        with destination(suffix) as write:
            write(data)


def _end(writers: Sequence[Writer[Any]], streams: Sequence[Write | None]) -> None:
    for writer, write in zip(writers, streams, strict=True):
        if write is not None:
            writer.finish(write)
