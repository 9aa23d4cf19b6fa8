"""Second thoughts about x-height: capitals taken for small letters, small capitals, small print."""

import numpy as np

from ocrtool.engines.classic.classifier import least
from ocrtool.engines.classic.language import Language
from ocrtool.engines.classic.lattice import Indices, Lattice
from ocrtool.engines.classic.search import WordSearch
from ocrtool.language.wordforms import Role
from ocrtool.support.arrays import Flags, Floats, Ints

_LINE_SCALES = (0.6, 0.68, 0.76, 0.87, 1.15, 1.32, 1.5)
_WORD_SCALES = (0.62, 0.72, 0.84, 1.2, 1.45)
_LINE_RELUCTANCE = 0.012  # the mean distance that a new x-height must gain, beyond `_LEAST_GAIN`
_WORD_RELUCTANCE = 0.01
_LONG_LINE = 40  # marks
_LEAST_GAIN = 1.0
_WORD_COST = 2.0  # that a phrase's reading must gain for an x-height of its own


def refit_lines(lattice: Lattice, language: Language) -> None:
    """Give each line the x-height at which its marks best fit what they look like."""
    lines = lattice.pieces.lines
    owners = lines[lattice.spans.first]
    # Every third mark of a long line is enough to tell by.
    order = np.arange(len(owners))
    rows = order[(np.bincount(owners)[owners] < _LONG_LINE) | (order % 3 == 0)]
    rows = rows[tells_height(lattice, rows, language)]
    scales = _best_scales(lattice, rows, lines, _LINE_SCALES, _LINE_RELUCTANCE)
    _rescale(lattice, scales[lines])


def retry_phrases(search: WordSearch, wanted: Flags, language: Language) -> None:
    """Read the flagged phrases again at the x-height that suits them, and keep what is better."""
    lattice, reading = search.lattice, search.reading()
    phrases = lattice.pieces.phrases
    rows = reading.rows[wanted[reading.phrases]]
    rows = rows[tells_height(lattice, rows, language)]
    scales = _best_scales(lattice, rows, phrases, _WORD_SCALES, _WORD_RELUCTANCE)
    tried = scales != 1
    if not tried.any():
        return
    before = search.totals.copy()
    _rescale(lattice, scales[phrases])
    search.run(tried)
    worse = tried & ~(search.totals + _WORD_COST < before)
    _rescale(lattice, np.where(worse, 1 / scales, 1)[phrases])
    search.run(worse)


def tells_height(lattice: Lattice, rows: Indices, language: Language) -> Flags:
    """Which spans look like whole glyphs. A scrap of a broken one is a `1` or `*` at any size."""
    spans = lattice.spans
    likeliest = spans.unichars[rows, spans.shapes[rows].argmin(axis=1)]
    is_one = likeliest == language.unicharset.ids.get("1")
    return np.asarray((language.roles[likeliest] <= Role.DIGIT) & ~is_one)


def _best_scales(
    lattice: Lattice, rows: Indices, groups: Ints, scales: tuple[float, ...], reluctance: float
) -> Floats:
    """For each group of pieces, the scale at which its spans among `rows` rate best, or 1."""
    spans = lattice.spans
    owners, count = groups[spans.first[rows]], int(groups[-1]) + 1
    lengths = lattice.lengths[spans.first[rows], spans.counts[rows] - 1]

    def total(distances: Floats) -> Floats:
        return np.bincount(owners, lengths * distances, count).astype(np.float32)

    staying = total(least(spans.distances[rows]) - reluctance) - _LEAST_GAIN
    moving = [total(least(lattice.distances_at(rows, scale))) for scale in scales]
    best = np.stack([staying, *moving]).argmin(axis=0)
    return np.asarray(np.take([1, *scales], best), np.float32)


def _rescale(lattice: Lattice, scales: Floats) -> None:
    lattice.x_heights *= scales
    lattice.rate(np.flatnonzero(scales[lattice.spans.first] != 1))
