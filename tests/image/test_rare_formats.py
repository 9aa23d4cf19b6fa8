"""Valid files that Pillow alone refuses or misreads."""

import io
import struct
import zlib

import fonts
import numpy as np
import pillow_heif
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, PngImagePlugin

import ocrtool
from ocrtool.image.opening import open_pages
from ocrtool.settings import ImageSettings, Settings

GRAY = fonts.draw_page("Any valid\nfile reads", size=24, margin=6)
HEIGHT, WIDTH = GRAY.shape
WHITE = GRAY / 255
BLACK = np.zeros_like(WHITE)


def grays(data, **settings):
    return [s.gray for s in open_pages(data, "in", Settings(image=ImageSettings(**settings)))]


def is_the_page(gray, tolerance=3):
    return gray.shape == GRAY.shape and np.abs(gray.astype(int) - GRAY).max() <= tolerance


def saved(image, kind, **options):
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def tiff(planes, dtype="u1", planar=False, **options):
    top = 1 if dtype[0] == "f" else np.iinfo(dtype).max // (1 if dtype[1] < "8" else 2)
    samples = (np.stack(planes, 0 if planar else 2) * top + (top > 1) / 2).astype(dtype).squeeze()
    if len(planes) > 1:
        options["planarconfig"] = "separate" if planar else "contig"
    tifffile.imwrite(file := io.BytesIO(), samples, **options)
    return file.getvalue()


LAYOUTS = {
    "gray": ([WHITE], "minisblack", None),
    "white is zero": ([1 - WHITE], "miniswhite", None),
    "rgb": ([WHITE] * 3, "rgb", None),
    "cmyk": ([BLACK] * 3 + [1 - WHITE], "separated", None),
    "gray and alpha": ([BLACK, 1 - WHITE], "minisblack", ["unassalpha"]),
    "gray premultiplied": ([BLACK, 1 - WHITE], "minisblack", ["assocalpha"]),
    "light ink premultiplied": ([1 - WHITE] * 4, "rgb", ["assocalpha"]),
    "rgb and alpha": ([BLACK] * 3 + [1 - WHITE], "rgb", ["unassalpha"]),
    "rgb and a spare": ([WHITE] * 3 + [BLACK], "rgb", ["unspecified"]),
}
STORAGES = [
    {},
    {"byteorder": ">", "compression": "lzw"},
    {"planar": True, "rowsperstrip": 7},
    {"planar": True, "compression": "zlib", "tile": (32, 32)},
    {"byteorder": ">", "bigtiff": True},
]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "u4", "i4", "f2", "f4", "f8"])
def test_every_tiff_gives_the_same_gray(layout, dtype):
    planes, photometric, extras = LAYOUTS[layout]
    for storage in STORAGES:
        data = tiff(planes, dtype, photometric=photometric, extrasamples=extras, **storage)
        assert is_the_page(*grays(data)), storage


def test_a_rare_tiff_has_its_pages_resolution_and_orientation():
    with tifffile.TiffWriter(file := io.BytesIO(), bigtiff=True, byteorder=">") as writer:
        writer.write(GRAY > 127, photometric="minisblack")
        writer.write(np.rot90(GRAY), resolution=(100, 200), extratags=[(274, "H", 1, 6)])
        writer.write(GRAY, colormap=np.tile(np.arange(256, dtype="u2") * 257, (3, 1)))
    first, second, third = open_pages(file.getvalue(), "in", Settings())
    assert np.array_equal(first.gray, 255 * (GRAY > 127)) and is_the_page(third.gray)
    assert is_the_page(second.gray) and (second.dpi, second.pixel_aspect) == (200, 2)
    for share in (0.3, 0.6, 0.99):
        with pytest.raises(ocrtool.InputError, match="damaged"):
            grays(file.getvalue()[: int(file.tell() * share)])


def test_common_and_rare_pages_may_take_turns():
    with tifffile.TiffWriter(file := io.BytesIO()) as writer:
        for dtype in ("u1", "f8", "u1", "u4", "u1"):
            writer.write(GRAY.astype(dtype))
    assert list(map(is_the_page, grays(file.getvalue()))) == [True] * 5


def test_a_fax_in_a_big_endian_bigtiff():
    data = saved(Image.fromarray(GRAY > 127), "TIFF", compression="group4")
    tags = Image.open(io.BytesIO(data)).tag_v2
    strip = data[tags[273][0] :][: tags[279][0]]
    tifffile.imwrite(
        file := io.BytesIO(), iter([strip]), shape=GRAY.shape, dtype="u1", compression="zlib",
        bigtiff=True, byteorder=">",
    )  # fmt: skip
    file.seek(0)
    with tifffile.TiffFile(file) as written:  # it writes no fax itself
        for tag, value in (("Compression", 4), ("BitsPerSample", 1)):
            written.pages[0].tags[tag].overwrite(value)
    assert np.array_equal(*grays(file.getvalue()), 255 * (GRAY > 127))


def test_heic_is_turned_upright_and_may_have_pages():
    exif = Image.Exif()
    exif[0x0112] = 6
    turned = Image.fromarray(np.rot90(GRAY)).convert("RGB")
    heif = pillow_heif.from_bytes("RGB", turned.size, turned.tobytes())
    heif.info["exif"] = exif.tobytes()
    heif.add_from_pillow(Image.fromarray(GRAY.astype("u2") * 257))
    heif.save(file := io.BytesIO(), quality=-1)
    assert list(map(is_the_page, grays(file.getvalue()))) == [True, True]
    with pytest.raises(ocrtool.InputError, match="damaged"):
        grays(file.getvalue()[:-200])


def test_avif_is_turned_upright():
    exif = Image.Exif()
    exif[0x0112] = 6
    data = saved(Image.fromarray(np.rot90(GRAY)), "AVIF", exif=exif, quality=100, speed=10)
    assert is_the_page(*grays(data))


def pam(planes, kind, maximum=255):
    header = f"P7\n# by a test\nHEIGHT {HEIGHT}\nWIDTH {WIDTH}\nDEPTH {len(planes)}\n"
    header += f"MAXVAL {maximum}\nTUPLTYPE {kind}\nENDHDR\n"
    samples = np.rint(np.stack(planes, 2) * maximum).astype("u1" if maximum < 256 else ">u2")
    return header.encode() + samples.tobytes()


NETPBM = [
    pam([WHITE], "GRAYSCALE"),
    pam([WHITE], "GRAYSCALE", 100),
    pam([WHITE] * 3, "RGB", 65535),
    pam([BLACK, 1 - WHITE], "GRAYSCALE_ALPHA", 1000),
    pam([BLACK] * 3 + [1 - WHITE], "RGB_ALPHA"),
    pam([BLACK] * 3 + [1 - WHITE], "CMYK"),
    saved(Image.fromarray(GRAY), "PPM"),
    saved(Image.fromarray(GRAY).convert("RGB"), "PPM"),
    saved(Image.fromarray(GRAY.astype("u2") * 257), "PPM"),
]


def test_netpbm_images_follow_one_another():
    bilevel = saved(Image.fromarray(GRAY > 127), "PPM") + pam([GRAY > 127], "BLACKANDWHITE", 1)
    first, second, *rest = grays(b"".join([bilevel, *NETPBM, b"\n"]))
    assert np.array_equal(first, 255 * (GRAY > 127)) and np.array_equal(first, second)
    assert list(map(is_the_page, rest)) == [True] * len(NETPBM)
    with pytest.raises(ocrtool.InputError, match=r"page 2: .*cut short"):
        grays(NETPBM[0] + NETPBM[1][:-9])


def chunk(kind, data):
    return struct.pack(">I4s", len(data), kind) + data + zlib.crc32(kind + data).to_bytes(4)


LARGE = zlib.compress(bytes(3 << 20))
METADATA = {
    "profile": chunk(b"iCCP", b"p\0\0" + LARGE),
    "text": chunk(b"zTXt", b"k\0\0" + LARGE),
    "xmp": chunk(b"iTXt", b"XML:com.adobe.xmp\0\1\0\0\0" + LARGE),
    "bad checksum": chunk(b"tEXt", b"k\0v")[:-1] + b"?",
}


@pytest.mark.parametrize("place", [33, -12])
@pytest.mark.parametrize("kind", METADATA)
def test_a_png_needs_no_metadata(kind, place):
    png = saved(Image.fromarray(GRAY), "PNG", dpi=(254, 254))
    (scan,) = open_pages(png[:place] + METADATA[kind] + png[place:], "in", Settings())
    assert is_the_page(scan.gray) and scan.dpi == 254


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ["TIFF", "PNG", "GIF", "BMP", "JPEG2000", "PPM"])
def test_the_callers_pillow_is_left_alone(monkeypatch, kind):
    data, text_limit = saved(Image.fromarray(GRAY), kind), PngImagePlugin.MAX_TEXT_CHUNK
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 100)
    assert is_the_page(*grays(data))
    assert (Image.MAX_IMAGE_PIXELS, text_limit) == (100, PngImagePlugin.MAX_TEXT_CHUNK)


@pytest.mark.parametrize("kind", ["tif", "png", "jpg"])
def test_a_pillow_image_is_read_as_its_tag_says(tmp_path, kind):
    exif, reader = Image.Exif(), ocrtool.Reader(psm=7)
    for exif[0x0112], turns in ((6, 1), (3, 2), (8, 3)):
        line = np.rot90(fonts.draw_page("paid in full"), turns)
        Image.fromarray(line).save(tmp_path / f"a.{kind}", exif=exif)
        with Image.open(tmp_path / f"a.{kind}") as image:
            assert reader.read(image).text == reader.read(image).text == "paid in full\n"


FILES = [*NETPBM, tiff([WHITE] * 3, "u2", photometric="rgb", bigtiff=True, byteorder=">")]


@given(st.sampled_from(FILES), st.integers(2, 300), st.binary(max_size=3))
def test_a_damaged_header_opens_or_gets_one_line(data, place, patch):
    try:
        pages = grays(data[:place] + patch + data[place + len(patch) :], max_pixels=10**6)
    except ocrtool.InputError as error:
        assert str(error).startswith("in: ") and "\n" not in str(error)
    else:
        assert all(gray.ndim == 2 for gray in pages)
