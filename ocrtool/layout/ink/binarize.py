"""The ink of any line, whichever finder found it."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np
from PIL import Image

from ocrtool.image.gray import to_gray
from ocrtool.layout.geometry import Frame
from ocrtool.layout.ink.cleaning import clean_page, crop
from ocrtool.layout.ink.single import single_line
from ocrtool.layout.textline import InkLine, TextLine
from ocrtool.page import Box
from ocrtool.settings import PageMode

_made: WeakKeyDictionary[TextLine, InkLine] = WeakKeyDictionary()


def ink_of(line: TextLine) -> InkLine:
    """The finder's own, or else the line's pixels binarized. It has the size of those pixels."""
    if line.ink:
        return line.ink
    if line not in _made:
        _made[line] = _binarized(line)
    return _made[line]


def _binarized(line: TextLine) -> InkLine:
    page = clean_page(to_gray(Image.fromarray(line.pixels)), cropped=True)
    height, width = page.shape
    mode = PageMode.SINGLE_CHAR if line.unit == "character" else PageMode.SINGLE_LINE
    if not (found := single_line(page, mode)):
        baseline = np.full(width, 0.75 * height, np.float32)
        heights = 0.4 * height, 0.6 * height, 0.15 * height
        return InkLine(page.gray, np.zeros_like(page.gray), baseline, *heights, Frame(), line.unit)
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
