"""The work of `text2image`: pages that look scanned, with a box round the ink of each symbol.

Glyphs are drawn large, blurred as a scanner's optics would, and sampled at their exact places.
Noise then roughens the edges where the threshold cuts them.
"""

import io
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import count

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image, TiffImagePlugin

from ocrtool.errors import InputError, LimitError
from ocrtool.formats.box import LINE_END, WORD_GAP, BoxEntry
from ocrtool.page import Box
from ocrtool.settings import ImageSettings
from ocrtool.support.arrays import Bytes, Gray
from ocrtool.train.render.fonts import Face
from ocrtool.train.render.glyph_cache import Bitmap
from ocrtool.train.render.typesetting import SetSymbol, Typesetter
from ocrtool.train.text.labels import named

_DRAWN_SIZE = 128  # pixels to the em at which hinting no longer distorts a glyph
_SIZES = (4, 2000)  # pixels to the em
_MAX_SIDE = 32767  # Tesseract reads box coordinates as 16-bit numbers

_CLEAN_BLUR = 0.35  # pixels: a pixel's own width
_BLUR = (0.55, 0.9)  # pixels at 42 to the em, and in proportion to the root of the size
_NOISE = (0.03, 0.07)  # of full black
_NOISE_GRAIN = 0.7  # pixels
_EXPOSURE_STEP = 0.07  # of full black
_UNEVENNESS = 0.025  # of the threshold from glyph to glyph, as inking varies
_MAX_ANGLE = 0.008  # radians


@dataclass(frozen=True)
class Style:
    """The defaults are those of Tesseract's text2image."""

    points: float = 12
    dpi: int = 300
    width: int = 3600
    height: int = 4800  # the last page ends after its text
    margin: int = 100
    leading: int = 12
    spacing: float = 0.0  # ems between symbols
    ligatures: bool = False
    exposure: int = 0  # more is darker
    degrade: bool = True
    rotate: bool = True
    seed: int = 0

    @property
    def size(self) -> float:
        return self.points * self.dpi / 72


@dataclass(frozen=True, eq=False)
class RenderedPage:
    gray: Gray  # 0 or 255
    entries: list[BoxEntry]


@dataclass(frozen=True, eq=False)
class _Stamp:
    """A symbol's blurred ink at its place on the page."""

    label: str
    coverage: Bytes
    left: int
    top: int

    def within(self, page: Bytes) -> Bytes:
        height, width = self.coverage.shape
        return page[self.top : self.top + height, self.left : self.left + width]


class Renderer:
    def __init__(self, face: Face, style: Style) -> None:
        _check(style)
        self.style = style
        self._scale = max(_DRAWN_SIZE / style.size, 1)
        self._setter = _typesetter(face, max(_DRAWN_SIZE, style.size))
        self._random = random = np.random.default_rng([style.seed, style.exposure % 256])
        blur, noise = random.uniform(*_BLUR), random.uniform(*_NOISE)
        angle = random.uniform(-_MAX_ANGLE, _MAX_ANGLE)
        sigma = self._scale * (blur * math.sqrt(style.size / 42) if style.degrade else _CLEAN_BLUR)
        self._blur = cv2.getGaussianKernel(2 * math.ceil(2 * sigma) + 1, sigma, cv2.CV_32F)
        # A line's far end must stay within the margin.
        steepest = style.margin / 2 / style.width
        self._angle = min(max(angle, -steepest), steepest) * (style.degrade and style.rotate)
        self._grain = _grain(random, 255 * noise * style.degrade, round(4 * style.size) + 256)
        self._blurred = cache(self._blur_glyph)

    def missing(self, text: str) -> list[str]:
        """The symbols of `text` that the font lacks, which `pages` leaves out."""
        return self._setter.missing(text)

    def pages(self, text: str) -> Iterator[RenderedPage]:
        style = self.style
        room = (style.width - 2 * style.margin) * self._scale
        spacing = style.spacing * style.size * self._scale
        lines = list(self._setter.lines(text, room, spacing, ligatures=style.ligatures))
        if not lines:
            lacked = named(self.missing(text), 5) or "it has none"
            raise InputError(f"{self._setter.face.name} draws no character of the text: {lacked}")
        ascent, descent = (length / self._scale for length in self._setter.line_height)
        pitch = ascent + descent + style.leading
        per_page = max(int((style.height - 2 * style.margin + style.leading) // pitch), 1)
        serial = count(1)
        for number, first in enumerate(range(0, len(lines), per_page)):
            own = lines[first : first + per_page]
            height = math.ceil(2 * style.margin + len(own) * pitch)
            baselines = style.margin + ascent + pitch * np.arange(len(own))
            height = style.height if len(own) == per_page else min(height, style.height)
            gray, boxes = self._page(own, baselines.tolist(), height)
            yield RenderedPage(gray, [BoxEntry.at(*b, height, number, next(serial)) for b in boxes])

    def _page(
        self, lines: Sequence[list[SetSymbol]], baselines: Sequence[float], height: int
    ) -> tuple[Gray, list[tuple[str, Box]]]:
        total = np.zeros((height, self.style.width), np.uint8)
        stamped = [
            [self._stamp(placed, baseline, total) for placed in line]
            for line, baseline in zip(lines, baselines, strict=True)
        ]
        gray = np.full_like(total, 255)
        labelled: list[tuple[str, Box]] = []
        for stamps in stamped:
            boxes = [(s.label, self._develop(s, total, gray)) if s else None for s in stamps]
            labelled += _with_gaps(boxes)
        return gray, labelled

    def _blur_glyph(self, shaped: str) -> Bitmap:
        drawing, pad = self._setter.glyphs.glyph(shaped), len(self._blur) // 2
        padded = cv2.copyMakeBorder(drawing.coverage, pad, pad, pad, pad, cv2.BORDER_CONSTANT)
        blurred = np.asarray(cv2.sepFilter2D(padded, -1, self._blur, self._blur), np.uint8)
        return Bitmap(blurred, drawing.left - pad, drawing.top - pad, drawing.advance)

    def _stamp(self, placed: SetSymbol, baseline: float, total: Bytes) -> _Stamp | None:
        """Add a symbol's ink to `total`. The page turns about the middle of each line."""
        if placed.label == WORD_GAP:
            return None
        drawing, scale, slope = self._blurred(placed.shaped), self._scale, self._angle
        rows, columns = drawing.coverage.shape
        x = self.style.margin + (placed.x + drawing.left) / scale
        y = baseline + drawing.top / scale + slope * (x - self.style.width / 2)
        left, top = max(math.floor(x), 0), max(math.floor(y), 0)
        width = min(math.ceil(x + columns / scale), total.shape[1]) - left
        height = min(math.ceil(y + rows / scale), total.shape[0]) - top
        coverage = np.zeros((0, 0), np.uint8)
        if width > 0 and height > 0:
            dx, dy = ((offset + 0.5) * scale - 0.5 for offset in (left - x, top - y))
            matrix = np.array([[scale, slope * scale, dx], [-slope * scale, scale, dy]])
            flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
            sampled = cv2.warpAffine(drawing.coverage, matrix, (width, height), flags=flags)
            coverage = np.asarray(sampled, np.uint8)
        if not coverage.any():
            raise InputError(f"{placed.label!r} falls outside the page; raise --margin")
        stamp = _Stamp(placed.label, coverage, left, top)
        cv2.add(stamp.within(total), coverage, stamp.within(total))
        return stamp

    def _develop(self, stamp: _Stamp, total: Bytes, gray: Gray) -> Box:
        """Blacken the pixels that pass the threshold and owe that mostly to this symbol."""
        style, own = self.style, stamp.coverage
        shift, row, column = self._random.random(3).tolist()
        shift = _UNEVENNESS * style.degrade * (4 * shift - 2)
        level = 255 * (0.5 - _EXPOSURE_STEP * style.exposure + shift)
        peak = int(own.max())
        level = min(max(level, 20), 0.7 * peak)  # even a hairline must leave a mark
        summed = stamp.within(total)
        grain = self._grain[int(256 * row) :, int(256 * column) :][: len(own), : own.shape[1]]
        if grain.shape != own.shape:
            grain = np.resize(self._grain, own.shape)
        ink = (summed + grain > level) & (own > summed // 3) & (own > level / 3)
        if not ink.any():
            ink = own == peak
        stamp.within(gray)[ink] = 0
        left, top, width, height = cv2.boundingRect(ink.view(np.uint8))
        left, top = left + stamp.left, top + stamp.top
        return Box(left, top, left + width, top + height)


@lru_cache(maxsize=2)
def _typesetter(face: Face, size: float) -> Typesetter:
    """Most styles draw a font at the same size, so they share its drawings."""
    return Typesetter(face, size)


def _check(style: Style) -> None:
    if not _SIZES[0] <= style.size <= _SIZES[1]:
        raise InputError(
            f"{style.points:g} points at {style.dpi} dpi is {style.size:.0f} pixels; "
            f"the size must be from {_SIZES[0]} to {_SIZES[1]}"
        )
    if not 0 <= style.spacing < math.inf:
        raise InputError(f"the spacing of characters cannot be {style.spacing:g}")
    sides = style.width, style.height
    if max(sides) > _MAX_SIDE or math.prod(sides) > ImageSettings.max_pixels:
        raise LimitError(f"a page of {style.width} x {style.height} pixels is too large")
    if min(sides) < 2 * style.margin + style.size:
        raise InputError("the margins leave no room for text; raise --xsize and --ysize")


def _grain(random: np.random.Generator, strength: float, side: int) -> NDArray[np.int16]:
    white = random.standard_normal((min(side, 400),) * 2, np.float32)
    grain = cv2.GaussianBlur(white, (0, 0), _NOISE_GRAIN)
    return np.asarray(np.rint(grain * (strength / grain.std())), np.int16)


def _with_gaps(boxes: Sequence[tuple[str, Box] | None]) -> Iterator[tuple[str, Box]]:
    """One line's boxes, with Tesseract's marks for the gaps (given as None) and the line's end."""
    last = Box(0, 0, 0, 0)
    for own, following in zip(boxes, [*boxes[1:], None], strict=True):
        if own:
            last = own[1]
            yield own
        elif following:
            right = max(following[1].left, last.right + 1)
            yield WORD_GAP, Box(last.right, last.top, right, last.bottom)
    yield LINE_END, Box(last.right, last.bottom - 1, last.right + 1, last.bottom)


def format_tiff(pages: Iterable[Gray], dpi: int) -> bytes:
    """One bilevel page at a time, so that a long text needs no more memory than a short one."""
    stream = io.BytesIO()
    with TiffImagePlugin.AppendingTiffWriter(stream) as writer:
        for gray in pages:
            packed = np.packbits(gray, axis=1).tobytes()
            image = Image.frombytes("1", gray.shape[::-1], packed)
            image.save(writer, "TIFF", compression="group4", dpi=(dpi, dpi))
            writer.newFrame()
        return stream.getvalue()
