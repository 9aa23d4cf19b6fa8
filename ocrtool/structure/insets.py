"""Keeping a paragraph whole that runs round an inset, such as a chart, a table or a side bar.

The gutter beside the inset ends within the paragraph, so the cut leaves its lines in two columns.
"""

import numpy as np

from ocrtool.language import cues
from ocrtool.layout import boxes as bx
from ocrtool.structure.breaks import paragraph_breaks
from ocrtool.structure.phrases import Phrase, Row, bands, rows_of
from ocrtool.structure.style import Style

_CONTEXT = 6  # lines before the cut, from which the leading is judged
_NEXT_LINE = 2.4  # sizes of white


def rejoined(columns: list[list[Phrase]], style: Style) -> list[list[Phrase]]:
    """Each column with the rest of its last paragraph, if a later one begins with that."""
    if len(columns) < 2:
        return columns
    rows = [rows_of(column) for column in columns]
    for index, own in enumerate(rows):
        for later in rows[index + 1 :]:
            if own and later and _may_run_on(own[-1], later[0]):
                before = own[-_CONTEXT:]
                breaks = paragraph_breaks([Phrase.of(row) for row in before + later], style)
                count = int(np.argmax([*breaks[len(before) - 1 :], True]))
                own += later[:count]
                del later[:count]
    return [[phrase for row in own for phrase in row] for own in rows if own]


def _may_run_on(upper: Row, lower: Row) -> bool:
    """Whether the lower row is one phrase, right under a sentence that is not finished."""
    above, below = upper[-1], lower[0]
    return (
        0 < below.top - above.baseline < _NEXT_LINE * above.size
        and len(lower) == 1
        and bx.shared(bands([above]), bands([below]), 0)[0] > 0
        and not cues.ends_sentence(above.text)
    )
