"""A line as a screen shows it: small, sharp, and on a plain ground."""

import cv2
import numpy as np

from drawing.backgrounds import Pictures
from ocrtool.train.render import clutter, degradation
from ocrtool.train.render.lines import SetLine
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.render.scanner import LineImage

HINTED_SIZES = (9, 10, 11, 12, 13, 14, 16)  # pixels to the em at which glyphs are drawn as they are
_ASCENTS = {(5, 8): 35, (8, 14): 40, (14, 30): 25}  # in pixels, and how often
_HINTED = 16  # no line with a lower ascent is reduced


def on_screen(line: SetLine, pictures: Pictures, rng: Randomness) -> LineImage:
    ink, ascent = degradation.as_ink(line.coverage), line.proportions.ascent
    if rng.happens(0.2):
        clutter.add_neighbours(ink, line, rng, 1.5)
    clutter.add_bar(ink, line, rng)
    clutter.add_rules(ink, line, rng)
    side = min(round(ascent * rng.uniform(1.1, 1.7)), len(ink))
    if pictures.icons and side > 7 and rng.happens(0.05):
        icon = np.zeros((len(ink), side), np.float32)
        top = min(max(round(line.baseline - 0.45 * ascent - side / 2), 0), len(ink) - side)
        icon[top : top + side] = pictures.icon(side, rng)
        ink = np.hstack([ink, icon] if rng.happens(0.3) else [icon, ink])
    rows = len(ink)
    if ascent > _HINTED:
        wanted = rng.between(*rng.choices(list(_ASCENTS), list(_ASCENTS.values()))[0])
        stretch = rng.between(0.9, 1.15) if rng.happens(0.3) else 1
        ink = degradation.sampled(ink, wanted / ascent, rng.uniform(0.26, 0.42), stretch)
    elif rng.happens(0.15):  # a screenshot that was rescaled
        ink = degradation.sampled(ink, rng.uniform(0.8 if ascent > 8 else 1, 1.6), 0.3)
    if rng.happens(0.3):  # subpixels, seen in grey
        ink = degradation.floats(cv2.filter2D(ink, -1, np.array([[0.15, 0.7, 0.15]])))
    ink = ink.clip(0, 1) ** rng.between(0.6, 1.5)
    depth = rng.uniform(60, 255)
    gray = degradation.floats(255 - depth * ink)
    if rng.happens(0.1):
        gray += depth * (pictures.texture(gray.shape, rng) * rng.uniform(0.02, 0.08) - 0.1)
    scale = len(gray) / rows
    baseline = np.full(gray.shape[1], line.baseline * scale, np.float32)
    picture = degradation.encoded(gray, 0, rng.randint(55, 95) * rng.happens(0.3), rng)
    return LineImage(picture, False, baseline, line.proportions.scaled(scale))
