"""Unmodified pytesseract, pyocr and OCRmyPDF, with the shim as the only `tesseract` on PATH."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import fonts
import pyocr.builders
import pyocr.tesseract
import pypdfium2
import pytesseract
import pytest
from lxml import etree
from PIL import Image

from ocrtool.cli.shim import write_shim

LINE = "Order 2417 shipped"
PROSE = """\
The harbour was quiet when the first boats
came home that morning, and the people who
had waited through the night walked down
to help them land the catch before the rain."""


@pytest.fixture(autouse=True)
def only_the_shim(workplace, monkeypatch):
    folder = write_shim(Path("bin").resolve()).parent
    if ghostscript := shutil.which("gs"):
        (folder / "gs").symlink_to(ghostscript)
    monkeypatch.setenv("PATH", str(folder))


def image(text=LINE, angle=0):
    return Image.fromarray(fonts.draw_page(text, angle=angle))


def words_in(pdf):
    return pypdfium2.PdfDocument(pdf)[0].get_textpage().get_text_range().split()


def test_pytesseract_questions():
    assert str(pytesseract.get_tesseract_version()) == "5.3.0"
    assert {"eng", "osd"} <= set(pytesseract.get_languages())


def test_pytesseract_text_data_and_boxes():
    assert pytesseract.image_to_string(image(), lang="eng", config="--psm 7") == LINE + "\n"
    data = pytesseract.image_to_data(image(), output_type="dict")
    assert data["text"][-3:] == LINE.split() and data["level"] == [1, 2, 3, 4, 5, 5, 5]
    boxes = pytesseract.image_to_boxes(image(), output_type="dict")
    assert boxes["char"][:9] == list("Order2417") and boxes["left"] == sorted(boxes["left"])


def test_pytesseract_documents():
    assert words_in(pytesseract.image_to_pdf_or_hocr(image())) == LINE.split()
    hocr = etree.fromstring(pytesseract.image_to_pdf_or_hocr(image(), extension="hocr"))
    assert hocr.xpath("//*[@class='ocrx_word']/text()") == LINE.split()
    assert (
        etree.fromstring(pytesseract.image_to_alto_xml(image())).xpath("//@CONTENT") == LINE.split()
    )


def test_pytesseract_several_outputs_at_once():
    formats = ["box", "txt", "pdf", "hocr", "tsv"]
    box, text, pdf, hocr, tsv = pytesseract.run_and_get_multiple_output(image(), formats)
    assert box.startswith("O ") and text.startswith("Order") and words_in(pdf)[0] == "Order"
    assert b">Order<" in hocr and "\tOrder\n" in tsv


def test_pytesseract_orientation():
    found = pytesseract.image_to_osd(image(PROSE, 90), output_type="dict")
    assert (found["orientation"], found["rotate"], found["script"]) == (270, 90, "Latin")


def test_pytesseract_raises_with_the_cause():
    with pytest.raises(pytesseract.TesseractError, match="Failed loading language 'zz'"):
        pytesseract.image_to_string(image(), lang="zz")


def test_pyocr():
    tool = pyocr.tesseract
    assert tool.is_available() and tool.get_version() == (5, 3, 0)
    assert "eng" in tool.get_available_languages() and tool.can_detect_orientation()
    assert tool.image_to_string(image(), lang="eng") == LINE
    (line,) = tool.image_to_string(image(), builder=pyocr.builders.LineBoxBuilder())
    assert [word.content for word in line.word_boxes] == LINE.split()
    assert tool.image_to_string(image("2417"), builder=pyocr.builders.DigitBuilder()) == "2417"
    assert tool.image_to_string(image(), builder=tool.CharBoxBuilder())[0].content == "O"
    assert tool.detect_orientation(image(PROSE, 180))["angle"] == 180


@pytest.mark.parametrize("renderer", ["hocr", "sandwich"])
def test_ocrmypdf_turns_straightens_and_reads_a_page(renderer):
    text = "\n".join([PROSE] * 3)  # OCRmyPDF turns a page only on the evidence of much text
    image(text, 92).save("scan.pdf", resolution=300)
    options = f"--rotate-pages --deskew --pdf-renderer {renderer} --output-type pdf -O0 -j1 -v1"
    command = [sys.executable, "-m", "ocrmypdf", *options.split(), "scan.pdf", "out.pdf"]
    result = subprocess.run(command, capture_output=True, text=True, env=os.environ)
    assert result.returncode == 0, result.stderr
    assert words_in("out.pdf") == text.split()
    picture = pypdfium2.PdfDocument("out.pdf")[0].render(2, grayscale=True).to_numpy()
    inked_rows = (picture.min(axis=1) < 128).ravel().tolist()
    bands = sum(now > before for before, now in zip([0, *inked_rows], inked_rows, strict=False))
    assert picture.shape[1] > picture.shape[0]
    assert bands == 12  # only lines that lie level leave clear rows between them
