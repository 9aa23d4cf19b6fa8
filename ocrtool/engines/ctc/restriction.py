"""Keeps a whitelist from inventing: what it bars is left out, unless an allowed symbol is its like.

Left to itself, the search would read a barred word as whatever allowed symbols are least unlike it.
"""

import numpy as np

from ocrtool.engines.ctc.alphabet import SPACE, Alphabet
from ocrtool.support.arrays import Floats

# In nats: by how much less likely a symbol may be than the barred one that it stands in for
_LIKE = 3.5
_LIKE_WITHIN = 10.0  # between allowed symbols, as the O of "1O5" is


def without_barred(scores: Floats, alphabet: Alphabet) -> Floats:
    """Give the frames of barred symbols to the blank. A run of letters goes or stays as a whole."""
    if not alphabet.barred.any():
        return scores
    scores, best = scores.copy(), scores.argmax(axis=1)
    frames = np.flatnonzero(best != alphabet.blank)
    labels, own = best[frames], scores[frames]
    allowed = alphabet.usable.copy()
    allowed[list(alphabet.codes[SPACE])] = False
    shortfalls = own.max(axis=1) - own[:, allowed].max(axis=1, initial=-np.inf)
    barred = alphabet.barred[labels]
    letters = barred & alphabet.alphanumeric[labels]
    starts = np.flatnonzero(~(letters[1:] & letters[:-1])) + 1
    beside = np.pad(allowed[labels], 1)
    for run in np.split(np.arange(len(frames)), starts):
        if len(run) and barred[run[0]]:
            is_within = letters[run[0]] and beside[run[0]] and beside[run[-1] + 2]
            # A symbol may last several frames, and its like may show in any of them.
            symbols = np.flatnonzero(np.diff(labels[run], prepend=-1))
            worst = np.minimum.reduceat(shortfalls[run], symbols).max()
            if worst > (_LIKE_WITHIN if is_within else _LIKE):
                span = scores[frames[run[0]] : frames[run[-1]] + 1]
                span[:, alphabet.blank] = span.max(axis=1)
    return scores
