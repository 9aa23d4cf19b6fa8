"""Draws the README's picture: worn lines, and what is read in them. Needs the `test` extra."""

from pathlib import Path

import cv2
import font_roboto
import font_source_serif_pro
import numpy as np
from PIL import Image, ImageDraw, ImageFont

import ocrtool

SERIF = Path(font_source_serif_pro.font_directory) / "SourceSerifPro-Regular.otf"
ITALIC = SERIF.with_name("SourceSerifPro-It.otf")
SANS = Path(font_roboto.font_directory) / "Roboto-Regular.ttf"
WIDTH, HEIGHT = 900, 76

# Text, font, blur, threshold (None keeps the greys), and the share of the resolution that is left.
LINES = [
    ("“It is a capital mistake,” he said, in 1891.", SERIF, 1.1, 0.5, 1.0),
    ("The café on the quay closes at half past ten.", ITALIC, 1.5, 0.24, 1.0),
    ("TOTAL DUE   3 x 14.95   $44.85", SANS, 0.9, None, 0.3),
    ("Please sign and return form 27-B by Friday.", SERIF, 0.8, None, 0.27),
]


def worn(text, font, blur, threshold, resolution):
    line = Image.new("L", (WIDTH, HEIGHT))
    ImageDraw.Draw(line).text((20, 52), text, 255, ImageFont.truetype(font, 42), "ls")
    ink = cv2.GaussianBlur(np.float32(line) / 255, (0, 0), blur)
    ink = cv2.resize(ink, None, None, resolution, resolution, cv2.INTER_AREA)
    grain = np.random.default_rng(0).normal(0, 1, ink.shape)
    if threshold:
        return np.uint8(255 * (ink * (1 + 0.25 * cv2.GaussianBlur(grain, (0, 0), 0.7)) < threshold))
    return np.uint8((225 - 170 * ink + 4 * grain).clip(0, 255))


def main():
    picture = Image.new("RGB", (2 * WIDTH, HEIGHT * len(LINES)), "white")
    draw, reader = ImageDraw.Draw(picture), ocrtool.Reader(psm=7)
    for row, line in enumerate(LINES):
        scan, top = worn(*line), row * HEIGHT
        picture.paste(Image.fromarray(scan).resize((WIDTH, HEIGHT), 0), (0, top))
        text = reader.read(scan).text.strip()
        draw.text((WIDTH + 40, top + 50), text, (20, 70, 160), ImageFont.truetype(SANS, 38), "ls")
    picture.quantize(32).save(Path(__file__).with_name("picture.png"), optimize=True)


if __name__ == "__main__":
    main()
