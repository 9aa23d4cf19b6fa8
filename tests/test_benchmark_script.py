import subprocess
import sys
from pathlib import Path

import pytest
from cli_support import TINY, save

COMPARE = Path(__file__).parents[1] / "benchmarks" / "compare.py"


@pytest.mark.tesseract
def test_both_programs_are_measured(workplace):
    save("pages/a.png", "an no")
    Path("pages/a.gt.txt").write_text("an noo no1")
    command = [sys.executable, COMPARE, "pages", "--", *TINY, "--tessdata-dir", "."]
    _, _, *rows = map(str.split, subprocess.check_output(command, text=True).splitlines())
    assert [row[0] for row in rows] == ["ocrtool", "peer", "ratio"]
    assert rows[0][1] == "50.00" and all(float(figure) > 0 for row in rows for figure in row[2:])
