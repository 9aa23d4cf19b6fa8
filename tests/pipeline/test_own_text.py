"""A PDF's own text is used where it shows and agrees with the pixels."""

import json
from pathlib import Path

import fonts
import numpy as np
import pikepdf
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pdfs import add_scan, as_bytes
from pikepdf import Dictionary, Name, Stream

from ocrtool import Font, Reader

OWN, PIXELS = Reader(), Reader(variables={"ocrtool_pdf_text": 0})
PROSE = ["The first part that the tenant", "wants is kept at the station"]
SCAN = np.pad(fonts.draw_page("scanned words", size=28, margin=4), ((130, 4), (20, 260)), "maximum")


def shown(lines, font=b"F", y=50, before=b""):
    rows = b"".join(b"(%b) Tj T* " % line.encode("cp1252") for line in lines)
    return b"q %b BT /%b 9 Tf 11 TL 10 %d Td %bET Q\n" % (before, font, y, rows)


def document(content, codes=None, scan=SCAN * 0 + 255, rotate=0):
    """`codes` gives, for characters of the font /F, what the file claims that they are."""
    page = add_scan(pdf := pikepdf.new(), scan, content)
    page.Rotate, faces = rotate, page.Resources.Font
    faces.B = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name("/Times-BoldItalic"))
    faces.F.Encoding = Name.WinAnsiEncoding
    if codes:
        pairs = (f"<{ord(a):02X}> <{b.encode('utf-16-be').hex()}>" for a, b in codes.items())
        cmap = "".join(f"1 beginbfchar {pair} endbfchar\n" for pair in pairs)
        faces.F.ToUnicode = Stream(pdf, f"begincmap {cmap} endcmap".encode())
    return as_bytes(pdf)


def own_words(page):
    return [word.text for word in page.words if word.font]


@pytest.mark.parametrize("rotate", [0, 90, 180])
def test_exact_text_comes_with_its_boxes_and_fonts(rotate):
    content = shown(["Code Il1lI-O0O0, 3|8 inch"]) + shown(["Strong words"], b"B", 35)
    data = document(content, {"|": "⁄"}, rotate=rotate)
    page = OWN.read(data)
    assert page.text.split() == ["Code", "Il1lI-O0O0,", "3⁄8", "inch", "Strong", "words"]
    first, *_, last = page.words
    assert first.font == Font("Helvetica", 9, False, False) and last.font.bold and last.font.italic
    read = next(PIXELS.read(data).words)
    assert read.font is None and np.abs(np.subtract(read.box, first.box)).max() <= 2


def test_the_rest_of_the_page_is_recognized_in_its_place():
    page = OWN.read(data := document(shown(PROSE), scan=SCAN))
    assert (
        page.text.split() == [*own_words(page), "scanned", "words"] and len(own_words(page)) == 12
    )
    ours, theirs = (list(p.words)[-1].box for p in (page, PIXELS.read(data)))
    assert np.abs(np.subtract(ours, theirs)).max() <= 2


@pytest.mark.parametrize(
    "secret",
    [
        shown(["secret"], y=20, before=b"3 Tr"),
        shown(["secret"], y=20, before=b"1 g"),
        shown(["secret"], y=20) + b"5 15 60 15 re f ",
        shown(["secret"], y=20) + b"q 1 g 5 15 60 15 re f Q ",
        shown(["secret"], y=20, before=b"0 0 1 1 re W n"),
        shown(["secret"], y=-30),
        shown(["secret"]) + b"q 1 g 5 45 60 15 re f Q ",
    ],
    ids=["invisible", "white", "redacted", "covered", "clipped", "off the page", "painted over"],
)
def test_text_that_does_not_show_is_left_out(secret):
    assert OWN.read(document(secret + shown(PROSE))).text.split() == " ".join(PROSE).split()


def test_an_old_layer_under_a_scan_is_not_used():
    data = document(shown(["Tbe brovvn"], y=8) + b"q 200 0 0 70 0 0 cm /I Do Q", scan=SCAN)
    assert OWN.read(data).text == "scanned words\n"


@pytest.mark.parametrize("shift", [3, 0x3D0, 0x4E00, 0xF000])
def test_a_garbled_font_reads_as_its_pixels_do(shift):
    data = document(shown(PROSE), {chr(code): chr(code + shift) for code in range(33, 123)})
    page = OWN.read(data)
    assert page.text.split() == " ".join(PROSE).split() and not own_words(page)


def test_one_wrong_glyph_costs_only_its_words():
    lines = ["We keep 5 boats and 55 nets here", "under a green roof, by a pier"]
    page = OWN.read(document(shown(lines), {"r": "5"}))
    assert page.text.split() == " ".join(lines).split() and "boats" in own_words(page)


def test_a_font_of_lone_letters_is_not_taken_for_garbled():
    letters = ["a b c d e f g h k m", "A B D E F G H K M"]
    rows = ["   ".join(row.split()) for row in letters]
    assert own_words(OWN.read(document(shown(rows)))) == " ".join(letters).split()


def test_a_prompt_in_a_font_that_names_no_glyph_is_believed():
    page = add_scan(pdf := pikepdf.new(), SCAN * 0 + 255, shown([">>>"], b"T"))
    glyph = Stream(pdf, b"6 0 0 0 6 6 d1 .6 w 1 1 m 5 3 l 1 5 l S")
    page.Resources.Font.T = Dictionary(
        Type=Name.Font,
        Subtype=Name.Type3,
        FontBBox=[0, 0, 6, 6],
        FontMatrix=[0.1, 0, 0, 0.1, 0, 0],
        CharProcs=Dictionary(a62=glyph),
        Encoding=Dictionary(Differences=[62, Name.a62]),
        FirstChar=62,
        LastChar=62,
        Widths=[6],
    )
    assert own_words(OWN.read(as_bytes(pdf))) == [">>>"]


def test_wrong_digits_are_found():
    lines = ["We keep 125 boats and 3470 nets", "since the year 1986 or so"]
    page = OWN.read(document(shown(lines), {str(n): str((n + 3) % 10) for n in range(10)}))
    assert page.text.split() == " ".join(lines).split() and "boats" in own_words(page)


def test_words_are_spelt_as_a_reader_would_type_them():
    spaced = b"BT /F 9 Tf 10 28 Td [(W) -250 (I) -250 (D) -250 (E) ( ) (type)] TJ ET "
    accent = b"BT /F 9 Tf 10 17 Td [(caf\xb4) 420 (e)] TJ ET "
    page = OWN.read(document(shown(["Index . . . . . . . 12"]) + spaced + accent))
    assert own_words(page) == ["Index", "12", "WIDE", "type", "café"]


def test_the_raised_number_of_a_footnote_is_a_word():
    note = b"BT /F 6 Tf 10 31 Td (12) Tj /F 9 Tf 6.7 -3 Td (If the 3rd ship) Tj ET "
    assert own_words(OWN.read(document(note))) == ["12", "If", "the", "3rd", "ship"]


def test_right_to_left_text_is_in_the_order_of_reading():
    page = OWN.read(document(shown(["| 1875 ||"]), {"|": "ו"}))
    assert own_words(page) == ["וו", "1875", "ו"]


def test_every_output_has_the_text_and_its_style(cli):
    Path("in.pdf").write_bytes(document(shown(["Il1lI <b>"], b"B")))
    formats = ["json", "hocr", "alto", "page", "md", "get.images", "-c", "hocr_font_info=1"]
    assert cli("recognize", "in.pdf", "o", *formats).status == 0
    block = json.loads(Path("o.json").read_text())["pages"][0]["blocks"][0]
    font = block["paragraphs"][0]["lines"][0]["words"][0]["font"]
    assert font == {"name": "Times-BoldItalic", "size": 9, "bold": True, "italic": True}
    assert "x_fsize 9'><strong><em>Il1lI</em></strong>" in Path("o.hocr").read_text()
    assert 'CONTENT="&lt;b&gt;" STYLE="bold italics"' in Path("o.xml").read_text()
    assert 'fontSize="9.0" bold="true"' in Path("o.page.xml").read_text()


NUMBERS = st.sampled_from([0, 1, -1, 0.5, 0.001, 9, 40, 3000])


@settings(max_examples=12, phases=[Phase.generate])
@given(st.lists(st.tuples(*[NUMBERS] * 5, st.binary(max_size=5)), min_size=1, max_size=3))
def test_any_text_state_gives_boxes_on_the_page(runs):
    shows = (
        b"BT /F %g Tf %g %g %g %g 30 30 Tm <%b> Tj ET " % (*r[:5], r[5].hex().encode())
        for r in runs
    )
    page = OWN.read(document(shown(["on"]) + b"".join(shows), scan=SCAN[:, :200] * 0 + 255))
    for left, top, right, bottom in (glyph.box for word in page.words for glyph in word.glyphs):
        assert 0 <= left < right <= page.width and 0 <= top < bottom <= page.height
