"""A page reads as well in any form as it does clean, with the bundled model."""

import io
from pathlib import Path

import cv2
import fonts
import numpy as np
import pytest
from mockups import prose
from PIL import Image
from rapidfuzz.distance import Levenshtein

from ocrtool import tessdata
from ocrtool.image.opening import open_pages
from ocrtool.models import load_models
from ocrtool.pipeline.read_page import Pipeline

TEXT = prose(7, 50)
GRAY = fonts.draw_page(TEXT, size=48)
PAGE = Image.fromarray(GRAY)
BILEVEL = PAGE.point(lambda level: 255 * (level > 127), "1")


def saved(image, kind="PNG", **options):
    buffer = io.BytesIO()
    image = Image.fromarray(image.astype(np.uint8)) if isinstance(image, np.ndarray) else image
    image.save(buffer, kind, **options)
    return buffer.getvalue()


def in_colours(ink, paper):
    return Image.composite(*(Image.new("RGBA", PAGE.size, c) for c in (paper, ink)), PAGE)


def scaled(across, down):
    method = cv2.INTER_AREA if down < 1 else cv2.INTER_CUBIC
    return cv2.resize(GRAY, None, fx=across, fy=down, interpolation=method)


def tagged_as_turned():
    exif = Image.Exif()
    exif[0x0112] = 6
    return saved(np.rot90(GRAY), "JPEG", exif=exif)


KINDS = "TIFF", "JPEG", "JPEG2000", "BMP", "GIF", "WEBP", "PPM", "PDF"
FORMS = {
    **{kind: lambda kind=kind: saved(PAGE, kind) for kind in KINDS},
    "group 4": lambda: saved(BILEVEL, "TIFF", compression="group4"),
    "white is zero": lambda: saved(BILEVEL, "TIFF", tiffinfo={262: 0}),
    "16 bits": lambda: saved(Image.fromarray(GRAY.astype(np.uint16) * 257)),
    "palette": lambda: saved(in_colours("navy", "wheat").convert("RGB").quantize(16)),
    "CMYK": lambda: saved(PAGE.convert("CMYK"), "JPEG"),
    "dark on clear": lambda: saved(in_colours("black", (0, 0, 0, 0))),
    "light on clear": lambda: saved(in_colours("white", (255, 255, 255, 0))),
    "EXIF": tagged_as_turned,
    "fax": lambda: saved(scaled(1, 0.5), "TIFF", dpi=(204, 98)),
    "false dpi": lambda: saved(PAGE, dpi=(1200, 1200)),
    "tight crop": lambda: saved(PAGE.crop(Image.fromarray(~GRAY).getbbox())),
    "scanner border": lambda: saved(np.pad(GRAY, ((90, 30), (60, 120)), constant_values=12)),
    "shadow": lambda: saved(GRAY * np.linspace(0.3, 1, GRAY.shape[1])),
    "coloured": lambda: saved(in_colours("crimson", "lightgreen")),
    "show-through": lambda: saved(GRAY * (0.84 + 0.16 * np.roll(GRAY[:, ::-1], 30, axis=0) / 255)),
    **{f"turned {90 * k}": lambda k=k: saved(np.rot90(GRAY, k)) for k in (1, 2, 3)},
    "skewed": lambda: saved(fonts.draw_page(TEXT, size=48, angle=10)),
    "skewed and turned": lambda: saved(fonts.draw_page(TEXT, size=48, angle=-100)),
    "inverted": lambda: saved(~GRAY),
    "a third": lambda: saved(scaled(1 / 3, 1 / 3)),
    "three times": lambda: saved(scaled(3, 3), "BMP"),
}  # fmt: skip

POINTS = {"show-through": 2}  # a mirrored word may read well enough to stay


@pytest.fixture(scope="module")
def error_of():
    pipeline = Pipeline(load_models("eng", Path(tessdata.__file__).parent))

    def error(data):
        (scan,) = open_pages(data, "page", pipeline.settings)
        read = " ".join(pipeline.read(scan).text.split())
        return 100 * Levenshtein.distance(read, " ".join(TEXT.split())) / len(TEXT)

    return error


@pytest.fixture(scope="module")
def clean_error(error_of):
    return error_of(saved(PAGE))


def test_the_clean_page_reads_well(clean_error):
    assert clean_error < 1


@pytest.mark.parametrize("form", FORMS)
def test_it_reads_within_a_point_of_the_clean_page(form, error_of, clean_error):
    assert error_of(FORMS[form]()) <= clean_error + POINTS.get(form, 1)
