"""The pipeline: open an image, analyze its layout, recognize its lines, assemble a `Page`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ocrtool.engines.combination import CombinedEngine
from ocrtool.engines.interface import Engine
from ocrtool.errors import ModelError
from ocrtool.formats.templates import holds_templates
from ocrtool.image.scan import Scan
from ocrtool.image.thresholding import thresholded
from ocrtool.layout.textline import Frame, InkLine, Region
from ocrtool.models import Model
from ocrtool.page import Block, Box, Glyph, Line, Page, Paragraph, Word
from ocrtool.pipeline.orientation import upright_layout
from ocrtool.pipeline.readings import is_believable, join_cells
from ocrtool.settings import EngineMode, PageMode
from ocrtool.support.arrays import Ints

_MODES_WITHOUT_TEXT = (PageMode.OSD_ONLY, PageMode.AUTO_ONLY)


class Pipeline:
    """Loaded models, ready to read. It keeps nothing from page to page, so threads may share it."""

    def __init__(self, models: Sequence[Model]) -> None:
        self.models = tuple(models)
        self.settings = models[0].settings
        reads_text = self.settings.page_mode not in _MODES_WITHOUT_TEXT
        self.engine = build_engine(models) if reads_text else None
        if getattr(self.engine, "needs_detail", False):
            layout = replace(self.settings.layout, reduces=False)
            self.settings = replace(self.settings, layout=layout)

    def __reduce__(self) -> tuple[object, ...]:
        return Pipeline, (self.models,)

    def read(self, scan: Scan, zones: Sequence[Box] = ()) -> Page:
        height, width = scan.gray.shape
        scan = thresholded(scan, self.settings.image.thresholding)
        layout = upright_layout(scan, self.settings, zones, self.engine)
        blocks = self._recognize(layout.regions, Box(0, 0, width, height))
        return Page(
            width, height, blocks, scan.name, scan.number, scan.dpi, layout.skew, layout.orientation
        )

    def _recognize(self, regions: Sequence[Region], bounds: Box) -> tuple[Block, ...]:
        if self.engine is None:
            return tuple(Block(region.box, (), region.kind) for region in regions)
        lines = [line for region in regions for lines in region.paragraphs for line in lines]
        readings = iter(self.engine.read(lines) if lines else ())
        blocks = (_block(region, readings, bounds) for region in regions)
        return tuple(block for block in blocks if block.paragraphs or block.kind != "text")


def build_engine(models: Sequence[Model]) -> Engine:
    """The engine that `--oem` and the models' contents call for."""
    engines = [_engine_of(model) for model in models]
    return CombinedEngine(engines) if len(engines) > 1 else engines[0]


def _engine_of(model: Model) -> Engine:
    data, mode = model.data, model.settings.engine_mode
    if mode == EngineMode.BEST and holds_templates(data):
        from ocrtool.engines.template.engine import TemplateEngine

        return TemplateEngine(data, model.settings)
    # A network is trained on lines; the classic engine reads a lone character better.
    is_lone = model.settings.page_mode == PageMode.SINGLE_CHAR and "inttemp" in data
    if mode == EngineMode.BEST:
        if "lstm" not in data and "inttemp" not in data:
            raise ModelError(f"{data.source}: holds no engine: neither inttemp nor lstm")
        with_network = EngineMode.BOTH if "inttemp" in data else EngineMode.NETWORK
        mode = with_network if "lstm" in data else EngineMode.CLASSIC
    if mode != EngineMode.CLASSIC and "lstm" not in data:
        raise ModelError(
            f"{data.source}: holds no network, which --oem {mode:d} needs; use --oem 3"
        )
    if mode == EngineMode.CLASSIC and "inttemp" not in data:
        raise ModelError(
            f"{data.source}: holds no classic engine, which --oem {mode:d} needs; use --oem 3"
        )
    if mode == EngineMode.CLASSIC or (mode == EngineMode.BOTH and is_lone):
        from ocrtool.engines.classic.engine import classic_engine

        return classic_engine(data, model.settings)
    from ocrtool.engines.network.engine import NetworkEngine

    if mode == EngineMode.NETWORK:
        return NetworkEngine(data, model.settings)
    from ocrtool.engines.adaptation import advice

    return NetworkEngine(data, model.settings, advice)


def _block(region: Region, readings: Iterator[tuple[Word, ...]], bounds: Box) -> Block:
    """Takes a reading for each of the region's lines, and drops those that read as nothing."""
    paragraphs = []
    for lines in region.paragraphs:
        rows: list[list[Line]] = []
        for line in lines:
            if not (line.continues and rows):
                rows.append([])
            if is_believable(line, words := next(readings)):
                rows[-1].append(_line(line, words, bounds))
        if read := [join_cells(cells) for cells in rows if cells]:
            paragraphs.append(Paragraph(tuple(read)))
    box = Box.around(paragraph.box for paragraph in paragraphs) if paragraphs else region.box
    return Block(box, tuple(paragraphs), region.kind)


def _line(line: InkLine, words: tuple[Word, ...], bounds: Box) -> Line:
    """Move a reading from the line's own pixels to those of the input image."""
    frame = line.frame
    edges = np.array([edge for word in words for glyph in word.glyphs for edge in glyph.box])
    boxes = map(Box._make, _in_image(edges.reshape(-1, 2, 2), frame, bounds))
    placed = tuple(
        Word(
            tuple([Glyph(g.text, next(boxes), g.confidence, g.alternatives) for g in word.glyphs]),
            word.confidence,
            word.space_before,
            word.in_dictionary,
        )
        for word in words
    )
    start, end = (
        frame.point(x, float(line.baseline[min(max(x, 0), len(line.baseline) - 1)]))
        for x in (int(edges[0::4].min()), int(edges[2::4].max()))
    )
    scale = (frame.xy**2 + frame.yy**2) ** 0.5
    heights = (float(scale * height) for height in (line.x_height, line.ascent, line.descent))
    return Line(placed, (start, end), *heights)


def _in_image(corners: Ints, frame: Frame, bounds: Box) -> list[list[int]]:
    """`Frame.box` for (N, 2, 2) corners at once, each box kept to at least a pixel of the page."""
    linear = np.array([[frame.xx, frame.yx], [frame.xy, frame.yy]])
    middles = corners.mean(axis=1) @ linear + (frame.dx, frame.dy)
    reaches = (corners[:, 1] - corners[:, 0]) / 2 @ np.abs(linear)
    size = np.array([bounds.right, bounds.bottom])
    low = np.minimum(np.maximum(np.floor(middles - reaches), 0), size - 1)
    high = np.maximum(np.minimum(np.ceil(middles + reaches), size), low + 1)
    boxes: list[list[int]] = np.hstack([low, high]).astype(int).tolist()
    return boxes
