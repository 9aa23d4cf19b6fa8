"""Capitals or small letters? Where layout had to guess, the shapes of the letters decide.

Most Cyrillic small letters are their capitals made smaller, and few rise or descend. So a line is
settled by the few that differ, such as `а` and `е`, before anything is cut or joined.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ocrtool.engines.classic.associator import explore
from ocrtool.engines.classic.classifier import Classifier, least
from ocrtool.engines.classic.heights import tells_height
from ocrtool.engines.classic.language import Language
from ocrtool.engines.classic.lattice import Lattice
from ocrtool.engines.classic.pieces import cut_into_pieces
from ocrtool.engines.classic.search import WordSearch
from ocrtool.layout.textline import InkLine

_HOPE = 0.08
_LOUDEST = 0.04  # what one mark may say


def settle_case(
    lines: Sequence[InkLine], classifier: Classifier, language: Language
) -> list[InkLine]:
    """The lines, each with whichever of its two x-heights suits its marks better."""
    settled = list(lines)
    doubtful = [index for index, line in enumerate(lines) if line.other_x_height]
    if not doubtful or not len(
        pieces := cut_into_pieces([lines[i] for i in doubtful], chopper=False)
    ):
        return settled
    lattice = Lattice(pieces, classifier, 1.0)
    explore(lattice, np.zeros(len(pieces.phrase_starts) - 1, np.float32), _HOPE)  # mends letters
    search = WordSearch(lattice, language)
    search.run()
    spans, rows = lattice.spans, search.reading().rows
    owners = pieces.lines[spans.first[rows]]
    scales = np.array([lines[i].other_x_height / lines[i].x_height for i in doubtful], np.float32)
    gains = least(spans.distances[rows]) - least(lattice.distances_at(rows, scales[owners]))
    votes = np.clip(gains, -_LOUDEST, _LOUDEST) * tells_height(lattice, rows, language)
    for place in np.flatnonzero(np.bincount(owners, votes) > 0).tolist():
        settled[doubtful[place]] = _at_other_height(lines[doubtful[place]])
    return settled


def _at_other_height(line: InkLine) -> InkLine:
    scale = line.other_x_height / line.x_height
    ascent, descent = line.ascent * scale, line.descent * scale
    return replace(line, x_height=line.other_x_height, ascent=ascent, descent=descent)
