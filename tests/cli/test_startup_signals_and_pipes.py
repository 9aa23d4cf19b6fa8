"""Behaviour as a process: start-up, signals, pipes and completion."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from cli_support import TINY, save, start
from click.shell_completion import ShellComplete

from ocrtool import __version__
from ocrtool.cli.group import COMMANDS, ocrtool

pytestmark = pytest.mark.usefixtures("workplace")


def long_list():
    Path("list").write_text(f"{save('a.png', 'an')}\n" * 5000)
    return "list"


def test_questions_import_nothing_slow():
    script = """
import sys
from ocrtool.cli import group, tesseract
for question in ("--version", "--list-langs", "--help"):
    assert tesseract.run([question]) == group.run([question]) == 0
assert not {"numpy", "cv2", "PIL"} & set(sys.modules)
"""
    out = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert f"\nocrtool {__version__}\n" in out and "\ntiny\n" in out


@pytest.mark.parametrize(("text", "mode"), [("R", "10"), ("Keeper", "8"), ("the light", "7")])
def test_a_crop_imports_nothing_that_only_pages_need(text, mode):
    command = ["-X", "importtime", "-m", "ocrtool", "recognize", save("a.png", text), "-"]
    done = subprocess.run([sys.executable, *command, "--psm", mode], capture_output=True, text=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.stdout == f"{text}\n" and "ocrtool.layout.crop" in imported
    own = ("layout.ink.parts", "layout.ink.regions", "layout.detector.finder", "structure.blocks")
    assert not imported & {"numpy.ma", *(f"ocrtool.{name}" for name in own)}


def test_pages_stream_out_and_a_closed_pipe_ends_the_run_quietly():
    with start("recognize", long_list(), "-", *TINY, "-j", "2") as process:
        assert process.stdout.readline() == b"an\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_leaves_no_traceback_no_file_and_no_worker(number):
    Path("list").write_text("gone.png\n" + Path(long_list()).read_text())
    before = set(Path().iterdir())
    with start("recognize", "list", "out", *TINY, "-j", "2", start_new_session=True) as process:
        assert b"gone.png" in process.stderr.readline()
        os.killpg(process.pid, number)
        assert process.stderr.read().strip() == b""  # it ends only when every worker has
        assert process.wait() in (128 + number, -number)
    assert set(Path().iterdir()) == before


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_that_comes_during_a_finalizer_is_not_lost(number):
    script = f"""
import signal, time, weakref
from ocrtool.cli.guard import run_guarded
def command():
    weakref.finalize(set(), signal.raise_signal, {number})
    time.sleep(20)
    return 0
run_guarded(command)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (128 + number, b"")


@pytest.mark.parametrize("name", ["-", "/dev/stdin"])
def test_a_signal_ends_the_reading_of_a_pipe_that_stays_open(name):
    with start("recognize", name, "-", *TINY, stdin=subprocess.PIPE) as process:
        process.stdin.write(bytes(1 << 20))  # more than a pipe holds
        process.terminate()
        try:
            assert process.wait(20) == 143
        finally:
            process.kill()


def test_a_signal_that_interrupts_no_system_call_still_ends_the_wait_for_a_pipe():
    script = """
import _thread, sys, threading
from ocrtool.support.files import read_pipe
threading.Timer(0.2, _thread.interrupt_main).start()
try:
    read_pipe(sys.stdin.buffer)
except KeyboardInterrupt:
    sys.exit(130)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE) as process:
        assert process.wait(20) == 130


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_an_error():
    with Path("/dev/full").open("wb") as full:
        process = start("recognize", save("a.png", "an"), "-", *TINY, stdout=full)
    message = b"ocrtool: standard output: cannot be written: No space left on device\n"
    assert (process.communicate()[1], process.returncode) == (message, 1)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(cli, command):
    status, out, _ = cli(command, "--help")
    assert status == 0 and out.startswith(f"Usage: ocrtool {command}")


def test_help_lists_each_command_once_in_its_group_with_a_whole_sentence(cli):
    sections = re.findall(r"^(\S.*):\n((?:  .*\n)+)", cli("--help").out, re.MULTILINE)[1:]
    listed = [
        (name, title, summary.strip())
        for title, rows in sections
        for name, summary in re.findall(r"^  (\S+)(.*\n(?:   .*\n)*)", rows, re.MULTILINE)
    ]
    assert sorted(name for name, _, _ in listed) == sorted(COMMANDS)
    assert all(re.search(r"[^.]\.$", summary) for _, _, summary in listed)
    groups = {name: title.split()[0] for name, title, _ in listed}
    assert [groups[n] for n in ("batch", "eval", "text2image")] == ["Read", "Train", "Tesseract's"]


@pytest.mark.parametrize(
    ("word", "hint"), [("recognise", "mean 'recognize'"), ("a.png", "ocrtool recognize a.png")]
)
def test_an_unknown_command_gets_a_hint(cli, word, hint):
    status, _, err = cli(word)
    assert status == 2 and hint in err and err.count("\n") == 1


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("rec", "recognize"),
        ("recognize -l ti", "tiny"),
        ("recognize a.png out ho", "hocr"),
        ("batch -c tessedit_char_w", "tessedit_char_whitelist="),
    ],
)
def test_completion(typed, offered):
    *words, last = typed.split()
    completions = ShellComplete(ocrtool, {}, "ocrtool", "").get_completions(words, last)
    assert [completion.value for completion in completions] == [offered]


@pytest.mark.skipif(sys.platform != "linux", reason="others do not enforce the limit")
def test_too_little_memory_to_start_gets_one_line():
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (60 << 20, 60 << 20))

    with start("recognize", save("a.png", "an"), "-", *TINY, preexec_fn=limit) as process:
        message = process.communicate()[1]
    assert process.returncode == 1 and b"memory" in message and message.count(b"\n") == 1
