"""Layout analysis: a grey page -> its regions and lines in reading order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.layout.columns import find_columns
from ocrtool.layout.ink.cleaning import InkPage, clean_page, normalized
from ocrtool.layout.ink.doubt import SUSPECT
from ocrtool.layout.ink.parts import Parts, find_parts
from ocrtool.layout.ink.regions import text_regions
from ocrtool.layout.ink.single import single_line
from ocrtool.layout.ink.skew import find_slope
from ocrtool.layout.ink.squares import in_squares
from ocrtool.layout.textline import Frame, InkLine, Region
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
    def lines(self) -> list[InkLine]:
        return [line for region in self.regions for line in region.lines]


def analyze(
    gray: Gray, mode: PageMode, settings: Settings, zones: Sequence[Box] = (), aspect: float = 1.0
) -> Layout:
    """The layout of a page that is taken to be upright; `orientation.py` turns those that are not.

    `zones`, if any, are read in their order, each as one block or as `mode` says if that is less.
    `aspect` is a pixel's height over its width.
    """
    cropped = mode in ONE_LINE_MODES and not zones
    page = clean_page(gray, aspect, cropped, settings.layout.max_components)
    if mode == PageMode.SINGLE_CHAR and not len(page.blobs) and np.median(gray) < 128:
        # A bar or a dot that is cut tight shows no paper.
        page = InkPage.of(np.where(gray < 128, 0, 255).astype(np.uint8), True, Frame())
    return lay_out(page, mode, settings.layout, zones)


def lay_out(
    page: InkPage, mode: PageMode, settings: LayoutSettings, zones: Sequence[Box] = ()
) -> Layout:
    if not zones:
        page = prepared(page, mode, settings.reduces)
        return Layout(tuple(_regions(page, mode, settings)), page.skew)
    page = replace(page, slope=find_slope(page.blobs, page.size))
    if mode not in ONE_LINE_MODES and mode not in _BLOCK_MODES:
        mode = PageMode.SINGLE_BLOCK
    regions = []
    for zone in zones:
        part = prepared(page.within(page.frame.inverse().box(zone)), mode, settings.reduces)
        regions += _regions(part, mode, settings)
    return Layout(tuple(regions), page.skew)


def prepared(page: InkPage, mode: PageMode, may_reduce: bool = True) -> InkPage:
    """The page at the size and angle at which `mode` looks for lines."""
    if mode == PageMode.SINGLE_CHAR:
        return page  # read as it was trained: at its own size, and with no line to level
    if mode == PageMode.SINGLE_BLOCK_VERT_TEXT:
        page = page.turned(270)  # the first column, on the right, becomes the top line
    return normalized(page, mode != PageMode.RAW_LINE, may_reduce)


def _regions(page: InkPage, mode: PageMode, settings: LayoutSettings) -> list[Region]:
    if not len(page.blobs):
        return []
    if mode in ONE_LINE_MODES:
        line = single_line(replace(page, square=settings.square), mode)
        return [Region(page.frame.box(bx.around(page.blobs.boxes)), ((line,),))] if line else []

    if settings.square:
        page = in_squares(page)
    found = find_parts(page, whole_page=mode not in _BLOCK_MODES)
    whole = [np.arange(len(found.strips))] if len(found.strips) else []
    if mode in _BLOCK_MODES:
        return text_regions(page, found, whole, "none")
    if mode in _SPARSE_MODES:
        return text_regions(page, found, whole, "cells") + _sideways(page, found, settings)
    if mode != PageMode.SINGLE_COLUMN:
        barriers = bx.levelled(np.concatenate([found.rules, found.leaders]), page.slope)
        orderly = (found.strips.alignments > 0.3) & (found.strips.counts > 2)
        trusted = found.doubts < np.where(orderly, SUSPECT, 1)
        whole = find_columns(found.strips, trusted, barriers, page.size, not settings.right_to_left)
    rules = np.concatenate([found.rules, found.vertical_rules])
    return [
        *text_regions(page, found, whole, "blocks"),
        *_sideways(page, found, settings),
        *_plain_regions(page, found.pictures, "picture"),
        *_plain_regions(page, rules[bx.holding(found.pictures, *bx.centres(rules)) < 0], "rule"),
    ]


def _sideways(page: InkPage, found: Parts, settings: LayoutSettings) -> list[Region]:
    """Each block is turned as if it read upwards; `orientation.py` tries the other way."""
    regions = []
    ruleless = replace(page, blobs=found.blobs)
    for index in range(len(found.sideways)):
        part = ruleless.within(bx.around(found.sideways[index : index + 1])).turned(90)
        regions += _regions(normalized(part), PageMode.SINGLE_BLOCK, settings)
    return [replace(region, sideways=True) for region in regions]


def _plain_regions(page: InkPage, boxes: Array, kind: BlockKind) -> list[Region]:
    corners = boxes.round().astype(np.intp).tolist()
    return [Region(page.frame.box(Box(*box)), (), kind) for box in corners]
