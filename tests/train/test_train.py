"""`ocrtool train`, `inspect` and `eval`."""

from pathlib import Path

import fonts
import numpy as np
import pytest
from cli_support import save_model
from PIL import Image
from training_support import TEXT, error_rate, read, save_sheet

import ocrtool
from ocrtool.formats.traineddata import read_traineddata
from ocrtool.train.samples.from_glyphs import label_of


def edit_boxes(path, **lines):
    """Change the label, or the whole, of the lines given as `_3="text"`."""
    text = Path(path).read_text().split("\n")
    for key, new in lines.items():
        old = text[int(key[1:]) - 1]
        text[int(key[1:]) - 1] = new if " " in new else new + old[1:]
    Path(path).write_text("\n".join(text))


def test_a_font_gives_a_model_that_reads_other_text(tmp_path):
    stages = []
    report = ocrtool.train_model(
        "serif", fonts=fonts.SERIF, output_dir=tmp_path, progress=lambda *step: stages.append(step)
    )
    proof = 'Why, "Max" paid $36.75 (about £29) for\na quilt & five jugs; Zoe kept 8% of it!\n' * 3
    assert error_rate(proof, read(report.path, proof)) <= 0.005
    assert report.accuracy > 0.95 and not report.skipped
    assert "word-dawg" in read_traineddata(report.path)
    assert stages[0] == ("sampling", 0, 3) and stages[-1] == ("done", 3, 3)


def test_the_report_names_skipped_boxes_and_wrong_labels(cli):
    save_sheet("sheets/my page.png", TEXT + "\n" + TEXT)
    edit_boxes("sheets/my page.box", _3="n", _5="r 1 2", _6="e 1 1 9 9 0")
    Path("sheets/lost.box").write_text("a 1 1 9 9 0\n")
    Image.new("L", (9, 9)).save("sheets/bare.png")
    result = cli("train", "hen", "sheets", "-o", "models")
    assert result.status == 0
    for part in (
        "models/hen.traineddata: 10 classes from 92 samples",
        "Skipped: 4",
        "sheets/bare.png: has neither",
        "sheets/lost.box: has no image",
        "sheets/my page.box:5: malformed",
        "sheets/my page.box:6: 'e' is empty",
        "samples set aside",
        "Likely wrong labels: 1\n  sheets/my page.box:3: 'n' looks like 'e'",
    ):
        assert part in result.out


def test_the_same_input_gives_the_same_bytes_however_it_was_saved(cli):
    page = save_sheet("a/sheet.png")
    cli("train", "one", "a")
    Path("b").mkdir()
    Image.fromarray(~page.gray).convert("RGB").save("b/Ünï code.BMP")
    five_columns = Path("a/sheet.box").read_text().replace(" 0\n", "\n\n")
    Path("b/Ünï code.box").write_text(five_columns, encoding="utf-16", newline="\r\n")
    cli("train", "two", "b/Ünï code.box", "b")
    assert Path("one.traineddata").read_bytes() == Path("two.traineddata").read_bytes()


def test_a_dictionary_and_side_files_are_packed(cli):
    save_sheet("sheets/page.png", "the red hen")
    Path("sheets/my.config").write_text("chop_enable 0\r\n")
    Path("sheets/font_properties").write_text("nonsense\n")
    Path("words").write_text("red\nblue\n")
    out = cli("train", "hen", "sheets", "--words", "words").out
    assert "'blue' (line 2)" in out and "font_properties:1: expected" in out
    model = read_traineddata(Path("hen.traineddata"))
    assert bytes(model["config"]) == b"chop_enable 0\n" and "word-dawg" in model


@pytest.mark.parametrize(
    ("path", "label"),
    [
        ("set/star/1.png", "star"), ("set/U+002F/1.png", "/"), ("set/7.png", "7"),
        ("set/é_12.png", "é"), ("set/a (2).png", "a"), ("set/U+002E_1.png", "."),
        ("set/page1.png", None),
    ],
)  # fmt: skip
def test_the_label_of_a_glyph_image(path, label):
    assert label_of(Path(path), Path("set")) == label


def test_glyph_images_cut_tight_or_light_on_dark(cli):
    for letter in "oOpl.ne":
        gray = fonts.draw_line(letter)
        tight = Image.fromarray(gray).crop(Image.fromarray(~gray).getbbox())
        Path(f"glyphs/U+{ord(letter):04X}").mkdir(parents=True)
        (Image.fromarray(~gray) if letter == "n" else tight).save(
            f"glyphs/U+{ord(letter):04X}/1.png"
        )
    assert "7 classes from 7 samples" in cli("train", "cut", "glyphs").out
    assert read("cut.traineddata", "Open pole.") == "Open pole."


def test_a_model_grows_and_keeps_what_it_knew(cli):
    save_model("tiny.traineddata", unicharambigs=b"v1\n")
    Path("new.txt").write_text("Жx", encoding="utf-8")
    assert (
        cli("train", "more", "--font", fonts.SANS, "--text", "new.txt", "--from", "tiny").status
        == 0
    )
    assert read("more.traineddata", "Ж ox an no", fonts.SANS) == "Ж ox an no"
    listing = cli("inspect", "more").out
    assert "Characters: 7 (Latin 4, Common 2, Cyrillic 1)\n  . 1 a n o x Ж\n" in listing
    assert "word-dawg" in listing and "tiny Roboto" in listing


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["x"], "nothing to train on"),
        (["sheets/page.png"], "cannot name a model"),
        (["x", "absent"], "no such file or folder"),
        (["x", "--font", "absent.ttf"], "no such font file"),
        (["x", "--text", "tiny.traineddata"], "no font is named"),
        (["x", "--font", fonts.SANS, "--from", "absent"], "no model 'absent'"),
        (["tiny", "--font", fonts.SANS, "--from", "tiny"], "is also an input"),
    ],
)
def test_mistakes_are_told_before_the_work(cli, arguments, cause):
    result = cli("train", *arguments)
    assert result.status == 1 and cause in result.err and not Path("x.traineddata").exists()


def test_inspect_marks_suspect_boxes(cli):
    page = save_sheet("page.png", TEXT + "\n" + TEXT)
    assert cli("inspect", "page.box").out == ""
    clean = np.asarray(Image.open("page.boxes.png"))
    t, h = page.entries[:2]
    half = f"h {h.left} {h.bottom} {h.right} {(h.bottom + h.top) // 2} 0"
    edit_boxes("page.box", _2=half, _3="n", _4=" ".join(map(str, t[:6])))
    listed = cli("inspect", "page.box", "-o", "pictures").out
    assert "page.box:2: 'h' cuts through ink" in listed
    assert "page.box:3: 'n' looks like 'e'" in listed
    assert "page.box:4: 't' has the same place as the box of line 1" in listed
    marked = np.asarray(Image.open("pictures/page.boxes.png"))
    assert [(picture == (230, 0, 0)).all(axis=2).any() for picture in (clean, marked)] == [0, 1]
