"""Light text on dark panels, turned to dark on light panel by panel."""

from collections.abc import Iterator

import cv2
import numpy as np

from ocrtool.image.lighting import level_below, sample
from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.ink.bitmap import Bitmap, page_of_blobs
from ocrtool.layout.ink.strips import find_strips
from ocrtool.page import Box
from ocrtool.support.arrays import Gray, Ink

_TONES = (0.55, 0.85)  # of the paper's brightness: dark panels, then pale ones
_LEAST_CONTRAST = 30  # grey levels between a panel and its letters
_MOST_PANELS = 400


def invert_panels(gray: Gray, size: float) -> Gray | None:
    """A copy of the page with its panels inverted, or None if it has none."""
    result, paper = None, level_below(sample(gray), 0.75)
    for tone in _TONES:
        blobs = Blobs.of_gray(gray if result is None else result, below=int(tone * paper))
        for box, panel, dark in _panels(blobs, size):
            result = gray.copy() if result is None else result
            _invert(result, box, panel, dark, paper)
    return result


def invert_bilevel_panels(blobs: Blobs, shape: tuple[int, ...], size: float) -> Gray | None:
    """The same for a page in black and white, which is drawn only if it has panels."""
    result = None
    for box, panel, dark in _panels(blobs, size):
        result = page_of_blobs(blobs, shape) if result is None else result
        _invert(result, box, panel, dark, 255)
    return result


def _panels(blobs: Blobs, size: float) -> Iterator[tuple[Box, Ink, Ink]]:
    """The box of each blob that has a panel, and within it the panel and the blob."""
    thick = blobs.areas > 0.45 * size * (blobs.widths + blobs.heights)
    large = np.flatnonzero(thick & (np.minimum(blobs.widths, blobs.heights) > 1.15 * size))
    large = large[blobs.areas[large] > 3 * size**2]
    for blob in large[np.argsort(-blobs.areas[large])][:_MOST_PANELS].tolist():
        box = blobs.box(blob)
        panel = _panel(Bitmap.of(blobs, [blob], box), float(blobs.fills[blob]), size)
        if panel is not None:
            yield box, panel, blobs.ink([blob], box)


def _panel(dark: Bitmap, fill: float, size: float) -> Ink | None:
    """The solid part of a blob that has letters for holes. It fills that share of its box."""
    holes, whole = dark.inverted().blobs(), Box(0, 0, dark.width, dark.height)
    inside = np.hstack([holes.boxes[:, :2] > 0, holes.boxes[:, 2:] < whole[2:]]).all(axis=1)
    short, long = np.sort([holes.widths, holes.heights], axis=0)
    full = holes.fills > np.where(long > 2 * short, 0.72, 0.88)  # a heavy letter fills 0.8
    is_cell = full & (holes.crossings < 1.1) & (short > 1.2 * size)
    small = np.flatnonzero(inside & ~is_cell)
    if not len(small) or holes.heights[small].max() < 0.5 * size:
        return None
    words = _words(holes, small, dark, fill, size)
    if not len(words):
        return None
    filled = dark.draw(whole)
    for left, top, right, bottom in holes.boxes[small].tolist():
        filled[top:bottom, left:right] = 1
    side = int(0.8 * bx.heights(words).min()) | 1
    solid = cv2.morphologyEx(filled, cv2.MORPH_OPEN, np.ones((side, side), np.uint8), filled)
    parts = Blobs.of_ink(np.asarray(solid, np.uint8))
    return parts.ink(bx.intersecting(parts.boxes, words)[0], whole)


def _words(holes: Blobs, small: Array, dark: Bitmap, fill: float, size: float) -> Array:
    """The boxes of holes that line up as text. The bowls of big letters are convex, and do not."""
    strips = find_strips(holes, small, size, 0.0)
    plain_panel = fill > 0.7 and len(small) < 12
    words, area = [], 0
    for index in np.flatnonzero(strips.solid | (plain_panel & (strips.branched > 0))).tolist():
        letters = strips.letters[index]
        box = bx.around(strips.extents[index : index + 1])
        rim = box.height // 5 + 1
        if box.height <= 0.5 * size or holes.fills[letters].mean() >= 0.8:
            continue
        ground = box._replace(top=max(box.top - rim, 0), bottom=min(box.bottom + rim, dark.height))
        if dark.draw(ground).mean() > 0.4:
            words.append(box)
            area += holes.areas[letters].sum()
    return np.array(words if area > 0.3 * holes.areas[small].sum() else [])


def _invert(gray: Gray, box: Box, panel: Ink, dark: Ink, paper: int) -> None:
    """Whatever differs from the panel's own tone becomes ink, so dark letters on it survive too."""
    part = gray[box.top : box.bottom, box.left : box.right]
    ground, letters = part[(panel & dark) > 0], part[panel > dark]
    if not ground.size or not letters.size:
        return
    tone = level_below(ground, 0.5)
    contrast = level_below(letters, 0.8) - tone
    if contrast < _LEAST_CONTRAST:
        return
    table = (paper - np.abs(np.arange(256) - tone) * paper / contrast).clip(0).astype(np.uint8)
    rim = np.ones((3, 3), np.uint8)
    inner = cv2.erode(panel, rim, borderType=cv2.BORDER_CONSTANT, borderValue=(0,)) > 0
    inverted = table[part[inner]]
    # The panel's blurred edge would otherwise be left as a frame.
    left, top = min(box.left, 2), min(box.top, 2)
    wider = gray[box.top - top : box.bottom + 2, box.left - left : box.right + 2]
    edge = np.zeros(wider.shape, np.uint8)
    edge[top : top + box.height, left : left + box.width] = panel
    wider[cv2.dilate(edge, rim, iterations=2) > 0] = paper
    part[inner] = inverted
