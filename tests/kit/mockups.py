"""Made-up pages for the layout tests, and ways to look at what was found on them."""

import textwrap

import fonts
import numpy as np

from ocrtool.image.scan import Scan
from ocrtool.layout.ink.finder import InkFinder
from ocrtool.layout.textline import TextLine
from ocrtool.page import Box
from ocrtool.settings import PageMode, Settings

PROSE = (
    "The harbour master kept a ledger of every ship that passed the outer light, noting her flag, "
    "her cargo and the hour. In winter, when few vessels came, he copied the old pages into a new "
    "book, and found that his father had done the same. Nobody ever asked to read them until a "
    "young lawyer arrived by the morning ferry with a question about a wreck. They spent eleven "
    "days together, turning leaves by the stove, and parted as good friends in the spring."
)


def prose(lines, width=44, start=0):
    return "\n".join(textwrap.wrap(PROSE + " " + PROSE, width)[start : start + lines])


def blank(width, height):
    return np.full((height, width), 255, np.uint8)


def put(page, text, left, top, size=32, font=fonts.SERIF, **options):
    """Draw text on `page`, with its first baseline at `top + size`. Returns the box of its ink."""
    drawn = fonts.draw_page(text, font, size, margin=0, **options)
    return paste(page, drawn, left, top)


def paste(page, drawn, left, top):
    place = page[top : top + len(drawn), left : left + drawn.shape[1]]
    np.minimum(place, drawn, out=place)
    ys, xs = np.nonzero(drawn < 128)
    return Box(left + xs.min(), top + ys.min(), left + xs.max() + 1, top + ys.max() + 1)


def bilevel(gray):
    return np.where(gray < 128, 0, 255).astype(np.uint8)


def lay_out(gray, mode=3, zones=(), aspect=1.0):
    return InkFinder(Scan(gray, None, "", 0, aspect), Settings(PageMode(mode)), zones).find()


def ink_box(line):
    """Around the line's ink, in the input image."""
    line = line.ink
    ys, xs = np.nonzero(line.ink)
    return line.frame.box(Box(xs.min(), ys.min(), xs.max() + 1, ys.max() + 1))


def ink_map(lines, shape):
    """For each pixel of a page that was not resampled, the number from 1 of its line, or 0."""
    result = np.zeros(shape, int)
    for number, line in enumerate((line.ink for line in lines), 1):
        ys, xs = np.nonzero(line.ink)
        x, y = line.frame.point(xs + 0.5, ys + 0.5)
        result[y.astype(int), x.astype(int)] = number
    return result


def parts_in_order(lines, parts):
    """The names of the boxes in `parts` that the lines lie in, with repeats run together."""
    names = []
    for line in lines:
        box = ink_box(line)
        inside = [name for name, part in parts.items() if near(Box.around([part, box]), part, 4)]
        name = inside[0] if inside else f"stray {box}"
        if names[-1:] != [name]:
            names.append(name)
    return names


def near(first, second, slack=2):
    return max(abs(a - b) for a, b in zip(first, second, strict=True)) <= slack


def read_ink(engine, inks):
    return engine.read([TextLine.of(ink) for ink in inks])


def ink_lines(gray, mode=3):
    return [line.ink for line in lay_out(gray, mode).lines]
