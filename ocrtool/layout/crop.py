"""The line finder for an image of one line, word or character, where an engine reads raw pixels."""

from dataclasses import replace

import cv2
import numpy as np

from ocrtool.image.scan import Scan
from ocrtool.layout.finder import Layout, LineFinder
from ocrtool.layout.geometry import Frame, Outline
from ocrtool.layout.textline import Region, TextLine, Unit
from ocrtool.page import Box
from ocrtool.settings import PageMode
from ocrtool.support.arrays import Gray

_UNITS: dict[PageMode, Unit] = {
    PageMode.SINGLE_WORD: "word",
    PageMode.CIRCLE_WORD: "word",
    PageMode.SINGLE_CHAR: "character",
}
_MARGIN = 0.2  # of the height of what the image shows
_EDGE = 0.15  # of the image's range of greys: a smaller step is the ground's own
_BLACK, _PLAIN = 64, 8  # grey levels
_HEIGHTS = (32, 192)  # of the line's own pixels


class CropFinder:
    """A `LineFinder`. It proposes the line of ink, and all that the image shows as another."""

    def __init__(self, ink: LineFinder, scan: Scan, mode: PageMode) -> None:
        self._ink, self._scan, self._unit = ink, scan, _UNITS.get(mode, "line")

    def runs_down(self) -> bool:
        return False

    def find(self, turn: int = 0) -> Layout:
        scan, is_character = self._scan, self._unit == "character"
        if not (box := _shown(scan)) or (is_character and _is_solid(scan.gray)):
            return self._ink.find()
        height = min(max(box.height, _HEIGHTS[0]), _HEIGHTS[1])
        width = max(round(height * box.width / (box.height * scan.pixel_aspect)), 1)
        frame = Frame(box.width / width, 0, box.left, 0, box.height / height, box.top)
        crop = TextLine(Outline.of(frame, width, height), scan.image, None, self._unit)
        layout = self._ink.find()
        inked = () if is_character else layout.lines
        return replace(layout, regions=(Region(box, (*inked, crop)),))


def _is_solid(gray: Gray) -> bool:
    """A bar or a dot that is cut tight shows no ground, only its proportions."""
    down, across = (side // 5 for side in gray.shape)
    inner = gray[down : len(gray) - down, across : gray.shape[1] - across]
    return bool(inner.max() < _BLACK and np.ptp(inner) < _PLAIN)


def _shown(scan: Scan) -> Box | None:
    """The image less its plain margins; None if it is plain throughout."""
    steps = cv2.morphologyEx(scan.gray, cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8))
    left, top, width, height = cv2.boundingRect(
        (steps > max(_EDGE * np.ptp(scan.gray), 4)).view(np.uint8)
    )
    margin = round(_MARGIN * height)
    box = left - margin, top - margin, left + width + margin, top + height + margin
    return Box(*np.clip(box, 0, scan.gray.shape[::-1] * 2).tolist()) if width else None
