"""`ocrtool serve`, as real processes. With a server, everything is as it is without."""

import os
import signal
import socket
import stat
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from cli_support import OCRTOOL, TINY, png, save, save_model, start

pytestmark = pytest.mark.usefixtures("workplace")

SOCKET = "s.sock"
STAND_IN = [sys.executable, "-c", "from ocrtool.cli import stand_in; stand_in()"]


@pytest.fixture
def server(workplace):
    with start("serve", "--socket", SOCKET) as process:
        assert process.stdout.readline().decode() == f"{Path(SOCKET).absolute()}\n"
        yield process
        process.terminate()


def test_a_signal_that_was_dropped_while_models_loaded_still_ends_the_server():
    script = """if True:
        import pathlib, signal, sys, threading
        from ocrtool.cli.server.loop import Server, listening
        signal.signal(signal.SIGTERM, lambda *_: signal.signal(15, lambda *_: sys.exit(7)))
        with listening(pathlib.Path("other.sock")) as listener:
            server = Server(listener)
            threading.Timer(0.5, signal.raise_signal, [signal.SIGTERM]).start()
            server.run()
    """
    assert subprocess.run([sys.executable, "-c", script], timeout=30, check=False).returncode == 7


def served(**more):
    return os.environ | {"OCRTOOL_SERVER": SOCKET, **more}


def run(command, env=None, **options):
    done = subprocess.run(command, env=env, capture_output=True, check=False, **options)
    return done.returncode, done.stdout, done.stderr


def soon(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return result


def waiting_client(server):
    """A client whose fork has begun to read its standard input, and that fork."""
    soon(lambda: not psutil.Process(server.pid).children())
    client = start("recognize", "-", "out", *TINY, stdin=subprocess.PIPE, env=served())
    client.stdin.write(png("an") + bytes(1 << 20))  # more than a pipe holds
    client.stdin.flush()
    return client, psutil.Process(server.pid).children()[0]


def test_output_messages_and_status_are_those_of_a_local_run(server):
    save("é d.png", "an no")
    Path("bad.png").write_bytes(png("an")[:60])
    commands = [
        [*OCRTOOL, "recognize", "é d.png", "-", *TINY, "-c", "nosuch=1", "tsv"],
        [*OCRTOOL, "recognize", "-", "-", *TINY],
        [*OCRTOOL, "recognize", "bad.png", "-", *TINY],
        [*OCRTOOL, "recognize", "--nosuch"],
        [*STAND_IN, "é d.png", "stdout", *TINY],
    ]
    local = [run(command, input=png("on")) for command in commands]
    assert [status for status, *_ in local] == [0, 0, 1, 2, 0]
    for _ in ("loading", "kept"):
        assert [run(command, served(), input=png("on")) for command in commands] == local


def test_the_client_imports_nothing_heavy_and_lends_its_surroundings(server):
    save_model("models/mine.traineddata")
    Path("in").mkdir()
    image, feed = os.pipe()
    os.write(feed, png("no on"))
    os.close(feed)
    env = served(OCRTOOL_SERVER="../" + SOCKET, TESSDATA_PREFIX="../models")
    command = [sys.executable, "-X", "importtime", *OCRTOOL[1:], "recognize", f"/dev/fd/{image}"]
    status, _, imports = run(
        [*command, "out", "-l", "mine"], env, cwd="in", umask=0o027, pass_fds=[image]
    )
    os.close(image)
    assert (status, Path("in/out.txt").read_text().split()) == (0, ["no", "on"])
    assert stat.S_IMODE(Path("in/out.txt").stat().st_mode) == 0o640
    assert b"server.client" in imports
    assert b"numpy" not in imports
    assert b"click" not in imports


def test_a_changed_model_is_loaded_again(server):
    command = [*OCRTOOL, "recognize", save("a.png", "an"), "-", *TINY]
    assert [run(command, served())[1].strip() for _ in range(2)] == [b"an"] * 2
    before = Path("tiny.traineddata").stat()
    save_model("tiny.traineddata", config=b"tessedit_char_blacklist a\n")
    os.utime("tiny.traineddata", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert b"a" not in run(command, served())[1]


def test_signals_reach_the_request_and_its_death_harms_no_other(server):
    for number, status in ((signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)):
        client, fork = waiting_client(server)
        with client:
            client.send_signal(number)
            assert (client.wait(), client.stderr.read()) == (status, b"")
            soon(lambda fork=fork: not fork.is_running())
    client, fork = waiting_client(server)
    with client:
        fork.kill()
        assert client.wait() == -9
    assert not list(Path().glob("*out*"))
    assert run([*OCRTOOL, "recognize", "-", "-", *TINY], served(), input=png("no"))[0] == 0


def test_a_request_outlives_the_server_which_removes_its_socket(server):
    assert stat.S_IMODE(Path(SOCKET).stat().st_mode) == 0o600
    client, _ = waiting_client(server)
    server.send_signal(signal.SIGINT)
    assert (server.wait(), Path(SOCKET).exists()) == (130, False)
    assert (client.communicate(), client.returncode) == ((b"", b""), 0)
    assert Path("out.txt").read_text().strip() == "an"


def test_without_a_fit_server_the_client_reads_by_itself():
    command = [*OCRTOOL, "recognize", save("a.png", "an"), "-", *TINY]
    assert run(command, served())[1].strip() == b"an"
    with socket.socket(socket.AF_UNIX) as other:
        other.bind(SOCKET)
        other.listen()
        client = subprocess.Popen(command, env=served(), stdout=subprocess.PIPE)
        with other.accept()[0] as connection:
            connection.send(b"another version\n")
            assert connection.recv(1) == b""  # it was told nothing
        assert client.communicate()[0].strip() == b"an"


def test_only_a_dead_servers_socket_is_replaced(server, cli):
    Path("file").write_text("mine")
    assert "already listening" in cli("serve", "--socket", SOCKET).err
    assert "is no socket" in cli("serve", "--socket", "file").err
    assert "cannot listen" in cli("serve", "--socket", "x" * 200).err
    server.kill()
    server.wait()
    with start("serve", env=served()) as second:
        assert second.stdout.readline().endswith(b"s.sock\n")
        second.terminate()


def test_a_server_that_ends_leaves_no_signal_to_write_to_its_closed_socket():
    script = """
import signal, socket
from ocrtool.cli.server.loop import Server
server = Server((pair := socket.socketpair())[0])
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.2)
try:
    server.run()
except KeyboardInterrupt:
    print(signal.set_wakeup_fd(-1))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert done.stdout == b"-1\n"
