"""The pipeline, from an open image: orient, find lines, read and judge, build structure."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ocrtool.engines.interface import Engine
from ocrtool.engines.loading import build_detector, build_engines
from ocrtool.engines.network.accents import in_page_alphabet
from ocrtool.formats.unspaced import writes_spaces
from ocrtool.image.inputs import check_zones
from ocrtool.image.scan import Scan
from ocrtool.image.thresholding import thresholded
from ocrtool.layout.crop import CropFinder
from ocrtool.layout.dots import with_dots_joined
from ocrtool.layout.finder import Layout, LineFinder
from ocrtool.layout.ink.finder import InkFinder
from ocrtool.models import Model
from ocrtool.page import Block, Box, Page, Paragraph
from ocrtool.pipeline.choosing import read_and_choose
from ocrtool.pipeline.evidence import evidence
from ocrtool.pipeline.judge import Ratings, load_judge
from ocrtool.pipeline.lattice import WordLattice
from ocrtool.pipeline.orientation import TURNING_MODES, TrialReader, upright_layout
from ocrtool.pipeline.placement import Placer
from ocrtool.settings import ONE_LINE_MODES, PageMode

_MODES_WITHOUT_TEXT = (PageMode.OSD_ONLY, PageMode.AUTO_ONLY)


class Pipeline:
    """Loaded models, ready to read. It keeps nothing from page to page, so threads may share it."""

    def __init__(self, models: Sequence[Model]) -> None:
        self.models = tuple(models)
        self.settings = models[0].settings
        self._writes_spaces = any(writes_spaces(model.data) for model in models)
        reads_text = self.settings.page_mode not in _MODES_WITHOUT_TEXT
        self.engines = build_engines(models) if reads_text else ()
        self.engine = engine = next(iter(self.engines), None)  # the first language's
        self._detector = (
            None if self.settings.page_mode in ONE_LINE_MODES else build_detector(models)
        )
        if engine:
            suited = replace(
                self.settings.layout,
                reduces=not any(own.needs_detail for own in self.engines),
                square=_is_square(engine),
            )
            self.settings = replace(self.settings, layout=suited)

    def __reduce__(self) -> tuple[object, ...]:
        return Pipeline, (self.models,)

    def read(self, scan: Scan, zones: Sequence[Box] = ()) -> Page:
        if scan.content and not zones:
            from ocrtool.owntext.page import read_own_text  # slow to import

            if page := read_own_text(scan, self):
                return page
        return self.recognize(scan, self.lay_out(scan, zones))

    def lay_out(self, scan: Scan, zones: Sequence[Box] = (), debug_info: bool = False) -> Layout:
        """Orient the page and find its lines. `debug_info` takes as much memory as the scan."""
        scan = thresholded(scan, self.settings.image.thresholding)
        check_zones(zones, scan)
        finder = self._finder(scan, zones, debug_info)
        may_turn = self.settings.page_mode in TURNING_MODES and not zones
        trial = TrialReader(self.engines, partial(self.rate, scan)) if self.engine else None
        layout = upright_layout(finder, self.settings, may_turn, trial)
        return replace(layout, zoned=bool(zones))

    def recognize(self, scan: Scan, layout: Layout) -> Page:
        """Read the lines, choose among the readings and build structure."""
        height, width = scan.gray.shape
        page = Page(
            width, height, (), scan.name, scan.number, scan.dpi, layout.skew, layout.orientation
        )
        if self.engine is None:
            return replace(page, blocks=tuple(Block(r.box, (), r.kind) for r in layout.regions))
        layout, kept, dropped = read_and_choose(
            layout, self.engines, partial(self.rate, scan), self.settings
        )
        placer = Placer(width, height, self._writes_spaces)
        regions = placer.regions(layout.regions, in_page_alphabet(kept))
        mode = PageMode.SINGLE_BLOCK if layout.zoned else self.settings.page_mode
        if mode in ONE_LINE_MODES:
            found = (line for region in regions for line in region.lines)
            blocks = tuple(Block(line.box, (Paragraph((line,)),)) for line in found)
        else:
            from ocrtool.structure.blocks import build_blocks  # slow to import

            blocks = build_blocks(regions, scan.gray, mode, scan.colour)
        noise = (placer.dropped(line, item) for line, item in dropped)
        return replace(page, blocks=blocks, dropped=tuple(noise))

    def rate(self, scan: Scan, lattice: WordLattice, layout: Layout) -> Ratings:
        if not lattice.words:
            return Ratings(*np.empty((3, 0), np.float32))
        is_one_line = self.settings.page_mode in ONE_LINE_MODES
        return load_judge()(evidence(lattice, layout, scan.gray, is_one_line))

    def _finder(self, scan: Scan, zones: Sequence[Box], debug_info: bool) -> LineFinder:
        mode, detector = self.settings.page_mode, self._detector
        if detector:
            from ocrtool.layout.detector.finder import (
                DetectorFinder,
                JoinedFinder,
            )  # slow to import
        if detector and all(model.is_onnx for model in self.models):
            return DetectorFinder(detector, scan, mode, zones)
        ink = InkFinder(scan, self.settings, zones, debug_info)
        reads_pixels = any(engine.reads_pixels for engine in self.engines)
        # A classic model may have been trained on the dots as they are.
        if (detector or reads_pixels) and (joined := with_dots_joined(scan, ink.page.blobs)):
            scan, ink = joined, InkFinder(joined, self.settings, zones, debug_info)
        if zones:
            return ink
        if mode in ONE_LINE_MODES:
            return CropFinder(ink, scan, mode) if reads_pixels else ink
        return JoinedFinder(ink, detector, scan, mode) if detector else ink


def _is_square(engine: Engine) -> bool:
    """Whether most of its characters fill squares, as those of Chinese do."""
    wide = [unicodedata.east_asian_width(text[0]) == "W" for text in engine.characters]
    return 2 * sum(wide) > len(wide)
