"""Reads a crop that is known to show one character."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ocrtool.engines.ctc.alphabet import SPACE, Alphabet
from ocrtool.page import Candidate
from ocrtool.support.arrays import Floats

_NOTHING = 0.97  # the probability of a blank at which the crop shows no character


def ranked_characters(views: Sequence[Floats], alphabet: Alphabet) -> tuple[list[Candidate], float]:
    """By the scores of several views of one crop: the allowed symbols, best first, or [] for none;
    and the probability that it shows no symbol at all."""
    probabilities = np.mean(
        [_single_symbol_probabilities(scores, alphabet.blank) for scores in views], axis=0
    )
    if (nothing := float(probabilities[alphabet.blank])) > _NOTHING:
        return [], nothing
    own = {
        alphabet.texts[unichar]: float(probabilities[code[0]])
        for code, unichar in alphabet.spelled.items()
        if len(code) == 1 and unichar != SPACE
    }
    # With no neighbours to show its size, a letter's probability is split between its two cases.
    letters: dict[str, float] = defaultdict(float)
    for text, probability in own.items():
        letters[text.lower()] += probability
    ranked = sorted(own, key=own.__getitem__, reverse=True)
    most = max(letters.values(), default=0)
    ranked.sort(key=lambda text: letters[text.lower()] < most)
    return [Candidate(text, 100 * own[text]) for text in ranked], nothing


def _single_symbol_probabilities(scores: Floats, blank: int) -> Floats:
    """For each class, the probability that the frames spell just that symbol.

    This is the forward algorithm of CTC, over the paths that spell at most one symbol. The blank's
    entry is the probability that they spell none.
    """
    frames = np.exp((scores - scores.max(axis=1, keepdims=True)).astype(np.float64))
    before, within, after = 1.0, np.zeros(scores.shape[1]), np.zeros(scores.shape[1])
    for frame in frames + 1e-12:
        after, within = (after + within) * frame[blank], (within + before) * frame
        within[blank] = 0
        before *= frame[blank]
        total = before + within.sum() + after.sum()
        before, within, after = before / total, within / total, after / total
    probabilities = within + after
    probabilities[blank] = before
    return probabilities.astype(np.float32)
