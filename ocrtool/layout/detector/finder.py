"""The line finders that use a detector: alone, or joined to the ink finder."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ocrtool.image.scan import Scan
from ocrtool.layout.detector.arrangement import arranged, is_sideways, tilt, upright
from ocrtool.layout.detector.detection import Detector, detect
from ocrtool.layout.detector.join import joined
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
        height, width = scan.gray.shape
        windows = [Box(*np.clip(zone, 0, (width, height) * 2).tolist()) for zone in zones]
        self._found = [
            detect(detector, scan.image, w) for w in windows or [Box(0, 0, width, height)]
        ]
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
        layout = Layout(tuple(regions))
        return replace(layout, skew=0.0 - tilt(layout.lines, turn))


class JoinedFinder:
    """A `LineFinder` that asks a detector only about what the ink finder leaves unexplained."""

    def __init__(self, ink: LineFinder, detector: Detector, scan: Scan, mode: PageMode) -> None:
        self._ink, self._detector, self._scan, self._mode = ink, detector, scan, mode
        self._found: dict[int, Layout] = {}
        self._ink_runs_down = False

    def runs_down(self) -> bool:
        self._ink_runs_down = self._ink.runs_down()
        window, outlines = self._detected
        if window and 2 * window.width * window.height > self._scan.gray.size and outlines:
            return _downward(outlines) > 0
        return self._ink_runs_down

    def find(self, turn: int = 0) -> Layout:
        if turn not in self._found:
            layout, (window, outlines) = self._ink.find(turn), self._detected
            if window:
                whole_turn = turn + 270 * (self._mode == PageMode.SINGLE_BLOCK_VERT_TEXT)
                lines = _lines(outlines, self._scan, whole_turn)
                layout = joined(layout, lines, window, whole_turn)
            self._found[turn] = layout
        return self._found[turn]

    @cached_property
    def _detected(self) -> tuple[Box | None, list[Outline]]:
        lines = self._ink.find(270 * self._ink_runs_down).lines
        if not (window := unexplained(self._scan, lines)):
            return None, []
        ascents = [
            line.outline.scale * line.ink.ascent
            for line in lines
            if line.ink and line.length > 8 and not line.doubt
        ]
        height = _OUTLINE_ASCENTS * float(np.median(ascents)) if len(ascents) > 2 else 0.0
        return window, detect(self._detector, self._scan.image, window, height)


def _lines(outlines: Sequence[Outline], scan: Scan, turn: int) -> list[TextLine]:
    return [TextLine(upright(outline, turn), scan.image, fitted=True) for outline in outlines]


def _downward(outlines: Sequence[Outline]) -> float:
    """By how much more of the text runs up or down than across."""
    return sum(
        max(o.width - 2 * o.height, 0) * (1 if is_sideways(o, 0) else -1.3) for o in outlines
    )
