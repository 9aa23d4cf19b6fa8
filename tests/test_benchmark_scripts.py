import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from cli_support import OCRTOOL, TINY, save

COMPARE = Path(__file__).parents[1] / "benchmarks" / "compare.py"


@pytest.mark.tesseract
def test_both_programs_are_measured(workplace):
    save("pages/a.png", "an no")
    Path("pages/a.gt.txt").write_text("an noo no1")
    command = [sys.executable, COMPARE, "pages", "--", *TINY, "--tessdata-dir", "."]
    _, _, *rows = map(str.split, subprocess.check_output(command, text=True).splitlines())
    assert [row[0] for row in rows] == ["ocrtool", "peer", "ratio"]
    assert rows[0][1] == "50.00" and all(float(figure) > 0 for row in rows for figure in row[2:])


@pytest.mark.tesseract
def test_the_headline_table_has_the_readmes_columns_and_each_sets_scoring(workplace):
    for name in "books", "words", "receipts", "forms", "screens", "scenes":
        save(f"{name}/a.png", "an no")
        Path(name, "a.gt.txt").write_text("AN no")
    tiny = shlex.join([*OCRTOOL, "recognize", *TINY])
    command = [sys.executable, COMPARE.with_name("headline.py"), ".", "--program", "ocrtool", tiny]
    header, _, *rows = subprocess.check_output(command, text=True).splitlines()
    assert header in (COMPARE.parents[1] / "README.md").read_text("utf-8").splitlines()
    ours, theirs = (row.strip("| ").split(" | ") for row in rows)
    assert ours[:7] == [
        "ocrtool",
        "0.00",
        "0.00",
        "0.00",
        "50.00",
        "0.00",
        "0.00",
    ]  # forms keep case
    assert (theirs[0], theirs[7]) == ("Tesseract", "1.00")
