"""A PDF in, the same PDF out."""

import subprocess
from pathlib import Path

import numpy as np
import pikepdf
import pypdfium2
import pytest
from cli_support import TINY, drawn, save
from pdfs import add_scan, as_bytes
from pikepdf import Array, Dictionary, Name, Stream

import ocrtool

SCAN = np.pad(np.asarray(drawn("an no")), ((120, 20), (20, 20)), constant_values=255)
SHOWN = b"BT /F 15 Tf 12 50 Td (on on) Tj ET\n"


def over_the_ink(mode):
    """Other text where the scan has its own."""
    return b"q BT %d Tr /F 15 Tf 11 14 Td (old text) Tj ET Q\n" % mode


@pytest.fixture
def add_text(cli):
    def run(pdf, *options, **saving):
        Path("in.pdf").write_bytes(as_bytes(pdf, **saving))
        return cli("recognize", "in.pdf", "out", "pdf", *TINY, *options)

    return run


def words(password=None):
    pages = pypdfium2.PdfDocument(Path("out.pdf").read_bytes(), password)
    return [sorted(page.get_textpage().get_text_range().split()) for page in pages]


def pixels(name):
    pages = pypdfium2.PdfDocument(Path(name).read_bytes())
    return [bytes(page.render(scale=2).buffer) for page in pages]


@pytest.mark.needs("qpdf")
def test_all_but_the_text_stays_and_none_is_doubled(add_text):
    pdf = pikepdf.new()
    first, second = add_scan(pdf, SCAN, SHOWN), add_scan(pdf, SCAN, b"Q q 2 0 0 2 0 0 cm")
    look = Stream(pdf, b"BT /F 15 Tf 2 5 Td (no) Tj ET", BBox=[0, 0, 30, 20])
    look.Subtype, look.Resources = Name.Form, first.Resources
    entries = {"FT": Name.Tx, "T": "field", "V": "no", "AP": Dictionary(N=look), "F": 4}
    field = pdf.make_indirect(Dictionary(Subtype=Name.Widget, Rect=[10, 45, 40, 65], **entries))
    link = Dictionary(Subtype=Name.Link, Rect=[0, 0, 9, 9], Dest=[second.obj, Name.Fit])
    link.Border = [0, 0, 0]
    first.Annots, second.Annots = Array([link]), Array([field])
    pdf.Root.AcroForm, pdf.docinfo.Title = Dictionary(Fields=[field]), "Deeds"
    pdf.attachments["a.txt"] = b"attached"
    with pdf.open_outline() as outline:
        outline.root.append(pikepdf.OutlineItem("Second", 1))
    assert add_text(pdf) == (0, "", "")
    assert words() == [["an", "no", "on", "on"], ["an", "no"]]
    assert pixels("out.pdf") == pixels("in.pdf")
    subprocess.run(["qpdf", "--check", "out.pdf"], check=True, capture_output=True)
    with pikepdf.open("out.pdf") as out, out.open_outline() as outline:
        assert out.pages[0].Annots[0].Dest[0] == outline.root[0].destination[0] == out.pages[1].obj
        assert (out.docinfo.Title, out.Root.AcroForm.Fields[0].V) == ("Deeds", "no")
        assert out.attachments["a.txt"].get_file().read_bytes() == b"attached"
        image = out.pages[0].Resources.XObject.I
        assert image.read_raw_bytes() == first.Resources.XObject.I.read_raw_bytes()


@pytest.mark.parametrize("turns", range(4))
def test_the_text_lies_on_the_ink_of_a_rotated_and_cropped_page(add_text, turns):
    page = add_scan(pdf := pikepdf.new(), stored := np.rot90(SCAN, turns), scale=0.18)
    page.Contents.write(b"1 0 0 1 100 50 cm " + page.Contents.read_bytes())
    right, top = 100 + float(page.MediaBox[2]), 50 + float(page.MediaBox[3])
    page.MediaBox, page.CropBox = [-9, -9, 300, 300], [101, 52, right - 2, top - 1]
    page.Rotate, page.UserUnit = 90 * turns, 2
    add_text(pdf)
    text = pypdfium2.PdfDocument("out.pdf")[0].get_textpage()
    boxes = np.array([text.get_charbox(index, loose=True) for index in range(text.count_chars())])
    rows, columns = np.nonzero(stored[::-1] < 128)
    middle = 100 + 0.09 * (columns.min() + columns.max()), 50 + 0.09 * (rows.min() + rows.max())
    assert words() == [["an", "no"]]
    assert (boxes[:, :2].min(0) + boxes[:, 2:].max(0)) / 2 == pytest.approx(middle, abs=1.5)


@pytest.mark.parametrize("place", ["page", "form", "under the scan"])
def test_an_old_layer_is_kept_or_replaced(add_text, place):
    page = add_scan(pdf := pikepdf.new(), SCAN, over_the_ink(3) if place == "page" else b"/Old Do")
    old = over_the_ink(3) if place == "form" else b""
    page.Resources.XObject.Old = Stream(pdf, old, Subtype=Name.Form, BBox=page.MediaBox)
    if place == "under the scan":
        page.Contents.write(over_the_ink(0) + page.Contents.read_bytes())
    add_text(pdf)
    assert Path("out.pdf").read_bytes() == Path("in.pdf").read_bytes()
    add_text(pdf, "--replace-text")
    assert words() == [["an", "no"]] and pixels("out.pdf") == pixels("in.pdf")


def test_replacing_moves_no_text_that_shows(add_text):
    mixed = b"BT /F 15 Tf 3 Tr 9 70 Td (x) Tj 0 -20 Td ( ) Tj 0 Tr (on) Tj ET"
    add_scan(pdf := pikepdf.new(), SCAN, mixed)
    add_text(pdf, "--replace-text")
    assert words() == [["an", "no", "on"]] and pixels("out.pdf") == pixels("in.pdf")


def test_a_watermark_hides_no_word(add_text):
    add_scan(pdf := pikepdf.new(), SCAN, b"BT 3 Tr /F 90 Tf 0 5 Td (W) Tj ET")
    add_text(pdf)
    assert "".join(*words()).replace("W", "") == "anno"


@pytest.mark.parametrize("revision", [4, 6])
def test_an_encrypted_file_needs_its_password_and_keeps_it(cli, add_text, monkeypatch, revision):
    add_scan(pdf := pikepdf.new(), SCAN)
    locked = {"encryption": pikepdf.Encryption(user="sésame", owner="boss", R=revision)}
    Path("in.pdf").write_bytes(as_bytes(pdf, **locked))
    assert "in.pdf: needs a password" in cli("recognize", "in.pdf", "-", *TINY).err
    assert "password is wrong" in add_text(pdf, "--password", "x", **locked).err
    assert add_text(pdf, "--password", "sésame", **locked) == (0, "", "")
    assert words("sésame") == words("boss") == [["an", "no"]]
    with pytest.raises(pikepdf.PasswordError):
        pikepdf.open("out.pdf")
    monkeypatch.setenv("OCRTOOL_PASSWORD", "boss")
    assert ocrtool.recognize("in.pdf", "tiny", psm=6).text == "an no\n"
    assert "boss" not in cli("--print-parameters").out
    assert cli("batch", "in.pdf", "-o", "o", "-f", "pdf", *TINY).status == 0
    assert pikepdf.open("o/in.pdf", password="boss").is_encrypted
    assert add_text(pdf, encryption=pikepdf.Encryption(owner="other")).status == 0
    assert pikepdf.open("out.pdf").is_encrypted


def test_a_voided_signature_is_told(cli, add_text):
    add_scan(pdf := pikepdf.new(), SCAN)
    signature = Dictionary(FT=Name.Sig, V=Dictionary(ByteRange=[0, 1, 2, 3], Contents=b"x"))
    pdf.Root.AcroForm = Dictionary(Fields=[pdf.make_indirect(signature)])
    for result in (add_text(pdf), cli("batch", "in.pdf", "-o", "o", "-f", "pdf", *TINY)):
        assert result.status == 0 and "in.pdf: adding text voids its digital sig" in result.err


def test_a_damaged_page_stays_and_unchosen_pages_go(add_text):
    pdf = pikepdf.new()
    pages = [add_scan(pdf, SCAN, b"% secret"), add_scan(pdf, SCAN, data=b""), add_scan(pdf, SCAN)]
    pdf.Root.OpenAction = [pages[0].obj, Name.Fit]
    result = add_text(pdf)
    assert result.status == 1 and "page 2: damaged" in result.err
    assert words() == [["an", "no"], [], ["an", "no"]]
    add_text(pdf, "--pages", "3")
    with pikepdf.open("out.pdf") as out:
        streams = [entry.read_bytes() for entry in out.objects if isinstance(entry, Stream)]
    assert words() == [["an", "no"]] and b"secret" not in b"".join(streams)


def test_a_large_output_of_a_batch_waits_on_disk(cli):
    add_scan(pdf := pikepdf.new(), SCAN)
    pdf.attachments["large"] = large = np.random.default_rng(0).bytes(9 << 20)
    Path("in.pdf").write_bytes(as_bytes(pdf))
    assert cli("batch", "in.pdf", "-o", "o", "-f", "pdf", *TINY).status == 0
    assert sorted(path.name for path in Path("o").iterdir()) == [".ocrtool-batch", "in.pdf"]
    with pikepdf.open("o/in.pdf") as out:
        assert out.attachments["large"].get_file().read_bytes() == large


def test_a_pdf_among_other_files_becomes_pictures_with_a_warning(cli):
    add_scan(pdf := pikepdf.new(), SCAN)
    Path("in.pdf").write_bytes(as_bytes(pdf))
    names = f"in.pdf\n{save('a.png', 'on')}\n".encode()
    assert "become pictures" in cli("recognize", "-", "out", "pdf", *TINY, stdin=names).err
    assert words() == [["an", "no"], ["on"]]
