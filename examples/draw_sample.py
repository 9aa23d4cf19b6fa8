"""Draws sample.png, a slightly crooked scan, and img.tif, one letter. Needs the `test` extra."""

from pathlib import Path

import font_source_serif_pro
from PIL import Image, ImageDraw, ImageFilter, ImageFont

HERE = Path(__file__).parent
FONTS = Path(font_source_serif_pro.font_directory)
MARGIN, LEADING = 120, 62


def main():
    title, _, *lines = (HERE / "sample.gt.txt").read_text("utf-8").splitlines()
    page = Image.new("L", (1600, 2 * MARGIN + LEADING * (len(lines) + 2)), 255)
    draw = ImageDraw.Draw(page)
    draw.text((MARGIN, MARGIN), title, 0, ImageFont.truetype(FONTS / "SourceSerifPro-Bold.ttf", 64))
    body = ImageFont.truetype(FONTS / "SourceSerifPro-Regular.ttf", 46)
    for row, line in enumerate(lines, 2):
        draw.text((MARGIN, MARGIN + row * LEADING), line, 0, body)
    scan = page.rotate(0.6, Image.Resampling.BICUBIC, fillcolor=255)
    scan = scan.filter(ImageFilter.GaussianBlur(0.7)).point(lambda value: 255 * (value > 140), "1")
    scan.save(HERE / "sample.png", dpi=(300, 300), optimize=True)
    letter = Image.new("L", (56, 64), 255)
    ImageDraw.Draw(letter).text((14, 2), "R", 0, body)
    letter.save(HERE / "img.tif", dpi=(300, 300), compression="tiff_lzw")


if __name__ == "__main__":
    main()
