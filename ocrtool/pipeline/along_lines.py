"""Reading a page along the lines of a PAGE or ALTO file, which keep their ids and their order."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from ocrtool.formats.xml_lines import XmlPage
from ocrtool.image.scan import Scan
from ocrtool.layout.given_lines import GivenLine, cut_lines, page_for
from ocrtool.page import Block, Box, Glyph, Line, Page, Paragraph
from ocrtool.pipeline.read_page import Pipeline

# The variables of a pipeline for such lines. The user vouches for each, so none is taken for dirt.
FOR_GIVEN_LINES = {"tessedit_pageseg_mode": "7", "ocrtool_drop_noise": "0"}


def read_along(pipeline: Pipeline, scan: Scan, pages: Sequence[XmlPage]) -> Page:
    """`pipeline` reads images of one line. A line that reads as nothing is left out."""
    given, (height, width) = page_for(pages, scan), scan.gray.shape
    cuts, blocks = cut_lines(given, scan.gray), []
    for region in given.regions:
        own = filter(None, islice(cuts, len(region.lines)))
        if lines := tuple(line for cut in own if (line := _read(pipeline, cut, scan))):
            paragraph = Paragraph(lines)
            blocks.append(Block(paragraph.box, (paragraph,), id=region.id))
    return Page(width, height, tuple(blocks), scan.name, scan.number, scan.dpi)


def _read(pipeline: Pipeline, cut: GivenLine, scan: Scan) -> Line | None:
    parts = list(pipeline.read(Scan(cut.gray, scan.dpi, scan.name)).lines)
    if not parts:
        return None
    size = np.array(scan.gray.shape[::-1])

    def placed(glyphs: Sequence[Glyph]) -> tuple[Glyph, ...]:
        boxes = cut.outline.boxes(np.array([glyph.box for glyph in glyphs]))
        corners = boxes[:, :2].clip(0, size - 1)
        boxes = np.hstack([corners, boxes[:, 2:].clip(corners + 1, size)]).tolist()
        return tuple(replace(g, box=Box(*box)) for g, box in zip(glyphs, boxes, strict=True))

    words = (replace(word, glyphs=placed(word.glyphs)) for part in parts for word in part.words)
    start, end = map(tuple, cut.outline.points(*np.transpose(parts[0].baseline)).tolist())
    return replace(parts[0], words=tuple(words), baseline=(start, end), id=cut.line.id)
