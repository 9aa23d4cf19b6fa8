"""A font's glyphs, each drawn once and kept, for setting thousands of lines a second."""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ocrtool.support.arrays import Bytes
from ocrtool.train.render.fonts import Face, can_shape

SIZE = 48  # pixels to the em: 11.5 points at 300 dpi

_UNMAPPED = "\U0010fffd"
_KEPT = 4096  # for each size; joined scripts have a glyph for every word


class Bitmap(NamedTuple):
    """One piece of type."""

    coverage: Bytes  # 255 is ink
    left: int  # of its first column, from the pen
    top: int  # of its first row, from the baseline, downwards
    advance: float


class Proportions(NamedTuple):
    x_height: float
    ascent: float
    descent: float


class GlyphCache:
    """A face at one size. `coarse` type is black and white, as a till or a needle printer's is."""

    def __init__(self, face: Face, size: int = SIZE, coarse: bool = False) -> None:
        self.face, self.size, self.coarse = face, size, coarse
        self.glyph = lru_cache(_KEPT)(self._cast)
        self.kerning = lru_cache(_KEPT)(self._kerning)
        self._known: dict[str, bool] = {" ": True}

    def has(self, character: str) -> bool:
        if character not in self._known:
            own, absent = self.glyph(character).coverage, self.glyph(_UNMAPPED).coverage
            shows = bool(own.size) and not np.array_equal(own, absent)
            self._known[character] = shows or character in "\u200c\u200d"
        return self._known[character]

    @cached_property
    def is_fixed_pitch(self) -> bool:
        return self.has("i") and abs(self.glyph("i").advance - self.glyph("m").advance) < 0.5

    @cached_property
    def has_only_capitals(self) -> bool:
        """Whether its small letters are drawn as capitals, which stand on one line."""
        if not all(map(self.has, "bdgpyzn")):
            return False
        tall = -min(self.glyph(letter).top for letter in "bd")
        drop = max(glyph.top + len(glyph.coverage) for glyph in map(self.glyph, "gpy"))
        return tall < -1.12 * self.glyph("n").top and drop < 0.12 * tall

    @cached_property
    def proportions(self) -> Proportions:
        if not all(map(self.has, "zdpH")):
            return Proportions(0.5 * self.size, 0.72 * self.size, 0.22 * self.size)
        tail, ascent = self.glyph("p"), -self.glyph("H" if self.has_only_capitals else "d").top
        if self.has_only_capitals:
            return Proportions(0.7 * ascent, ascent, 0.3 * ascent)
        return Proportions(-self.glyph("z").top, ascent, max(tail.top + len(tail.coverage), 1))

    @cached_property
    def _font(self) -> ImageFont.FreeTypeFont:
        return self.face.sized(self.size)

    def _cast(self, text: str, feature: str = "") -> Bitmap:
        """`feature` is one of OpenType's, such as "onum" for old-style figures."""
        features = [feature] if feature and can_shape() else None
        try:
            return _drawn(self._font, text, "1" if self.coarse else "L", features)
        except (OSError, ValueError, Image.DecompressionBombError):  # as good as missing
            return Bitmap(np.zeros((0, 0), np.uint8), 0, 0, 0)

    def _kerning(self, left: str, right: str) -> float:
        apart = self.glyph(left).advance + self.glyph(right).advance
        try:
            return self._font.getlength(left + right) - apart
        except OSError:
            return 0.0


def _drawn(
    font: ImageFont.FreeTypeFont, text: str, mode: str, features: list[str] | None
) -> Bitmap:
    left, top, right, bottom = map(int, font.getbbox(text, mode, None, features, anchor="ls"))
    image = Image.new("L", (right - left, bottom - top))
    pen = ImageDraw.Draw(image)
    pen.fontmode = mode
    pen.text((-left, -top), text, 255, font, "ls", features=features)
    box, advance = image.getbbox() or (0, 0, 0, 0), font.getlength(text, mode, features=features)
    return Bitmap(np.asarray(image.crop(box)), left + box[0], top + box[1], advance)
