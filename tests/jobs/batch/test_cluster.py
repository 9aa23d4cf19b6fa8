"""A real Dask scheduler and two workers, on this machine's loopback address alone."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
from cli_support import TINY, WORDS, save, start
from distributed import Client, Status

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
FILES = 30


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def cluster(workplace, monkeypatch, request):
    """The address and the workers, which see neither the model nor the images.

    The parameter is how many deaths Dask forgives a task.
    """
    home = Path("elsewhere").resolve()
    home.mkdir()
    with ExitStack() as stack:
        monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", str(request.param))

        def dask(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOCAL]
            process = stack.enter_context(
                subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        contact = home / "scheduler.json"
        dask("scheduler", "--port", "0", "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", home]
        yield address, [dask("worker", address, *options) for _ in range(2)]


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*.*")}


@pytest.mark.parametrize("cluster", [3], indirect=True)
def test_a_cluster_that_loses_a_worker_writes_what_local_workers_write(cli, cluster):
    address, workers = cluster
    for number in range(FILES):
        save(f"in/{number % 3}/{number}.png", WORDS[number % len(WORDS)])
    Path("in/broken.png").write_text("no image")
    save("in/zoned.png", "an\non")
    Path("in/zoned.uzn").write_text("0 10 200 55 Text\n")
    options = ["in", *TINY, "-f", "txt,hocr,page,pdf"]
    assert cli("batch", *options, "-o", "local").status == 1

    with Client(address, set_as_default=False) as observer:
        observer.wait_for_workers(2, timeout=120)
        with start("batch", *options, "-o", "remote", "--scheduler", address) as process:
            wait_until(lambda: len(list(Path("remote").rglob("*.txt"))) >= 4 or process.poll())
            waiting = observer.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))
            workers[0].kill()
            messages = process.stderr.read().decode()
        plugins = observer.run(lambda dask_worker: list(dask_worker.plugins))

    assert messages.count("\n") == 2, messages
    assert waiting <= 8  # four in flight, and as many whose release is on its way
    assert process.returncode == 1 and "in/broken.png: not an image" in messages
    assert f"{FILES + 1} read, 0 up to date, 1 failed" in messages
    assert (
        contents("remote") == contents("local") and Path("remote/zoned.txt").read_text() == "an\n"
    )
    assert len(plugins) == 1 and "ocrtool" not in str(plugins)


@pytest.mark.parametrize("cluster", [0], indirect=True)
def test_a_file_that_kills_its_worker_fails_alone_and_a_pause_is_told(cli, cluster):
    def die_of_it(dask_worker):
        from ocrtool.jobs.batch import cluster

        def read_file(pipeline, task, real=cluster.read_file):
            if "fatal" in task.file.name:
                time.sleep(0.5)  # until the next task has come
                os._exit(1)
            return real(pipeline, task)

        cluster.read_file = read_file

    def set_status(dask_worker, status):
        dask_worker.memory_manager.memory_pause_fraction = False
        dask_worker.status = Status[status]

    address, _ = cluster
    for name, text in (("a fatal", "an no"), ("b", "an"), ("c", "an")):
        save(f"in/{name}.png", text)
    with Client(address, set_as_default=False) as observer:
        observer.wait_for_workers(2, timeout=120)
        first, *others = observer.nthreads()
        observer.run(die_of_it)
        observer.run(set_status, status="paused")
        with start("batch", "in", *TINY, "-o", "out", "--scheduler", address) as process:
            assert b"all workers are paused" in process.stderr.readline()
            observer.run(set_status, status="running", workers=[first])
            wait_until(lambda: first not in observer.nthreads())
            observer.run(set_status, status="running", workers=others)
            messages = process.stderr.read().decode()
    assert "a fatal.png: its worker died" in messages
    assert "2 read, 0 up to date, 1 failed" in messages


def test_a_bad_address_gets_one_line(cli):
    status, _, err = cli(
        "batch", save("a.png", "an"), "-o", "out", *TINY, "-q", "--scheduler", "x://"
    )
    assert status == 1 and "x://: no Dask scheduler" in err and err.count("\n") == 1
