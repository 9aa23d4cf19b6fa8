"""Dot-matrix print whose dots stand apart, so that each would be taken for a letter."""

from dataclasses import replace

import cv2
import numpy as np

from ocrtool.image.scan import Scan
from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs

_FEWEST, _MOST = 30, 200_000  # dots
_SHARE = 0.7  # of the ink must be in dots, and of those must have a neighbour
_WIDEST_GAP = 1.5  # diameters
_BLUR = 0.4  # pitches


def with_dots_joined(scan: Scan, blobs: Blobs) -> Scan | None:
    """The scan blurred until the dots make strokes. None unless most of its `blobs` are dots."""
    if not (pitch := _pitch(blobs)):
        return None
    gray = cv2.GaussianBlur(scan.gray, (0, 0), _BLUR * pitch)
    cv2.normalize(gray, gray, 0, 255, cv2.NORM_MINMAX)
    return replace(scan, gray=np.asarray(gray, np.uint8), colour=None)


def _pitch(blobs: Blobs) -> float:
    wide, tall = blobs.widths, blobs.heights
    dots = (3 * abs(wide - tall) <= tall) & (tall > 2) & (blobs.fills > 0.5)
    dots &= blobs.crossings < 1.1
    if not _FEWEST < dots.sum() < _MOST or blobs.areas[dots].sum() < _SHARE * blobs.areas.sum():
        return 0.0
    boxes, reach = blobs.boxes[dots], _WIDEST_GAP * bx.median(tall[dots])
    first, second = bx.intersecting(bx.padded(boxes, reach, reach), boxes)
    first, second = first[first != second], second[first != second]
    distances = np.hypot(*(centre[first] - centre[second] for centre in bx.centres(boxes)))
    nearest = distances[bx.group_argmin(first, distances)]
    return bx.median(nearest) if len(nearest) > _SHARE * len(boxes) else 0.0
