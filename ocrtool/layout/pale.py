"""Beside black print, what only ink shows and is far paler may be a watermark or show-through."""

from dataclasses import replace

import numpy as np

from ocrtool.layout.boxes import median
from ocrtool.layout.finder import Layout
from ocrtool.layout.textline import TextLine

_PALE, _PALE_DOUBT = 50, 85.0  # the grey of its darkest ink, on evened paper
_FEWEST_LINES = 10


def doubting_pale_lines(layout: Layout) -> Layout:
    darkest = {line: int(line.ink.gray.min()) for line in layout.lines if line.ink}
    if len(darkest) < _FEWEST_LINES or median(np.array([*darkest.values()])) > _PALE / 3:
        return layout

    def doubted(line: TextLine) -> TextLine:
        is_pale = darkest.get(line, 0) > _PALE and not line.rivals
        return replace(line, doubt=max(line.doubt, _PALE_DOUBT)) if is_pale else line

    return replace(layout, regions=tuple(region.mapped(doubted) for region in layout.regions))
