"""No command destroys an input or another output, or passes over an option in silence."""

import os
import sys
from pathlib import Path

import fonts
import pytest
from cli_support import TINY, save, save_pages
from training_support import save_sheet

READ = ["recognize", "a.png"]


def snapshot():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def chain(cli):
    save_sheet("s.tif")
    save("a.png", "an")
    for name in "ab":
        cli("box.train", "s.tif", name)
    cli("unicharset_extract", "s.box")
    Path("words.txt").write_text("an\n")
    Path("settings.txt").write_text("user_defined_dpi 200\n")
    cli("wordlist2dawg", "words.txt", "graph", "unicharset")
    return cli


def test_no_input_is_overwritten(chain):
    save("p-0002.processed.tif", "no")
    Path("list").write_text("a.png\np-0002.processed.tif\n")
    Path("twin.hocr").symlink_to("twin.txt")
    before = snapshot()
    for command in [
        ["mftraining", "-U", "unicharset", "-O", "a.tr", "b.tr"],
        ["mftraining", "-O", "inttemp", "a.tr"],
        ["unicharset_extract", "--output_unicharset", "s.box", "words.txt"],
        ["wordlist2dawg", "settings.txt", "words.txt", "unicharset"],
        ["dawg2wordlist", "unicharset", "graph", "s.box"],
        ["eval", "--report", "a.png", "s.tif", *TINY],
        [*READ, "words", "--user-words", "words.txt", *TINY],
        [*READ, "settings", "settings.txt", *TINY],
        [*READ, "twin", "txt", "hocr", *TINY],
        [*READ, "-", "-c", "debug_file=a.png", *TINY],
        ["recognize", "list", "-", "-c", "debug_file=a.png", *TINY],
    ]:
        result = chain(*command)
        assert result.status == 1 and "choose another" in result.err, command
        assert snapshot() == before, command
    save("words.png", "on")
    assert chain("batch", "words.png", "-o", ".", "--user-words", "words.txt", *TINY).status == 1
    chain("recognize", "list", "p", "get.images", *TINY)
    assert before.items() <= snapshot().items()


def test_options_without_effect_are_named(chain):
    font = ["--text", "words.txt", "--font", fonts.SANS, "--outputbase", "t", "--xsize", "400"]
    for option, command in [
        ("-U", ["cntraining", "-U", "unicharset", "a.tr"]),
        ("--max-configs", ["train", "m", "--engine", "network", "--max-configs", "3"]),
        ("--psm", ["box.train", "s.tif", "c", "--psm", "6"]),
        ("--seed", ["text2image", *font, "--degrade_image=false", "--seed", "1"]),
        ("--word", ["inspect", "tiny", "--word", "an"]),
        ("--ensemble", [*READ, "-", *TINY, "--ensemble", "2"]),
        ("--replace-text", [*READ, "o", "pdf", *TINY, "--replace-text"]),
    ]:
        assert f"warning: {option} has no effect" in chain(*command).err
    assert "warning" not in chain("cntraining", "a.tr").err


@pytest.mark.skipif(sys.platform == "win32", reason="it has no modes")
@pytest.mark.parametrize("mode", [0o600, 0o664])
@pytest.mark.parametrize("command", [[*READ, "o/a"], ["batch", "a.png", "-o", "o"]])
def test_a_replaced_file_keeps_its_mode(cli, command, mode):
    save("a.png", "an")
    Path(save("o/a.txt", "on")).chmod(mode)
    cli(*command, *TINY)
    assert Path("o/a.txt").read_text() == "an\n" and os.stat("o/a.txt").st_mode & 0o777 == mode  # noqa: PTH116


def test_a_further_page_replaces_no_other_files_output(cli):
    save("in/scan-0002.png", "on")
    save_pages("in/scan.tif", ["an", "no"])
    assert "2 read" in cli("batch", "in", "-o", "out", "-f", "page", *TINY).err
    for name, word in (("scan", "an"), ("scan-0002", "no"), ("scan-0002.png", "on")):
        assert f">{word}<" in Path(f"out/{name}.page.xml").read_text()
    assert "2 up to date" in cli("batch", "in", "-o", "out", "-f", "page", *TINY).err


def test_a_zone_outside_the_image_is_named(cli):
    Path("a.uzn").write_text("0 0 50 50 Body\n5000 5000 400 60 Body\n")
    result = cli("recognize", save("a.png", "an"), "-", *TINY)
    assert result.status == 1 and "a.uzn: zone 2, of 400 x 60 at 5000, 5000, lies" in result.err
