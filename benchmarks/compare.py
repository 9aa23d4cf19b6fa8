"""Error, CPU time and peak memory of ocrtool beside another program's, on a folder of images.

Each image needs its true text beside it, as NAME.gt.txt. Each program reads the whole list in one
process, on the same cores. ARGUMENTS, after `--`, go to both. Linux only.

\b
    python benchmarks/compare.py receipts --metric words --ignore-punctuation -- --psm 6
    python benchmarks/compare.py pages --peer 'tesseract --tessdata-dir build/stock' -- --oem 0
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

import click

from ocrtool.cli.evaluate import scoring_from, scoring_options
from ocrtool.support.files import read_text

OCRTOOL = [sys.executable, "-P", "-m", "ocrtool"]
IMAGE_SUFFIXES = {".bmp", ".jp2", ".jpeg", ".jpg", ".png", ".tif", ".tiff", ".webp"}


class Run(NamedTuple):
    output: str
    messages: str
    cpu_seconds: float
    wall_seconds: float
    peak_mib: float


def measure(command, cores=1, folder=None):
    """A child's peak memory starts from its parent's, so call this from a small process."""
    command, allowed = list(map(str, command)), sorted(os.sched_getaffinity(0))[-cores:]
    with tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=errors,
            env={**os.environ, "OMP_THREAD_LIMIT": str(cores)},
            preexec_fn=lambda: os.sched_setaffinity(0, allowed),
        )
        output = process.stdout.read().decode(errors="replace")
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
        errors.seek(0)
        messages = errors.read().decode(errors="replace")
    if status:
        sys.exit(f"{shlex.join(command)} failed:\n{messages[-1000:]}")
    return Run(output, messages, usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024)


def pages_in(folder):
    images = sorted(path for path in folder.glob("*") if path.suffix.lower() in IMAGE_SUFFIXES)
    return [image for image in images if image.with_suffix(".gt.txt").exists()]


def truth_of(image):
    return read_text(image.with_suffix(".gt.txt")).strip()


def read_images(
    program: Sequence[str], images: Sequence[Path], arguments: Sequence[str], cores: int = 1
) -> tuple[list[str], Run]:
    """The text of each image, from one run of a program that takes Tesseract's arguments."""
    # Tesseract wants its files before its options.
    head = list(takewhile(lambda word: not re.match("--|-[lc]$", word), program))
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".txt") as listing:
        print(*images, sep="\n", file=listing, flush=True)
        run = measure([*head, listing.name, "stdout", *program[len(head) :], *arguments], cores)
    if len(pages := run.output.split("\f")) != len(images):
        sys.exit(f"{shlex.join(program)} gave {len(pages)} pages for {len(images)} images")
    return pages, run


def dispatch(usage, *measures):
    """Run the measure that the command line names, with a scratch folder and its arguments."""
    named = {measure.__name__: measure for measure in measures}
    arguments = [argument for argument in sys.argv[1:] if not argument.startswith("--")]
    if len(arguments) < 2 or arguments[0] not in named:
        sys.exit(usage)
    with tempfile.TemporaryDirectory() as scratch:
        named[arguments[0]](Path(scratch), *arguments[1:])


@click.command(help=__doc__)
@click.argument("folder", type=Path)
@click.argument("arguments", nargs=-1)
@click.option("--peer", default="tesseract", help="A command that takes Tesseract's arguments.")
@click.option("--ocrtool", "own", default="", help="Arguments for ocrtool alone.")
@click.option("--every", default=1, metavar="N", help="Take every Nth image.")
@click.option("--cores", default=1, metavar="N")
@scoring_options
def main(folder, arguments, peer, own, every, cores, **values):
    scoring = scoring_from(values | {"metric": values["metric"] or "characters"})
    if not (images := pages_in(folder)[::every]):
        sys.exit(f"{folder}: no image there has a .gt.txt file beside it")
    programs = {"ocrtool": [*OCRTOOL, "recognize", *shlex.split(own)], "peer": shlex.split(peer)}
    if not (peer and shutil.which(programs["peer"][0])):
        del programs["peer"]
        if peer:
            print(f"{peer} is not on PATH: ocrtool is measured alone", file=sys.stderr)
    figures = {}
    for name, program in programs.items():
        pages, run = read_images(program, images, arguments, cores)
        figures[name] = [scoring.error(map(truth_of, images), pages), *run[2:]]
    if len(figures) == 2:
        pairs = zip(*figures.values(), strict=True)
        figures["ratio"] = [ours / theirs if theirs else float("nan") for ours, theirs in pairs]
    print(f"{folder}: {len(images)} images; the error ignores {', '.join(scoring.ignored)}")
    print(f"{'':10}{'error %':>10}{'CPU s':>10}{'wall s':>10}{'peak MiB':>10}")
    for name, row in figures.items():
        print(f"{name:10}" + "".join(f"{value:10.2f}" for value in row))


if __name__ == "__main__":
    main()
