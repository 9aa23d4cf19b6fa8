"""Which strips may be text, and how like noise each looks."""

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.ink.cleaning import InkPage
from ocrtool.layout.ink.pictures import Pictures
from ocrtool.layout.ink.strips import Strips
from ocrtool.support.arrays import Flags

_SCORES = (0.0, 35.0, 70.0, 88.0)  # by how many signs there are that a strip is not text
SUSPECT = 50.0  # strips with a higher noise score have no say in columns and paragraphs
_LEAST_HEIGHT = 5  # pixels
_FEW = 30  # strips
_ORDER = 0.05  # of the strips' length is regular: about 0.01 in noise, and over 0.5 in print


def amid_noise(blobs: Blobs, strips: Strips, slope: float) -> Flags:
    """On a page where almost nothing lines up, the blobs that are no part of what does."""
    regular = strips.solid & (strips.counts > 3) & (strips.heights > 1.5 * _LEAST_HEIGHT)
    if len(strips) < 10 * _FEW or strips.masses[regular].sum() > _ORDER * strips.masses.sum():
        return np.zeros(len(blobs), np.bool_)
    near = bx.padded(
        strips.extents[regular], 3 * strips.heights[regular], strips.heights[regular] / 2
    )
    return np.asarray(bx.containing(near, *bx.centres(bx.levelled(blobs.boxes, slope))) < 0)


def noise_scores(strips: Strips, pictures: Pictures, page: InkPage) -> Array:
    """See `TextLine.noise_score`."""
    if not strips.solid.any() and len(strips) < _FEW:
        return np.zeros(len(strips))  # what little there is must be what the user wants read
    boxes = bx.levelled(strips.extents, -page.slope)
    frames = bx.padded(pictures.boxes, page.size, page.size)
    pictured = pictures.cover(boxes) | (bx.containing(frames, *bx.centres(boxes)) >= 0)
    odd_size = (strips.heights < 0.6 * page.size) | (strips.heights > 2.5 * page.size)
    signs = 1 * ~(strips.solid | strips.plausible) + odd_size + pictured
    signs += pictured & ~strips.plausible
    signs += (strips.counts == 1) & (strips.branched == 0)
    rim = _to_edge(boxes, page) < page.size
    signs += rim & ~strips.solid & (min(page.shape) > 30 * page.size)  # a page's edge
    return np.asarray(np.take(_SCORES, signs, mode="clip"))


def is_text(strips: Strips, pictures: Pictures, page: InkPage) -> Flags:
    """The less a strip looks like text by itself, the more its size and place must speak for it."""
    tall, size = strips.heights, page.size
    boxes = bx.levelled(strips.extents, -page.slope)
    in_the_clear = ~pictures.cover(boxes)
    sure = (strips.solid | strips.plausible) & (tall > np.where(in_the_clear, 0.3, 0.55) * size)
    sure |= strips.certain
    usual_size = (tall > 0.7 * size) & (tall < 1.7 * size) & (strips.alignments > 0.2)
    likely = strips.wordy & np.where(in_the_clear, tall > 0.45 * size, usual_size)

    # The second look: lone digits, short words and broken print.
    at_edge = (_to_edge(boxes, page) < 2) & (page.shape[0] > 6 * size)
    possible = in_the_clear & (tall > 0.6 * size) & ~at_edge
    # Letters that touch look like no word, but continue the line of one.
    hosts = strips.bands[sure | likely]
    host, guest = bx.intersecting(bx.padded(hosts, 3 * bx.heights(hosts), 0), strips.bands)
    taller = np.maximum(bx.heights(hosts)[host], tall[guest])
    level = bx.overlap(hosts[host], strips.bands[guest], 1) > 0.6 * taller
    possible[guest[level & (strips.branched[guest] > 0)]] = True
    return np.asarray((sure | likely | possible) & (tall >= _LEAST_HEIGHT))


def _to_edge(boxes: Array, page: InkPage) -> Array:
    return np.asarray(np.minimum(boxes[:, :2], page.shape[::-1] - boxes[:, 2:]).min(axis=1))
