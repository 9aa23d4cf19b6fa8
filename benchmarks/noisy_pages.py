"""Test pages. Pillow sets them, so that they share no code with what the models are trained on."""

import cv2
import numpy as np
from PIL import Image, ImageDraw


def set_rows(lines, font, leading=1.7, margin=0):
    """White ink on black, with kerning and ligatures. `leading` and `margin` are in ems."""
    em = font.size
    size = max(map(font.getlength, lines)), leading * em * len(lines)
    page = Image.new("L", [round(side + 2 * margin * em) for side in size])
    for number, line in enumerate(lines):
        place = margin * em, (margin + leading * number + 1.1) * em
        ImageDraw.Draw(page).text(place, line, 255, font, "ls")
    return page


def scanned(ink, random, *, blur, noise, paper=255, contrast=1.0):
    blurred = cv2.GaussianBlur(np.asarray(ink, np.float32), (0, 0), blur)
    gray = paper - contrast * blurred + random.normal(0, noise, blurred.shape)
    return gray.clip(0, 255).astype(np.uint8)
