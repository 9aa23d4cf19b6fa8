"""The commands of docs/training.md, and the worked examples of the make workflow."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import time
from pathlib import Path

import fonts
import pytest
from cli_support import OCRTOOL
from PIL import Image
from training_support import EXAMPLES, follow

import ocrtool

TUTORIAL = (Path(__file__).parents[2] / "docs" / "training.md").read_text(encoding="utf-8")
needs_make = pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")


def test_the_tutorials_commands_print_what_it_shows(cli):
    shutil.copytree(EXAMPLES / "symbols", ".", dirs_exist_ok=True)
    shutil.copy(fonts.SERIF, "MyFont.ttf")
    for path in map(Path, re.search(r"```text\n(.*)", TUTORIAL)[1].split()):
        path.parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(fonts.draw_line(path.parent.name.replace("U+002F", "/"))).save(path)
    assert follow(TUTORIAL, cli) > 20


@pytest.fixture
def make(tmp_path):
    """Starts make on a copy of an example, with this ocrtool on the path."""
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("build"))
    script = tmp_path / "bin" / "ocrtool"
    script.parent.mkdir()
    script.write_text(f'#!/bin/sh\nexec {shlex.join(OCRTOOL)} "$@"\n')
    script.chmod(0o755)
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "MFLAGS"))}
    environment["PATH"] = f"{script.parent}{os.pathsep}{os.environ['PATH']}"
    environment["PYTHONPATH"] = str(Path(ocrtool.__file__).parents[1])

    def start(example, *arguments):
        return subprocess.Popen(
            ["make", "-j3", *arguments], cwd=tmp_path / example, env=environment, text=True,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, start_new_session=True,
        )  # fmt: skip

    return start


def finished(process):
    output = process.communicate()[0]
    assert process.returncode == 0, output
    return output


def character_error(output):
    return float(re.search(r"Character error: ([\d.]+)%", output)[1])


@needs_make
def test_the_symbols_example_survives_an_interruption(make, tmp_path):
    folder = tmp_path / "symbols"
    process = make("symbols")
    while process.poll() is None and not (folder / "build/symbols/unicharset").exists():
        time.sleep(0.02)
    os.killpg(process.pid, signal.SIGKILL)  # no program has a chance to tidy up
    process.communicate()
    assert not (folder / "symbols.traineddata").exists()
    resumed = finished(make("symbols", "evaluate"))
    assert "makebox" not in resumed and character_error(resumed) == 0
    assert "ocrtool" not in finished(make("symbols"))


@needs_make
def test_make_trains_a_network(make, tmp_path):
    settings = "ENGINE=network", "MINUTES=0.01"
    assert "a network trained on" in finished(make("symbols", *settings))
    assert "ocrtool" not in finished(make("symbols", *settings))
    (tmp_path / "symbols" / "sheet.gt.txt").touch()
    assert "--engine network" in finished(make("symbols", *settings, "-n"))
    assert "mftraining" in finished(make("symbols", "-n"))
