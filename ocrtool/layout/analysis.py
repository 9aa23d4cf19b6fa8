"""Layout analysis: a grey page -> its regions and lines in reading order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ocrtool.arrays import Gray
from ocrtool.layout import boxes as bx
from ocrtool.layout.assignment import assign_blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.cutting import cut_line
from ocrtool.layout.rows import fit_rows
from ocrtool.layout.sheet import Sheet, prepare
from ocrtool.layout.single import single_line
from ocrtool.layout.strips import find_strips, join_rows, parasites
from ocrtool.layout.textline import Region, TextLine, Unit
from ocrtool.page import Box
from ocrtool.settings import PageMode, Settings

_UNITS: dict[PageMode, Unit] = {
    PageMode.SINGLE_LINE: "line",
    PageMode.RAW_LINE: "line",
    PageMode.SINGLE_WORD: "word",
    PageMode.CIRCLE_WORD: "word",
    PageMode.SINGLE_CHAR: "character",
}


@dataclass(frozen=True)
class Layout:
    regions: tuple[Region, ...]  # in reading order
    skew: float = 0.0  # radians that the upright page is tilted anticlockwise

    @property
    def lines(self) -> list[TextLine]:
        return [line for region in self.regions for lines in region.paragraphs for line in lines]


def analyze(
    gray: Gray, mode: PageMode, settings: Settings, zones: Sequence[Box] = (), aspect: float = 1.0
) -> Layout:
    """`zones`, if any, are read in their order, each as `mode` says. `aspect`: see `Scan`."""
    sheet = prepare(gray)
    x, y = bx.centres(sheet.blobs.boxes)
    regions = []
    for zone in zones or [Box(0, 0, gray.shape[1], gray.shape[0])]:
        inside = (x >= zone.left) & (x < zone.right) & (y >= zone.top) & (y < zone.bottom)
        chosen = np.flatnonzero(inside)
        if mode in _UNITS:
            line = single_line(sheet, chosen, _UNITS[mode])
            lines = [line] if line else []
        else:
            lines = _block(sheet, chosen)
        if lines:
            box = Box.around(line.frame.box(Box(0, 0, *line.ink.shape[::-1])) for line in lines)
            regions.append(Region(box, (tuple(lines),)))
    return Layout(tuple(regions), -math.atan(sheet.slope))


def _block(sheet: Sheet, chosen: Array) -> list[TextLine]:
    blobs, size = sheet.blobs, sheet.size
    chosen = chosen[(blobs.heights[chosen] < 6 * size) & (blobs.widths[chosen] < 20 * size)]
    strips = find_strips(blobs, chosen, size, sheet.slope)
    strips = strips.take(~parasites(strips, size) & (strips.heights > 0.5 * size))
    if not len(strips):
        return []
    letters = [strips.blobs_of(row) for row in join_rows(strips, np.arange(len(strips)))]
    rows = fit_rows(blobs, letters, sheet.slope)
    blobs, owners = assign_blobs(blobs, chosen, rows)
    members = zip(bx.groups(owners, len(rows)), rows, strict=True)
    return [cut_line(sheet, blobs, own, row) for own, row in members if len(own)]
