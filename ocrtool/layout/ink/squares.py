"""Pages of square characters, such as Han: each character's parts are joined into one blob.

Left apart, the strokes of a dense character pass for specks, accents or the grain of a picture.
Joined, the characters are as regular as capitals, and their spacing shows which way they run.
"""

from dataclasses import replace

import numpy as np

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.ink.cleaning import InkPage
from ocrtool.layout.ink.skew import find_slope
from ocrtool.support.arrays import Flags, Ints

# In sizes of a character:
_ROOM = 1.12  # that its parts must fit in
_LEAST_HOST = 0.3  # smaller blobs gather no others, so a halftone stays grain
_HEADING = 2.0
_LARGEST = 10.0  # of a character in a heading
# In lengths of the larger part:
_GAP = 0.25
_LEAST_PART = 0.08  # of a character in a heading
_LEAST_FILL = 0.14  # of its main part; a frame round some text has less
_MOST_FILL = 0.7
_THINNEST = 0.035  # its mean run of ink; that of a drawing is shorter
_ROUNDS = 2


def in_squares(page: InkPage) -> InkPage:
    if not len(page.blobs):
        return page
    blobs, size = page.blobs, _character_size(page.blobs, page.size, 0.8)
    for _ in range(_ROUNDS):
        blobs = blobs.grouped(_characters(blobs, size))
    size = _character_size(blobs, page.size, 0.5)
    slope = find_slope(blobs, size, page.slope)
    return replace(page, blobs=blobs, size=size, slope=slope, square=True)


def large_characters(blobs: Blobs, size: float) -> Flags:
    """The blobs of headings: squares made of stout strokes, and loose strokes level with those."""
    wide, tall = blobs.widths, blobs.heights
    longer, shorter = np.maximum(wide, tall), np.minimum(wide, tall)
    strokes = blobs.areas / np.diff(blobs.starts) / longer
    result = (longer > _HEADING * size) & (longer < _LARGEST * size) & (longer < 1.4 * shorter)
    result &= (blobs.fills > _LEAST_FILL) & (blobs.fills < _MOST_FILL) & (strokes > _THINNEST)
    rooms = bx.padded(blobs.boxes[result], 3 * longer[result], 0.15 * longer[result])
    room, blob = bx.intersecting(rooms, blobs.boxes)
    inside = bx.overlap(rooms[room], blobs.boxes[blob], 1) >= tall[blob] - 1
    inside &= longer[blob] < _ROOM * longer[result][room]
    result[blob[inside]] = True
    return np.asarray(result)


def _character_size(blobs: Blobs, letter_size: float, share: float) -> float:
    longer = np.maximum(blobs.widths, blobs.heights)
    stout = (longer < 1.6 * np.minimum(blobs.widths, blobs.heights)) & (longer > 0.6 * letter_size)
    sides = longer[stout & (longer < 2.5 * letter_size)]
    return float(np.quantile(sides, share)) if len(sides) else letter_size


def _characters(blobs: Blobs, size: float) -> Ints:
    """A label for each blob. The nearest are joined first, as long as they fit in a square."""
    longer = np.maximum(blobs.widths, blobs.heights)
    large = longer > _ROOM * size
    sized = (longer > _LEAST_HOST * size) & (longer < _LARGEST * size)
    hosts = np.flatnonzero(sized & (~large | (blobs.fills > _LEAST_FILL)))
    reach = _GAP * longer[hosts]
    picks, part = bx.intersecting(bx.padded(blobs.boxes[hosts], reach, reach), blobs.boxes)
    host = hosts[picks]
    kept = (longer[part] <= longer[host]) & (part != host)
    kept &= ~large[host] | (longer[part] > _LEAST_PART * longer[host])
    host, part = host[kept], part[kept]
    across, down = (bx.overlap(blobs.boxes[host], blobs.boxes[part], axis) for axis in (0, 1))
    order = np.argsort(-np.minimum(across, down), kind="stable")
    rooms = _ROOM * np.where(large[host], 1.1 * longer[host], size)
    return _joined(blobs.boxes, host[order], part[order], rooms[order])


def _joined(boxes: Array, hosts: Array, parts: Array, rooms: Array) -> Ints:
    parents, extents = list(range(len(boxes))), boxes.tolist()

    def root(blob: int) -> int:
        while parents[blob] != blob:
            blob = parents[blob]
        return blob

    for host, part, room in zip(hosts.tolist(), parts.tolist(), rooms.tolist(), strict=True):
        host, part = root(host), root(part)
        a, b = extents[host], extents[part]
        union = min(a[0], b[0]), min(a[1], b[1]), max(a[2], b[2]), max(a[3], b[3])
        if union[2] - union[0] <= room and union[3] - union[1] <= room:
            parents[part], extents[host] = host, union
    labels = np.unique(list(map(root, range(len(boxes)))), return_inverse=True)[1]
    return labels.astype(np.int32)
