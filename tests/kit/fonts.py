"""Fonts for tests, from packages of the `test` extra, and text drawn in them by Pillow alone."""

from functools import cache
from pathlib import Path

import font_roboto
import font_source_serif_pro
import numpy as np
from PIL import Image, ImageDraw, ImageFont

_ROBOTO = Path(font_roboto.font_directory)
_SOURCE_SERIF = Path(font_source_serif_pro.font_directory)

# Roboto also has Greek and Cyrillic.
SANS = _ROBOTO / "Roboto-Regular.ttf"
SANS_BOLD = _ROBOTO / "Roboto-Bold.ttf"
SANS_ITALIC = _ROBOTO / "Roboto-Italic.ttf"
# Not the TrueType files, whose hinting gives some signs a wrong width.
SERIF = _SOURCE_SERIF / "SourceSerifPro-Regular.otf"
SERIF_BOLD = _SOURCE_SERIF / "SourceSerifPro-Bold.otf"
SERIF_ITALIC = _SOURCE_SERIF / "SourceSerifPro-It.otf"


@cache
def load_font(path=SERIF, size=42):
    """`size` is the em in pixels: 42 is 10 points at 300 dpi. It draws no ligatures."""
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)


def draw_page(text, font=SERIF, size=42, *, margin=40, leading=1.4, spacing=0, angle=0):
    """Lines of text -> (H, W) uint8, black on white.

    Line i has its baseline at `margin + size + round(i * leading * size)`. `spacing` is extra
    pixels after each character, and `angle` turns the page anticlockwise, in degrees.
    """
    face, lines = load_font(font, size), text.split("\n")
    width = max(face.getlength(line) + spacing * len(line) for line in lines)
    height = (len(lines) - 1) * leading * size + 1.3 * size
    image = Image.new("L", (round(width) + 2 * margin, round(height) + 2 * margin), 255)
    draw = ImageDraw.Draw(image)
    for index, line in enumerate(lines):
        x, baseline = margin, margin + size + round(index * leading * size)
        for piece in line if spacing else [line]:
            draw.text((x, baseline), piece, font=face, fill=0, anchor="ls")
            x += face.getlength(piece) + spacing
    if angle:
        image = image.rotate(angle, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
    return np.array(image)


def draw_line(text, font=SERIF, size=42, *, margin=10, spacing=0):
    """One line, with its baseline at `margin + size`."""
    return draw_page(text, font, size, margin=margin, spacing=spacing)


def x_height(font=SERIF, size=42):
    return -load_font(font, size).getbbox("x", anchor="ls")[1]


def save_page(path, text, font=SERIF, size=42, **options):
    """Draw a page and write it to `path` at 300 dpi. Returns `path`."""
    Image.fromarray(draw_page(text, font, size, **options)).save(path, dpi=(300, 300))
    return path
