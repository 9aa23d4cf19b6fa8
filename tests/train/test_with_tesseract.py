"""The same files in both directions."""

import subprocess
from pathlib import Path

import fonts
import pytest
from PIL import Image
from training_support import error_rate, read, save_sheet

from ocrtool.formats.box import parse_box

pytestmark = pytest.mark.tesseract

BASE = "x.serif.exp0"
LESSON = "Sphinx of black quartz, judge my vow.\nThe 25 boxing wizards jump quickly.\n" * 2
PROOF = """The quiet badger dug a wide burrow, and
Sam kept 52 jars of honey for the winter.
The fox grew lazy."""
INPUTS = ["-F", "font_properties", "-U", "unicharset"]
STEPS = {
    "box.train": [f"{BASE}.tif", BASE],
    "unicharset_extractor": [f"{BASE}.box"],
    "shapeclustering": [*INPUTS, f"{BASE}.tr"],
    "mftraining": [*INPUTS, "-O", "x.unicharset", f"{BASE}.tr"],
    "cntraining": [f"{BASE}.tr"],
    "wordlist2dawg": ["words", "x.word-dawg", "x.unicharset"],
    "combine_tessdata": ["x."],
}


def tool(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def read_by_tesseract(model, text, font=fonts.SERIF):
    Image.fromarray(fonts.draw_page(text, font, 47, spacing=1)).save("proof.png", dpi=(300, 300))
    return tool("tesseract", "proof.png", "-", "--tessdata-dir", ".", "-l", model, "--psm", "6")


@pytest.mark.parametrize(
    "theirs", [(), *zip(STEPS), tuple(STEPS)], ids=lambda s: "+".join(s) or "none"
)
def test_any_step_may_be_tesseracts(cli, theirs):
    save_sheet(f"{BASE}.tif", LESSON, width=1400, spacing=0.3, exposure=1)
    Path("font_properties").write_text("serif 0 0 0 1 0\n")
    Path("words").write_text("honey\nwinter\n")
    for step, arguments in STEPS.items():
        for name in (
            ("inttemp", "pffmtable", "shapetable", "normproto") if "combine" in step else ()
        ):
            Path(name).rename(f"x.{name}")
        if step not in theirs:
            assert cli(step, *arguments).status == 0
        elif step == "box.train":
            tool("tesseract", *arguments, "--psm", "6", step)
        else:
            tool(step, *arguments)
    assert error_rate(PROOF, read("x.traineddata", PROOF)) <= 0.01
    assert error_rate(PROOF, read_by_tesseract("x", PROOF)) <= 0.01


def test_tesseract_reads_characters_added_to_its_stock_model(cli, stock_classic):
    Path("new.txt").write_text("Жэ→ an", encoding="utf-8")
    base = stock_classic / "eng.traineddata"
    result = cli("train", "more", "--font", fonts.SANS, "--text", "new.txt", "--from", base)
    assert result.status == 0 and "is left out" in result.out
    text = "The letter Ж follows the others"
    assert read_by_tesseract("more", text, fonts.SANS).strip() == text
    assert read("more.traineddata", text, fonts.SANS) == text


def test_tesseract_reads_the_classes_that_a_character_spills_into(cli):
    """Forty fonts that are each a different letter make forty configs of one label."""
    letters = "ABCDEFGHKLMNPRSTUVWpYq234567abdefghkmnrt"
    save_sheet("sheet.png", letters + " xzxz oo", width=1900)
    cli("box.train", "sheet.png", "sheet")
    text = Path("sheet.tr").read_text()
    for letter in letters:
        text = text.replace(f"UnknownFont {letter} ", f"font{letter} # ")
    Path("sheet.tr").write_text(text)
    Path("labels").write_text("#xzo")
    cli("unicharset_extract", "labels")
    cli("mftraining", "-O", "x.unicharset", "sheet.tr")
    cli("cntraining", "sheet.tr")
    cli("combine", "x.")
    assert "8 classes" in cli("inspect", "x").out
    proof = " ".join(f"xo{letter}oz" for letter in letters[::3])
    assert read_by_tesseract("x", proof).count("xo#oz") >= 13


def test_tesseracts_pages_and_our_word_graphs_cross_over(cli):
    Path("fonts").mkdir()
    Path("fonts/font.ttf").write_bytes(fonts.SANS.read_bytes())
    Path("text").write_text("banana\nbandana\nband\nnab\n")
    font = ["--font=Roboto", "--fonts_dir=fonts", "--fontconfig_tmpdir=."]
    tool("text2image", "--text=text", "--outputbase=page", "--xsize=600", "--ysize=600", *font)
    count = len(parse_box(Path("page.box").read_text(), "x").glyphs)
    assert f"{count} samples of UnknownFont, 0 boxes" in cli("box.train", "page.tif", "page").err
    cli("unicharset_extract", "page.box")
    cli("wordlist2dawg", "text", "graph", "unicharset")
    tool("dawg2wordlist", "unicharset", "graph", "back")
    assert sorted(Path("back").read_text().split()) == sorted(Path("text").read_text().split())
