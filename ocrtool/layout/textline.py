"""What a line finder hands to an engine: text lines, each with its own pixels."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from ocrtool.layout.geometry import Frame, Outline
from ocrtool.page import BlockKind, Box
from ocrtool.support.arrays import Bytes, Floats, Gray, Ink

Unit = Literal["line", "word", "character"]


@dataclass(frozen=True, eq=False)
class InkLine:
    """A line's own pixels as ink on paper, dark on light, with the measures of its letters."""

    gray: Gray  # (H, W); may show parts of neighbouring lines
    ink: Ink  # (H, W); this line's ink alone
    baseline: Floats  # (W,); for each column, the y of the pixel edge that letters stand on
    x_height: float  # the best guess; the letters of a line of one height may be capitals
    ascent: float  # from the baseline up to the tops of tall letters
    descent: float  # from the baseline down, positive
    frame: Frame  # to the picture that it was cut from
    unit: Unit = "line"
    other_x_height: float = 0.0  # if the case of the letters was guessed wrongly; 0 if it is sure


@dataclass(frozen=True, eq=False)
class TextLine:
    """One line with a margin round it. In its own pixels it is straight, and runs left to right."""

    outline: Outline
    image: Bytes | None  # the page, grey or RGB; None for a line that is only its ink
    ink: InkLine | None = None  # None if only the outline is known; `ink_of` then binarizes
    unit: Unit = "line"  # a word has no spaces; a character has no trustworthy baseline
    noise_score: float = 0.0  # from 0 to 100: how like dirt or part of a picture its shapes are
    vertical: bool = False  # it may be a column of writing, whose glyphs lie on their left sides

    @staticmethod
    def of(ink: InkLine, image: Bytes | None = None) -> "TextLine":
        return TextLine(Outline.of(ink.frame, *ink.ink.shape[::-1]), image, ink, ink.unit)

    @property
    def pixels(self) -> Bytes:
        """(H, W) or (H, W, 3), as the image has them: neither evened out nor rid of neighbours."""
        if self.image is not None:
            return self.outline.cut(self.image)
        assert self.ink, "a line has an image or ink"
        return self.ink.gray

    @property
    def length(self) -> float:
        """In x-heights, roughly."""
        return self.outline.width / (self.ink.x_height if self.ink else self.outline.height / 2.5)


@dataclass(frozen=True)
class Region:
    """The text, a zone, a picture or a rule, as a line finder found it."""

    box: Box  # in the input image
    lines: tuple[TextLine, ...] = ()  # a row of a table has one for each cell
    kind: BlockKind = "text"
    sideways: bool = False  # its lines were turned a quarter, and may now be upside down

    def mapped(self, change: Callable[[TextLine], TextLine]) -> "Region":
        return replace(self, lines=tuple(map(change, self.lines)))
