"""The ink of any line, whichever finder found it."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np
from PIL import Image

from ocrtool.image.contrast import line_threshold
from ocrtool.image.gray import to_gray
from ocrtool.layout.blobs import Blobs, ink_runs
from ocrtool.layout.geometry import Frame, Outline
from ocrtool.layout.ink.cleaning import clean_page, crop
from ocrtool.layout.ink.single import scraps, single_line
from ocrtool.layout.textline import InkLine, TextLine, Unit
from ocrtool.page import Box
from ocrtool.settings import PageMode
from ocrtool.support.arrays import Bytes, Gray, Ink

# In heights of the line:
_RULE = 1.5  # the least length
_HEADLINE = 0.18, 0.55  # where a stroke of that length may join letters, as in Devanagari
_SPECK = 0.05

_made: WeakKeyDictionary[TextLine, InkLine] = WeakKeyDictionary()
_rough: WeakKeyDictionary[TextLine, InkLine] = WeakKeyDictionary()


def ink_of(line: TextLine) -> InkLine:
    """The finder's own, or else the line's pixels binarized. It has the size of those pixels."""
    return line.ink or _made.get(line) or _made.setdefault(line, _binarized(line))


def rough_ink_of(line: TextLine) -> InkLine:
    """The same, far sooner: good for boxes but not for reading, and with guessed heights."""
    if line.ink or line.unit == "character" or line.image is None:
        return ink_of(line)
    return _rough.get(line) or _rough.setdefault(
        line, _thresholded(line.outline, line.image, line.unit)
    )


def _thresholded(outline: Outline, image: Bytes, unit: Unit) -> InkLine:
    """Less rules, specks, and scraps of the neighbouring lines."""
    gray, ink = line_threshold(outline.cut(image, sharp=False))
    (height, width), runs = ink.shape, ink_runs(ink)
    is_rule = runs[:, 2] - runs[:, 1] > _RULE * height
    is_rule &= (runs[:, 0] < _HEADLINE[0] * height) | (runs[:, 0] > _HEADLINE[1] * height)
    blobs = Blobs.of_runs(runs[~is_rule])
    own = np.flatnonzero(~scraps(blobs, height, 0.0) & (blobs.areas > (_SPECK * height) ** 2))
    return _unmeasured(gray, blobs.ink(own, Box(0, 0, width, height)), unit)


def _unmeasured(gray: Gray, ink: Ink, unit: Unit) -> InkLine:
    height, baseline = len(ink), np.full(ink.shape[1], 0.75 * len(ink), np.float32)
    return InkLine(gray, ink, baseline, 0.4 * height, 0.6 * height, 0.15 * height, Frame(), unit)


def _binarized(line: TextLine) -> InkLine:
    page = clean_page(to_gray(Image.fromarray(line.pixels)), cropped=True)
    height, width = page.shape
    mode = PageMode.SINGLE_CHAR if line.unit == "character" else PageMode.SINGLE_LINE
    if not (found := single_line(page, mode)):
        return _unmeasured(page.gray, np.zeros_like(page.gray), line.unit)
    box = found.frame.inverse().box(Box(0, 0, width, height))
    return replace(_recut(found, box), unit=line.unit)


def _recut(line: InkLine, box: Box) -> InkLine:
    """The line within another box of its own pixels, which may reach beyond them."""
    return replace(
        line,
        gray=crop(line.gray, box),
        ink=(crop(line.ink, box) == 1).view(np.uint8),
        baseline=line.baseline.take(np.arange(box.left, box.right), mode="clip") - box.top,
        frame=line.frame.after(Frame(dx=box.left, dy=box.top)),
    )
