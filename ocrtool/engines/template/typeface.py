"""The classes of a template model, and how each stands in a line."""

from dataclasses import dataclass

import numpy as np

from ocrtool.errors import InputError
from ocrtool.formats.templates import Bitmaps, Specimens
from ocrtool.support.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Typeface:
    """Measures are the medians of each class, in x-heights."""

    samples: Bitmaps
    classes: Ints  # (N,): of each sample, from 0
    x_heights: Floats  # (N,), in pixels
    zooms: Floats  # (N,)
    unichars: Ints  # (C,), like the rest
    heights: Floats
    widths: Floats
    middles: Floats  # of the box, above the baseline
    lefts: Floats  # bearings
    rights: Floats

    @staticmethod
    def of(specimens: Specimens, allowed: Flags) -> "Typeface":
        """`allowed` has a flag for each unichar."""
        s, kept = specimens, allowed[specimens.unichars]
        if not kept.any():
            raise InputError("the whitelist and blacklist leave none of the model's characters")
        shapes, x_heights = s.bitmaps.shapes[kept], s.x_heights[kept]
        samples = Bitmaps(s.bitmaps.pixels[np.repeat(kept, s.bitmaps.shapes.prod(axis=1))], shapes)
        unichars, classes = np.unique(s.unichars[kept], return_inverse=True)
        pixels = np.array([*shapes.T, s.baselines[kept] - shapes[:, 0] / 2])
        measures = np.vstack([pixels / x_heights, s.bearings[:, kept]], dtype=np.float32)
        counts = np.bincount(classes)
        middle = np.cumsum(counts) - (counts + 1) // 2
        medians = (values[np.lexsort((values, classes))[middle]] for values in measures)
        return Typeface(
            samples, classes.astype(np.int32), x_heights, s.zooms[kept], unichars, *medians
        )

    @property
    def native_x_height(self) -> float:
        """In pixels of the images that the samples came from."""
        return float(np.median(self.x_heights / self.zooms))
