"""Worker processes that survive the death of one of them, and that end when their parent does.

Threads would queue for the Python share of each page, and all die with one. The standard pools
do not serve either: a killed worker hangs or breaks them, and they outlive a killed parent.
"""

from __future__ import annotations

import multiprocessing
import signal
import sys
import traceback
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Any, Generic, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

ATTEMPTS = 2  # a task that outlives no worker twice is itself the cause
_AHEAD = 4  # results per worker that may wait for an earlier one; this bounds memory

# Forked workers share the loaded model. Elsewhere forking is unsafe or missing.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"


@dataclass
class _Ticket(Generic[Task]):
    position: int
    task: Task
    attempts: int = 0


def map_in_workers(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    jobs: int,
    *,
    lost: Callable[[Task], Result],
    ordered: bool = True,
) -> Generator[Result, None, None]:
    """`function` of each task. `lost` supplies the result of a task that keeps killing workers."""
    fresh = (_Ticket(position, task) for position, task in enumerate(tasks))
    retries: deque[_Ticket[Task]] = deque()
    finished: dict[int, Result] = {}
    next_position = 0
    pool = _Pool(function)
    try:
        while True:
            while len(pool.busy) < jobs and (retries or len(finished) < _AHEAD * jobs):
                ticket = retries.popleft() if retries else next(fresh, None)
                if ticket is None:
                    break
                pool.start(ticket)
            if not pool.busy and not finished:
                return
            if finished and (next_position in finished or not ordered):
                yield finished.pop(next_position if ordered else next(iter(finished)))
                next_position += 1
                continue
            ticket, outcome = pool.collect()
            if outcome:
                finished[ticket.position] = outcome[0]
            elif ticket.attempts < ATTEMPTS:
                retries.append(ticket)
            else:
                finished[ticket.position] = lost(ticket.task)
    finally:
        pool.close()


class _Pool:
    """Each worker has its own pipe and one task at a time, so a death names its task."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._function = function
        self._context: Any = multiprocessing.get_context(START_METHOD)
        self._processes: dict[Any, multiprocessing.Process] = {}  # by our end of their pipes
        self.busy: dict[Any, _Ticket[Any]] = {}

    def start(self, ticket: _Ticket[Any]) -> None:
        idle = next((pipe for pipe in self._processes if pipe not in self.busy), None)
        pipe = idle or self._add_worker()
        ticket.attempts += 1
        self.busy[pipe] = ticket
        with suppress(OSError):  # if it has died meanwhile, `collect` finds out
            pipe.send(ticket.task)

    def collect(self) -> tuple[_Ticket[Any], tuple[Any] | None]:
        """Wait for any worker: its ticket and its result, or None if it died."""
        pipe: Any = wait(list(self.busy))[0]
        try:
            succeeded, value = pipe.recv()
        except (EOFError, OSError):
            pipe.close()
            self._processes.pop(pipe).join()
            return self.busy.pop(pipe), None
        if not succeeded:
            raise value
        return self.busy.pop(pipe), (value,)

    def close(self) -> None:
        for pipe, process in self._processes.items():
            pipe.close()
            if pipe in self.busy:
                process.kill()
        for process in self._processes.values():
            process.join()

    def _add_worker(self) -> Any:
        ours, theirs = self._context.Pipe()
        inherited = [ours, *self._processes] if START_METHOD == "fork" else []
        process = self._context.Process(
            target=_serve, args=(self._function, theirs, inherited), daemon=True
        )
        with _interrupts_held():
            process.start()
        theirs.close()
        self._processes[ours] = process
        return ours


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker inherits the hold, so a Ctrl-C cannot reach it before it has set to ignoring it."""
    if sys.platform == "win32":
        yield
    else:
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(function: Callable[[Any], Any], pipe: Any, inherited: Sequence[Any]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's business
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for parents_end in inherited:  # or we would never see the parent's end close
        parents_end.close()
    with suppress(EOFError, OSError):
        while True:
            task = pipe.recv()
            try:
                outcome = True, function(task)
            except Exception as error:
                error.add_note(f"In a worker: {traceback.format_exc()}")
                outcome = False, error
            pipe.send(outcome)
