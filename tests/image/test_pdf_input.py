"""What PDFium passes over in silence."""

import base64
import io
import zlib

import fonts
import numpy as np
import pikepdf
import pytest
from pdfs import add_scan, as_bytes, image_object
from pikepdf import Dictionary, Name, Stream
from PIL import Image

from ocrtool import InputError
from ocrtool.image.opening import open_page
from ocrtool.settings import Settings

GRAY = fonts.draw_page("Half a page\nis not a page\nand must be told", size=24, margin=6)


def opened(pdf, number=0):
    return open_page(as_bytes(pdf), "in.pdf", number, Settings())


def saved(image, kind, **options):
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def fax(compression):
    data = saved(Image.fromarray(GRAY < 128), "TIFF", compression=compression)
    tags = Image.open(io.BytesIO(data)).tag_v2
    return data[tags[273][0] :][: tags[279][0]]


def fax_entries(kind):
    return {"BitsPerComponent": 1, "DecodeParms": Dictionary(K=kind, Columns=GRAY.shape[1])}


JPEG = saved(Image.fromarray(GRAY), "JPEG")
RGB = {"ColorSpace": Name.DeviceRGB}
PREDICTED = {"DecodeParms": Dictionary(Predictor=15, Columns=GRAY.shape[1])}
CODECS = {
    "jpeg": (JPEG, "/DCTDecode", {}),
    "jpeg in ascii": (base64.a85encode(JPEG) + b"~>", ["/ASCII85Decode", "/DCTDecode"], {}),
    "jpeg 2000": (saved(Image.fromarray(GRAY), "JPEG2000"), "/JPXDecode", {}),
    "flate": (zlib.compress(GRAY.tobytes()), "/FlateDecode", {}),
    "flate without checksum": (zlib.compress(GRAY.tobytes())[:-4], "/FlateDecode", {}),
    "predicted": (zlib.compress(np.pad(GRAY, ((0, 0), (1, 0))).data), "/FlateDecode", PREDICTED),
    "raw colour": (GRAY.repeat(3).tobytes(), None, RGB),
    "hex": (GRAY.tobytes().hex().encode(), "/ASCIIHexDecode", {}),
    "group 4": (fax("group4"), "/CCITTFaxDecode", fax_entries(-1)),
    "group 4 without its end": (fax("group4")[:-2], "/CCITTFaxDecode", fax_entries(-1)),
    "group 3": (fax("group3"), "/CCITTFaxDecode", fax_entries(0)),
}


@pytest.mark.parametrize("name", CODECS)
def test_a_scan_that_is_cut_short_is_damaged(name):
    (data, codec, entries), pdf = CODECS[name], pikepdf.new()
    for part in (data, data[: len(data) // 2], b""):
        add_scan(pdf, GRAY, data=part, codec=codec, **entries)
    assert np.abs(opened(pdf).gray.astype(int) - GRAY).mean() < 8
    for number in (1, 2):
        with pytest.raises(InputError, match=f"in.pdf: page {number + 1}: damaged.* picture /I"):
            opened(pdf, number)


@pytest.mark.parametrize("codec", ["/DCTDecode", "/JPXDecode", "/FlateDecode", "/JBIG2Decode"])
def test_a_scan_without_its_header_is_damaged(codec):
    add_scan(pdf := pikepdf.new(), GRAY, data=JPEG[400:], codec=codec)
    with pytest.raises(InputError, match="damaged"):
        opened(pdf)


def test_only_the_pictures_that_a_page_draws_count():
    pdf = pikepdf.new()
    pages = [add_scan(pdf, GRAY, more) for more in (b"", b"/Form Do", b"/Lost Do")]
    for page in pages:
        page.Resources.XObject.Bad = image_object(pdf, GRAY, b"")
        form = Stream(pdf, b"/Bad Do", Subtype=Name.Form, BBox=[0, 0, 1, 1])
        page.Resources.XObject.Form = form
    assert np.array_equal(opened(pdf).gray, GRAY)
    for number, cause in ((1, "/Bad is cut short"), (2, "/Lost is missing")):
        with pytest.raises(InputError, match=cause):
            opened(pdf, number)


@pytest.mark.parametrize("last", [b"/F0 Do /F0 Do", b""])
def test_forms_that_multiply_are_refused_before_they_are_drawn(last):
    page = add_scan(pdf := pikepdf.new(), GRAY, b"/F0 Do")
    for level, content in enumerate([*(b"/F%d Do " % n * 2 for n in range(1, 30)), last]):
        form = Stream(pdf, content, Subtype=Name.Form, BBox=[0, 0, 1, 1])
        page.Resources.XObject[f"/F{level}"] = form
    with pytest.raises(InputError, match="without end"):
        opened(pdf)


def test_content_that_is_cut_short_is_damaged():
    page = add_scan(pdf := pikepdf.new(), GRAY)
    page.Contents.write(zlib.compress(page.Contents.read_bytes())[:-12], filter=Name.FlateDecode)
    with pytest.raises(InputError, match="content is cut short"):
        opened(pdf)


@pytest.mark.parametrize(("more", "dpi"), [(b"", 200), (b"0 0 m 1 1 l S", 300)])
def test_the_user_unit_sets_the_size(more, dpi):
    add_scan(pdf := pikepdf.new(), GRAY, more, scale=0.04).UserUnit = 9
    scan = opened(pdf)
    assert scan.dpi == pytest.approx(dpi, 0.01)
    assert len(scan.gray) == pytest.approx(len(GRAY) * dpi / 200, abs=1)


@pytest.mark.parametrize("more", [b"", b"0 0 m 1 1 l S", b"/Form Do"])
def test_a_very_fine_scan_is_drawn_at_its_own_resolution(more):
    page = add_scan(pdf := pikepdf.new(), GRAY, more, scale=0.03)
    content = page.Contents.read_bytes().removesuffix(more)
    page.Resources.XObject.Form = Stream(pdf, content, Subtype=Name.Form, BBox=page.MediaBox)
    if more == b"/Form Do":
        page.Contents.write(more)
    assert opened(pdf).gray.shape == GRAY.shape
