"""Made-up pages for the structure tests: drawn, and with the lines that a perfect engine reads."""

import math
import random
import textwrap
from dataclasses import replace
from functools import cache

import fonts
import numpy as np
from mockups import PROSE
from PIL import Image, ImageDraw, ImageFont

from ocrtool.page import Box, Glyph, Line, Page, Word
from ocrtool.settings import PageMode
from ocrtool.structure import ReadRegion
from ocrtool.structure.blocks import build_blocks


@cache
def _face(size):
    return ImageFont.truetype(fonts.SANS, size)


@cache
def _advance(character, size):
    return _face(size).getlength(character)


class Document:
    def __init__(self, width=1000, height=1300):
        self.image = Image.new("L", (width, height), 255)
        self.draw = ImageDraw.Draw(self.image)
        self.lines = []

    def line(self, text, x, y, size=20, *, bold=False, typed=False, centred=False, drawn=False):
        """`y` is the baseline. Only what a test needs pixels of has to be `drawn`."""
        widths = [0.6 * size if typed else _advance(c, size) for c in text]
        x -= centred * sum(widths) / 2
        if drawn or bold:
            self.draw.text((x, y), text, 0, _face(size), "ls", stroke_width=int(bold))
        words = [[]]
        for character, width in zip(text, widths, strict=True):
            box = Box(round(x + 1), round(y - 0.71 * size), round(x + width - 1), round(y))
            if character == " ":
                words.append([])
            else:
                words[-1].append(Glyph(character, box, 95))
            x += width
        words = tuple(Word(tuple(glyphs), 95) for glyphs in words if glyphs)
        baseline = (words[0].box.left, y), (words[-1].box.right, y)
        self.lines.append(Line(words, baseline, 0.5 * size, 0.71 * size, 0.2 * size))
        return text

    def text(self, text, x, y, size=20, **options):
        for row, line in enumerate(text.split("\n")):
            if line.strip():
                self.line(line, x, y + 1.25 * size * row, size, **options)
        return text

    def prose(self, count, x, y, width=44, start=0, **options):
        lines = textwrap.wrap(" ".join([PROSE] * 6), width)[start : start + count]
        return self.text("\n".join(lines), x, y, **options)

    def table(self, rows, xs, y, step=32, **options):
        """A row is as high as its cell of most lines."""
        tops = [y - 24]
        for row in rows:
            for text, x in zip(row, xs, strict=True):
                self.text(text, x, tops[-1] + 24, **options)
            tops.append(tops[-1] + step + 25 * max(text.count("\n") for text in row))
        return tops

    def rule(self, *ends, shade=0):
        self.draw.line(ends, shade)

    def page(self, mode=3):
        lines = random.Random(0).sample(self.lines, len(self.lines))
        regions = [ReadRegion(Box(0, 0, *self.image.size), "text", lines)]
        page = Page(*self.image.size, build_blocks(regions, np.asarray(self.image), PageMode(mode)))
        given = [word.glyphs for line in lines for word in line.words]
        assert sorted(map(id, given)) == sorted(id(word.glyphs) for word in page.words)
        return page


def moved(line, point):
    """The line with each of its points mapped."""

    def glyph(old):
        corners = (map(round, point(x, y)) for x in old.box[::2] for y in old.box[1::2])
        return replace(old, box=Box.around(Box(x, y, x, y) for x, y in corners))

    words = tuple(replace(word, glyphs=tuple(map(glyph, word.glyphs))) for word in line.words)
    return replace(line, words=words, baseline=tuple(point(*end) for end in line.baseline))


def turned(lines, degrees, cx, cy):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def point(x, y):
        return cx + (x - cx) * cos - (y - cy) * sin, cy + (x - cx) * sin + (y - cy) * cos

    return [moved(line, point) for line in lines]


def reads(page, *parts):
    return page.text.split() == " ".join(parts).split()
