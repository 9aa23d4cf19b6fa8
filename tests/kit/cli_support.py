"""Running the command line, in this process or as a real one, with a tiny model."""

import io
import os
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

import fonts
import pytest
from PIL import Image

from ocrtool.cli import group, tesseract
from ocrtool.cli.guard import status_of
from ocrtool.formats.traineddata import format_traineddata

OCRTOOL = [sys.executable, "-m", "ocrtool"]
TINY = ["-l", "tiny", "--psm", "6"]  # it knows the letters of WORDS, and nothing else
WORDS = ["an", "no", "on", "an no", "no an", "on on"]


class Result(NamedTuple):
    status: int
    out: str
    err: str


def drawn(text):
    return Image.fromarray(fonts.draw_page(text, fonts.SANS, 42, margin=12))


@cache
def png(text):
    file = io.BytesIO()
    drawn(text).save(file, "PNG")
    return file.getvalue()


def save(path, text):
    """Write a page that the tiny model can read, making its folder. Returns its name."""
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(png(text))
    return str(path)


def save_pages(path, texts):
    first, *rest = map(drawn, texts)
    first.save(path, save_all=True, append_images=rest)
    return str(path)


def save_model(path, **components):
    from fuzz_targets import classic_components  # slow to import, and every test run loads this

    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(format_traineddata({**classic_components(), **components}))


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    """An empty working directory but for tiny.traineddata, and none of the user's own models."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TESSDATA_PREFIX", raising=False)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / ".data"))
    monkeypatch.setenv("OMP_THREAD_LIMIT", "1")
    save_model("tiny.traineddata")


def _caller(run, capfd, monkeypatch):
    def call(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = status_of(lambda: run(list(map(os.fspath, arguments))))
        return Result(status, *capfd.readouterr())

    return call


@pytest.fixture
def cli(workplace, capfd, monkeypatch):
    """`cli("recognize", ...)` is `ocrtool recognize ...`."""
    return _caller(group.run, capfd, monkeypatch)


@pytest.fixture
def stand_in(workplace, capfd, monkeypatch):
    return _caller(tesseract.run, capfd, monkeypatch)


def start(*arguments, **options):
    """ocrtool as a process of its own."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*OCRTOOL, *map(os.fspath, arguments)], **pipes | options)
