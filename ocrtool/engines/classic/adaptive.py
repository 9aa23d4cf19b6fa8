"""The adaptive classifier: what `PageTemplates` say, blended into a lattice's distances."""

import numpy as np

from ocrtool.engines.classic.lattice import Indices, Lattice, Spans
from ocrtool.engines.classic.page_templates import PageTemplates, page_vectors
from ocrtool.engines.classic.search import BestPath
from ocrtool.support.arrays import Floats

_GAIN = 0.8  # a typical sure glyph's adapted distance, as a share of its static one
_SHARE = 0.75  # of the adapted distance in the blend
_UNLIKE = 0.06  # how far an adapted distance may exceed the static one: the font may be new
_UNTAUGHT = 0.02  # the excess assumed for a unichar that has no template
_USEFUL_LENGTHS = (14, 28)  # a stop or comma has too few features to tell anything by
_UNLISTED = 0.08  # the static distance of a unichar that was not shortlisted, beyond the best


class AdaptedClassifier:
    def __init__(self, lattice: Lattice, reading: BestPath, taught: Indices) -> None:
        """Learn the glyphs of `reading` that have these indices."""
        self._lattice = lattice
        rows = reading.rows[taught]
        self._templates = PageTemplates(self._vectors(rows), reading.unichars[taught])
        self._unichars = self._templates.unichars
        self._columns = np.full(len(lattice.classifier.model.unicharset) + 1, -1)
        self._columns[self._unichars] = np.arange(len(self._unichars))
        if len(self._templates):
            static = np.median(lattice.spans.statics[rows, reading.ranks[taught]])
            self._scale = np.float32(_GAIN * static / self._templates.spread)

    def __len__(self) -> int:
        return len(self._templates)

    def revise(self, spans: Spans, rows: Indices) -> None:
        """Blend what the page has taught into the shape distances of these spans."""
        adapted = self._scale * self._templates.distances(self._vectors(rows))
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
        return page_vectors(spans.polygons.take(rows), spans.wires[rows], *lattice.frames(rows))
