"""Large pages are worked on in bands. That must change no result, and copy no whole page."""

import tracemalloc

import cv2
import fonts
import numpy as np
import pytest
from PIL import Image

from ocrtool.image.gray import to_colour, to_gray
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.ink import pictures, screens
from ocrtool.layout.ink.bitmap import Bitmap, page_of_blobs
from ocrtool.layout.ink.cleaning import clean_page
from ocrtool.layout.ink.parts import find_parts
from ocrtool.page import Box
from ocrtool.support import bands

TEXT = "The harbour master kept a ledger\nof every ship that passed the light"


def letter(height, width, size=64):
    """In black and white, and with its text a little way in from the corner."""
    page, text = (
        np.full((height, width), 255, np.uint8),
        np.tile(fonts.draw_page(TEXT, fonts.SANS, size), (1 + height // 400, 1)),
    )
    text = np.where(text[: height - 400] < 128, 0, 255)
    page[200:, 200:][: len(text), : text.shape[1]] = text
    return page


def in_tinted_frame(page):
    y, x = np.ogrid[: len(page), : page.shape[1]]
    dots = (np.cos(0.8 * (x + y), dtype="f4") + np.cos(0.8 * (x - y), dtype="f4")) > 0.9
    dots[90:-90, 90:-90] = False
    return np.where(dots, np.uint8(0), page)


def in_thick_grid(page):
    """One blob spans the page, and is heavy enough to be tried as a panel."""
    page[100:-100:600, 100:-100] = page[100:-100, 100:-100:1400] = 0
    return cv2.erode(page, np.ones((6, 6), np.uint8))


def peak_bytes(work):
    tracemalloc.start()
    try:
        return work(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("adorned", [in_tinted_frame, in_thick_grid])
def test_what_spans_a_bilevel_page_makes_no_copy_of_it(adorned):
    page = adorned(letter(6000, 4000))
    parts, peak = peak_bytes(lambda: find_parts(clean_page(page), whole_page=True))
    assert peak < page.size
    assert sum(parts.strips.counts) > 40


def test_a_bitmap_is_its_pixels_in_any_bands(monkeypatch):
    monkeypatch.setattr(bands, "BAND_PIXELS", 100)
    ink, other = np.random.default_rng(0).random((2, 23, 31)) < 0.4
    blobs = Blobs.of_ink(ink, 5, 7)
    bitmap = Bitmap.of(blobs, list(range(len(blobs))), Box(5, 7, 36, 30))
    for found, expected in (
        (bitmap, ink),
        (bitmap.transposed(), ink.T),
        (bitmap.inverted(), ~ink),
        (bitmap.thickened(), ink | np.pad(ink, ((1, 0), (0, 0)))[:-1]),
        (bitmap.without(bitmap.showing(Blobs.of_ink(other))), ink & ~other),
    ):
        assert np.array_equal(page_of_blobs(found.blobs(), expected.shape) == 0, expected)


def test_a_screen_is_blurred_alike_in_any_tiles(monkeypatch):
    page = in_tinted_frame(letter(700, 1500))
    found = screens.find_screens(page, Blobs.of_gray(page), 34)
    monkeypatch.setattr(screens, "_TILE", 10_000)
    whole = screens.descreened(page, found)
    assert page[30:60, 300:900].std() > 100 and whole[30:60, 300:900].std() < 20
    monkeypatch.setattr(screens, "_TILE", 97)
    parts = [screens.descreened(page, found, rows) for rows in (slice(50), slice(50, 900))]
    assert cv2.absdiff(np.vstack(parts), whole).max() <= 1


def test_the_ink_of_pictures_is_counted_in_any_portions(monkeypatch):
    monkeypatch.setattr(pictures, "_RUNS_AT_ONCE", 7)
    blobs = Blobs.of_ink(np.random.default_rng(0).random((40, 50)) < 0.4)
    chosen = blobs.areas > 5
    assert pictures._ink_in_cells(blobs, chosen, 8, (6, 7)).sum() == pytest.approx(
        blobs.areas[chosen].sum()
    )


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGB", "RGBA", "CMYK", "I;16", "F"])
def test_an_image_is_converted_alike_in_any_bands(mode, monkeypatch):
    noise = Image.fromarray(np.random.default_rng(0).integers(0, 256, (37, 29, 4), np.uint8))
    image = noise.convert("L").convert(mode) if mode in ("I;16", "F") else noise.convert(mode)
    gray, colour = to_gray(image), to_colour(image)
    monkeypatch.setattr(bands, "BAND_PIXELS", 100)
    assert np.array_equal(to_gray(image), gray) and np.array_equal(to_colour(image), colour)


def test_a_large_image_is_copied_once():
    image = Image.new("1", (4000, 3000), 1)
    gray, peak = peak_bytes(lambda: to_gray(image))
    assert gray.min() == 255 and peak < 1.5 * gray.size
