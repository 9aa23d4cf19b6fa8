"""What it costs to start a process for each image, beside Tesseract. Linux only.

python benchmarks/calls.py one IMAGE PSM     wall time: cold, and through `ocrtool serve`
python benchmarks/calls.py loop FOLDER       a pytesseract loop over 100 lines
python benchmarks/calls.py crowd FOLDER      a process for each page, eight at a time
python benchmarks/calls.py stress FOLDER     5,000 requests from 8 clients to one server
"""

import os
import random
import statistics
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import psutil
import pytesseract
from compare import dispatch, pages_in

OCRTOOL = str(Path(sys.executable).with_name("ocrtool"))
CLIENTS = 8


def run(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, check=False)
    return done.returncode, done.stdout, done.stderr


def seconds(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


@contextmanager
def server(scratch):
    path = scratch / "socket"
    with subprocess.Popen([OCRTOOL, "serve", "--socket", path], stdout=subprocess.DEVNULL) as own:
        while not path.exists():
            time.sleep(0.05)
        os.environ["OCRTOOL_SERVER"] = str(path)
        try:
            yield psutil.Process(own.pid)
        finally:
            del os.environ["OCRTOOL_SERVER"]
            own.terminate()


def report(times):
    for name, value in times.items():
        print(f"{name:14}{value:8.3f} s{value / times['tesseract']:7.2f}")


def one(scratch, image, psm):
    arguments = image, "-", "--psm", psm
    with server(scratch):
        commands = {
            "tesseract": ["tesseract", *arguments],
            "four imports": [sys.executable, "-c", "import numpy, cv2, PIL.Image, click"],
            "cold": ["env", "-u", "OCRTOOL_SERVER", OCRTOOL, "recognize", *arguments],
            "server": [OCRTOOL, "recognize", *arguments],
        }
        rounds = [[seconds(partial(run, *c)) for c in commands.values()] for _ in range(21)]
    report(dict(zip(commands, map(statistics.median, zip(*rounds, strict=True)), strict=True)))


def loop(scratch, folder):
    def read_all(program):
        pytesseract.pytesseract.tesseract_cmd = program
        for image in pages_in(Path(folder))[:100]:
            pytesseract.image_to_string(str(image), config="--psm 7")

    run(OCRTOOL, "shim", scratch / "bin")
    with server(scratch):
        programs = {"tesseract": "tesseract", "server": str(scratch / "bin" / "tesseract")}
        report({name: seconds(partial(read_all, program)) for name, program in programs.items()})


def crowd(scratch, folder):
    def read_all(*program):
        with ThreadPoolExecutor(CLIENTS) as pool:
            list(pool.map(lambda image: run(*program, image, "-"), pages_in(Path(folder))))

    programs = {"tesseract": ["tesseract"], "ocrtool": [OCRTOOL, "recognize"]}
    report({name: seconds(partial(read_all, *program)) for name, program in programs.items()})


def stress(scratch, folder, count="5000"):
    images = pages_in(Path(folder))[:27]
    for number, size in enumerate((0, 40, 400)):
        images.append(scratch / f"broken{number}.png")
        images[-1].write_bytes(images[0].read_bytes()[:size])
    commands = [[OCRTOOL, "recognize", image, "-", "--psm", "7"] for image in images]
    local = [run(*command) for command in commands]

    def ask(seed):
        rng = random.Random(seed)
        which = rng.randrange(len(commands))
        if rng.random() > 0.05:
            return "right" if run(*commands[which]) == local[which] else "wrong"
        with subprocess.Popen(
            commands[which], stdout=subprocess.PIPE, stderr=subprocess.PIPE
        ) as own:
            time.sleep(rng.uniform(0, 0.25))
            own.kill()
        return "killed"

    with server(scratch) as process, ThreadPoolExecutor(CLIENTS) as pool:
        for part in range(5):
            answers = Counter(pool.map(ask, range(part, int(count), 5)))
            time.sleep(1)
            memory, forks = process.memory_info().rss >> 20, len(process.children())
            print(f"{dict(answers)}; {memory} MiB, {process.num_fds()} files, {forks} forks")


if __name__ == "__main__":
    os.environ["OMP_THREAD_LIMIT"] = "1"  # without which Tesseract's threads fight each other
    dispatch(__doc__, one, loop, crowd, stress)
