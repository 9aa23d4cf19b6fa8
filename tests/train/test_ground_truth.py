"""Ground truth as people have it: PAGE and ALTO files, and crops named after their text."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import cv2
import fonts
import numpy as np
import pytest
from PIL import Image

from ocrtool.errors import LimitError
from ocrtool.formats.box import parse_box
from ocrtool.formats.xml_lines import parse_xml_pages, read_xml_pages
from ocrtool.layout.given_lines import cut_lines
from ocrtool.train.network.scans import ScannedLine, read_scans
from ocrtool.train.samples.inputs import find_inputs
from ocrtool.train.samples.text_in_names import text_in_name

LINES = ["the red hen ran on", "ten hot oars do turn", "no one had a nest"]
PITCH, WIDTH, HEIGHT = 50, 420, 330


def save_page(name, degrees=0.0, zoom=1.0, parts=("Coords", "Baseline"), image=None):
    """The lines are listed last to first, in a picture `zoom` times as large as the XML says."""
    page = np.full((HEIGHT, WIDTH), 255, np.uint8)
    turn = cv2.getRotationMatrix2D((WIDTH / 2, HEIGHT / 2), degrees, 1)
    lines = ""
    for number, text in enumerate(LINES):
        gray, top = fonts.draw_page(text, fonts.SANS, 30, margin=0), 90 + number * PITCH
        left, upper, wide, high = cv2.boundingRect(255 - gray)
        page[top : top + high, 70 : 70 + wide] = gray[upper:, left:][:high, :wide]
        x, y = 75 + wide, top + high
        shapes = {
            "Coords": [(65, top - 8), (x, top - 8), (x, y + 8), (65, y + 8)],
            "Baseline": [(65, y), (x, y)],
        }
        points = {k: " ".join(f"{a:.0f},{b:.0f}" for a, b in np.c_[v, [1] * len(v)] @ turn.T)
                  for k, v in shapes.items()}  # fmt: skip
        places = "".join(f'<{part} points="{points[part]}"/>' for part in parts)
        truth = f"<TextEquiv><Unicode>{text}</Unicode></TextEquiv>"
        lines = f'<TextLine id="l&lt;{number}">{places}{truth}</TextLine>\n' + lines
    page = cv2.warpAffine(
        page, turn * zoom, np.int32((WIDTH * zoom, HEIGHT * zoom)), borderValue=255
    )
    for path in (image := Path(image or f"{name}.png"), Path(name)):
        path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(page).save(image)
    size = f'imageFilename="C:\\{image.stem}.tif" imageWidth="{WIDTH}" imageHeight="{HEIGHT}"'
    content = f'<PcGts><Page {size}><TextRegion id="main">\n{lines}</TextRegion></Page></PcGts>'
    Path(f"{name}.xml").write_text(content)


def save_crops(folder, numbers, spacing=0):
    Path(folder).mkdir()
    for number in numbers:
        text = (" " * spacing).join(number[:2]) + number[2:]
        fonts.save_page(f"{folder}/{number}.png", text, fonts.SANS)


def error_of(cli, *arguments):
    return json.loads(cli("eval", *arguments, "--json").out)["error"]


@pytest.mark.parametrize(
    "options",
    [{"degrees": 90}, {"degrees": -12, "zoom": 1.5, "parts": ["Coords"]}, {"parts": ["Baseline"]}],
    ids=["turned", "scaled without baselines", "baselines alone"],
)
def test_a_page_is_read_along_its_lines_which_keep_their_ids(cli, options):
    save_page("a", **options)
    result = cli(
        "recognize", "a.png", "out", "--lines", "a.xml", "txt", "page", "alto", "json", "hocr"
    )
    assert result.status == 0 and Path("out.txt").read_text().split("\n")[:3] == LINES[::-1]
    (given,) = read_xml_pages(Path("a.xml"))
    given = given.fitted_to(*Image.open("a.png").size)
    for (page,) in map(read_xml_pages, (Path("out.page.xml"), Path("out.xml"))):
        assert page.regions[0].id == "main"
        for new, old in zip(page.lines, given.lines, strict=True):
            assert (new.id, new.text) == (old.id, old.text)
            middles = (np.mean(line.polygon or line.baseline, axis=0) for line in (new, old))
            assert np.hypot(*np.subtract(*middles)) < 15
    assert (
        '"id": "l<1"' in Path("out.json").read_text()
        and "id='l&lt;1'" in Path("out.hocr").read_text()
    )
    assert cli("recognize", "a.png", "a", "--lines", "a.xml", "alto").status == 1  # it is an input


def test_a_curved_line_is_straightened_and_its_neighbour_masked():
    xs = np.arange(20, 381, 20)
    curve = np.c_[xs, 100 + 40 * np.sin((xs - 20) / 360 * np.pi)].astype(np.int32)
    gray = np.full((200, 400), 200, np.uint8)
    for drop, ink in ((0, 0), (14, 255)):
        cv2.polylines(gray, [curve + np.int32((0, drop))], False, (ink,), 3)
    polygon = [*(curve - (0, 12)), (380, 125), *np.add(curve, (0, 6))[-2::-1]]
    lists = (" ".join(f"{x},{y}" for x, y in points) for points in (polygon, curve))
    line = '<TextLine><Coords points="{}"/><Baseline points="{}"/></TextLine>'.format(*lists)
    away = '<TextLine><Coords points="500,0 600,0 600,20"/></TextLine>'
    text = "<PcGts><Page><TextRegion>{}</TextRegion></Page></PcGts>"
    cut, nowhere = cut_lines(parse_xml_pages(text.format(line + away).encode(), "a")[0], gray)
    inner = cut.gray[:, 20:-40]
    assert nowhere is None and inner.max() == 200 and np.ptp(inner.argmin(axis=0)) < 8
    whole = '<TextLine><Coords points="0,0 400,200"/></TextLine>'
    with pytest.raises(LimitError, match="cover the page"):
        list(cut_lines(parse_xml_pages(text.format(whole * 99).encode(), "a")[0], gray))


def test_exports_are_found_as_their_programs_lay_them_out(cli):
    save_page("in/a")
    save_page("in/page/b", image="in/b.png")
    save_page("in/alto/b", image="in/b.png")
    save_page("in/GT/GT_1", image="in/IMG/IMG_1.png")
    save_page("in/d")
    Path("in/d.gt.txt").write_text("the transcript counts")
    Path("in/mets.xml").write_text("<mets/>")
    found = find_inputs([Path("in")])
    pairs = {image.name: xml.as_posix() for image, xml in found.documents.items()}
    assert pairs == {"a.png": "in/a.xml", "b.png": "in/page/b.xml", "IMG_1.png": "in/GT/GT_1.xml"}
    assert (
        not found.skips and not found.glyph_sets and list(found.transcripts) == [Path("in/d.png")]
    )
    assert list(find_inputs([Path("in/alto/b.xml")]).documents) == [Path("in/b.png")]
    assert error_of(cli, "in/d.xml") == 0 < error_of(cli, "in/d.xml", "--psm", "6")


def test_its_lines_are_trained_on_and_a_fault_costs_only_itself(cli):
    for name in "abc":
        save_page(f"in/{name}", degrees=5)
    for name, old, new in (("b", LINES[1], ""), ("c", "</Unicode>", "")):
        path = Path(f"in/{name}.xml")
        path.write_text(path.read_text().replace(old, new))
    found = [line for lines in read_scans(find_inputs([Path("in")]), "eng") for line in lines]
    assert [x.text for x in found if isinstance(x, ScannedLine)] == [*LINES[::-1], *LINES[::-2]]
    assert [str(x).replace("\\", "/") for x in found if not isinstance(x, ScannedLine)] == [
        "in/b.xml:3: the line has no text",
        "in/c.xml:2: malformed XML: mismatched tag",
    ]
    assert "c.xml:2: malformed" in cli("eval", "in").err
    assert cli("train", "m", "in/a.png", "in/b.xml").status == 0
    assert error_of(cli, "in/a.png", "-l", "m") < 4


@pytest.mark.needs("make")
def test_the_make_rules_take_xml(cli):
    save_page("a", degrees=3)
    assert cli("makebox", "a.png", "out", "--text", "a.xml").status == 0
    entries = parse_box(Path("out.box").read_text(), "out").entries
    assert "".join(e.label for e in entries) == "".join(LINES[::-1]).replace(" ", "")
    ink = np.asarray(Image.open("a.png")) < 128
    for left, top, right, bottom in (entry.box(HEIGHT) for entry in entries):
        assert right - left < 24
        ink[top:bottom, left:right] = False
    assert not ink.any()
    rules = cli("train", "--makefile").out.strip()
    make = ["make", "-n", "-f", rules, "MODEL=m", "SHEETS=a.png"]
    assert re.search(r"--text '?a\.xml", subprocess.check_output(make, text=True))
    network = ["ENGINE=network", "EPOCHS=3", "TARGET_ERROR=0.5", "VALIDATION=a.xml"]
    plan = subprocess.check_output(make + network, text=True).replace("'", "")
    assert re.search(r"train m .*--epochs 3 +--target-error 0.5 +--validation a.xml", plan)


@pytest.mark.parametrize(
    ("name", "text"),
    [("120_2", "120"), ("AB-12 (3)", "AB-12"), ("1.5", "1.5"), ("1U+002F2U+005F3", "1/2_3")],
)
def test_a_name_is_a_text(name, text):
    assert text_in_name(Path(f"{name}.png")) == text


@pytest.mark.parametrize("engine", ["classic", "template"])
def test_a_model_whose_transcripts_have_no_space_writes_none(cli, engine):
    save_crops("in", ["120", "345", "678", "901"])
    save_crops("test", ["4321"], spacing=3)
    result = cli(
        "train", "m", "in", "--text-from-names", "--engine", engine, "--validation", "test"
    )
    assert "writes none" in result.out and "0.00% error in the validation set's 4" in result.out
    assert error_of(cli, "test", "-l", "m", "--text-from-names", "--psm", "7") == 0
    shutil.copy("test/4321.png", "in/4 321.png")
    cli("train", "m", "in", "--text-from-names", "--engine", engine)
    assert cli("recognize", "test/4321.png", "-", "-l", "m", "--psm", "7").out == "4 321\n"


def test_light_glyphs_that_are_cut_tight_train_as_dark_ones_do(cli):
    for label in "0147-":
        gray = fonts.draw_page(label, fonts.SANS, 60, margin=4)
        left, top, width, height = cv2.boundingRect((gray < 64).view(np.uint8))
        for folder, pixels in (("dark", gray), ("light", 255 - gray)):
            Path(folder, "set", label).mkdir(parents=True)
            Image.fromarray(pixels[top:, left:][:height, :width]).save(
                f"{folder}/set/{label}/1.png"
            )
    for folder in ("dark", "light"):
        assert cli("train", folder, f"{folder}/set").status == 0
    assert Path("light.traineddata").read_bytes() == Path("dark.traineddata").read_bytes()
