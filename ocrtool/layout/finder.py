"""The interface between the pipeline and whatever finds a page's lines."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from ocrtool.layout.boxes import Array
from ocrtool.layout.textline import Region, TextLine
from ocrtool.page import Box, Orientation
from ocrtool.support.arrays import Gray


class DebugInfo(NamedTuple):
    """What a finder saw on its way, for `ocrtool inspect` and `get.images`."""

    even: Gray  # the page as it lies, evenly lit and in square pixels; ink is darker than 128
    level: Gray  # the same, turned and scaled as it was searched
    parts: Mapping[str, Array]  # boxes on `level`, by what they were taken for


@dataclass(frozen=True)
class Layout:
    regions: tuple[Region, ...]  # `structure` orders their lines, once they are read
    skew: float = 0.0  # radians that the upright page is tilted anticlockwise
    orientation: Orientation | None = None  # only where it was looked for
    debug_info: DebugInfo | None = None
    zoned: bool = False  # the user gave the regions and their order
    searched: Box | None = None  # where a detector looked
    # Unless that was everywhere: it gives this layout a detector's lines from the whole page
    search: Callable[["Layout"], "Layout"] | None = None

    @property
    def lines(self) -> list[TextLine]:
        return [line for region in self.regions for line in region.lines]


class LineFinder(Protocol):
    """Made for one page. It keeps what it has found, so asking twice costs nothing."""

    def runs_down(self) -> bool:
        """Whether most lines seem to run up or down the image."""
        ...

    def find(self, turn: int = 0) -> Layout:
        """The layout if the page is turned clockwise by `turn` degrees, a multiple of 90.

        Boxes and outlines stay in the input image.
        """
        ...
