"""The README's table: error, CPU time and memory of ocrtool and Tesseract. Linux only.

DATA holds a folder for each set of docs/benchmarks.md, with a NAME.gt.txt beside each image.
If SETS are named, or `all`, the table has a row for each set instead.

\b
    python benchmarks/headline.py DATA --program PP-OCR 'ocrtool recognize -l eng+ppocr'
    python benchmarks/headline.py DATA all
"""

import shlex
import shutil
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import click
from compare import OCRTOOL, Run, pages_in, read_images, truth_of

from ocrtool.train.check.scoring import Scoring

CHARACTERS = Scoring("characters")
ANY_CASE = Scoring("characters", ignore_case=True)
CROPS = Scoring("characters", ignore_case=True, ignore_spaces=True)
WILDCARDS = Scoring("characters", wildcard=True)
WORDS = Scoring("words", ignore_punctuation=True)
WORDS_IN_ANY_CASE = Scoring("words", ignore_case=True, ignore_punctuation=True)
FIELDS = Scoring("words", ignore_case=True, ignore_punctuation=True, join_words=True)

# Each set's --psm and scoring. Without a scoring, an image is either exactly right or wrong.
SETS: dict[str, tuple[int, Scoring | None]] = {
    "books": (3, ANY_CASE),
    "unlv": (6, WILDCARDS),
    "letters": (6, WILDCARDS),
    "lines": (7, CHARACTERS),
    "columns": (3, CHARACTERS),
    "pages": (3, CHARACTERS),
    "news": (3, CHARACTERS),
    "tables": (3, WORDS),
    "receipts": (6, WORDS_IN_ANY_CASE),
    "forms": (3, WORDS),
    "grids": (3, WORDS),
    "screens": (3, WORDS_IN_ANY_CASE),
    "photos": (3, FIELDS),
    "scenes": (3, WORDS_IN_ANY_CASE),
    "words": (8, CROPS),
    "chars": (10, CROPS),
    "plain": (3, None),
    "hands": (7, CHARACTERS),
    "historic": (7, CHARACTERS),
}
HEADLINE = {
    "books": "Old books, % of characters wrong",
    "words": "Word crops, % of characters wrong",
    "receipts": "Receipts, % of words wrong",
    "forms": "Faxed forms, % of words wrong",
    "screens": "Screens, % of words wrong",
    "scenes": "Scenes, % of words wrong",
}
_TYPED = str.maketrans({"−": "-", "…": "..."})


class Result(NamedTuple):
    error: float  # in percent
    run: Run


Results = dict[str, dict[str, Result]]  # by program, and then by set


def error_of(scoring: Scoring | None, truths: Sequence[str], pages: Sequence[str]) -> float:
    if scoring:
        return scoring.error(truths, pages)
    pairs = zip(truths, pages, strict=True)
    return 100 * sum(a.split() != b.translate(_TYPED).split() for a, b in pairs) / len(truths)


def measured(program: Sequence[str], images: Sequence[Path], name: str) -> Result:
    psm, scoring = SETS[name]
    pages, run = read_images(program, images, ["--psm", str(psm)])
    return Result(error_of(scoring, [truth_of(image) for image in images], pages), run)


def by_program(results: Results) -> Iterator[list[str]]:
    yield ["Engine", *HEADLINE.values(), "CPU time on the books, × Tesseract", "Memory, MiB"]
    unit = results["Tesseract"]["books"].run.cpu_seconds
    for program, own in results.items():
        errors, books = (f"{own[name].error:.2f}" for name in HEADLINE), own["books"].run
        yield [program, *errors, f"{books.cpu_seconds / unit:.2f}", f"{books.peak_mib:.0f}"]


def by_set(results: Results) -> Iterator[list[str]]:
    units = "error %", "CPU s", "peak MiB"
    yield ["Set", *(f"{program}, {unit}" for unit in units for program in results)]
    for name in next(iter(results.values())):
        row = [own[name] for own in results.values()]
        yield [
            name,
            *(f"{result.error:.2f}" for result in row),
            *(f"{result.run.cpu_seconds:.1f}" for result in row),
            *(f"{result.run.peak_mib:.0f}" for result in row),
        ]


@click.command(help=__doc__)
@click.argument("data", type=Path)
@click.argument("sets", nargs=-1, type=click.Choice(["all", *SETS]), metavar="[SETS]...")
@click.option(
    "--program",
    "others",
    nargs=2,
    multiple=True,
    metavar="NAME COMMAND",
    help="Also measure this command, which takes Tesseract's arguments. An empty one drops NAME.",
)
def main(data: Path, sets: tuple[str, ...], others: tuple[tuple[str, str], ...]) -> None:
    programs = {"ocrtool": [*OCRTOOL, "recognize"], "Tesseract": ["tesseract"]}
    programs |= {name: shlex.split(command) for name, command in others}
    programs = {name: program for name, program in programs.items() if program}
    if not programs or not (sets or "Tesseract" in programs):
        raise click.UsageError("the README's table needs Tesseract, and any table needs a program")
    images = {name: pages_in(data / name) for name in (SETS if "all" in sets else sets or HEADLINE)}
    if empty := [name for name in images if not images[name]]:
        sys.exit(f"{data / empty[0]}: no image there has a .gt.txt file beside it")
    if missing := [program[0] for program in programs.values() if not shutil.which(program[0])]:
        sys.exit(f"{missing[0]} is not on PATH")
    results: Results = {program: {} for program in programs}
    for name in images:  # the programs take turns, so that a busy spell slows them alike
        for program, command in programs.items():
            results[program][name] = measured(command, images[name], name)
    header, *rows = by_set(results) if sets else by_program(results)
    for row in header, ["---"] * len(header), *rows:
        print("|", " | ".join(row), "|")


if __name__ == "__main__":
    main()
