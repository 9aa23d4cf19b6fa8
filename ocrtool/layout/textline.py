"""What layout hands to a recognizer: upright text lines, each with its own pixels."""

import math
from dataclasses import dataclass
from typing import Literal

from ocrtool.page import BlockKind, Box, Point
from ocrtool.support.arrays import Floats, Gray, Ink

Unit = Literal["line", "word", "character"]


@dataclass(frozen=True)
class Frame:
    """An affine map from a line's pixels to those of the input image."""

    xx: float = 1.0
    xy: float = 0.0
    dx: float = 0.0
    yx: float = 0.0
    yy: float = 1.0
    dy: float = 0.0

    @property
    def rows(self) -> tuple[tuple[float, float, float], ...]:
        """As a 2 x 3 matrix."""
        return (self.xx, self.xy, self.dx), (self.yx, self.yy, self.dy)

    def point(self, x: float, y: float) -> Point:
        return self.xx * x + self.xy * y + self.dx, self.yx * x + self.yy * y + self.dy

    def after(self, inner: "Frame") -> "Frame":
        """The map that applies `inner`, then this one."""
        dx, dy = self.point(inner.dx, inner.dy)
        return Frame(
            self.xx * inner.xx + self.xy * inner.yx,
            self.xx * inner.xy + self.xy * inner.yy,
            dx,
            self.yx * inner.xx + self.yy * inner.yx,
            self.yx * inner.xy + self.yy * inner.yy,
            dy,
        )

    def inverse(self) -> "Frame":
        area = self.xx * self.yy - self.xy * self.yx
        linear = Frame(self.yy / area, -self.xy / area, 0, -self.yx / area, self.xx / area, 0)
        return linear.after(Frame(dx=-self.dx, dy=-self.dy))

    def box(self, box: Box) -> Box:
        """The smallest upright box of the image that holds `box`."""
        corners = [self.point(x, y) for x in (box.left, box.right) for y in (box.top, box.bottom)]
        xs, ys = zip(*corners, strict=True)
        return Box(math.floor(min(xs)), math.floor(min(ys)), math.ceil(max(xs)), math.ceil(max(ys)))


@dataclass(frozen=True, eq=False)
class InkLine:
    """One line, cut out with a margin and turned so that it runs left to right, dark on light."""

    gray: Gray  # (H, W); may show parts of neighbouring lines
    ink: Ink  # (H, W); this line's ink alone
    baseline: Floats  # (W,); for each column, the y of the pixel edge that letters stand on
    x_height: float  # the best guess; the letters of a line of one height may be capitals
    ascent: float  # from the baseline up to the tops of tall letters
    descent: float  # from the baseline down, positive
    frame: Frame
    unit: Unit = "line"  # a word has no spaces; a character has no trustworthy baseline
    other_x_height: float = 0.0  # if the case of the letters was guessed wrongly; 0 if it is sure
    continues: bool = False  # a further cell of the previous line's row, to be joined to it
    doubt: float = 0.0  # for what may be dirt or part of a picture: the confidence that keeps it
    vertical: bool = False  # it may be a column of writing, whose glyphs lie on their left sides


@dataclass(frozen=True)
class Region:
    """A block as layout found it."""

    box: Box  # in the input image
    paragraphs: tuple[tuple[InkLine, ...], ...] = ()
    kind: BlockKind = "text"
    sideways: bool = False  # its lines were turned a quarter, and may now be upside down

    @property
    def lines(self) -> list[InkLine]:
        return [line for lines in self.paragraphs for line in lines]
