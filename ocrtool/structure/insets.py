"""Keeping a paragraph whole that runs round an inset, such as a chart, a table or a side bar.

The gutter beside the inset ends within the paragraph, so the cut leaves its lines in two columns.
"""

import numpy as np

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.structure.breaks import paragraph_breaks
from ocrtool.structure.chunks import Chunk, Row, rows_of, text_boxes
from ocrtool.structure.style import PageStyle

_CONTEXT = 6  # lines before the cut, from which the leading is judged
_NEXT_LINE = 2.4  # sizes of white


def rejoin_paragraphs(columns: list[list[Chunk]], style: PageStyle) -> list[list[Chunk]]:
    """Where a later column begins with the rest of a column's last paragraph, move that back."""
    if len(columns) < 2:
        return columns
    rows = [rows_of(column) for column in columns]
    for index, own in enumerate(rows):
        for later in rows[index + 1 :]:
            if own and later and _may_run_on(own[-1], later[0]):
                before = own[-_CONTEXT:]
                breaks = paragraph_breaks([Chunk.of(row) for row in before + later], style)
                count = int(np.argmax([*breaks[len(before) - 1 :], True]))
                own += later[:count]
                del later[:count]
    return [[chunk for row in own for chunk in row] for own in rows if own]


def _may_run_on(upper: Row, lower: Row) -> bool:
    """Whether the lower row is one chunk, right under a sentence that is not finished."""
    above, below = upper[-1], lower[0]
    return (
        0 < below.top - above.baseline < _NEXT_LINE * above.size
        and len(lower) == 1
        and bx.overlap(text_boxes([above]), text_boxes([below]), 0)[0] > 0
        and not cues.ends_sentence(above.text)
    )
