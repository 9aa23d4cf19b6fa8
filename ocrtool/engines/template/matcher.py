"""Identification: how well a glyph correlates with the templates of each class.

The correlation of bitmaps A and B is |A and B|² / (|A| |B|), from 0 to 1. For a grey template,
each shared pixel counts by its weight, and |B| is the sum of the squares of the weights.
"""

import numpy as np

from ocrtool.engines.template import _correlation
from ocrtool.engines.template.canvas import (
    BATCH,
    GRAY_LEVELS,
    PLAIN_LEVELS,
    Canvas,
    averages,
    fitting_scales,
    packed,
    planes_of,
)
from ocrtool.formats.templates import Bitmaps
from ocrtool.settings import TemplateKind
from ocrtool.support import simd
from ocrtool.support.arrays import Floats, Ink, Ints


class Matcher:
    """`classes` numbers each sample's class from 0, without gaps.

    With `zooms`, the samples keep the size that they had in their images. Without, they and the
    glyphs are all scaled to one height.
    """

    def __init__(
        self, samples: Bitmaps, classes: Ints, kind: TemplateKind, zooms: Floats | None = None
    ) -> None:
        self._scaled = zooms is None
        self._class_count = int(classes.max()) + 1
        scales = fitting_scales(samples) if zooms is None else np.reciprocal(zooms)
        self._canvas = Canvas.around(samples, scales)
        drawings, _ = self._canvas.draw(samples, scales)
        if kind == "samples":
            self.planes, self._classes = drawings[:, None], classes
        else:
            levels = GRAY_LEVELS if kind == "gray" else PLAIN_LEVELS
            self.planes = planes_of(averages(drawings, classes), levels)
            self._classes = np.arange(self._class_count, dtype=np.int32)
        flat = self.planes.reshape(*self.planes.shape[:2], -1)
        self._templates = packed(flat)
        weights = flat.sum(axis=1, dtype=np.uint8)
        self._squares = (weights * weights).sum(axis=1, dtype=np.float32)
        self._level = simd.level()

    def scores(self, inks: list[Ink], zoom: float = 1.0) -> Floats:
        """(G, C) for glyphs that are cut tight, and are `zoom` times as large as in their image."""
        parts = [np.empty((0, self._class_count), np.float32)]
        for start in range(0, len(inks), BATCH):
            glyphs = Bitmaps.of(inks[start : start + BATCH])
            unscaled = np.full(len(glyphs), 1 / zoom, np.float32)
            drawings, areas = self._canvas.draw(
                glyphs, fitting_scales(glyphs) if self._scaled else unscaled
            )
            scores = _correlation.correlate(
                packed(drawings.reshape(len(glyphs), -1)), areas, self._templates, self._squares,
                self._classes, self._class_count, self._canvas.columns, self._level,
            )  # fmt: skip
            parts.append(scores)
        return np.concatenate(parts)
