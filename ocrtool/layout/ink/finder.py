"""Layout analysis: a grey page -> its regions and lines in reading order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.layout.columns import find_columns
from ocrtool.layout.ink.doubt import SUSPECT
from ocrtool.layout.ink.regions import text_regions
from ocrtool.layout.ink.sheet import Sheet, clean_sheet, normalized
from ocrtool.layout.ink.single import single_line
from ocrtool.layout.ink.skew import find_slope
from ocrtool.layout.ink.squares import in_squares
from ocrtool.layout.ink.survey import Survey, survey
from ocrtool.layout.textline import Frame, Region, TextLine
from ocrtool.page import BlockKind, Box, Orientation
from ocrtool.settings import LayoutSettings, PageMode, Settings
from ocrtool.support.arrays import Gray

ONE_LINE_MODES = frozenset(map(PageMode, (7, 8, 9, 10, 13)))
_BLOCK_MODES = (PageMode.SINGLE_BLOCK, PageMode.SINGLE_BLOCK_VERT_TEXT)
_SPARSE_MODES = (PageMode.SPARSE_TEXT, PageMode.SPARSE_TEXT_OSD)


@dataclass(frozen=True)
class Layout:
    regions: tuple[Region, ...]  # in reading order
    skew: float = 0.0  # radians that the upright page is tilted anticlockwise
    orientation: Orientation | None = None  # only where it was looked for

    @property
    def lines(self) -> list[TextLine]:
        return [line for region in self.regions for line in region.lines]


def analyze(
    gray: Gray, mode: PageMode, settings: Settings, zones: Sequence[Box] = (), aspect: float = 1.0
) -> Layout:
    """The layout of a page that is taken to be upright; `orientation.py` turns those that are not.

    `zones`, if any, are read in their order, each as one block or as `mode` says if that is less.
    `aspect` is a pixel's height over its width.
    """
    cropped = mode in ONE_LINE_MODES and not zones
    sheet = clean_sheet(gray, aspect, cropped, settings.layout.max_components)
    if mode == PageMode.SINGLE_CHAR and not len(sheet.blobs) and np.median(gray) < 128:
        # A bar or a dot that is cut tight shows no paper.
        sheet = Sheet.of(np.where(gray < 128, 0, 255).astype(np.uint8), True, Frame())
    return lay_out(sheet, mode, settings.layout, zones)


def lay_out(
    sheet: Sheet, mode: PageMode, settings: LayoutSettings, zones: Sequence[Box] = ()
) -> Layout:
    if not zones:
        sheet = prepared(sheet, mode, settings.reduces)
        return Layout(tuple(_regions(sheet, mode, settings)), sheet.skew)
    sheet = replace(sheet, slope=find_slope(sheet.blobs, sheet.size))
    if mode not in ONE_LINE_MODES and mode not in _BLOCK_MODES:
        mode = PageMode.SINGLE_BLOCK
    regions = []
    for zone in zones:
        part = prepared(sheet.within(sheet.frame.inverse().box(zone)), mode, settings.reduces)
        regions += _regions(part, mode, settings)
    return Layout(tuple(regions), sheet.skew)


def prepared(sheet: Sheet, mode: PageMode, may_reduce: bool = True) -> Sheet:
    """The sheet at the size and angle at which `mode` looks for lines."""
    if mode == PageMode.SINGLE_CHAR:
        return sheet  # read as it was trained: at its own size, and with no line to level
    if mode == PageMode.SINGLE_BLOCK_VERT_TEXT:
        sheet = sheet.turned(270)  # the first column, on the right, becomes the top line
    return normalized(sheet, mode != PageMode.RAW_LINE, may_reduce)


def _regions(sheet: Sheet, mode: PageMode, settings: LayoutSettings) -> list[Region]:
    if not len(sheet.blobs):
        return []
    if mode in ONE_LINE_MODES:
        line = single_line(replace(sheet, square=settings.square), mode)
        return [Region(sheet.frame.box(bx.around(sheet.blobs.boxes)), ((line,),))] if line else []

    if settings.square:
        sheet = in_squares(sheet)
    found = survey(sheet, whole_page=mode not in _BLOCK_MODES)
    whole = [np.arange(len(found.strips))] if len(found.strips) else []
    if mode in _BLOCK_MODES:
        return text_regions(sheet, found, whole, "none")
    if mode in _SPARSE_MODES:
        return text_regions(sheet, found, whole, "cells") + _sideways(sheet, found, settings)
    if mode != PageMode.SINGLE_COLUMN:
        barriers = bx.levelled(np.concatenate([found.rules, found.leaders]), sheet.slope)
        orderly = (found.strips.alignments > 0.3) & (found.strips.counts > 2)
        trusted = found.doubts < np.where(orderly, SUSPECT, 1)
        whole = find_columns(
            found.strips, trusted, barriers, sheet.size, not settings.right_to_left
        )
    rules = np.concatenate([found.rules, found.walls])
    return [
        *text_regions(sheet, found, whole, "blocks"),
        *_sideways(sheet, found, settings),
        *_plain_regions(sheet, found.pictures, "picture"),
        *_plain_regions(sheet, rules[bx.holding(found.pictures, *bx.centres(rules)) < 0], "rule"),
    ]


def _sideways(sheet: Sheet, found: Survey, settings: LayoutSettings) -> list[Region]:
    """Each block is turned as if it read upwards; `orientation.py` tries the other way."""
    regions = []
    ruleless = replace(sheet, blobs=found.blobs)
    for index in range(len(found.sideways)):
        part = ruleless.within(bx.around(found.sideways[index : index + 1])).turned(90)
        regions += _regions(normalized(part), PageMode.SINGLE_BLOCK, settings)
    return [replace(region, sideways=True) for region in regions]


def _plain_regions(sheet: Sheet, boxes: Array, kind: BlockKind) -> list[Region]:
    corners = boxes.round().astype(np.intp).tolist()
    return [Region(sheet.frame.box(Box(*box)), (), kind) for box in corners]
