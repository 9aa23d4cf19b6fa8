"""ONNX Runtime's telemetry is off in every process that loads it, however that was started."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from cli_support import OCRTOOL, start
from distributed import LocalCluster
from PIL import Image
from toy_onnx import drawn, save_toy

# It ends a process that would load the runtime with telemetry on, so a failure sends nothing.
WATCH = """
import os, sys

def watch(event, arguments):
    if event == "import" and arguments[0].startswith("onnxruntime.capi"):
        setting = os.getenv("ORT_DISABLE_TELEMETRY")
        with open(os.path.join(os.path.dirname(__file__), "loads"), "a") as log:
            print(os.getpid(), setting, file=log)
        if setting != "1":
            os._exit(9)

sys.addaudithook(watch)
"""
BATCH = [*OCRTOOL, "batch", "a.png", "b.png", "-o", ".", "-l", "toy"]


@pytest.fixture(autouse=True)
def watched(workplace, monkeypatch):
    save_toy("toy")
    for name in ("a.png", "b.png"):
        Image.fromarray(drawn("anna nan")).save(name)
    Path("watch").mkdir()
    Path("watch/sitecustomize.py").write_text(WATCH)
    monkeypatch.setenv("PYTHONPATH", str(Path("watch").resolve()), prepend=os.pathsep)
    monkeypatch.delenv("ORT_DISABLE_TELEMETRY", raising=False)


def loaders_after(command):
    """The ids of the processes that loaded the runtime to read a.png, and that of the command."""
    with subprocess.Popen(command) as process:
        assert process.wait() == 0 and Path("a.txt").read_text().split() == ["anna", "nan"]
    loads = [line.split() for line in Path("watch/loads").read_text().splitlines()]
    assert {setting for _, setting in loads} == {"1"}
    return {int(pid) for pid, _ in loads}, process.pid


@pytest.mark.parametrize(
    "command",
    [
        [*OCRTOOL, "recognize", "a.png", "a", "-l", "toy"],
        [*BATCH, "-j", "2"],
        [
            sys.executable,
            "-c",
            "from ocrtool import *; print(recognize('a.png', 'toy').text, file=open('a.txt', 'w'))",
        ],
    ],
    ids=["command", "workers", "library"],
)
def test_on_this_machine(command):
    assert loaders_after(command)[0]


@pytest.mark.skipif(sys.platform == "win32", reason="there is no server on Windows")
def test_in_the_server(monkeypatch):
    loaders = set()
    with start("serve", "--socket", "s.sock") as server:
        try:
            monkeypatch.setenv("OCRTOOL_SERVER", server.stdout.readline().decode().strip())
            while server.pid not in loaders:  # it loads what a request used, once that has ended
                loaders, client = loaders_after([*OCRTOOL, "recognize", "a.png", "a", "-l", "toy"])
                assert client not in loaders
        finally:
            server.terminate()


def test_on_a_dask_worker():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": "dask"}
    with LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        loaders, _ = loaders_after([*BATCH, "--scheduler", cluster.scheduler_address])
        assert cluster.workers[0].pid in loaders
