"""Arrays of boxes, (N, 4) as left, top, right, bottom, and statistics over groups of them."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ocrtool.layout import _boxes
from ocrtool.page import Box
from ocrtool.support.arrays import Flags, Floats, Ints

Array = NDArray[Any]  # numbers of whichever type arithmetic left them in

_SIZE_RATIO = 2.3  # letters of one line differ in height by less than this
_BAND_MEMORY = 3.0  # a chain's band follows about this many of its latest letters
_CENTRES_TURNED = np.array([[0, -0.5] * 2, [0.5, 0] * 2] * 2)  # a box -> its centre's y, -x, y, -x


def widths(boxes: Array) -> Array:
    result: Array = boxes[:, 2] - boxes[:, 0]
    return result


def heights(boxes: Array) -> Array:
    result: Array = boxes[:, 3] - boxes[:, 1]
    return result


def centres(boxes: Array) -> tuple[Array, Array]:
    return (boxes[:, 0] + boxes[:, 2]) / 2, (boxes[:, 1] + boxes[:, 3]) / 2


def overlap(first: Array, second: Array, axis: int) -> Array:
    """How far boxes overlap along x (0) or y (1); negative for the gap between them."""
    ends = np.minimum(first[..., axis + 2], second[..., axis + 2])
    result: Array = ends - np.maximum(first[..., axis], second[..., axis])
    return result


def padded(boxes: Array, across: Array | float, down: Array | float) -> Floats:
    result = boxes.astype(np.float32)
    result[:, 0] -= across
    result[:, 2] += across
    result[:, 1] -= down
    result[:, 3] += down
    return result


def transposed(boxes: Array) -> Array:
    return boxes[:, [1, 0, 3, 2]]


def levelled(boxes: Array, slope: float) -> Floats:
    """The boxes moved to where they would be if lines of this slope (dy/dx) ran level."""
    result: Floats = (boxes + slope * (boxes @ _CENTRES_TURNED)).astype(np.float32)
    return result


def around(boxes: Array) -> Box:
    left, top, right, bottom = _boxes.around(_checked(boxes))
    return Box(math.floor(left), math.floor(top), math.ceil(right), math.ceil(bottom))


def intersecting(first: Array, second: Array) -> tuple[Ints, Ints]:
    """The indices of each pair of boxes, one from either array, that overlap."""
    if not len(first) or not len(second):
        return np.empty(0, np.int32), np.empty(0, np.int32)
    pairs = _boxes.intersecting(_checked(first), _checked(second))
    return pairs[0], pairs[1]


def _checked(boxes: Array) -> Floats:
    return np.ascontiguousarray(boxes, np.float32).reshape(len(boxes), 4)


class Chains(NamedTuple):
    labels: Ints  # each box's chain, or -1
    letters: Flags  # False for a mark: a small box that only carries its chain across a gap
    total: int


def chain(
    boxes: Array,
    gap: float,
    *,
    least: float = 0.0,
    marks: tuple[float, float] = (0.0, 0.0),
    ends: Array | None = None,
    weights: Array | float = 1.0,
) -> Chains:
    """Sweep from left to right, adding each box to the chain whose band it continues best.

    A chain's band is the running mean of its boxes' tops and bottoms, so it follows a tilted or
    curved line. It reaches `gap` band heights ahead. Boxes lower than `least` start no chain, and
    those between the two sizes in `marks` may carry one across a gap. `ends`, (N, 2), has the top
    and bottom at each box's right end where those differ from the left.
    """
    if not len(boxes):
        return Chains(np.empty(0, np.int32), np.empty(0, np.bool_), 0)
    items = np.empty((len(boxes), 7), np.float32)
    items[:, :4], items[:, 6] = boxes, weights
    items[:, 4:6] = boxes[:, 1::2] if ends is None else ends
    ys = items.T[[1, 3, 4, 5]]
    ys -= ys.min()
    items.T[[1, 3, 4, 5]] = ys
    order = np.argsort(items[:, 0], kind="stable")
    labels, letters, total = _boxes.sweep(
        items[order], int(ys.max()) + 1, gap, _SIZE_RATIO, least, *marks, _BAND_MEMORY
    )
    back = np.empty_like(order)
    back[order] = np.arange(len(order))
    return Chains(labels[back], letters[back], total)


def group_boxes(boxes: Array, labels: Array, total: int) -> Floats:
    """The box around each group. Labels run from 0 to `total` - 1."""
    return _boxes.group_boxes(_checked(boxes), np.ascontiguousarray(labels, np.int32), total)


def group_quantile(values: Array, labels: Array, total: int, share: float = 0.5) -> Array:
    """The value that far up each group's sorted values. No group may be empty."""
    counts = np.bincount(labels, minlength=total)
    picks = np.cumsum(counts) - counts + (share * (counts - 1) + 0.5).astype(np.intp)
    result: Array = values[np.lexsort((values, labels))[picks]]
    return result


def groups(labels: Array, total: int) -> list[Array]:
    """The indices that have each label from 0 to `total` - 1."""
    order = np.argsort(labels, kind="stable")
    bounds = np.searchsorted(labels[order], np.arange(total + 1)).tolist()
    return [order[bounds[label] : bounds[label + 1]] for label in range(total)]


def group_argmin(keys: Array, costs: Array) -> Array:
    """For each distinct key, the index of its entry with the lowest cost."""
    order = np.lexsort((costs, keys))
    keys, fresh = keys[order], np.ones(len(keys), np.bool_)
    fresh[1:] = keys[1:] != keys[:-1]
    return order[fresh]


def median(values: Array) -> float:
    """Several times quicker than numpy's on the few values of a line."""
    ordered = np.sort(values)
    return float(ordered[len(values) // 2] + ordered[(len(values) - 1) // 2]) / 2


def weighted_median(values: Array, weights: Array) -> float:
    order = np.argsort(values)
    running = np.cumsum(weights[order], dtype=np.float64)
    return float(values[order[np.searchsorted(running, running[-1] / 2)]])


def merged(boxes: Array, reach: float) -> Array:
    """The boxes, with those that come within `reach` of each other replaced by one around them."""
    while True:
        first, second = intersecting(padded(boxes, reach, reach), boxes)
        if len(first) <= len(boxes):
            return boxes
        lowest = np.arange(len(boxes))
        np.minimum.at(lowest, first, second)
        while (lowest[lowest] != lowest).any():
            lowest = lowest[lowest]
        kept, labels = np.unique(lowest, return_inverse=True)
        boxes = group_boxes(boxes, labels, len(kept))


def containing(frames: Array, x: Array, y: Array) -> Array:
    """For each point, the index of the first of the boxes that holds it, or -1."""
    point, frame = intersecting(np.stack([x, y, x + 0.01, y + 0.01], axis=1), frames)
    result = np.full(len(x), -1, np.intp)
    picks = group_argmin(point, frame)
    result[point[picks]] = frame[picks]
    return result


def histogram(
    x: Array, y: Array, weights: Array | None, cell: float, grid: tuple[int, int]
) -> Floats:
    """How many points, or how much weight, each square cell of a grid (rows, columns) holds."""
    cells = (y / cell).astype(np.intp) * grid[1] + (x / cell).astype(np.intp)
    return np.bincount(cells, weights, grid[0] * grid[1]).reshape(grid).astype(np.float32)
