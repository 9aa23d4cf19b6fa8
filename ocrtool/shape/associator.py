"""Best-first search of the segmentation graph, classifying lazily (Smith 2007, §4).

Each span that has not been classified is assumed to be a good character. The cheapest paths under
that hope are classified, which corrects it, and so on until no such path promises a gain. The
worst-matching blob promises most, so it is chopped first; a chop that does not help drops out of
the best path but stays in the graph, where a later join can use it.
"""

import numpy as np

from ocrtool.arrays import Flags
from ocrtool.shape import _search
from ocrtool.shape.lattice import Lattice

_ROUNDS = 5
_SLACK = 2.5  # paths within this of the cheapest are classified in the same round


def explore(lattice: Lattice, wanted: Flags, hope: float) -> None:
    """Classify the promising spans of the flagged phrases. `hope` is a good glyph's distance."""
    phrases = np.flatnonzero(wanted).astype(np.int32)
    pieces = lattice.pieces
    costs = lattice.overheads + lattice.lengths * np.float32(hope)
    for _ in range(_ROUNDS):
        spans = lattice.spans
        costs[spans.first, spans.counts - 1] = spans.costs.min(axis=1)
        detours = _search.detours(costs, pieces.phrase_starts, phrases)
        promising = (detours <= _SLACK) & (lattice.rows < 0)
        if not promising.any():
            return
        lattice.classify(promising)
