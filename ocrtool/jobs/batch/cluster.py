"""The same job on a Dask cluster. Workers need ocrtool, but no model and no shared disk."""

import logging
import math
import pickle
import time
import warnings
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import cv2
from distributed import Client, KilledWorker, WorkerPlugin, get_worker, wait

from ocrtool import __version__
from ocrtool.errors import InputError, OcrError
from ocrtool.jobs.batch.job import FileOutcome, Task, lost, read_file
from ocrtool.pipeline.read_page import Pipeline
from ocrtool.support.files import read_bytes, status_of

_TASKS_PER_THREAD = 2  # one being read and one on its way, so that no worker waits for the network
_PATIENCE = 2  # seconds without a result before the workers are counted again
_REMINDER = 300  # seconds before the same news of the workers is told again
_CONNECT_TIMEOUT = 15
_PLUGIN_PREFIX = "ocrtool-models-"


class ClusterError(OcrError):
    """The cluster cannot be reached, or cannot run the job."""


class _Models(WorkerPlugin):
    """The scheduler hands this to each worker once, also to those that join later."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._version = __version__
        self._packed = pickle.dumps(pipeline)  # opened only by a worker of the same version
        self.pipeline: Pipeline | None = None

    def setup(self, worker: Any) -> None:
        if self._version == __version__:
            cv2.setNumThreads(1)  # the workers already share out the cores
            self.pipeline, self._packed = pickle.loads(self._packed), b""


def _read_on_worker(plugin: str, task: Task) -> FileOutcome:
    models = get_worker().plugins[plugin]
    if not isinstance(models, _Models) or models.pipeline is None:
        raise ClusterError(f"a worker runs ocrtool {__version__}; install one version everywhere")
    return read_file(models.pipeline, task)


def _abandoned_plugins(dask_scheduler: Any) -> list[str]:
    """The models of batches that were killed, which would stay in the workers for good."""
    ours = (name for name in dask_scheduler.worker_plugins if name.startswith(_PLUGIN_PREFIX))
    return [n for n in ours if n.removeprefix(_PLUGIN_PREFIX) not in dask_scheduler.clients]


def map_on_cluster(
    pipeline: Pipeline, tasks: Iterable[Task], address: str, notify: Callable[[str], None]
) -> Generator[FileOutcome, None, None]:
    """The outcome of each task, as it finishes."""
    for name in ("distributed", "distributed.client", "distributed.gc"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)  # faults become one line here
    warnings.filterwarnings("ignore", "Sending large graph")
    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT)
    except (OSError, ValueError, TypeError) as error:
        raise ClusterError(f"{address}: no Dask scheduler answers there: {error}") from error
    plugin = _PLUGIN_PREFIX + client.id
    with closing(client):
        try:
            for name in client.run_on_scheduler(_abandoned_plugins):
                client.unregister_worker_plugin(name)
            client.register_plugin(_Models(pipeline), name=plugin)
            yield from _outcomes(client, plugin, tasks, pipeline, notify)
        except OcrError:
            raise
        except (Exception, CancelledError) as error:  # Dask has many for a connection that is lost
            cause = " ".join(str(error).split())[:200] or type(error).__name__
            raise ClusterError(f"{address}: the cluster failed: {cause}; rerun to go on") from error
        finally:
            if client.status == "running":
                with suppress(Exception):
                    client.unregister_worker_plugin(plugin)


def _outcomes(
    client: Client,
    plugin: str,
    tasks: Iterable[Task],
    pipeline: Pipeline,
    notify: Callable[[str], None],
) -> Generator[FileOutcome, None, None]:
    flying: dict[Any, Task] = {}
    suspects: list[Task] = []
    threads = _Threads(client, notify)

    def submit(task: Task) -> Generator[FileOutcome, None, None]:
        try:
            file = task.file.with_zones_and_time(pipeline.settings.page_mode)
            file = file._replace(source=read_bytes(Path(file.name)))
        except InputError as error:
            yield FileOutcome(task.key, {}, error=str(error))
        else:
            flying[
                client.submit(
                    _read_on_worker, plugin, task._replace(file=file, spool=None), pure=False
                )
            ] = task

    def drain(killed: list[Task]) -> Generator[FileOutcome, None, None]:
        while flying:
            threads.count()
            yield from _landed(flying, killed)

    for task in tasks:
        while len(flying) >= _TASKS_PER_THREAD * max(threads.count(), 1):
            yield from _landed(flying, suspects)
        yield from submit(task)
    yield from drain(suspects)
    # Dask blames a worker's death on every task that the worker had been given, begun or not.
    # Those that are small go first, while there are still workers.
    for task in sorted(suspects, key=_size):
        guilty: list[Task] = []
        yield from submit(task)
        yield from drain(guilty)
        yield from map(lost, guilty)


def _size(task: Task) -> int:
    status = status_of(Path(task.file.name))
    return status.st_size if status else 0


def _landed(flying: dict[Any, Task], killed: list[Task]) -> Generator[FileOutcome, None, None]:
    with suppress(TimeoutError):
        wait(list(flying), timeout=_PATIENCE, return_when="FIRST_COMPLETED")
    for future in [future for future in flying if future.done()]:
        task = flying.pop(future)
        try:
            yield future.result()
        except KilledWorker:
            killed.append(task)
        future.release()


def _worker_states(dask_scheduler: Any) -> list[tuple[int, str]]:
    return [(worker.nthreads, worker.status.name) for worker in dask_scheduler.workers.values()]


class _Threads:
    """The cluster's size, which changes as workers come, go and pause."""

    def __init__(self, client: Client, notify: Callable[[str], None]) -> None:
        self._client = client
        self._notify = notify
        self._count = 0
        self._told: dict[str, float] = {}  # when each message was last given
        self._asked = -math.inf

    def count(self) -> int:
        if time.monotonic() - self._asked > _PATIENCE:
            workers = self._client.run_on_scheduler(_worker_states)
            working = [threads for threads, state in workers if state != "paused"]
            news = _news(len(workers), len(workers) - len(working))
            self._count, self._asked = sum(working), time.monotonic()
            if news and self._asked - self._told.get(news, -math.inf) > _REMINDER:
                self._notify(news)
                self._told[news] = self._asked
        return self._count


def _news(workers: int, paused: int) -> str:
    cure = "for lack of memory; raise their --memory-limit"
    if not workers:
        return "the cluster has no workers; waiting for one"
    if paused == workers:
        return f"all workers are paused {cure}; waiting for one"
    return f"{paused} of {workers} workers are paused {cure}" if paused else ""
