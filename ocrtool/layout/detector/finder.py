"""The line finders that use a detector: alone, or joined to the ink finder."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ocrtool.image.scan import Scan
from ocrtool.layout.detector.arrangement import arranged, is_sideways, tilt, upright
from ocrtool.layout.detector.detection import Detector, detect
from ocrtool.layout.detector.unexplained import unexplained
from ocrtool.layout.finder import Layout, LineFinder
from ocrtool.layout.geometry import Outline
from ocrtool.layout.textline import Region, TextLine
from ocrtool.page import Box
from ocrtool.settings import PageMode

_OUTLINE_ASCENTS = 1.7  # the height of a detected outline, in ascents of its letters


class DetectorFinder:
    """A `LineFinder` for the modes that have several lines. Each of `zones` is one block."""

    def __init__(
        self, detector: Detector, scan: Scan, mode: PageMode, zones: Sequence[Box] = ()
    ) -> None:
        windows = [Box(*np.clip(zone, 0, _whole(scan)[2:] * 2).tolist()) for zone in zones]
        self._found = [detect(detector, scan.image, w) for w in windows or [_whole(scan)]]
        self._scan = scan
        self._mode = mode

    def runs_down(self) -> bool:
        return _downward([outline for found in self._found for outline in found]) > 0

    def find(self, turn: int = 0) -> Layout:
        if self._mode == PageMode.SINGLE_BLOCK_VERT_TEXT:
            turn += 270
        regions: list[Region] = []
        for found in self._found:
            regions += arranged(_lines(found, self._scan, turn), turn)
        layout = Layout(tuple(regions), searched=_whole(self._scan))
        return replace(layout, skew=0.0 - tilt(layout.lines, turn))


class JoinedFinder:
    """A `LineFinder` that proposes the lines of both. The detector looks only where ink leaves
    marks unexplained, or later through `Layout.search`."""

    def __init__(self, ink: LineFinder, detector: Detector, scan: Scan, mode: PageMode) -> None:
        self._ink, self._detector, self._scan, self._mode = ink, detector, scan, mode
        self._ink_runs_down, self._found = False, dict[int, Layout]()

    def runs_down(self) -> bool:
        self._ink_runs_down = self._ink.runs_down()
        window, outlines = self._detected
        if window and 2 * window.width * window.height > self._scan.gray.size and outlines:
            return _downward(outlines) > 0
        return self._ink_runs_down

    def find(self, turn: int = 0) -> Layout:
        (window, outlines), whole = self._detected, _whole(self._scan)
        if not (layout := self._found.get(turn)):
            layout = self._found[turn] = self._joined(self._ink.find(turn), turn, window, outlines)
        if window == whole:
            return layout
        return replace(layout, search=lambda own: self._joined(own, turn, whole, self._in(whole)))

    def _joined(
        self, layout: Layout, turn: int, window: Box | None, found: Sequence[Outline]
    ) -> Layout:
        """What was `found` takes the place of any lines that were detected before."""
        turn += 270 * (self._mode == PageMode.SINGLE_BLOCK_VERT_TEXT)
        regions = [replace(r, lines=tuple(x for x in r.lines if x.ink)) for r in layout.regions]
        added = arranged(_lines(found, self._scan, turn), turn)
        host = next((i for i, r in enumerate(regions) if r.lines and not r.sideways), None)
        if host is not None and added and not added[0].sideways:
            regions[host] = replace(regions[host], lines=regions[host].lines + added.pop(0).lines)
        return replace(layout, regions=(*regions, *added), searched=window, search=None)

    @cached_property
    def _detected(self) -> tuple[Box | None, list[Outline]]:
        window = unexplained(self._scan, self._ink.find(270 * self._ink_runs_down).lines)
        return window, self._in(window) if window else []

    def _in(self, window: Box) -> list[Outline]:
        ascents = [
            line.outline.scale * line.ink.ascent
            for line in self._ink.find(270 * self._ink_runs_down).lines
            if line.ink and line.length > 6 and not line.noise_score
        ]
        height = _OUTLINE_ASCENTS * float(np.quantile(ascents, 0.3)) if len(ascents) > 2 else 0.0
        return detect(self._detector, self._scan.image, window, height)


def _whole(scan: Scan) -> Box:
    return Box(0, 0, *scan.gray.shape[::-1])


def _lines(outlines: Sequence[Outline], scan: Scan, turn: int) -> list[TextLine]:
    return [TextLine(upright(outline, turn), scan.image) for outline in outlines]


def _downward(outlines: Sequence[Outline]) -> float:
    """By how much more of the text runs up or down than across."""
    return sum(
        max(o.width - 2 * o.height, 0) * (1 if is_sideways(o, 0) else -1.3) for o in outlines
    )
