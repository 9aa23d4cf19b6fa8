"""Error, CPU time and peak memory of ocrtool beside Tesseract's, on a folder of pages.

Each image needs its true text beside it, as NAME.gt.txt. Both programs read the same list in one
process, on the same cores. Arguments after `--` go to both. Linux only.

    python benchmarks/compare.py examples
    python benchmarks/compare.py pages -- --psm 6 -l deu --tessdata-dir /usr/share/tessdata
    python benchmarks/compare.py pages --tesseract='--tessdata-dir build/stock' -- --oem 0
"""

import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
import unicodedata
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

IMAGE_SUFFIXES = {".bmp", ".jp2", ".jpeg", ".jpg", ".png", ".tif", ".tiff", ".webp"}
# Transcribers do not agree on these, so neither program is blamed for them.
TYPOGRAPHY = [("[‘’`´]", "'"), ("[“”„]|''", '"'), ("[-‐‑–—−]+", "-"), (r"(?<=\w)-\n+(?=\w)", "")]


class Run(NamedTuple):
    pages: list[str]
    cpu_seconds: float
    wall_seconds: float
    peak_mib: float


def measure(command, cores):
    """Run a command that prints pages with form feeds between them."""
    allowed = sorted(os.sched_getaffinity(0))[-cores:]
    with tempfile.TemporaryFile() as messages:
        started = time.perf_counter()
        process = subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
            stderr=messages,
            env={**os.environ, "OMP_THREAD_LIMIT": str(cores)},
            preexec_fn=lambda: os.sched_setaffinity(0, allowed),
        )
        text = process.stdout.read().decode(errors="replace")
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
        if status:
            messages.seek(0)
            sys.exit(
                f"{shlex.join(command)} failed:\n{messages.read()[-1000:].decode(errors='replace')}"
            )
    return Run(text.split("\f"), usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024)


def words_of(text, ignore_case):
    text = unicodedata.normalize("NFKC", text.casefold() if ignore_case else text)
    for pattern, plain in TYPOGRAPHY:
        text = re.sub(pattern, plain, text)
    return text.split()


def error_percent(truths, readings, *, ignore_case=False, ignore_order=False):
    """Character edits per 100 true characters; without order, 100 - F1 over words."""
    wrong = total = 0
    for pair in zip(truths, readings, strict=True):
        truth, reading = (words_of(text, ignore_case) for text in pair)
        if ignore_order:
            total += len(truth) + len(reading)
            wrong += len(truth) + len(reading) - 2 * (Counter(truth) & Counter(reading)).total()
        else:
            total += len(" ".join(truth))
            wrong += Levenshtein.distance(" ".join(truth), " ".join(reading))
    return 100 * wrong / max(total, 1)


def parse_arguments():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth page")
    parser.add_argument("--cores", type=int, default=1, metavar="N", help="default: 1")
    parser.add_argument("--ignore-case", action="store_true")
    parser.add_argument("--ignore-order", action="store_true", help="for forms and tables")
    for program in ("ocrtool", "tesseract"):
        parser.add_argument(f"--{program}", default="", metavar="ARGS", help=f"for {program} alone")
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    return parser.parse_args(words[:split]), words[split + 1 :]


def pages_in(folder):
    images = sorted(path for path in folder.glob("*") if path.suffix.lower() in IMAGE_SUFFIXES)
    return [image for image in images if image.with_suffix(".gt.txt").exists()]


def print_table(figures):
    if len(figures) == 2:
        pairs = zip(*figures.values(), strict=True)
        figures["ratio"] = [ours / theirs if theirs else float("nan") for ours, theirs in pairs]
    print(f"{'':10}{'error %':>10}{'CPU s':>10}{'wall s':>10}{'peak MiB':>10}")
    for name, row in figures.items():
        print(f"{name:10}" + "".join(f"{value:10.2f}" for value in row))


def main():
    options, shared = parse_arguments()
    images = pages_in(options.folder)[:: options.every]
    if not images:
        sys.exit(f"{options.folder}: no image there has a .gt.txt file beside it")
    truths = [image.with_suffix(".gt.txt").read_text("utf-8-sig") for image in images]
    programs = {"ocrtool": [sys.executable, "-P", "-m", "ocrtool", "recognize"]}
    if shutil.which("tesseract"):
        programs["tesseract"] = ["tesseract"]
    else:
        print("tesseract is not on PATH, so ocrtool is measured alone", file=sys.stderr)
    figures = {}
    with tempfile.NamedTemporaryFile("w", encoding="utf-8") as listing:
        print(*images, sep="\n", file=listing, flush=True)
        for name, program in programs.items():
            own = shlex.split(getattr(options, name))
            run = measure([*program, listing.name, "stdout", *own, *shared], options.cores)
            if len(run.pages) != len(images):
                sys.exit(f"{name} gave {len(run.pages)} pages for {len(images)} images")
            error = error_percent(
                truths,
                run.pages,
                ignore_case=options.ignore_case,
                ignore_order=options.ignore_order,
            )
            figures[name] = [error, run.cpu_seconds, run.wall_seconds, run.peak_mib]
    print(f"{options.folder}: {len(images)} pages")
    print_table(figures)


if __name__ == "__main__":
    main()
