"""Reading a page that has text of its own: only the rest is recognized."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import cv2
import numpy as np

from ocrtool.image.scan import Scan
from ocrtool.layout import boxes as bx
from ocrtool.owntext.agreement import believed_words
from ocrtool.owntext.rest import Remainder
from ocrtool.owntext.visibility import seen_words
from ocrtool.owntext.words import CharacterLayout
from ocrtool.page import Box, Page
from ocrtool.settings import ONE_LINE_MODES, PageMode
from ocrtool.structure import ReadRegion
from ocrtool.structure.blocks import build_blocks

if TYPE_CHECKING:
    from ocrtool.pipeline.read_page import Pipeline

_OSD_MODES = (PageMode.AUTO_OSD, PageMode.SPARSE_TEXT_OSD)


def read_own_text(scan: Scan, pipeline: Pipeline) -> Page | None:
    """Read a PDF page from its own text. None if none is trusted, or the settings rule it out."""
    content, engine, mode = scan.content, pipeline.engine, pipeline.settings.page_mode
    if not content or not engine or mode in ONE_LINE_MODES or pipeline.settings.language.narrowed:
        return None
    layout = CharacterLayout(content)
    content, contrast = (
        layout.content,
        np.asarray(cv2.absdiff(content.shown, content.ground), np.uint8),
    )
    sound, shows = seen_words(layout, contrast)
    believed = believed_words(layout, sound, contrast, engine)
    if not (lines := list(layout.lines(believed))):
        return None
    gone, left = believed[layout.word_of], (shows & ~believed)[layout.word_of]
    rest = Remainder(scan, content, gone, left, bx.median(layout.capitals[gone]))
    height, width = scan.gray.shape
    page, others = Page(width, height, (), scan.name, scan.number, scan.dpi), list(rest.rules())
    if compacted := rest.compacted():
        read = pipeline.read(compacted.scan)
        lines += map(compacted.line, read.lines)
        others += (
            ReadRegion(compacted.box(b.box), b.kind) for b in read.blocks if b.kind == "picture"
        )
        page = replace(
            page, dropped=tuple(replace(d, box=compacted.box(d.box)) for d in read.dropped)
        )
    if mode in _OSD_MODES:
        page = replace(page, orientation=pipeline.lay_out(scan).orientation)
    text = ReadRegion(Box(0, 0, width, height), "text", lines)
    return replace(page, blocks=build_blocks([text, *others], scan.gray, mode, scan.colour))
