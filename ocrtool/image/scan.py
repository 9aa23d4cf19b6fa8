"""One page of an image file."""

from dataclasses import dataclass, field
from pathlib import Path

from ocrtool.image.content import PdfCharacters
from ocrtool.support.arrays import Bytes, Gray


@dataclass(frozen=True, eq=False)
class Scan:
    """A page as a viewer shows it: turned as its orientation tag says, and otherwise untouched."""

    gray: Gray
    dpi: float | None  # across the page, as the file states it
    name: str
    number: int = 0  # the frame or page within the file, from 0
    pixel_aspect: float = 1.0  # a pixel's height over its width; about 2 in a coarse fax
    source: Path | bytes | None = field(default=None, repr=False)  # see image/original.py
    colour: Bytes | None = field(default=None, repr=False)  # (H, W, 3) RGB; see `to_colour`
    content: PdfCharacters | None = field(default=None, repr=False)  # the text that a PDF states

    @property
    def image(self) -> Bytes:
        """In colour if it has any, and otherwise grey."""
        return self.gray if self.colour is None else self.colour
