"""The stand-in's grammar, messages and exit statuses."""

import os
import subprocess
from pathlib import Path

import pytest
from cli_support import TINY, png, save, save_pages
from PIL import Image

from ocrtool import __version__

# Arguments, status, and a line or the start of one. Real Tesseract must agree with each.
CASES = [
    ("", 1, "Usage:"),
    ("a.png", 1, "Usage:"),
    ("--help-extra", 0, "Page segmentation modes"),
    ("--print-parameters -c jpg_quality=7", 0, "jpg_quality\t7\t"),
    ("a.png out --psm 14", 1, "Invalid PSM value, please enter a number between 0-13"),
    ("a.png out --oem 4", 1, "Invalid OEM value, please enter a number between 0-3"),
    ("a.png out -x", 1, "Error, unknown command line argument '-x'"),
    ("a.png out --psm", 1, "Error, unknown command line argument '--psm'"),
    ("a.png out -c x", 1, "Missing = in configvar assignment"),
    ("a.png out --loglevel x", 1, "Error, unsupported --loglevel x"),
    ("a.png out -l zz", 1, "Could not initialize tesseract."),
    ("a.png out -l zz+tiny --psm 7", 0, "Failed loading language 'zz'"),
    ("a.png out -l tiny --psm 7 -c nosuch=1", 0, "Could not set option: nosuch=1"),
    ("a.png out -l tiny --psm 7 mine", 0, "Warning: Parameter not found: nosuch"),
    ("a.png out -l tiny txt --psm 6", 0, "read_params_file: Can't open --psm"),
    ("a.png out -l tiny --psm 7 --dpi 10", 0, "Warning: User defined image dpi is outside"),
    ("gone.png out -l tiny", 1, "Error during processing."),
    ("two.tif out -l tiny --psm 7", 0, "Page 2"),
    ("list out -l tiny --psm 7", 0, "Page 1 : a.png"),
    ("a.png - --psm 0", 1, "Too few characters. Skipping this page"),
    ("blank.png - --psm 2", 1, ""),
]


@pytest.fixture
def inputs(workplace):
    save("a.png", "an"), save_pages("two.tif", ["an", "no"])
    Image.new("L", (300, 200), 255).save("blank.png", dpi=(300, 300))
    Path("list").write_text("a.png\na.png\n")
    Path("mine").write_text("nosuch 1\n")


@pytest.mark.parametrize(("arguments", "status", "message"), CASES)
def test_messages_and_statuses(stand_in, inputs, arguments, status, message):
    result = stand_in(*arguments.split())
    assert result.status == status
    assert f"\n{message}" in f"\n{result.out}\n{result.err}"


@pytest.mark.tesseract
def test_tesseract_gives_the_same_messages_and_statuses(inputs):
    for arguments, status, message in CASES:
        own_models = ["--tessdata-dir", "."] if "tiny" in arguments else []
        command = ["tesseract", *own_models, *arguments.split()]
        result = subprocess.run(command, capture_output=True, text=True)
        assert result.returncode == status, arguments
        assert f"\n{message}" in f"\n{result.stdout}\n{result.stderr}", arguments


def test_the_banner_and_the_list_of_languages(stand_in):
    assert stand_in("-v") == (0, f"tesseract 5.3.0\n ocrtool {__version__}\n", "")
    listing = 'List of available languages in "./" (2):\nosd\ntiny\n'
    assert stand_in("--list-langs", "--tessdata-dir", ".") == (0, listing, "")


def test_whatever_follows_the_image_is_the_outbase(stand_in):
    assert stand_in(*TINY, save("a.png", "an"), "-l") == (0, "", "")
    assert Path("-l.txt").read_text() == "an\n"


def test_old_and_new_spellings_of_options(stand_in):
    assert (
        stand_in("stdin", "-", "-l", "tiny", "-psm", "7", "--oem=0", stdin=png("no")).out == "no\n"
    )


def test_an_assignment_among_the_configs_counts(stand_in):
    assert stand_in(save("a.png", "an"), "out", *TINY, "hocr", "tessedit_create_tsv=1").status == 0
    assert Path("out.hocr").exists() and Path("out.tsv").exists()


def test_a_missing_word_list_is_reported_and_passed_over(stand_in):
    status, out, err = stand_in(save("a.png", "an"), "-", *TINY, "--user-words", "gone")
    assert (status, out) == (0, "an\n") and "gone: cannot be read" in err


def test_failures_that_tesseract_hides_or_numbers_otherwise(stand_in):
    assert stand_in(save("a.png", "an"), "no/such/out", *TINY).status == 1
    assert stand_in("gone.png", "out", "--psm", "2").status == 2


def test_messages_can_be_silenced_or_logged(stand_in):
    command = [save_pages("two.tif", ["an", "no"]), "out", *TINY]
    assert stand_in(*command, "quiet") == stand_in(*command, "--loglevel", "WARN") == (0, "", "")
    assert stand_in(*command, "logfile") == (0, "", "")
    assert Path("tesseract.log").read_text() == "Page 1\nPage 2\n"


def test_the_shim_runs_anywhere_and_can_be_written_again(cli):
    for _ in range(2):
        assert cli("shim", "my bin/it's").out == "my bin/it's/tesseract\n"
    Path("ocrtool.py").write_text("raise SystemExit('the working directory was imported')")
    environment = {**os.environ, "PATH": "my bin/it's"}
    assert subprocess.check_output(["tesseract", "-v"], env=environment).startswith(b"tesseract 5")


def test_the_shim_replaces_no_other_program(cli):
    Path("tesseract").write_text("the real one")
    status, _, err = cli("shim", ".")
    assert status == 1 and "is another program" in err
    assert Path("tesseract").read_text() == "the real one"
