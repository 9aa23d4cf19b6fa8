import os
import signal
import sys
import time
from pathlib import Path

import psutil
import pytest
from cli_support import TINY, WORDS, png, save, save_model, save_pages, start

from ocrtool.pipeline.read_page import Pipeline


def texts(folder="out"):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    found = {path.relative_to(folder).as_posix(): path.read_text() for path in files}
    return {name: text.strip() for name, text in found.items() if name != ".ocrtool-batch"}


@pytest.fixture
def batch(cli):
    """Runs a batch into out/, and gives its status, its faults and its summary."""

    def run(*arguments):
        status, out, err = cli("batch", "-o", "out", *TINY, *arguments)
        *faults, summary = err.splitlines()
        assert out == ""
        return status, faults, summary.removeprefix("ocrtool: ").partition(", in ")[0]

    return run


def test_the_tree_is_mirrored_and_bad_files_stop_nothing(batch):
    save("in/a.png", "an"), save("in/x/y/b.v2.PNG", "no"), save("in/unnamed", "on")
    save_pages("in/x/two.tif", ["an", "no"]), save("in/.hidden/c.png", "an")
    Path("in/notes.txt").write_text("no image")
    Path("in/cut.png").write_bytes(png("an")[:90])
    Path("in/empty.jpg").touch()
    Path("in/x/loop").symlink_to("..")
    status, faults, summary = batch("in", "gone", "-j", "2")
    assert texts() == {
        "a.txt": "an",
        "x/y/b.v2.txt": "no",
        "unnamed.txt": "on",
        "x/two.txt": "an\n\fno",
    }
    assert sorted(fault.split(": ")[1] for fault in faults) == [
        "gone",
        "in/cut.png",
        "in/empty.jpg",
    ]
    assert (status, summary) == (1, "4 read (5 pages), 0 up to date, 3 failed")


@pytest.mark.parametrize(
    ("inputs", "outputs"),
    [
        ("in/**/*.png", "a/x.txt b/x.txt"),
        ("in/a*", "a/x.txt"),
        ("in/a in/b in/a/x.png", "a/x.txt b/x.txt"),
        ("in/b/x.png", "x.txt"),
    ],
)
def test_globs_and_several_inputs(batch, inputs, outputs):
    save("in/a/x.png", "an"), save("in/b/x.png", "no")
    assert batch(*inputs.split())[0] == 0
    assert sorted(texts()) == outputs.split()


def test_files_that_differ_only_in_suffix_keep_it(batch):
    save("in/a.png", "an"), save("in/a.tif", "no"), save("in/a.png.jpg", "on")
    batch("in")
    assert texts() == {"a.png.txt": "an", "a.tif.txt": "no", "a.png.jpg.txt": "on"}


def test_a_rerun_does_only_what_is_missing_or_stale(batch):
    for word in WORDS:
        save(f"in/{word}.png", word)
    assert batch("in") == (0, [], "6 read, 0 up to date, 0 failed")
    assert batch("in", "-j", "2")[2] == "0 read, 6 up to date, 0 failed"
    Path("out/an.txt").unlink()
    Path("out/no.txt").write_text("")  # as a power cut leaves it
    Path("out/no an.txt").write_text("corrected")
    save("in/on.png", "on an")
    assert batch("in")[2] == "3 read, 3 up to date, 0 failed"
    assert list(map(texts().get, ["an.txt", "no.txt", "on.txt"])) == ["an", "no", "on an"]
    assert batch("in", "-f", "txt,tsv")[2].startswith("6 read")
    assert batch("in")[2].startswith("0 read") and texts()["no an.txt"] == "corrected"


def test_other_settings_or_another_model_make_outputs_stale(batch):
    save("in/a.png", "an")
    batch("in")
    assert batch("in", "--force")[2].startswith("1 read")
    assert batch("in", "--psm", "7")[2].startswith("1 read")
    save_model("tiny.traineddata", version=b"2")
    assert batch("in", "--psm", "7")[2].startswith("1 read")


def test_outputs_among_the_inputs_neither_replace_nor_become_inputs(batch):
    save("out/a.png", "an"), save_pages("out/b.pdf", ["no"])
    original = Path("out/b.pdf").read_bytes()
    status, (fault,), _ = batch("out", "-f", "pdf")
    assert status == 1 and "b.pdf: is also an input" in fault
    assert batch("out", "-f", "pdf")[2] == "0 read, 1 up to date, 1 failed"
    assert Path("out/b.pdf").read_bytes() == original


def test_a_file_that_kills_its_worker_or_trips_a_fault_costs_only_itself(batch, monkeypatch):
    read = Pipeline.recognize

    def sabotaged(self, scan, zones=()):
        if "kill" in scan.name:
            os.kill(os.getpid(), signal.SIGKILL)
        return read(self, scan, zones) if "fault" not in scan.name else [][0]

    monkeypatch.setattr(Pipeline, "recognize", sabotaged)
    monkeypatch.setattr("ocrtool.support.workers.START_METHOD", "fork")
    save("in/fault.png", "an"), save("in/kill.png", "an"), save("in/z.png", "no")
    status, faults, _ = batch("in")
    assert "IndexError" in faults[0] and "in/kill.png: its worker died" in faults[1]
    assert (status, texts()) == (1, {"z.txt": "no"})


def test_killing_a_worker_and_then_the_run_loses_nothing_finished(batch):
    expected = {f"{n:03}.txt": WORDS[n % len(WORDS)] for n in range(40)}
    for name, word in expected.items():
        save(f"in/{name[:3]}.png", word)

    def wait_for(count):
        while len(list(Path("out").glob("*.txt"))) < count and process.poll() is None:
            time.sleep(0.005)

    with start("batch", "in", "-o", "out", *TINY, "-j", "2") as process:
        wait_for(3)
        psutil.Process(process.pid).children()[-1].kill()
        wait_for(10)
        process.kill()
        assert process.stderr.read() == b""  # it ends only when the workers have gone too
    finished = texts()
    assert finished.items() < expected.items()
    summary = f"{40 - len(finished)} read, {len(finished)} up to date, 0 failed"
    assert batch("in") == (0, [], summary) and texts() == expected


@pytest.mark.skipif(sys.platform == "win32", reason="it has no pseudo-terminals")
def test_progress_shows_on_a_terminal(workplace):
    import pty
    import termios

    save("in/a.png", "an")
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    start("batch", "in", "-o", "out", *TINY, stderr=terminal).communicate()
    assert b"0/1 [" in os.read(screen, 4096)
    os.close(screen), os.close(terminal)
