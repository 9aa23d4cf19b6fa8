import io

import fonts
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from ocrtool.errors import InputError, LimitError
from ocrtool.image import original
from ocrtool.image.opening import open_page, open_pages, page_numbers
from ocrtool.settings import ImageSettings, Settings

GRAY = fonts.draw_page("Open any\nkind of file", size=24, margin=6)
PAGE = Image.fromarray(GRAY)
BILEVEL = PAGE.point(lambda level: 255 * (level > 127), "1")


def saved(image, kind, **options):
    buffer = io.BytesIO()
    image.save(buffer, kind, **options)
    return buffer.getvalue()


def opened(data, **settings):
    return list(open_pages(data, "in.dat", Settings(image=ImageSettings(**settings))))


def on_clear(colour):
    image = Image.new("RGBA", PAGE.size, colour)
    image.putalpha(Image.fromarray(~GRAY))
    return image


def frames(kind, count=4):
    pages = [Image.new("L", (30 + number, 20), 200) for number in range(count)]
    return saved(pages[0], kind, save_all=True, append_images=pages[1:])


FORMS = {
    **{kind: (PAGE, kind, {}) for kind in ("TIFF", "PNG", "JPEG2000", "BMP", "GIF", "PPM")},
    "JPEG": (PAGE, "JPEG", {"quality": 95}),
    "WebP": (PAGE, "WEBP", {"lossless": True}),
    "PDF": (PAGE, "PDF", {"resolution": 200, "quality": 95}),
    "16 bits": (Image.fromarray(GRAY.astype(np.uint16) * 257), "PNG", {}),
    "12 bits of 16": (Image.fromarray(GRAY.astype(np.uint16) * 16), "TIFF", {}),
    "floats": (Image.fromarray(GRAY.astype(np.float32) / 255), "TIFF", {}),
    "palette": (PAGE.convert("RGB").quantize(), "PNG", {}),
    "CMYK": (PAGE.convert("CMYK"), "JPEG", {"quality": 95}),
    "white is zero": (PAGE, "TIFF", {"tiffinfo": {262: 0}}),
    "dark on clear": (on_clear("black"), "PNG", {}),
    "light on clear": (on_clear("white"), "PNG", {}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_gray(form):
    image, kind, options = FORMS[form]
    (scan,) = opened(saved(image, kind, **options))
    assert scan.gray.dtype == np.uint8
    assert np.abs(scan.gray.astype(int) - GRAY).max() < 16


@pytest.mark.parametrize("photometric", [0, 1])
def test_group_4_in_either_polarity_can_be_had_as_it_is(photometric):
    data = saved(BILEVEL, "TIFF", compression="group4", tiffinfo={262: photometric})
    (scan,) = opened(data)
    assert np.array_equal(scan.gray, 255 * (GRAY > 127))
    encoded = original.encoded(scan)
    assert (encoded.codec, encoded.inverted) == ("group4", photometric == 1)
    assert len(encoded.data) > 50 and encoded.data in data


def test_ink_that_differs_from_its_paper_only_in_hue_is_seen():
    image = Image.composite(*(Image.new("RGB", PAGE.size, c) for c in ((0, 130, 0), "red")), PAGE)
    (scan,) = opened(saved(image, "PNG"))
    assert (
        abs(np.corrcoef(scan.gray.ravel(), GRAY.ravel())[0, 1]) > 0.99 and np.ptp(scan.gray) > 200
    )


@pytest.mark.parametrize("kind", ["JPEG", "TIFF", "PNG"])
@pytest.mark.parametrize(("tag", "turns"), [(3, 2), (6, 1), (8, 3)])
def test_the_orientation_tag_is_obeyed(kind, tag, turns):
    exif = Image.Exif()
    exif[0x0112] = tag
    options = {"quality": 95} if kind == "JPEG" else {}
    (scan,) = opened(saved(Image.fromarray(np.rot90(GRAY, turns)), kind, exif=exif, **options))
    assert np.abs(scan.gray.astype(int) - GRAY).max() < 16
    assert original.encoded(scan) is None


def test_fax_pixels_keep_their_shape_and_silly_resolutions_are_ignored():
    (coarse,), (fine,), (silly,) = (
        opened(saved(BILEVEL, "TIFF", dpi=dpi)) for dpi in ((204, 98), (204, 196), (1, 300))
    )
    assert (coarse.dpi, coarse.pixel_aspect) == (204, 204 / 98)
    assert (fine.pixel_aspect, silly.pixel_aspect, silly.dpi) == (1, 1, None)


@pytest.mark.parametrize("kind", ["TIFF", "PDF"])
def test_page_ranges(kind):
    scans = opened(frames(kind), pages=(range(1), range(2, 99)))
    assert [(scan.number, scan.gray.shape[1]) for scan in scans] == [(0, 30), (2, 32), (3, 33)]
    with pytest.raises(InputError, match="has no page 5"):
        opened(frames(kind), pages=(range(4, 5),))


def test_the_pages_before_a_break_are_not_lost():
    data = frames("TIFF")
    data = data[: len(data) * 6 // 10]
    numbers = page_numbers(data, "in.tif", Settings())
    assert numbers[:3] == [0, 1, 2]
    assert open_page(data, "in.tif", 1, Settings()).gray.shape == (20, 31)
    with pytest.raises(InputError, match=r"in\.tif: page 3: damaged"):
        open_page(data, "in.tif", 2, Settings())


def test_too_many_pixels_are_refused_from_the_header():
    with pytest.raises(LimitError, match=r"Image too large: 90000 x 90000.*ocrtool_max_pixels"):
        opened(b"P5 90000 90000 255\n")


@pytest.mark.parametrize(("data", "cause"), [(b"", "empty"), (b"BMW cars\n" * 4, "not an image")])
def test_foreign_files_are_named(data, cause):
    with pytest.raises(InputError, match=rf"in\.dat: .*{cause}"):
        opened(data)


FILES = [saved(image, kind, **options) for image, kind, options in FORMS.values()]


@given(st.sampled_from(FILES), st.floats(0, 1), st.integers(4, 200), st.integers(0, 255))
def test_a_damaged_file_opens_or_gets_one_line(data, share, place, byte):
    damaged = (data[:place] + bytes([byte]) + data[place + 1 :])[: int(len(data) * share**0.2)]
    try:
        assert all(scan.gray.ndim == 2 for scan in opened(damaged, max_pixels=10**6))
    except InputError as error:
        assert str(error).startswith("in.dat: ") and "\n" not in str(error)


def test_only_a_picture_with_colour_keeps_it(tmp_path):
    for name, ink in (("red.png", (200, 0, 0)), ("gray.png", (90, 90, 90))):
        picture = Image.new("RGB", (40, 20), "white")
        picture.paste(ink, (5, 5, 15, 15))
        picture.save(tmp_path / name)
    red, gray = (next(open_pages(tmp_path / n, n, Settings())) for n in ("red.png", "gray.png"))
    assert red.image[10, 10].tolist() == [200, 0, 0]
    assert gray.colour is None
    assert gray.image is gray.gray
