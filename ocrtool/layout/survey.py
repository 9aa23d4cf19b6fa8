"""Sorting a sheet's ink into strips of text, rules and pictures."""

from dataclasses import dataclass

import numpy as np

from ocrtool.arrays import Flags
from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs
from ocrtool.layout.boxes import Array
from ocrtool.layout.dropcaps import find_drop_capitals
from ocrtool.layout.leaders import find_leaders
from ocrtool.layout.pictures import Pictures, find_pictures, giants, headline_letters
from ocrtool.layout.rules import remove_rules
from ocrtool.layout.sheet import Sheet, check_components
from ocrtool.layout.sideways import sideways_blocks
from ocrtool.layout.strips import Strips, find_strips, parasites
from ocrtool.layout.touching import cut_touching

_LEAST_HEIGHT = 5  # pixels
_DOUBTS = (0.0, 35.0, 70.0, 88.0)  # by how many signs there are that a strip is not text
# In letter sizes. Down the page, dots must be closer than the full stops of successive lines.
_LEADER_GAP, _DOTTED_WALL_GAP = 2.2, 0.5


@dataclass(frozen=True, eq=False)
class Survey:
    """Boxes are in the sheet's pixels; only those of the strips are levelled."""

    blobs: Blobs  # without the rules
    loose: Array  # the blobs that a line may take
    strips: Strips
    doubts: Array  # of each strip; see `TextLine.doubt`
    drop_capitals: dict[int, int]
    rules: Array
    walls: Array  # the vertical rules
    leaders: Array
    pictures: Array
    sideways: Array  # blocks whose text runs up or down


def survey(sheet: Sheet, most_components: int, seek_sideways: bool) -> Survey:
    size, slope = sheet.size, sheet.slope
    blobs, rules, walls = remove_rules(
        sheet.blobs, size, headline_letters(sheet.blobs, size, slope)
    )
    is_giant = giants(blobs, size, slope)
    is_leader, leaders = find_leaders(blobs.boxes, size, slope, _LEADER_GAP)
    is_dotted, dotted = find_leaders(bx.transposed(blobs.boxes), size, -slope, _DOTTED_WALL_GAP)
    dotted = bx.transposed(dotted)
    is_leader, walls = is_leader | is_dotted, np.concatenate([walls, dotted])
    loose = ~is_giant & ~is_leader
    check_components(int(np.count_nonzero(loose & (blobs.heights > 0.3 * size))), most_components)
    strips = find_strips(blobs, np.flatnonzero(loose), size, slope, walls)

    cut, parts = cut_touching(blobs, strips, size, slope)
    if len(cut):
        loose[cut] = is_giant[cut] = False
        blobs = Blobs.joined([blobs, *parts])
        added = 0, len(blobs) - len(loose)
        loose = np.pad(loose, added, constant_values=True)
        is_giant, is_leader = np.pad(is_giant, added), np.pad(is_leader, added)
        strips = find_strips(blobs, np.flatnonzero(loose), size, slope, walls)

    drop_capitals = find_drop_capitals(blobs, loose | is_giant, strips, size, slope)
    taken = np.zeros(len(blobs), np.bool_)
    taken[list(drop_capitals.values())] = True
    pictures = find_pictures(blobs, is_giant & ~taken, is_leader, strips, size, sheet.gray.shape)
    sideways = np.empty((0, 4))
    if seek_sideways:
        free = loose & ~pictures.cover(blobs.boxes)
        free[strips.blobs_of(np.flatnonzero(strips.solid & (strips.counts > 7)))] = False
        sideways = sideways_blocks(blobs, free, size)
        taken |= bx.holding(sideways, *bx.centres(blobs.boxes)) >= 0
    if taken.any():
        loose &= ~taken
        strips = find_strips(blobs, np.flatnonzero(loose), size, slope, walls)

    strips = strips.take(_is_text(strips, blobs, pictures, sheet))
    strips = strips.take(~parasites(strips, size))
    return Survey(
        blobs,
        np.flatnonzero(loose),
        strips,
        _doubts(strips, pictures, sheet),
        drop_capitals,
        rules,
        walls,
        leaders,
        pictures.boxes,
        sideways,
    )


def _doubts(strips: Strips, pictures: Pictures, sheet: Sheet) -> Array:
    if not strips.solid.any():
        return np.zeros(len(strips))  # what little there is must be what the user wants read
    boxes = bx.levelled(strips.extents, -sheet.slope)
    frames = bx.grown(pictures.boxes, sheet.size, sheet.size)
    pictured = pictures.cover(boxes) | (bx.holding(frames, *bx.centres(boxes)) >= 0)
    odd_size = (strips.heights < 0.6 * sheet.size) | (strips.heights > 2.5 * sheet.size)
    signs = 1 * ~(strips.solid | strips.plausible) + odd_size + pictured
    signs += pictured & ~strips.plausible
    signs += (strips.counts == 1) & (strips.forks == 0)
    return np.array(_DOUBTS)[np.minimum(signs, len(_DOUBTS) - 1)]


def _is_text(strips: Strips, blobs: Blobs, pictures: Pictures, sheet: Sheet) -> Flags:
    """The less a strip looks like text by itself, the more its size and place must speak for it."""
    tall, size = strips.heights, sheet.size
    boxes = bx.levelled(strips.extents, -sheet.slope)
    in_the_clear = ~pictures.cover(boxes)
    sure = (strips.solid | strips.plausible) & (tall > np.where(in_the_clear, 0.3, 0.55) * size)
    usual_size = (tall > 0.7 * size) & (tall < 1.7 * size) & (strips.alignments > 0.2)
    likely = strips.wordy & np.where(in_the_clear, tall > 0.45 * size, usual_size)

    # The second look: lone digits, short words and broken print.
    height, width = sheet.gray.shape
    at_edge = (
        (boxes[:, :2].min(axis=1) < 2) | (boxes[:, 2] > width - 2) | (boxes[:, 3] > height - 2)
    )
    areas = np.array([blobs.areas[letters].sum() for letters in strips.letters])
    blot = (areas > 0.75 * strips.masses * tall) & (strips.masses > 0.6 * tall * strips.counts)
    possible = in_the_clear & ~blot & (tall > 0.6 * size) & ~(at_edge & (height > 6 * size))
    result: Flags = (sure | likely | possible) & (tall >= _LEAST_HEIGHT)
    return result
