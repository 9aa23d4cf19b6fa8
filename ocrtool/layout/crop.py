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
# Where else a word may lie in its crop: its rise, its sag and its height, in the crop's height;
# and how far it is stretched
_PATHS = (
    (0, 0, 1, 1.3), (0, 0, 0.8, 1),
    (0.55, 0, 0.6, 1), (-0.55, 0, 0.6, 1), (0, 0.35, 0.66, 1), (0, -0.35, 0.66, 1),
)  # fmt: skip
_LONG = 4  # heights: in a longer crop a word is level enough


class CropFinder:
    """A `LineFinder`. It proposes the line of ink, and all that the image shows as others."""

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
        paths = _PATHS[: 2 if box.width > _LONG * box.height else None] * (self._unit == "word")
        others = (replace(crop, outline=_along(box, *path)) for path in paths)
        return replace(layout, regions=(Region(box, (*inked, crop, *others)),))


def _along(box: Box, rise: float, sag: float, height: float, stretch: float) -> Outline:
    x = np.linspace(-1, 1, 9)
    middle = np.stack([x * box.width / 2, (rise * x / 2 + sag * (0.5 - x * x)) * box.height], 1)
    steps = np.gradient(middle, axis=0)
    lengths, middle = np.hypot(*steps.T), middle + np.add(box[:2], box[2:]) / 2
    down = steps[:, ::-1] * (-1, 1) * (height * box.height / 2 / lengths)[:, None]
    width = 8 * lengths.mean() * stretch * _HEIGHTS[0] / (height * box.height)
    return Outline(middle - down, middle + down, max(round(width), 1), _HEIGHTS[0])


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
