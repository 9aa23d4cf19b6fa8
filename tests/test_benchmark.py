import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from cli_support import TINY, save

COMPARE = Path(__file__).parents[1] / "benchmarks" / "compare.py"


def test_the_error_ignores_typography_and_optionally_order():
    error = runpy.run_path(str(COMPARE))["error_percent"]
    assert error(["“a long-\ner” ﬁ"], ['"a longer"\n\nfi\n']) == 0
    assert error(["one two 34"], ["one tw0 34"]) == 10
    assert error(["a b c d"], ["D c b x"], ignore_case=True, ignore_order=True) == 25


@pytest.mark.tesseract
def test_both_programs_are_measured(workplace):
    save("pages/a.png", "an no")
    Path("pages/a.gt.txt").write_text("an noo no1")
    command = [sys.executable, COMPARE, "pages", "--", *TINY, "--tessdata-dir", "."]
    _, _, *rows = map(str.split, subprocess.check_output(command, text=True).splitlines())
    assert [row[0] for row in rows] == ["ocrtool", "tesseract", "ratio"]
    assert rows[0][1] == "50.00" and all(float(figure) > 0 for row in rows for figure in row[2:])
