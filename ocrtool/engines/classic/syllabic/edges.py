"""What the classifier sees of a slice of a strip: where its edges lie, and which way they face.

These are the outline's direction histograms, taken from the grey picture. Strokes that a threshold
would run together or lose, as in a dense character ten pixels high, still show in it.
"""

import numpy as np

from ocrtool.engines.classic.syllabic import _edges
from ocrtool.engines.classic.syllabic.bands import INK, PROPORTIONS, Strip
from ocrtool.formats.syllables import COLUMNS, DIRECTIONS, MEASURES, Setting
from ocrtool.support.arrays import Floats, Ints

EXTENT = 4.0  # of the grid, in standard deviations of the edges' places
LEAST_SPREAD = 0.09  # bands; keeps a dash from being stretched into a square
LEAST_GRADIENT = 48  # a full edge has 1020

_RIM = 6  # pixels of paper beside a slice, half of which hold its blurred edge
# Of the measures: width, height, amount of edge, and level. They bring each to a cell's scale.
_WEIGHTS = np.array([0.3, 0.3, 0.1, 0.5], np.float32)
_USUAL_SPREAD, _USUAL_TOTAL = 0.28, 300.0  # for a band one pixel high


def edge_vectors(strip: Strip, lefts: Ints, rights: Ints) -> Floats:
    """(S, setting.inputs), for the slices between these columns."""
    size, setting = PROPORTIONS[strip.setting], strip.setting
    paper = np.concatenate([[False] * _RIM, strip.dark.max(axis=0) < INK, [False] * _RIM])
    clear = np.lib.stride_tricks.sliding_window_view(paper, _RIM)
    lefts, rights = (sides.clip(0, strip.dark.shape[1]) for sides in (lefts, rights))
    rims = (clear[lefts, ::-1], clear[rights + _RIM])
    before, after = (1 + rim.cumprod(axis=1).sum(axis=1) // 2 for rim in rims)
    vectors = _edges.histograms(
        np.pad(strip.dark, 1), (lefts - before).astype(np.int32), (rights + after).astype(np.int32),
        row_places(setting), setting.rows, LEAST_SPREAD * size.band, EXTENT, LEAST_GRADIENT,
    )  # fmt: skip
    measures = vectors[:, -MEASURES:]
    measures[:, :3] -= np.log([*[_USUAL_SPREAD * size.band] * 2, _USUAL_TOTAL * size.band**2])
    measures[:, 3] = (measures[:, 3] + 0.5 - size.above) / size.band - 0.5
    measures *= _WEIGHTS
    return vectors


def row_places(setting: Setting) -> Floats:
    """A headline fixes the rows of all its syllables. A square one is framed by its own moments."""
    if setting == Setting.SQUARE:
        return np.empty(0, np.float32)
    size = PROPORTIONS[setting]
    depths = (np.arange(size.height) + 0.5 - size.above) / size.band
    return np.interp(depths, (-0.7, 0, 1, 1.7), (-0.7, 2.7, 8.7, 11.7)).astype(np.float32)


def stood_up(vectors: Floats) -> Floats:
    """The vectors of square glyphs that lie on their left sides, as if they stood upright."""
    cells = vectors[:, :-MEASURES].reshape(-1, COLUMNS, COLUMNS, DIRECTIONS)
    turned = np.roll(np.rot90(cells, -1, (1, 2)), DIRECTIONS // 4, axis=3)
    measures = vectors[:, -MEASURES:][:, (1, 0, 2, 3)]
    return at_level(np.hstack([turned.reshape(len(vectors), -1), measures]), 0)


def at_level(vectors: Floats, level: float) -> Floats:
    """As if the glyphs stood so many bands under the middle of theirs."""
    moved = vectors.copy()
    moved[:, -1] = level * _WEIGHTS[-1]
    return moved
