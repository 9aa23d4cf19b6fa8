"""A font's glyphs, each drawn once and kept, and the pasting of them into a line."""

import unicodedata
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ocrtool.support.arrays import Bytes
from ocrtool.train.render.fonts import Face, can_shape

SIZE = 48  # pixels to the em: 11.5 points at 300 dpi

_UNMAPPED = "\U0010fffd"  # no font has it, so it shows the font's sign for a missing glyph
_KEPT = 1 << 14  # joined scripts have a glyph for every word
_APART = ["-liga", "-clig", "-calt"]


class Bitmap(NamedTuple):
    coverage: Bytes  # 255 is ink
    left: int  # of its first column, from the pen
    top: int  # of its first row, from the baseline, downwards
    advance: float


class Proportions(NamedTuple):
    x_height: float
    ascent: float
    descent: float

    def scaled(self, scale: float) -> "Proportions":
        return Proportions(*(scale * length for length in self))


class GlyphCache:
    """A face at one size. `bilevel` type is black and white, as a till or a needle printer's is."""

    def __init__(self, face: Face, size: float = SIZE, bilevel: bool = False) -> None:
        self.face, self.size, self.bilevel = face, size, bilevel
        self.glyph = lru_cache(_KEPT)(self._draw)
        self.kerning = lru_cache(_KEPT)(self._kerning)
        self.has = lru_cache(None)(self._has)

    @cached_property
    def font(self) -> ImageFont.FreeTypeFont:
        return self.face.sized(self.size)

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
            return Proportions(0.5, 0.72, 0.22).scaled(self.size)
        tail, ascent = self.glyph("p"), -self.glyph("H" if self.has_only_capitals else "d").top
        if self.has_only_capitals:
            return Proportions(0.7, 1, 0.3).scaled(ascent)
        return Proportions(-self.glyph("z").top, ascent, max(tail.top + len(tail.coverage), 1))

    def _has(self, character: str) -> bool:
        if character in " \u200c\u200d":
            return True
        # Some fonts draw an accented letter without its accent.
        bare = unicodedata.normalize("NFD", character)
        doubles = (_UNMAPPED, bare[0]) if len(bare) > 1 else (_UNMAPPED,)
        own = self.glyph(character).coverage
        return bool(own.size) and not any(
            np.array_equal(own, self.glyph(double).coverage) for double in doubles
        )

    def _draw(self, text: str, feature: str = "") -> Bitmap:
        """`feature` is one of OpenType's, such as "onum" for old-style figures."""
        font, mode = self.font, "1" if self.bilevel else "L"
        features = [feature] if feature and can_shape() else None
        try:
            left, top, right, bottom = map(
                int, font.getbbox(text, mode, None, features, anchor="ls")
            )
            image = Image.new("L", (right - left, bottom - top))
            pen = ImageDraw.Draw(image)
            pen.fontmode = mode
            pen.text((-left, -top), text, 255, font, "ls", features=features)
            advance = font.getlength(text, mode, features=features)
        except (OSError, ValueError, Image.DecompressionBombError):  # as good as missing
            return Bitmap(np.zeros((0, 0), np.uint8), 0, 0, 0)
        box = image.getbbox() or (0, 0, 0, 0)
        return Bitmap(np.asarray(image.crop(box)), left + box[0], top + box[1], advance)

    def _kerning(self, left: str, right: str) -> float:
        apart = self.glyph(left).advance + self.glyph(right).advance
        try:
            return (
                self.font.getlength(left + right, features=_APART if can_shape() else None) - apart
            )
        except OSError:
            return 0.0


class Placed(NamedTuple):
    """A glyph with its top left corner, from the start of the baseline."""

    coverage: Bytes
    left: int
    top: int
    strength: float = 1.0


def pasted(glyphs: Sequence[Placed], above: int, below: int, margin: int) -> tuple[Bytes, int, int]:
    """A line that holds all its glyphs, and the x and y at which its baseline starts."""
    left = min((glyph.left for glyph in glyphs), default=0) - margin
    right = max((glyph.left + glyph.coverage.shape[1] for glyph in glyphs), default=0) + margin
    top = min([-above, *(glyph.top - margin // 4 for glyph in glyphs)])
    bottom = max([below, *(glyph.top + len(glyph.coverage) + margin // 4 for glyph in glyphs)])
    line = np.zeros((bottom - top, right - left), np.uint8)
    for coverage, x, y, strength in glyphs:
        target = line[y - top :, x - left :][: len(coverage), : coverage.shape[1]]
        cv2.addWeighted(target, 1, coverage, strength, 0, target)
    return line, -left, -top
