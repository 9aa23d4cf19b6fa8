"""The separate commands, and the mistakes that Tesseract's tools crash on or pass over."""

from pathlib import Path

import pytest
from training_support import read, save_sheet

from ocrtool.formats.traineddata import read_traineddata

TR = "x.serif.exp0.tr"


@pytest.fixture
def trained(cli):
    """The chain up to, but without, `combine`."""
    save_sheet("x.serif.exp0.png", "the red hen\nhere then")
    for step in (
        ["box.train", "x.serif.exp0.png", "x.serif.exp0", "nobatch", "box.train"],
        ["unicharset_extractor", "x.serif.exp0.box"],
        ["shapeclustering", "-U", "unicharset", TR],
        ["mftraining", "-U", "unicharset", "-O", "x.unicharset", TR],
        ["cntraining", TR],
    ):
        result = cli(*step)
        assert result.status == 0 and "warning" not in result.err, result


def refused(result, cause):
    return result.status == 1 and result.err.count("\n") == 1 and cause in result.err


def test_the_chain_makes_a_model_and_the_same_one_again(cli, trained):
    assert cli("combine", "x.").status == 0
    assert read("x.traineddata", "three deer") == "three deer"
    first = Path("inttemp").read_bytes()
    Path(TR).write_bytes(Path(TR).read_bytes().replace(b"\n", b"\r\n"))
    assert "warning" not in cli("mftraining", TR).err
    assert Path("inttemp").read_bytes() == first


def test_combine_takes_a_model_apart_and_changes_it(cli, trained):
    cli("combine_tessdata", "x.")
    assert cli("combine", "-u", "x.traineddata", "parts/y.").status == 0
    cli("combine", "parts/y")
    assert Path("parts/y.traineddata").read_bytes() == Path("x.traineddata").read_bytes()
    Path("my.config").write_text("chop_enable 0", encoding="utf-16")
    assert cli("combine", "-o", "x.traineddata", "my.config").status == 0
    listing = cli("combine", "-d", "x.traineddata").out
    assert listing.startswith("0:config:size=14, offset=192\n1:unicharset")
    cli("combine", "-e", "x.traineddata", "out.config")
    assert Path("out.config").read_bytes() == b"chop_enable 0\n"
    assert refused(cli("combine", "-e", "x.traineddata", "out.lstm"), "has no lstm component")
    assert cli("combine", "-u", "x.traineddata").status == 2


def test_combine_refuses_components_that_do_not_belong_together(cli, trained):
    for name, cause in [
        ("normproto", "which cntraining writes"),
        ("pffmtable", "which mftraining writes"),
        ("shapetable", "needs the shapetable"),
    ]:
        Path(name).rename("aside")
        assert refused(cli("combine", "x."), cause)
        Path("aside").rename(name)
    Path("other.txt").write_text("dehnrt")
    cli("unicharset_extract", "other.txt", "--output_unicharset", "x.unicharset")
    assert refused(cli("combine", "x."), "not in the order")
    Path("x.unicharset").unlink()
    Path("other.txt").write_text("abc")
    cli("unicharset_extract", "other.txt", "--output_unicharset", "other")
    cli("wordlist2dawg", "other.txt", "x.word-dawg", "other")
    assert refused(cli("combine", "x."), "run wordlist2dawg again")
    assert not Path("x.traineddata").exists()


def test_what_mftraining_cannot_place_is_told(cli, trained):
    save_sheet("x.other.exp0.png", "zen")
    cli("box.train", "x.other.exp0.png", "x.other.exp0")
    assert refused(cli("mftraining", TR, "x.other.exp0.tr"), "lacks z (U+007A)")
    cli("shapeclustering", TR)
    Path("font_properties").write_text("serif 0 0 0 1 0\n")
    told = cli("mftraining", "-O", "x.unicharset", TR, "x.other.exp0.tr").err
    assert "does not list other" in told and "shapetable: was made from other samples" in told
    assert "normproto): lacks z" in cli("combine", "x.").err
    assert b"\nz 3 " in bytes(read_traineddata(Path("x.traineddata"))["unicharset"])


def test_no_output_replaces_an_input(cli, trained):
    before = Path("unicharset").read_bytes()
    for command in (
        ["mftraining", "-O", "./unicharset", TR],
        ["unicharset_extract", "unicharset"],
        ["wordlist2dawg", TR, "unicharset", "unicharset"],
    ):
        assert refused(cli(*command), "is also an input")
    assert Path("unicharset").read_bytes() == before


def test_word_lists(cli, trained):
    Path("words").write_text("red \nthe\n\nzoo\nthe\nthen\n", encoding="utf-8-sig", newline="\r\n")
    result = cli("wordlist2dawg", "words", "x.word-dawg", "unicharset")
    assert "1 left out" in result.err and "'zoo' (line 4)" in result.err
    cli("dawg2wordlist", "unicharset", "x.word-dawg", "back")
    assert sorted(Path("back").read_text().splitlines()) == ["red", "the", "then"]
    cli("wordlist2dawg", "-r", "2", "words", "x.punc-dawg", "unicharset")
    cli("dawg2wordlist", "unicharset", "x.punc-dawg", "back")
    assert sorted(Path("back").read_text().splitlines()) == [" der", "eht", "neht"]


@pytest.mark.parametrize("content", [None, b"", b"\x89PNG\r\n\x1a\n\0\0", b"plain words\n"])
def test_bad_input_is_one_line_and_writes_nothing(cli, content):
    save_sheet("sheet.png", "on")
    Path("sheet.box").unlink()
    for name in ("sheet.box", "bad") if content is not None else ():
        Path(name).write_bytes(content)
    before = set(Path().iterdir())
    for command in (
        ["box.train", "sheet.png", "out"],
        ["unicharset_extract", "sheet.box"],
        ["shapeclustering", "-U", "bad", "bad"],
        ["mftraining", "-U", "bad", "bad"],
        ["cntraining", "bad"],
        ["combine", "-u", "bad", "out."],
        ["combine", "bad."],
        ["dawg2wordlist", "bad", "bad", "out"],
        ["text2image", "--text=bad", "--font=./bad", "--outputbase=out"],
        ["train", "out", "sheet.png"],
        ["inspect", "sheet.box"],
        ["eval", "sheet.png", "-l", "tiny"],
    ):
        assert refused(cli(*command), ""), command
    assert set(Path().iterdir()) == before
