"""ONNX models as line finder and engine, with a toy that reads coloured blocks."""

import json
import pickle
import string
import sys
from pathlib import Path

import numpy as np
import pytest
from cli_support import drawn as printed
from mockups import near
from PIL import Image
from toy_onnx import COLOURS, detector, drawn, network, recognizer, save_toy

from ocrtool import ModelError, Reader, recognize

# No row ends in "11", since the judge takes two solid blocks that read as strokes for a figure.
ROWS = ("anna nan na", "na 1 ann", "nana 1a")
TEXT = "".join(row + "\n" for row in ROWS)


@pytest.fixture(autouse=True)
def toy(workplace):
    save_toy("toy")


@pytest.mark.parametrize("psm", [1, 3, 4, 6, 11])
def test_lines_are_found_and_read_in_each_page_mode(psm):
    assert recognize(drawn(*ROWS), "toy", psm=psm).text.replace("\n\n", "\n") == TEXT


@pytest.mark.parametrize(
    ("psm", "text", "expected"),
    [(7, "an 11", "an 11"), (13, "an", "an"), (8, "a n", "an"), (10, "n", "n")],
)
def test_a_crop_is_read_whole(psm, text, expected):
    assert recognize(drawn(text), "toy", psm=psm).text == expected + "\n"
    assert recognize(np.full((40, 90), 255, np.uint8), "toy", psm=psm).text == ""


def test_glyphs_have_the_boxes_of_their_ink():
    page = drawn(*ROWS)
    for glyph in (glyph for word in recognize(page, "toy", psm=6).words for glyph in word.glyphs):
        left, top, right, bottom = glyph.box
        assert tuple(page[(top + bottom) // 2, (left + right) // 2]) == COLOURS[glyph.text]
        assert near((right - left, bottom - top), (20, 30), 3)


def test_zones_are_read_in_their_order():
    Image.fromarray(drawn(*ROWS)).save("a.png")
    Path("a.uzn").write_text("0 150 430 70 text\n0 10 430 70 text\n")
    assert recognize("a.png", "toy", psm=4).text == f"{ROWS[2]}\n\n{ROWS[0]}\n"


def test_whitelists_and_patterns_hold():
    def read(**variables):
        return recognize(drawn("anna 11"), "toy", psm=7, variables=variables).text

    Path("patterns").write_text("\\d\\d\n")
    assert set(read(tessedit_char_whitelist="a1")) == set("a1 \n")
    assert set(read(user_patterns_file="patterns", ocrtool_strict_words=1).split()) == {"11"}


def test_yaml_gives_the_characters_as_strings_and_the_thresholds():
    listing = "PostProcess:\r\n  character_dict: &all\r\n  - ~\r\n  - n\r\n  - 0\r\nSame: *all\r\n"
    save_toy("toy", rec_onnx=recognizer(None), rec_yml=listing.encode("utf-8-sig"))
    assert recognize(drawn("an1"), "toy", psm=6).text == "~n0\n"
    steps = "PreProcess:\n transform_ops:\n - Decode: null\n - NormalizeImage:\n    scale: 1./%d.\n"
    for more, found in [(steps % 255, 1), (steps % 9999, 0), ("PostProcess: {box_thresh: 1.1}", 0)]:
        save_toy("toy", rec_onnx=recognizer(None), det_yml=more.encode())
        assert len(list(recognize(drawn("1111"), "toy", psm=6).lines)) == found


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"det_onnx": None}, "has no det.onnx"),
        ({"rec_onnx": recognizer()[:900]}, "rec.onnx.*damaged"),
        ({"det_onnx": b""}, "det.onnx.*damaged"),
        ({"det_onnx": recognizer()}, "det.onnx.*not that of a PP-OCR"),
        ({"rec_onnx": detector()}, "rec.onnx.*not that of a PP-OCR"),
        ({"det_onnx": network([("Neg", [], {})], 4)}, "not that of a PP-OCR"),
        ({"det_onnx": network([("Neg", [], {})], 4, channels=1)}, "not that of a PP-OCR"),
        ({"rec_onnx": recognizer(None)}, "lists no characters"),
        ({"rec_onnx": recognizer("a")}, "5 classes, but 1 char"),
        ({"rec_yml": b"a: [b"}, "rec.yml.*not YAML"),
        ({"det_yml": b"PostProcess: {thresh: high}"}, "thresh cannot be high"),
    ],
)
def test_a_damaged_or_foreign_model_gets_one_line(files, message, capfd):
    save_toy("bad", **files)
    with pytest.raises(ModelError, match=message) as caught:
        Reader("bad")
    assert "\n" not in str(caught.value) and not capfd.readouterr().err


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    with pytest.raises(ModelError, match=r"pip install 'ocrtool\[onnx\]'"):
        Reader("toy")


def test_the_text_is_the_same_from_threads_and_in_another_process():
    reader = Reader("./toy", psm=6, variables={"ocrtool_threads": 3})
    assert pickle.loads(pickle.dumps(reader)).read(drawn(*ROWS)).text == TEXT


def test_the_commands_take_it(cli, stand_in):
    Image.fromarray(drawn(*ROWS)).save("a.png")
    formats = ["txt", "json", "hocr", "alto", "page", "tsv", "pdf", "makebox", "get.images"]
    assert cli("recognize", "a.png", "out", "-l", "toy", "--psm", "6", *formats).status == 0
    assert json.loads(Path("out.json").read_text())["pages"][0]["text"] == TEXT
    assert stand_in("a.png", "-", "-l", "toy", "--psm", "6").out == TEXT
    assert cli("batch", "a.png", "-o", "all", "-l", "toy", "--psm", "6").status == 0
    assert Path("all/a.txt").read_text() == TEXT
    assert "toy" in cli("--list-langs").out.split()
    assert cli("inspect", "a.png", "-l", "toy").status == cli("inspect", "toy").status == 0


def test_after_another_model_it_reads_only_what_that_cannot():
    others = sorted(set(string.ascii_letters) - set(COLOURS))
    save_toy("toy", rec_onnx=recognizer("\n".join(["a", "n", "1", *others]), len(others)))
    text = "Three lines of plain print\nare left to the network,\nwhich reads them well."
    page = np.full((420, 640, 3), 255, np.uint8)
    for top, part in ((0, np.asarray(printed(text).convert("RGB"))), (280, drawn("anna 11 nan"))):
        page[top : top + len(part), : part.shape[1]] = part
    keeping = {"ocrtool_drop_noise": 0}  # the toy's letters are plain blocks of colour
    assert recognize(page, "eng+toy", psm=6, variables=keeping).text.split() == [
        *text.split(),
        "anna",
        "11",
        "nan",
    ]
