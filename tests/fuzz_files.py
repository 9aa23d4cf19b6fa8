"""Fuzzing targets for the parsers of images and of the text files that users edit."""

import io
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from PIL import Image, PngImagePlugin

from ocrtool.formats.box import parse_box
from ocrtool.image.opening import open_pages
from ocrtool.settings import ImageSettings, Settings
from ocrtool.support.files import decode_text
from ocrtool.train.samples.line_boxes import boxed_lines

GRAY = np.arange(0, 240, 10, np.uint8).reshape(4, 6)


class FileCase(NamedTuple):
    seed: bytes
    read: Callable[[bytes], object]


def _pages(data):
    for scan in open_pages(data, "in", Settings(image=ImageSettings(max_pixels=10**5))):
        assert scan.gray.ndim == 2 and scan.gray.dtype == np.uint8 and scan.gray.size


def _saved(image, kind, **options):
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def _image_cases():
    gray, text = Image.fromarray(GRAY), PngImagePlugin.PngInfo()
    text.add_text("k", "v")
    pam = b"P7\n#c\nWIDTH 3\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nTUPLTYPE %b\nENDHDR\n" + GRAY.tobytes()
    files = [
        pam % (2, 4, 255, b"CMYK") + pam % (2, 2, 999, b"GRAYSCALE_ALPHA"),
        b"".join(_saved(gray.convert(mode), "PPM") for mode in ("1", "L", "RGB")),
        _saved(gray, "PNG", pnginfo=text).replace(b"k\0v", b"k\0w"),  # so its checksum is wrong
    ]
    return [FileCase(file, _pages) for file in files]


def _lines(data):
    for line in boxed_lines(parse_box(decode_text(data, "in"), "in"), [100]):
        assert all(line[1:2])  # its text, or the number of its line


def _box_cases():
    files = [
        "WordStr 0 6 9 9 0 #a b\n\t 9 6 9 9 0\nWordStr 0 1 4 4 0 #12\n",
        "a 0 6 9 9 0\n  0 6 9 9 0\nb 0 6 9 9 0\n1 0 1 4 4 0\n2 0 1 4 4 0\n",
        "ש 0 6 2 8\n  2 0 7 9\nל 7 6 9 9\n\t 0 0 1 1\n1 0 1 1 4\n2 2 1 4 4\n",
    ]
    return [FileCase(file.encode(), _lines) for file in files]


TARGETS = {"images": _image_cases, "boxes": _box_cases}
