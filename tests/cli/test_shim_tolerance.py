"""The shim goes on where Tesseract does."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from cli_support import TINY, save

SHIM = [sys.executable, "-c", "from ocrtool.cli import stand_in; stand_in()"]


@pytest.mark.parametrize("option", ["--user-patterns=tiny.p", "--psm=6 -c user_patterns_suffix=p"])
def test_a_bad_pattern_is_left_out(cli, stand_in, option):
    Path("tiny.p").write_text("\\d\\-\\d\nno\n\\*a\n")
    arguments = [save("a.png", "no"), "-", *TINY, *option.split(), "-c", "ocrtool_strict_words=1"]
    status, out, err = stand_in(*arguments)
    assert (status, out) == (0, "no\n") and err.count("Invalid user pattern") == 2
    assert cli("recognize", *arguments).status == 1


@pytest.mark.parametrize("value", ["200 # our scanner", "200#", "200\tdpi", "200dpi", "200.5"])
def test_what_follows_a_number_is_ignored(cli, stand_in, value):
    Path("settings").write_text(f"user_defined_dpi {value}\ninvert_threshold .5 # less\n")
    arguments = [save("a.png", "an"), "-", *TINY, "settings", "hocr"]
    assert "scan_res 200 200" in stand_in(*arguments).out
    assert ("scan_res 200" in cli("recognize", *arguments).out) == (value[3] in " #\t")


def test_a_log_that_cannot_be_opened_stops_nothing(stand_in):
    assert stand_in(save("a.png", "an"), "-", *TINY, "-c", "debug_file=no/log")[:2] == (0, "an\n")


@pytest.mark.skipif(sys.platform != "linux", reason="it needs /dev/full and the C locale")
@pytest.mark.parametrize("errors", ["2>/dev/full", "2>&-"])
def test_any_locale_and_no_standard_error(workplace, errors):
    Path("list").write_text(save("café.png", "an") + "\n" + save("b.png", "no"), encoding="utf-8")
    plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [*SHIM, "list", "-", *TINY, "-c", "page_separator=§", "-c", "unknown=1"]
    shell = ["sh", "-c", f'exec "$@" {errors}', "sh", *command]
    done = subprocess.run(shell, env=os.environ | plain, capture_output=True)
    assert (done.returncode, done.stdout.decode()) == (0, "an\n§no\n")
