import io
import subprocess
from dataclasses import replace

import fonts
import numpy as np
import pikepdf
import pypdfium2
import pytest
from fontTools.ttLib import TTFont
from pages import block_of, page_of, turned_page, typed_line, typed_page, written
from PIL import Image

from ocrtool.image.opening import open_page
from ocrtool.output import glyphless
from ocrtool.page import Page
from ocrtool.settings import Settings

PDF = "tessedit_create_pdf"
TEXTS = {
    "Latin": "The (quick) fox\\ said\n“déjà vu” to a dog\nand I went on",
    "Cyrillic": "Съешь же ещё этих\nмягких булок и выпей чаю",
    "Chinese": "我们|在|这里|读书。\n𠮷田|先生|来了 OCR 很好",
}


def pdftotext(document):
    return subprocess.run(
        ["pdftotext", "-", "-"], input=document, capture_output=True, check=True
    ).stdout.decode()


@pytest.mark.needs("pdftotext")
@pytest.mark.parametrize("degrees", [0, 1, -3, 90, 180, 270])
@pytest.mark.parametrize("script", TEXTS)
def test_pdftotext_gives_back_the_words_in_order(script, degrees):
    page = turned_page(typed_page(TEXTS[script]), degrees)
    assert pdftotext(written(PDF, page)).split() == page.text.split()


@pytest.mark.needs("pdftotext")
def test_right_to_left_text_comes_back_in_logical_order():
    line = typed_line("שלום עולם"[::-1])
    words = tuple(replace(word, glyphs=word.glyphs[::-1]) for word in line.words[::-1])
    page = page_of(block_of([replace(line, words=words)]))
    assert "שלום עולם" in pdftotext(written(PDF, page))


@pytest.mark.needs("gs")
@pytest.mark.needs("pdftotext")
@pytest.mark.parametrize("script", TEXTS)
def test_the_text_survives_ghostscript(script):
    page = typed_page(TEXTS[script].replace("𠮷", "吉"))  # it garbles any font's surrogate pairs
    command = ["gs", "-q", "-sDEVICE=pdfwrite", "-o", "-", "-"]
    again = subprocess.run(command, input=written(PDF, page), capture_output=True, check=True)
    assert pdftotext(again.stdout).split() == page.text.split()


@pytest.mark.needs("qpdf")
def test_qpdf_finds_no_fault(tmp_path):
    pages = [*(typed_page(text) for text in TEXTS.values()), page_of()]
    scans = [
        scan_of(picture(mode), kind) for mode, kind in [("1", "PNG"), ("L", "PNG"), ("RGB", "JPEG")]
    ]
    (tmp_path / "out.pdf").write_bytes(written(PDF, *pages, scans=[*scans, None]))
    subprocess.run(["qpdf", "--check", tmp_path / "out.pdf"], check=True, capture_output=True)


def test_a_word_is_invisible_and_covers_its_ink():
    (page,) = pypdfium2.PdfDocument(written(PDF, typed_page("one three")))
    assert page.get_size() == (288, 192)
    text = page.get_textpage()
    assert text.get_text_range() == "one three"
    left, right = text.get_charbox(4, loose=True)[0], text.get_charbox(8, loose=True)[2]
    assert (left * 300 / 72, right * 300 / 72) == pytest.approx((182, 278), abs=1)
    assert page.render().to_numpy().min() == 255


def picture(mode):
    gray = Image.fromarray(fonts.draw_line("Picture", size=60))
    tinted = Image.merge("RGB", [gray, gray, gray.point(lambda value: value // 2 + 100)])
    return tinted if mode == "RGB" else gray.convert(mode, dither=Image.Dither.NONE)


def scan_of(image, kind, **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return open_page(file.getvalue(), "scan", 0, Settings())


def pdf_of(scan, **variables):
    return written(PDF, Page(*scan.gray.shape[::-1], dpi=72), scans=[scan], **variables)


@pytest.mark.parametrize(
    ("mode", "kind", "options", "codec"),
    [
        ("RGB", "JPEG", {}, "/DCTDecode"),
        ("L", "JPEG", {}, "/DCTDecode"),
        ("RGB", "BMP", {}, "/DCTDecode"),
        ("RGB", "PNG", {}, "/FlateDecode"),
        ("L", "PNG", {}, "/FlateDecode"),
        ("1", "PNG", {}, "/CCITTFaxDecode"),
        ("1", "TIFF", {"compression": "group4"}, "/CCITTFaxDecode"),
        ("1", "TIFF", {"compression": "group4", "tiffinfo": {262: 0}}, "/CCITTFaxDecode"),
        ("1", "TIFF", {"compression": "group4", "strip_size": 200}, "/CCITTFaxDecode"),
    ],
)
def test_the_picture_looks_like_the_image(mode, kind, options, codec):
    image = picture(mode)
    document = pdf_of(scan_of(image, kind, **options))
    with pikepdf.open(io.BytesIO(document)) as pdf:
        assert pdf.pages[0].Resources.XObject.Im0.Filter == codec
    shown = pypdfium2.PdfDocument(document)[0].render().to_pil().convert("RGB")
    difference = np.abs(np.asarray(shown, int) - np.asarray(image.convert("RGB"), int)).mean()
    assert difference < (4 if codec == "/DCTDecode" else 0.01)


def test_jpeg_and_group_4_data_are_copied():
    jpeg, fax = scan_of(picture("RGB"), "JPEG"), scan_of(picture("1"), "TIFF", compression="group4")
    assert jpeg.source in pdf_of(jpeg)
    tags = Image.open(io.BytesIO(fax.source)).tag_v2
    assert fax.source[tags[273][0] :][: tags[279][0]] in pdf_of(fax)


def test_options():
    scan = scan_of(picture("RGB"), "BMP")
    assert len(pdf_of(scan, jpg_quality="10")) < len(pdf_of(scan))
    with pikepdf.open(io.BytesIO(pdf_of(scan, textonly_pdf="1", document_title="a) \\Ж"))) as pdf:
        assert "/XObject" not in pdf.pages[0].Resources
        assert str(pdf.docinfo.Title) == "a) \\Ж"


def test_a_fax_with_tall_pixels_keeps_its_proportions():
    scan = scan_of(Image.new("1", (200, 100), 1), "TIFF", dpi=(200, 100))
    document = written(PDF, Page(200, 100, dpi=200), scans=[scan])
    assert pypdfium2.PdfDocument(document)[0].get_size() == (72, 72)


def test_the_font_is_sound_truetype():
    font = TTFont(io.BytesIO(glyphless.font_file()), checkChecksums=2)
    font.ensureDecompiled()
    blank = font.getGlyphOrder()[1]
    assert font["hmtx"][blank] == (glyphless.ADVANCE, 0)
    assert len(font["glyf"][blank].coordinates) == 2  # a line, which covers nothing
    assert font["name"].getDebugName(6) == "GlyphLessFont"
