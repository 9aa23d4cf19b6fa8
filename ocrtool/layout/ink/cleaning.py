"""The page as the ink finder works on it: evenly lit, level and at a readable size."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ocrtool.errors import LimitError
from ocrtool.image.lighting import even_out, is_bilevel, is_negative
from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs, ink_runs, letter_size
from ocrtool.layout.geometry import Frame
from ocrtool.layout.ink.bitmap import page_of_blobs
from ocrtool.layout.ink.panels import invert_bilevel_panels, invert_panels
from ocrtool.layout.ink.screens import Screen, descreened, find_screens
from ocrtool.layout.ink.skew import find_slope
from ocrtool.layout.ink.strips import find_strips
from ocrtool.page import Box
from ocrtool.support.arrays import Gray, Ink

# Letter sizes in pixels. Resampling costs time and blurs a bilevel scan, so it is kept for need.
_SMALL, _SMALL_BILEVEL, _LARGE = 15, 12, 72
_ENLARGED, _REDUCED = 28, 32
_MOST_ENLARGEMENT = 4.0
_MOST_ENLARGED_PIXELS = 24_000_000
# No page of small print has this share of ink, or this many blobs to a square of one letter size.
_NOISY_INK, _NOISY_BLOBS = 0.3, 0.8
_STEEP = math.tan(math.radians(2.5))  # less tilt than this is left to the baselines
_BAND = 500  # rows, which bound the memory that a large zone takes
_WINDOW = 1.6  # letter sizes; see `even_out`


@dataclass(frozen=True, eq=False)
class InkPage:
    shape: tuple[int, ...]  # rows and columns
    shades: Gray | None  # ink is what is darker than 128; a bilevel page is only its blobs
    frame: Frame  # to the input image
    blobs: Blobs
    size: float  # of a typical letter
    slope: float = 0.0  # what remains of the lines' tilt, as dy/dx
    levelled_by: float = 0.0  # radians of clockwise tilt that were taken out
    square: bool = False  # its characters fill squares; see `squares.py`

    @staticmethod
    def of(gray: Gray, bilevel: bool, frame: Frame) -> InkPage:
        blobs = Blobs.of_gray(gray)
        return InkPage(gray.shape, None if bilevel else gray, frame, blobs, letter_size(blobs))

    @property
    def gray(self) -> Gray:
        return page_of_blobs(self.blobs, self.shape) if self.shades is None else self.shades

    @property
    def skew(self) -> float:
        """Radians that the text is tilted anticlockwise in the input."""
        return 0.0 - self.levelled_by - math.atan(self.slope)

    def turned(self, degrees: int) -> InkPage:
        """The page turned clockwise by a multiple of 90 degrees."""
        if degrees % 360 == 0:
            return self
        gray, frame = turn(self.gray, degrees)
        return InkPage.of(gray, self.shades is None, self.frame.after(frame))

    def within(self, box: Box) -> InkPage:
        """A page of the blobs that lie mostly in `box`. A letter that it cuts stays whole."""
        boxes, zone = self.blobs.boxes, np.array(box)
        across, down = (bx.overlap(boxes, zone, axis).clip(0) for axis in (0, 1))
        inside = (2 * across > self.blobs.widths) & (2 * down > self.blobs.heights)
        # Letters in the box may hang on a rule or a frame that mostly lies outside it.
        large = np.maximum(self.blobs.widths, self.blobs.heights) > 6 * self.size
        crossing = np.flatnonzero(large & ~inside & (across > 0) & (down > 0))
        box = Box(*np.clip(zone, 0, self.shape[::-1] * 2).tolist())
        parts = [self.blobs.take(inside)]
        if len(crossing):
            parts.append(Blobs.of_ink(self.blobs.ink(crossing, box), box.left, box.top))
        blobs = Blobs.joined(parts)
        margin = math.ceil(self.size)
        area = bx.around(bx.padded(np.concatenate([blobs.boxes, [box]]), margin, margin))
        blobs = blobs.moved(-area.left, -area.top)
        shape, shades = (area.height, area.width), None
        if self.shades is not None:
            ink = blobs.ink(np.arange(len(blobs)), Box(0, 0, area.width, area.height))
            shades = own_gray(self, area, ink, self.size)
        frame = self.frame.after(Frame(dx=area.left, dy=area.top))
        size = min(letter_size(blobs), 1.3 * self.size)  # small print may stand under a title
        return InkPage(shape, shades, frame, blobs, size, self.slope)


def turn(gray: Gray, degrees: int) -> tuple[Gray, Frame]:
    """The picture turned clockwise by 90, 180 or 270 degrees, and the map back."""
    height, width = gray.shape
    code, frame = {
        90: (cv2.ROTATE_90_CLOCKWISE, Frame(0, 1, 0, -1, 0, height)),
        180: (cv2.ROTATE_180, Frame(-1, 0, width, 0, -1, height)),
        270: (cv2.ROTATE_90_COUNTERCLOCKWISE, Frame(0, -1, width, 1, 0, 0)),
    }[degrees % 360]
    return np.asarray(cv2.rotate(gray, code), np.uint8), frame


def own_gray(page: InkPage, box: Box, ink: Ink, size: float) -> Gray:
    """The part of the page in `box`, with all ink but `ink` painted out, pale rim included."""
    if page.shades is None:
        return ink - np.uint8(1)
    gray, rim = crop(page.gray, box), np.ones((2 * round(size / 12 + 0.5) + 1,) * 2, np.uint8)
    for top in range(0, len(gray), _BAND):
        band, own = gray[top : top + _BAND], ink[top : top + _BAND]
        if (foreign := (band < 128).view(np.uint8) > own).any():
            near_own = cv2.dilate(own, np.ones((3, 3), np.uint8))
            band[(cv2.dilate(foreign.view(np.uint8), rim) > near_own) | foreign] = 255
    return gray


def crop(gray: Gray, box: Box) -> Gray:
    """A copy of `box`, white where it lies off the picture."""
    result = np.full((box.height, box.width), 255, np.uint8)
    left, top = max(box.left, 0), max(box.top, 0)
    part = gray[top : max(box.bottom, 0), left : max(box.right, 0)]
    result[top - box.top :, left - box.left :][: part.shape[0], : part.shape[1]] = part
    return result


def clean_page(
    gray: Gray, aspect: float = 1.0, cropped: bool = False, most_components: int | None = None
) -> InkPage:
    """Dark ink on even white paper, in square pixels. `cropped`: the image is a line or less."""
    frame = Frame()
    gray = np.ascontiguousarray(gray)
    if is_negative(gray, cropped):
        gray = ~gray
    if aspect != 1.0:
        gray, frame = _resized(gray, max(1 / aspect, 1), max(aspect, 1))
    bilevel = is_bilevel(gray)

    def checked(page: InkPage) -> InkPage:
        if most_components is not None:
            _check_components(page, most_components)
        return page

    def page_of(picture: Gray, window: float) -> InkPage:
        return checked(
            InkPage.of(picture if bilevel else even_out(picture, window), bilevel, frame)
        )

    if cropped:
        return page_of(gray, max(min(gray.shape), 15))
    window = max(max(gray.shape) / 80, 15)
    page = page_of(gray, window)
    if not page.size:
        return page
    size, wanted = page.size, max(_WINDOW * page.size, 9)
    screens = find_screens(gray, page.blobs, size)
    if screens and bilevel and size > _ENLARGED:  # greys take far more time and memory
        blobs = _descreened_blobs(gray, screens, wanted)
        page = checked(replace(page, blobs=blobs, size=letter_size(blobs)))
    elif screens:
        gray, bilevel = descreened(gray, screens), False
    if bilevel:
        inverted = invert_bilevel_panels(page.blobs, page.shape, size)
    else:
        inverted = invert_panels(gray, size)
    well_lit = bilevel or (not screens and 0.55 < window / wanted < 1.8)
    if inverted is not None or not well_lit:
        del page
        return page_of(gray if inverted is None else inverted, wanted)
    return page


def _descreened_blobs(gray: Gray, screens: list[Screen], window: float) -> Blobs:
    """Of a bilevel page, which is blurred and binarized again a band at a time."""
    parts = []
    for top in range(0, len(gray), _BAND):
        band = descreened(gray, screens, rows := slice(top, top + _BAND))
        if not np.array_equal(band, gray[rows]):
            band = even_out(band, window)
        parts.append(ink_runs(band < 128) + np.array((top, 0, 0), np.int32))
    return Blobs.of_runs(np.concatenate(parts))


def normalized(page: InkPage, may_rotate: bool = True, may_reduce: bool = True) -> InkPage:
    """The page with its slope measured, and resampled if its text is small, huge or steep."""
    if not page.size:
        return page
    scale = _scale(page) if may_reduce else max(_scale(page), 1.0)
    if scale < 1:
        page = _rescaled(page, scale)
    slope = find_slope(page.blobs, page.size, page.slope)
    if may_rotate and abs(slope) > _STEEP:
        angle = math.atan(slope)
        gray, frame = _rotated(page.gray, angle, max(scale, 1))
        page = replace(InkPage.of(gray, False, page.frame.after(frame)), levelled_by=angle)
    elif scale > 1:
        page = _rescaled(page, scale)
    else:
        return replace(page, slope=slope)
    return replace(page, slope=find_slope(page.blobs, page.size))


def _check_components(page: InkPage, most: int) -> None:
    """Specks and the dots of a halftone do not count."""
    count = np.count_nonzero(page.blobs.heights > max(0.3 * page.size, 3))
    if count > most:
        raise LimitError(
            f"Image too large: its {count:,} separate marks are more than {most:,}; cut it into"
            " parts, or raise the limit with -c ocrtool_max_components=N"
        )


def _scale(page: InkPage) -> float:
    if page.size > _LARGE and len(page.blobs) > 2:
        strips = find_strips(page.blobs, np.arange(len(page.blobs)), page.size, 0.0)
        smallest = strips.heights[strips.certain].min(initial=page.size)
        return min(max(_REDUCED / page.size, _SMALL / float(smallest)), 1.0)
    if page.size >= (_SMALL_BILEVEL if page.shades is None else _SMALL):
        return 1.0
    if min(page.shape) > 40 * page.size and _is_noise(page):
        return 1.0
    room = math.sqrt(_MOST_ENLARGED_PIXELS / math.prod(page.shape))
    scale = min(_ENLARGED / page.size, _MOST_ENLARGEMENT, room)
    return scale if scale > 1.3 else 1.0


def _is_noise(page: InkPage) -> bool:
    ink, blobs = page.blobs.areas.sum(), len(page.blobs) * page.size**2
    return bool(max(ink / _NOISY_INK, blobs / _NOISY_BLOBS) > math.prod(page.shape))


def _rescaled(page: InkPage, scale: float) -> InkPage:
    gray, frame = _resized(page.gray, scale, scale)
    return InkPage.of(gray, False, page.frame.after(frame))


def _resized(gray: Gray, across: float, down: float) -> tuple[Gray, Frame]:
    width, height = max(1, round(gray.shape[1] * across)), max(1, round(gray.shape[0] * down))
    method = cv2.INTER_AREA if across < 1 else cv2.INTER_CUBIC
    result = np.asarray(cv2.resize(gray, (width, height), interpolation=method), np.uint8)
    return result, Frame(xx=gray.shape[1] / width, yy=gray.shape[0] / height)


def _rotated(gray: Gray, angle: float, scale: float) -> tuple[Gray, Frame]:
    """The picture turned anticlockwise on a canvas that holds all its ink, and the map back."""
    cos, sin = math.cos(angle) / scale, math.sin(angle) / scale
    frame = Frame(cos, -sin, 0, sin, cos, 0)
    left, top, width, height = cv2.boundingRect((gray < 128).view(np.uint8))
    canvas = frame.inverse().box(Box(left - 8, top - 8, left + width + 8, top + height + 8))
    frame = frame.after(Frame(dx=canvas.left, dy=canvas.top))
    # OpenCV counts from the centres of pixels, and frames from their corners.
    centred = Frame(dx=-0.5, dy=-0.5).after(frame).after(Frame(dx=0.5, dy=0.5))
    matrix = np.array(centred.rows)
    method = (cv2.INTER_CUBIC if scale > 1 else cv2.INTER_LINEAR) | cv2.WARP_INVERSE_MAP
    size = canvas.width, canvas.height
    return np.asarray(
        cv2.warpAffine(gray, matrix, size, flags=method, borderValue=(255,)), np.uint8
    ), frame
