"""A page's own glyphs as templates (Smith 2007, §7).

They lie in the line frame, which keeps size and height. A template is the mean direction histogram
of a cluster of sure glyphs. Nothing outlives the page, so no page's text depends on another's.
"""

import numpy as np

from ocrtool.engines.classic import features
from ocrtool.engines.classic.outlines import Polygons
from ocrtool.support.arrays import Floats, Ints

_EXTENT = 240.0  # of the histogram's grid, in units of the line frame
_RADIUS = 0.36  # glyphs this near in the histograms' space are of one font
_LEAST_SAMPLES = 2  # for a template: a single glyph may have been misread
_MOST_TEMPLATES = 5  # for a unichar
_MOST_CENTRES = 300  # glyphs of a unichar that are tried as the centre of one
_LEAST_SPREAD = 0.16  # stands in where a page's glyphs are all alike, as in a rendering


class PageTemplates:
    def __init__(self, vectors: Floats, unichars: Ints) -> None:
        """Learn glyphs from their `page_vectors`."""
        means, owners, spreads = [], [], []
        for unichar in np.unique(unichars).tolist():
            for members in _clusters(vectors[unichars == unichar]):
                mean = members.sum(axis=0)
                means.append(mean / max(np.linalg.norm(mean), 1e-6))
                owners.append(unichar)
                spreads.append(members @ means[-1])
        self._means = np.array(means, np.float32)
        self.unichars, self._starts = np.unique(np.array(owners, np.int32), return_index=True)
        own = float(np.median(_apart(np.concatenate(spreads)))) if means else 0
        self.spread = max(own, _LEAST_SPREAD)  # a typical glyph's distance from its template

    def __len__(self) -> int:
        return len(self._means)

    def distances(self, vectors: Floats) -> Floats:
        """(glyphs, `unichars`): to the nearest template of each."""
        likeness = self._means @ vectors.T
        ends = [*self._starts[1:], len(likeness)]
        nearest = [
            likeness[low:high].max(axis=0) for low, high in zip(self._starts, ends, strict=True)
        ]
        return _apart(np.array(nearest).T)


def page_vectors(polygons: Polygons, wires: Floats, baselines: Floats, x_heights: Floats) -> Floats:
    frames = features.line_frames(wires, baselines, x_heights)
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
