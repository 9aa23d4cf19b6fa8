"""A batch from start to end: find the files, skip what is up to date, read, write."""

import hashlib
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ocrtool import __version__
from ocrtool.errors import InputError, OutputError
from ocrtool.image.inputs import ImageFile
from ocrtool.jobs.batch.discovery import Item, find_items
from ocrtool.jobs.batch.job import FileOutcome, Task, lost, read_file
from ocrtool.jobs.batch.journal import Journal
from ocrtool.output import format_names, writers_for
from ocrtool.pipeline.read_page import Pipeline
from ocrtool.settings import changes
from ocrtool.support.files import identity_of, remove_leftovers
from ocrtool.support.workers import map_in_workers

Runner = Callable[[Pipeline, Iterable[Task]], Generator[FileOutcome, None, None]]


@dataclass
class BatchCounts:
    """Counts of files, but for `pages`."""

    read: int = 0
    pages: int = 0
    current: int = 0
    failed: int = 0


def locally(jobs: int) -> Runner:
    """Even a single worker is a process of its own, so that no file can crash the run."""
    return lambda pipeline, tasks: map_in_workers(
        partial(read_file, pipeline), tasks, jobs, lost=lost, ordered=False
    )


class Batch:
    def __init__(
        self,
        pipeline: Pipeline,
        inputs: Sequence[str],
        output: Path,
        on_error: Callable[[str], None],
        *,
        force: bool = False,
        other_inputs: Sequence[Path] = (),
    ) -> None:
        self.tally = BatchCounts()
        self._pipeline, self._output, self._on_error = pipeline, output, on_error
        self._recipes = _recipes(pipeline)
        self._journal = Journal(output)
        paged = any(writer.file_per_page for writer in writers_for(pipeline.settings))
        items, errors = find_items(inputs, output, list(self._recipes), paged, self._journal)
        for error in errors:
            self._fail(str(error))
        sources = [*(Path(item.name) for item in items), *other_inputs]
        self._inputs = set(map(identity_of, sources)) - {None}
        # For the rare names that collide even with their suffixes.
        self._owners = {item.base + suffix: item.name for item in items for suffix in self._recipes}
        stamped = ((item, _stamp_of(Path(item.name))) for item in items)
        self.pending = [(i, s) for i, s in stamped if force or self._stale_suffixes(i, s)]
        self.tally.current = len(items) - len(self.pending)
        self._force = force

    def run(self, runner: Runner) -> Generator[None, None, None]:
        """Do what is pending. Yields once for each file, when it is written or has failed."""
        if not self.pending:
            return
        self._journal.prepare(self._output)
        tasks = (
            Task(key, ImageFile(item.name, Path(item.name)), self._output, item.base)
            for key, (item, _) in enumerate(self.pending)
        )
        with closing(runner(self._pipeline, tasks)) as outcomes:
            for outcome in outcomes:
                self._finish(outcome)
                yield
        self._journal.compact()
        remove_leftovers(self._output)  # what was spooled for files that failed

    def _finish(self, outcome: FileOutcome) -> None:
        if outcome.error:
            self._fail(outcome.error)
            return
        item, stamp = self.pending[outcome.key]
        current = set() if self._force else set(self._recipes) - self._stale_suffixes(item, stamp)
        # Files of further pages go first, so that they are there once the main one is.
        suffixes = sorted(set(outcome.outputs) - current, key=lambda s: (s in self._recipes, s))
        outputs = {item.base + s: (outcome.outputs[s], self._stamp(s, stamp)) for s in suffixes}
        try:
            for name in outputs:
                if identity_of(self._output / name) in self._inputs:
                    raise OutputError(f"{self._output / name}: is also an input; choose another -o")
                if (other := self._owners.setdefault(name, item.name)) != item.name:
                    raise OutputError(f"{item.name}: its output {name} is also that of {other}")
            self._journal.write(outputs)
        except OutputError as error:
            self._fail(str(error))
        else:
            self.tally.read += 1
            self.tally.pages += outcome.pages
            for warning in outcome.warnings:
                self._on_error(f"warning: {warning}")

    def _fail(self, message: str) -> None:
        self.tally.failed += 1
        self._on_error(message)

    def _stale_suffixes(self, item: Item, stamp: str) -> set[str]:
        is_current = self._journal.is_current
        return {s for s in self._recipes if not is_current(item.base + s, self._stamp(s, stamp))}

    def _stamp(self, suffix: str, file_stamp: str) -> str:
        return _digest(self._recipes.get(suffix, ""), file_stamp)


def _recipes(pipeline: Pipeline) -> dict[str, str]:
    """For each suffix, a digest of all but the image that decides an output's content."""
    parts: list[str | bytes | memoryview] = [__version__]
    for model in pipeline.models:
        output = replace(model.settings.output, formats=frozenset(), log_file="")
        image = replace(model.settings.image, password="")
        parts += changes(replace(model.settings, threads=1, image=image, output=output))
        parts += model.data.components.values()
    digest, settings = _digest(*parts), pipeline.settings
    formats = zip(format_names(settings), writers_for(settings), strict=True)
    recipes = {writer.suffix: f"{name} {digest}" for name, writer in formats}
    if "" in recipes:
        raise InputError("--psm 2 writes no file, so a batch has no use for it")
    return recipes


def _digest(*parts: str | bytes | memoryview) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(ascii(part).encode() if isinstance(part, str) else part)
    return digest.hexdigest()[:20]


def _stamp_of(image: Path) -> str:
    """Changes when the image or its zone file does."""
    stamp = image.name
    for path in (image, image.with_suffix(".uzn")):
        with suppress(OSError):
            status = path.stat()
            stamp += f" {status.st_size} {status.st_mtime_ns}"
    return stamp
