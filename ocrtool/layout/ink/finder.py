"""The line finder for ink on paper, which works on connected components."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ocrtool.image.scan import Scan
from ocrtool.layout import boxes as bx
from ocrtool.layout.boxes import Array
from ocrtool.layout.finder import DebugInfo, Layout
from ocrtool.layout.geometry import Frame
from ocrtool.layout.ink.cleaning import InkPage, clean_page, normalized
from ocrtool.layout.ink.single import single_line
from ocrtool.layout.ink.skew import find_slope
from ocrtool.layout.textline import InkLine, Region, TextLine
from ocrtool.page import BlockKind, Box
from ocrtool.settings import ONE_LINE_MODES, LayoutSettings, PageMode, Settings
from ocrtool.support.arrays import Gray

if TYPE_CHECKING:  # what only whole pages need is imported late, for the sake of crops
    from ocrtool.layout.ink.parts import Parts

_BLOCK_MODES = (PageMode.SINGLE_BLOCK, PageMode.SINGLE_BLOCK_VERT_TEXT)
_SPARSE_MODES = (PageMode.SPARSE_TEXT, PageMode.SPARSE_TEXT_OSD)


class InkFinder:
    """A `LineFinder`.

    `zones`, if any, are read in their order, each as one block or as the mode says if that is less.
    """

    def __init__(
        self, scan: Scan, settings: Settings, zones: Sequence[Box] = (), debug_info: bool = False
    ) -> None:
        self._image, self._zones, self._keeps_debug_info = scan.image, zones, debug_info
        self._mode, self._settings = settings.page_mode, settings.layout
        self._found: dict[int, Layout] = {}
        gray, cropped = scan.gray, self._mode in ONE_LINE_MODES and not zones
        self.page = clean_page(gray, scan.pixel_aspect, cropped, settings.layout.max_components)
        if self._mode == PageMode.SINGLE_CHAR and not self.page.blobs and np.median(gray) < 128:
            # A bar or a dot that is cut tight shows no paper.
            self.page = InkPage.of(np.where(gray < 128, 0, 255).astype(np.uint8), True, Frame())

    def runs_down(self) -> bool:
        from ocrtool.layout.ink.sideways import lies_sideways, runs_in_columns
        from ocrtool.layout.ink.squares import in_squares

        if not self._settings.square:
            return lies_sideways(self.page.blobs, self.page.size)
        squares = in_squares(self.page)
        return runs_in_columns(squares.blobs.boxes, squares.size)

    def find(self, turn: int = 0) -> Layout:
        if turn not in self._found:
            self._found[turn] = self._lay_out(self.page.turned(turn))
        return self._found[turn]

    def _lay_out(self, page: InkPage) -> Layout:
        mode, settings = self._mode, self._settings
        parts: Mapping[str, Array] = {}
        if self._zones:
            page = replace(page, slope=find_slope(page.blobs, page.size))
            if mode not in ONE_LINE_MODES and mode not in _BLOCK_MODES:
                mode = PageMode.SINGLE_BLOCK
            regions = []
            for zone in map(page.frame.inverse().box, self._zones):
                part = _prepared(page.within(zone), mode, settings.reduces)
                regions += _regions(part, mode, settings)[0]
        else:
            page = _prepared(page, mode, settings.reduces)
            regions, parts = _regions(page, mode, settings)
        regions = [r.mapped(lambda line: replace(line, image=self._image)) for r in regions]
        debug_info = DebugInfo(self.page.gray, page.gray, parts) if self._keeps_debug_info else None
        return Layout(tuple(regions), page.skew, None, debug_info)


def find_ink_lines(
    gray: Gray, mode: PageMode, settings: Settings, zones: Sequence[Box] = ()
) -> list[InkLine]:
    """The lines of a page that is taken to be upright."""
    finder = InkFinder(Scan(gray, None, ""), replace(settings, page_mode=mode), zones)
    return [line.ink for line in finder.find().lines if line.ink]


def _prepared(page: InkPage, mode: PageMode, may_reduce: bool) -> InkPage:
    """The page at the size and angle at which `mode` looks for lines."""
    if mode == PageMode.SINGLE_CHAR:
        return page  # read as it was trained: at its own size, and with no line to level
    if mode == PageMode.SINGLE_BLOCK_VERT_TEXT:
        page = page.turned(270)  # the first column, on the right, becomes the top line
    return normalized(page, mode != PageMode.RAW_LINE, may_reduce)


def _regions(
    page: InkPage, mode: PageMode, settings: LayoutSettings
) -> tuple[list[Region], Mapping[str, Array]]:
    """With `DebugInfo.parts`."""
    if mode in ONE_LINE_MODES or not page.blobs:
        if ink := single_line(replace(page, square=settings.square), mode):
            return [Region(page.frame.box(bx.around(page.blobs.boxes)), (TextLine.of(ink),))], {}
        return [], {}
    from ocrtool.layout.ink.parts import find_parts
    from ocrtool.layout.ink.squares import in_squares

    if settings.square:
        page = in_squares(page)
    found = find_parts(page, whole_page=mode not in _BLOCK_MODES)
    strips = bx.levelled(found.strips.extents, -page.slope)
    return _arranged(page, found, mode, settings), {
        "rule": np.concatenate([found.rules, found.vertical_rules, found.leaders]),
        "picture": found.pictures,
        "sideways": found.sideways,
        "text": strips[found.noise_scores == 0],
        "doubtful": strips[found.noise_scores > 0],
    }


def _arranged(
    page: InkPage, found: "Parts", mode: PageMode, settings: LayoutSettings
) -> list[Region]:
    from ocrtool.layout.ink.regions import text_regions

    regions = text_regions(page, found)
    for part in _parts_within(found.initials, page, found):
        regions += _regions(normalized(part), PageMode.SINGLE_LINE, settings)[0]
    if mode in _BLOCK_MODES:
        return regions
    # Each of these is turned as if it read upwards; `orientation.py` tries the other way.
    for part in _parts_within(found.sideways, page, found):
        turned = _regions(normalized(part.turned(90)), PageMode.SINGLE_BLOCK, settings)[0]
        regions += (replace(region, sideways=True) for region in turned)
    if mode in _SPARSE_MODES:
        return regions
    rules = np.concatenate([found.rules, found.vertical_rules])
    return [
        *regions,
        *_plain_regions(page, found.pictures, "picture"),
        *_plain_regions(page, rules[bx.containing(found.pictures, *bx.centres(rules)) < 0], "rule"),
    ]


def _parts_within(boxes: Array, page: InkPage, found: "Parts") -> Iterator[InkPage]:
    ruleless = replace(page, blobs=found.blobs)
    return (ruleless.within(bx.around(box[None])) for box in boxes)


def _plain_regions(page: InkPage, boxes: Array, kind: BlockKind) -> list[Region]:
    corners = boxes.round().astype(np.intp).tolist()
    return [Region(page.frame.box(Box(*box)), (), kind) for box in corners]
