"""The line finder for an image of one line, word or character, where an engine reads raw pixels."""

from dataclasses import replace

import cv2
import numpy as np

from ocrtool.image.scan import Scan
from ocrtool.layout.finder import Layout, LineFinder
from ocrtool.layout.geometry import Frame, Outline
from ocrtool.layout.ink.binarize import recut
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
_LONG = 14  # x-heights: ink that lines up so far is print
_BLACK, _PLAIN = 64, 8  # grey levels
_HEIGHT = 48  # of the line's own pixels, if it has no ink


class CropFinder:
    """A `LineFinder`. Its one line takes in all that the image shows, whatever ink was found."""

    def __init__(self, ink: LineFinder, scan: Scan, mode: PageMode) -> None:
        self._ink, self._scan, self._unit = ink, scan, _UNITS.get(mode, "line")

    def runs_down(self) -> bool:
        return False

    def find(self, turn: int = 0) -> Layout:
        layout, scan = self._ink.find(), self._scan
        if not (box := _shown(scan)) or (self._unit == "character" and _is_solid(scan.gray)):
            return layout
        width = max(round(_HEIGHT * box.width / (box.height * scan.pixel_aspect)), 1)
        frame = Frame(box.width / width, 0, box.left, 0, box.height / _HEIGHT, box.top)
        line = crop = TextLine(
            Outline.of(frame, width, _HEIGHT), scan.image, None, self._unit, fitted=True
        )
        if found := next(iter(layout.lines), None):
            if (ink := found.ink) and not ink.frame.xy:
                line = replace(
                    TextLine.of(recut(ink, ink.frame.inverse().box(box)), scan.image), fitted=True
                )
            elif _is_print(found):
                line = found
            if self._unit != "character":
                line = replace(line, rivals=(found if is_crop(line) else crop,))
        return replace(layout, regions=(Region(box, (line,)),))


def is_crop(line: TextLine) -> bool:
    """Whether it is best read from its pixels as they come."""
    return line.fitted and not _is_print(line)


def _is_print(line: TextLine) -> bool:
    return bool(line.ink and line.unit == "line" and line.length > _LONG)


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
