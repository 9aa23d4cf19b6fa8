"""Figures, formulas, and what sets a heading off besides size."""

import re
from pathlib import Path

import documents
import fonts
import lxml.html
import numpy as np
import pytest
from documents import Document, reads, turned
from pages import written
from PIL import Image, ImageFont

from ocrtool.page import Box
from ocrtool.settings import PageMode
from ocrtool.structure import ReadRegion
from ocrtool.structure.blocks import build_blocks


def two_columns_and_a_figure(caption=True):
    d = Document(1000, 620)
    left = d.prose(7, 50, 80, 40, drawn=True)
    d.draw.ellipse((70, 290, 220, 430), outline=0, width=3)
    d.draw.polygon([(270, 430), (420, 430), (345, 290)], outline=0, width=3)
    d.line("Brass valve", 145, 460, 17, centred=True, drawn=True)
    d.line("Seal", 345, 400, 24, centred=True, bold=True)
    if caption:
        d.line("Figure 1. Two pieces of the pump.", 50, 510, drawn=True)
    return d, f"{left} {d.prose(7, 530, 80, 40, start=7, drawn=True)}"


@pytest.mark.parametrize("caption", [True, False])
def test_labels_stay_with_their_figure_and_out_of_the_sentence(caption):
    d, prose = two_columns_and_a_figure(caption)
    page = d.page()
    figures = [block for block in page.blocks if block.kind == "figure"]
    labels = [p.text for block in figures for p in block.paragraphs if p.role == "label"]
    assert sorted(labels) == ["Brass valve\n", "Seal\n"]
    markdown = written("ocrtool_create_md", page).decode()
    assert markdown.split("[Figure")[0].replace("\\", "").split() == prose.split()
    if caption:
        (figure,) = figures
        assert figure.paragraphs[-1].role == "caption" and figure.drawing.bottom < 500
        html = lxml.html.document_fromstring(written("ocrtool_create_html", page))
        assert html.find(".//figure/figcaption").text == "Figure 1. Two pieces of the pump."


def test_the_text_beside_a_portrait_gives_it_no_labels():
    d = Document(1000, 700)
    parts = [d.prose(6, 50, 60, 90, drawn=True), d.line("THE OLD MASTER", 440, 330, drawn=True)]
    d.draw.ellipse((50, 260, 400, 640), fill=90)
    for row in range(4):
        parts.append(d.prose(1, 420, 375 + 45 * row, start=row, drawn=True))
    parts.append(d.line("that year.", 420, 555, drawn=True))
    page = d.page()
    (figure,) = (block for block in page.blocks if block.drawing)
    assert reads(page, *parts) and figure.drawing.right < 410


def test_sideways_words_that_run_on_past_a_picture_do_not_stretch_it():
    d = Document(900, 900)
    d.draw.ellipse((50, 30, 800, 300), fill=90)
    d.line("THE LEDGERS OF THE HARBOUR", 250, 80)
    d.lines = turned(d.lines, 90, 450, 450)
    d.prose(20, 50, 360, 70, drawn=True)
    (figure,) = (block for block in d.page().blocks if block.drawing)
    assert figure.drawing.bottom < 360


def test_a_figure_is_saved_and_linked_or_embedded(cli):
    two_columns_and_a_figure()[0].image.save("a (1).png")
    save = "-c", "ocrtool_figures=save"
    formats = "md", "html", "hocr", "alto", "page", "json"
    assert cli("recognize", "a (1).png", "o (1)", *formats, *save).status == 0
    link = "o%20%281%29-figure-0001.png"
    assert re.search(rf"!\[Figure: .*\]\({link}\)\n\nFigure 1", Path("o (1).md").read_text())
    assert f'<img src="{link}"' in Path("o (1).html").read_text()
    with Image.open("o (1)-figure-0001.png") as picture:
        assert 350 < picture.width < 420 and 160 < picture.height < 220
    for suffix, mark in {"hocr": "ocr_image", "xml": '"figure"', "page.xml": "ImageRegion"}.items():
        assert mark in Path(f"o (1).{suffix}").read_text()
    assert cli("batch", "a (1).png", "-o", "all", "-f", "md", *save).status == 0
    assert "(a%20%281%29-figure-0001.png)" in Path("all/a (1).md").read_text()
    assert Path("all/a (1)-figure-0001.png").is_file()


@pytest.mark.parametrize("kind", ["table", "note"])
def test_rules_and_frames_make_no_figure(kind):
    d = Document(900, 600)
    d.prose(4, 50, 60, 70, drawn=True)
    d.draw.rounded_rectangle((50, 200, 800, 400), 20 * (kind == "note"), outline=0, width=2)
    if kind == "table":
        d.table([["Ship", "Tons"], ["Tern", "8"], ["Heron", "96"]], (70, 450), 245, 60, drawn=True)
        d.rule(430, 200, 430, 400)
    else:
        d.prose(4, 80, 260, 60, drawn=True)
    assert {block.kind for block in d.page().blocks} == {"text"}


@pytest.mark.parametrize("stacked", [True, False])
def test_a_formula_on_several_levels_is_marked_and_not_spelt(stacked):
    d = Document(900, 500)
    d.prose(3, 50, 60, 70)
    d.line("f(x) = 2 +", 330, 180), d.line("(4)", 680, 180)
    for text, y in (("a + 1", 167), ("b", 193)) if stacked else (("a", 180),):
        d.line(text, 450, y, centred=True)
    d.prose(3, 50, 250, 70, start=4)
    page = d.page()
    markdown = written("ocrtool_create_md", page).decode()
    assert "f(x) = 2 +" in page.text and ("f(x) = 2 + a (4)" in markdown) != stacked
    assert ("that\n\n\\[Formula]\n\n" in markdown and "(4)" not in markdown) == stacked


@pytest.mark.parametrize(
    ("font", "ink", "role"),
    [
        (fonts.SERIF_ITALIC, "black", "heading"),
        (fonts.SERIF, "#c00000", "heading"),
        (fonts.SERIF, "black", "paragraph"),
    ],
)
def test_italics_or_colour_set_a_heading_off(monkeypatch, font, ink, role):
    monkeypatch.setattr("documents._face", lambda size: ImageFont.truetype(fonts.SERIF, size))
    monkeypatch.setattr("documents._advance", documents._advance.__wrapped__)
    d = Document(900, 400)
    d.prose(4, 50, 50, 70, drawn=True), d.prose(4, 50, 210, 70, drawn=True)
    d.line("The Outer Light", 50, 180)
    image = d.image.convert("RGB")
    type(d.draw)(image).text((50, 180), "The Outer Light", ink, ImageFont.truetype(font, 20), "ls")
    region = ReadRegion(Box(0, 0, *image.size), "text", d.lines)
    blocks = build_blocks(
        [region], np.asarray(image.convert("L")), PageMode.AUTO, np.asarray(image)
    )
    assert [p.role for b in blocks for p in b.paragraphs if "Outer" in p.text] == [role]


def test_centred_names_with_initials_are_no_list():
    d = Document()
    for row, name in enumerate(["A.   Novak", "B.   Okafor-Lindqvist", "C.   Wu Ming"]):
        d.line(name, 500, 200 + 30 * row, centred=True, drawn=True)
    d.prose(5, 100, 340, 80, drawn=True)
    assert {paragraph.role for paragraph in d.page().paragraphs} == {"paragraph"}


def test_prose_between_rules_and_beside_a_picture_is_no_table():
    d = Document(1300, 700)
    for y in (40, 60, 560):
        d.rule(30, y, 1270, y)
    columns = [d.prose(18, 40, 100, 36), d.prose(4, 460, 450, 36, start=18)]
    d.draw.ellipse((470, 90, 780, 400), fill=90)
    columns.append(d.prose(15, 880, 112, 36, start=22, size=24))
    page = d.page()
    assert not page.tables and page.text.split() == " ".join(columns).split()
