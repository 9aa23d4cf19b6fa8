"""Training template models, and reading with them."""

import string
from dataclasses import replace
from pathlib import Path

import fonts
import numpy as np
import pytest
import training_support as support
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import ocrtool
from ocrtool.engines.template.engine import REJECTED
from ocrtool.errors import InputError, ModelError
from ocrtool.formats.box import format_box
from ocrtool.formats.extras import Section
from ocrtool.formats.templates import format_templates, load_templates, parse_templates
from ocrtool.formats.traineddata import read_traineddata
from ocrtool.train.samples.from_model import _Read, _second_shapes

MEDIUM = fonts.SANS.with_name("Roboto-Medium.ttf")
SHEET = "\n".join(["0123456789 9876543210 13579 24680"] * 3)


def from_font(folder, characters, font=fonts.SANS):
    (folder / "text").write_text(characters, encoding="utf-8")
    options = {"text": folder / "text", "engine": "template", "output_dir": folder}
    return ocrtool.train_model("font", fonts=font, **options).path


@pytest.fixture(scope="module")
def digits(tmp_path_factory):
    """From a sheet whose em is 42 pixels."""
    folder = tmp_path_factory.mktemp("digits")
    support.save_sheet(folder / "sheet.png", SHEET, fonts.SANS, spacing=0)
    return ocrtool.train_model("digits", folder, engine="template", output_dir=folder).path


def read(model, text, size=42, spacing=0, font=fonts.SANS, psm=7, **variables):
    variables = {
        name.replace("_", "ocrtool_template_", name[0] == "_"): v for name, v in variables.items()
    }
    image = fonts.draw_line(text, font, size, spacing=spacing)
    return ocrtool.recognize(image, model, psm=psm, variables=variables).text.strip()


@pytest.mark.parametrize("kind", ["samples", "averages", "gray"])
@pytest.mark.parametrize(("scaled", "size"), [(False, 42), (True, 27), (True, 130)])
def test_every_kind_of_template_reads_a_line(digits, kind, scaled, size):
    assert read(digits, "90817 26354", size, _kind=kind, _scaled=scaled) == "90817 26354"


def test_unscaled_templates_reject_another_size(digits):
    assert read(digits, "7", 70, psm=10, _reject=0.7) == "7"
    assert read(digits, "7", 70, psm=10, _reject=0.7, _scaled=False) == REJECTED


def test_a_character_that_was_not_trained_can_be_rejected(digits):
    assert read(digits, "45W67", spacing=3, _reject=0.7) == f"45{REJECTED}67"


@pytest.mark.parametrize(("split", "spacing"), [("decoding", -5), ("decoding", -7), ("greedy", -5)])
def test_touching_digits_are_split(digits, split, spacing):
    assert read(digits, "39365084", spacing=spacing, _split=split) == "39365084"
    assert len(read(digits, "39365084", spacing=spacing, _split="none")) < 8


def test_a_broken_digit_is_joined_and_a_speck_is_dropped(digits):
    image = fonts.draw_line("808", fonts.SANS, 60, margin=30)
    image[:, 80:82] = 255
    image[70:74, 140:144] = 0
    assert ocrtool.recognize(image, digits, psm=13).text.strip() == "808"


def test_size_and_level_tell_like_shapes_apart(tmp_path):
    model = from_font(tmp_path, "oOsScCxn,'-_=.ijt", fonts.SERIF)
    text = "Coins, costs = 'SOx-in_it."
    assert read(model, text, 50, 1, fonts.SERIF).replace(" ", "") == text.replace(" ", "")


def test_dots_stay_with_letters_that_touch(tmp_path):
    model = from_font(tmp_path, "inmlt.", fonts.SERIF)
    assert read(model, "titin", 50, -4, fonts.SERIF, psm=8) == "titin"


def test_touching_digits_with_dotted_zeros_are_not_taken_for_a_frame(digits):
    image = fonts.draw_line("0800", fonts.SANS, 60, spacing=-7)
    rows, columns = np.nonzero(image < 128)
    y = round(rows.mean())
    for x in (columns.min() + 14, columns.max() - 14):
        image[y - 4 : y + 4, x - 2 : x + 2] = 0
    assert ocrtool.recognize(image, digits, psm=7).text.strip() == "0800"


def test_a_whitelist_holds(digits):
    assert read(digits, "8", psm=10, tessedit_char_whitelist="137") == "3"
    with pytest.raises(InputError, match="leave none"):
        read(digits, "8", tessedit_char_whitelist="x")


def test_wrong_labels_are_left_out_and_pictured(cli):
    page = support.save_sheet("sheet.png", SHEET, fonts.SANS)
    entries = list(page.entries)
    entries[3], entries[6] = entries[3]._replace(label="8"), entries[6]._replace(label="5")
    Path("sheet.box").write_text(format_box(entries), encoding="utf-8")
    status, out, _ = cli("train", "x", "sheet.png", "--engine", "template")
    assert status == 0
    assert "Likely wrong labels: 2" in out
    assert "sheet.box:4: '8' looks like '3'" in out
    assert "sheet.box:7: '5' looks like '6'" in out
    assert np.array(Image.open("x.removed.png")).min() == 0
    three = page.entries[3].box(len(page.gray))
    crop = np.pad(
        page.gray[three.top : three.bottom, three.left : three.right], 9, constant_values=255
    )
    assert ocrtool.recognize(crop, "x", psm=10).text.strip() == "3"
    assert "Template engine" in cli("inspect", "x.traineddata").out


def test_wrong_labels_that_swamp_a_rare_class_are_found(tmp_path):
    page = support.save_sheet(tmp_path / "sheet.png", SHEET + " / /", fonts.SANS)
    wrong = [
        e._replace(label="/") if index in (2, 4, 8) else e for index, e in enumerate(page.entries)
    ]
    (tmp_path / "sheet.box").write_text(format_box(wrong), encoding="utf-8")
    report = ocrtool.train_model("x", tmp_path, engine="template", output_dir=tmp_path)
    assert sorted(suspect.line for suspect in report.suspects) == [3, 5, 9]


def test_a_model_of_one_font_labels_images_of_another(tmp_path):
    old = from_font(tmp_path, string.digits + "%")
    text = "\n".join(["5019283746 6473829105"] * 3)
    image = fonts.save_page(tmp_path / "page.png", text, MEDIUM, spacing=2)
    report = ocrtool.train_model(
        "new", image, engine="template", bootstrap=old, output_dir=tmp_path
    )
    assert set(report.samples) == set(string.digits)
    assert any("%" in note and "stand in" in note for note in report.notes)
    line = fonts.draw_line("8350627149", MEDIUM, 42, spacing=2)
    (before,), (after,) = (ocrtool.recognize(line, m, psm=8).words for m in (old, report.path))
    assert after.text == "8350627149"
    assert after.confidence > max(before.confidence + 5, 85)


def test_a_second_shape_under_one_label_gets_the_label_that_is_missing():
    page = support.render("F P F P F P", fonts.SANS)
    cutouts = support.harvest(page.gray, page.entries).cutouts
    reads = [
        _Read(
            replace(c, entry=c.entry._replace(label="F")),
            {"F": 70, "P": 50 + 16 * (c.label == "P")},
        )
        for c in cutouts
    ]
    assert _second_shapes(reads, print) == {read.cutout: "P" for read in reads[1::2]}
    one_shape = [
        read._replace(cutout=f.cutout) for read, f in zip(reads, reads[::2] * 2, strict=True)
    ]
    assert _second_shapes(one_shape, print) == {}


def test_characters_can_be_added_to_a_template_model(digits, tmp_path):
    support.save_sheet(tmp_path / "more.png", "A K X", fonts.SANS)
    report = ocrtool.train_model("x", tmp_path, engine="template", base=digits, output_dir=tmp_path)
    assert read(report.path, "K42X", spacing=2) == "K42X"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--engine", "template", "--words", "sheet.box"], "no dictionary"),
        (["--engine", "template", "--from", "tiny"], "holds no templates"),
        (["--bootstrap", "tiny"], "no image without labels"),
    ],
)
def test_options_that_cannot_work_are_refused(cli, options, cause):
    support.save_sheet("sheet.png", "1 2", fonts.SANS)
    status, _, error = cli("train", "x", "sheet.png", *options)
    assert status and cause in error
    assert not Path("x.traineddata").exists()


@pytest.fixture(scope="module")
def specimens(digits):
    return load_templates(read_traineddata(digits))[1]


@given(st.integers(1, 10_000))
def test_templates_that_are_cut_short_are_refused(specimens, lost):
    with pytest.raises(ModelError, match="damaged"):
        parse_templates(Section(1, format_templates(specimens).payload[:-lost]), "model", 13)


@pytest.mark.parametrize("field", ["unichars", "baselines", "x_heights", "zooms", "bearings"])
def test_templates_out_of_range_are_refused(specimens, field):
    broken = specimens._replace(**{field: getattr(specimens, field) - 10_000})
    with pytest.raises(ModelError, match="damaged"):
        parse_templates(format_templates(broken), "model", 13)
