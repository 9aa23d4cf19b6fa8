"""The same job on a Dask cluster. Workers need ocrtool, but no model and no shared disk."""

import logging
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
from ocrtool.jobs.batch.job import Outcome, Task, lost, read_file
from ocrtool.pipeline.read_page import Pipeline
from ocrtool.support.files import read_bytes

_TASKS_PER_THREAD = 2  # one being read and one on its way, so that no worker waits for the network
_PATIENCE = 2  # seconds without a result before the workers are counted again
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


def _read_on_worker(plugin: str, task: Task) -> Outcome:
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
) -> Generator[Outcome, None, None]:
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
) -> Generator[Outcome, None, None]:
    flying: dict[Any, Task] = {}
    threads = _Threads(client, notify)
    for task in tasks:
        while len(flying) >= _TASKS_PER_THREAD * max(threads.count(), 1):
            yield from _landed(flying)
        try:
            file = task.file.with_surroundings(pipeline.settings.page_mode)
            sent = task._replace(file=file._replace(source=read_bytes(Path(file.name))))
        except InputError as error:
            yield Outcome(task.key, {}, error=str(error))
            continue
        flying[client.submit(_read_on_worker, plugin, sent, pure=False)] = task
    while flying:
        threads.count()
        yield from _landed(flying)


def _landed(flying: dict[Any, Task]) -> Generator[Outcome, None, None]:
    with suppress(TimeoutError):
        wait(list(flying), timeout=_PATIENCE, return_when="FIRST_COMPLETED")
    for future in [future for future in flying if future.done()]:
        task = flying.pop(future)
        try:
            yield future.result()
        except KilledWorker:
            yield lost(task)
        future.release()


class _Threads:
    """The cluster's size, which changes as workers come and go."""

    def __init__(self, client: Client, notify: Callable[[str], None]) -> None:
        self._client = client
        self._notify = notify
        self._count: int | None = None
        self._asked = 0.0

    def count(self) -> int:
        if self._count is None or time.monotonic() - self._asked > _PATIENCE:
            count = sum(self._client.nthreads().values())
            if count == 0 and self._count != 0:
                self._notify("the cluster has no workers; waiting for one")
            self._count, self._asked = count, time.monotonic()
        return self._count
