"""The adaptive classifier: this page's own glyphs as templates (Smith 2007, §7).

It works in the line frame, which keeps size and height. A template is the mean direction histogram
of a cluster of sure glyphs. Nothing outlives the page, so no page's text depends on another's.
"""

import numpy as np

from ocrtool.arrays import Floats
from ocrtool.shape import features
from ocrtool.shape.lattice import Indices, Lattice, Spans
from ocrtool.shape.search import Reading

_EXTENT = 240.0  # of the histogram's grid, in units of the line frame
_RADIUS = 0.36  # glyphs this near in the histograms' space are of one font
_LEAST_SAMPLES = 2  # for a template: a single glyph may have been misread
_MOST_TEMPLATES = 5  # for a unichar
_MOST_CENTRES = 300  # glyphs of a unichar that are tried as the centre of one
_LEAST_SPREAD = 0.16  # stands in where a page's glyphs are all alike, as in a rendering
_GAIN = 0.8  # a typical sure glyph's adapted distance, as a share of its static one
_SHARE = 0.75  # of the adapted distance in the blend
_UNLIKE = 0.06  # how far an adapted distance may exceed the static one: the font may be new
_UNTAUGHT = 0.02  # the excess assumed for a unichar that has no template
_USEFUL_LENGTHS = (14, 28)  # a stop or comma has too few features to tell anything by
_UNLISTED = 0.08  # the static distance of a unichar that was not shortlisted, beyond the best


class AdaptedClassifier:
    def __init__(self, lattice: Lattice, reading: Reading, taught: Indices) -> None:
        """Learn the glyphs of `reading` that have these indices."""
        self._lattice = lattice
        vectors, unichars = self._vectors(reading.rows[taught]), reading.unichars[taught]
        means, owners, spreads = [], [], []
        for unichar in np.unique(unichars).tolist():
            for members in _clusters(vectors[unichars == unichar]):
                mean = members.sum(axis=0)
                means.append(mean / max(np.linalg.norm(mean), 1e-6))
                owners.append(unichar)
                spreads.append(members @ means[-1])
        self._means = np.array(means, np.float32)
        self._unichars, self._starts = np.unique(np.array(owners, np.int32), return_index=True)
        self._columns = np.full(len(lattice.classifier.model.unicharset) + 1, -1)
        self._columns[self._unichars] = np.arange(len(self._unichars))
        if means:
            spread = max(float(np.median(_apart(np.concatenate(spreads)))), _LEAST_SPREAD)
            static = np.median(lattice.spans.statics[reading.rows[taught], reading.ranks[taught]])
            self._scale = np.float32(_GAIN * static / spread)

    def __len__(self) -> int:
        return len(self._means)

    def revise(self, spans: Spans, rows: Indices) -> None:
        """Blend what the page has taught into the shape distances of these spans."""
        likeness = self._means @ self._vectors(rows).T
        ends = [*self._starts[1:], len(likeness)]
        nearest = [
            likeness[low:high].max(axis=0) for low, high in zip(self._starts, ends, strict=True)
        ]
        adapted = self._scale * _apart(np.array(nearest).T)
        unichars, static = spans.unichars[rows], spans.statics[rows]

        favourites = self._unichars[adapted.argmin(axis=1)]
        missing = np.flatnonzero((unichars != favourites[:, None]).all(axis=1))
        places = spans.distances[rows[missing]].argmax(axis=1)
        static[missing, places] = static[missing].min(axis=1) + _UNLISTED
        unichars[missing, places] = favourites[missing]

        columns = self._columns[unichars]
        excess = np.minimum(np.take_along_axis(adapted, columns, 1) - static, _UNLIKE)
        excess[columns < 0] = _UNTAUGHT
        lengths = self._lattice.lengths[spans.first[rows], spans.counts[rows] - 1]
        excess *= np.interp(lengths, _USEFUL_LENGTHS, (0, 1)).astype(np.float32)[:, None]
        spans.unichars[rows], spans.statics[rows] = unichars, static
        spans.shapes[rows] = np.minimum(static + _SHARE * excess, 1)

    def _vectors(self, rows: Indices) -> Floats:
        lattice, spans = self._lattice, self._lattice.spans
        polygons = lattice.polygons(spans.first[rows], spans.counts[rows])
        frames = features.line_frames(spans.wires[rows], *lattice.frames(rows))
        return features.histograms(features.short_features(polygons, frames), _EXTENT)


def _apart(likeness: Floats) -> Floats:
    """The dot products of unit vectors -> their distances."""
    return np.sqrt(np.maximum(2 - 2 * likeness, 0))


def _clusters(vectors: Floats) -> list[Floats]:
    """Again and again, take the glyph with the most neighbours together with them."""
    near = vectors @ vectors[:: 1 + len(vectors) // _MOST_CENTRES].T > 1 - _RADIUS**2 / 2
    clusters: list[Floats] = []
    while len(clusters) < _MOST_TEMPLATES:
        members = near[:, near.sum(axis=0).argmax()].copy()
        if members.sum() < _LEAST_SAMPLES:
            break
        clusters.append(vectors[members])
        near[members] = False
    return clusters
