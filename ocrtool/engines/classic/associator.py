"""Best-first search of the segmentation graph, classifying lazily (Smith 2007, §4).

Each span that has not been classified is assumed to be a good character. The cheapest paths under
that hope are classified, which corrects it, and so on until no such path promises a gain. The
worst-matching blob promises most, so it is chopped first; a chop that does not help drops out of
the best path but stays in the graph, where a later join can use it.
"""

import numpy as np

from ocrtool.engines.classic import _associator
from ocrtool.engines.classic.classifier import least
from ocrtool.engines.classic.lattice import Lattice
from ocrtool.support.arrays import Floats

_ROUNDS = 5
_HOPELESS = 3.4  # times the hope


def explore(lattice: Lattice, slacks: Floats, hope: float) -> None:
    """Classify the spans on paths that may come within each phrase's slack of its cheapest.

    `hope` is a good glyph's distance. A phrase with a negative slack is left alone.
    """
    phrases = np.flatnonzero(slacks >= 0).astype(np.int32)
    pieces = lattice.pieces
    costs = lattice.overheads + lattice.lengths * np.float32(hope * lattice.trust)
    bounds = slacks[pieces.phrases, None] + 1e-3  # for rounding
    for _ in range(_ROUNDS):
        spans = lattice.spans
        costs[spans.first, spans.counts - 1] = least(spans.costs)
        costs[:, 0] = np.minimum(costs[:, 0], lattice.skips)
        detours = _associator.detours(costs, pieces.phrase_starts, phrases)
        promising = (detours <= bounds) & (lattice.rows < 0)
        promising[pieces.loose] = False  # an accent is not a character
        if not promising.any():
            return
        lattice.classify(promising, _HOPELESS * hope)
