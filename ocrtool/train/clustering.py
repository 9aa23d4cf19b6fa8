"""Grouping rows of a matrix: splitting along principal axes, and Ward's merging."""

import heapq
import itertools
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from ocrtool.support.arrays import Flags, Floats

Members = NDArray[np.intp]  # row numbers

_POWER_STEPS = 6
_MEANS_STEPS = 4


def scatter(rows: Floats) -> float:
    """The mean squared distance from the centre."""
    return float(np.square(rows - rows.mean(axis=0)).sum()) / len(rows)


def by_typicality(rows: Floats) -> Members:
    """The rows in order of their distance from the centre."""
    return np.argsort(np.square(rows - rows.mean(axis=0)).sum(axis=1), kind="stable")


def principal_places(rows: Floats) -> Floats:
    """Where each row lies along the axis of greatest spread."""
    centred = rows - rows.mean(axis=0)
    axis = centred[np.square(centred).sum(axis=1).argmax()]
    for _ in range(_POWER_STEPS):
        axis = (centred @ axis) @ centred
        axis /= np.linalg.norm(axis) + 1e-20
    return np.asarray(centred @ axis)


def two_means(rows: Floats) -> Flags:
    """Which of two clusters each row is in. One is empty only if all rows are the same."""
    side = principal_places(rows) > 0
    for _ in range(_MEANS_STEPS):
        if side.all() or not side.any():
            break
        first, second = rows[side].mean(axis=0), rows[~side].mean(axis=0)
        moved = rows @ (first - second) > (first @ first - second @ second) / 2
        if (moved == side).all():
            break
        side = moved
    return side


def k_means(vectors: Floats, count: int) -> NDArray[np.intp]:
    """Halve the most scattered cluster until there are `count`; no chance is involved."""
    labels = np.zeros(len(vectors), np.intp)
    for new in range(1, count):
        parts = [vectors[labels == label] for label in range(new)]
        widest = np.argmax([len(part) and len(part) * part.var(axis=0).sum() for part in parts])
        labels[np.flatnonzero(labels == widest)[principal_places(parts[widest]) > 0]] = new
        for _ in range(3):
            present = np.unique(labels)
            means = np.array([vectors[labels == label].mean(axis=0) for label in present])
            labels = present[np.argmax(vectors @ means.T - (means**2).sum(axis=1) / 2, axis=1)]
    return labels


def split(
    rows: Floats, groups: Sequence[Members], loosest: Callable[[int], float], most: int
) -> list[Members]:
    """Divide groups that are too scattered, worst first, until there are `most` in all.

    `loosest` gives the scatter that a group of so many rows may have.
    """
    parts: list[Members] = []
    pending: list[tuple[float, int, Members]] = []
    serial = itertools.count()

    def offer(members: Members) -> None:
        spread = scatter(rows[members]) if len(members) > 1 else 0.0
        if spread > loosest(len(members)):
            heapq.heappush(pending, (-spread * len(members), next(serial), members))
        else:
            parts.append(members)

    for members in groups:
        offer(members)
    count = len(groups)
    while pending:
        _, _, members = heapq.heappop(pending)
        if count < most and 0 < (side := two_means(rows[members])).sum() < len(members):
            offer(members[side])
            offer(members[~side])
            count += 1
        else:
            parts.append(members)
    return parts


def merge(centres: Floats, nearest: float, most: int) -> list[list[int]]:
    """Join centres by Ward's rule while two are within `nearest`, or there are more than `most`.

    `nearest` is a squared distance between single centres. Returns the members of each cluster.
    """
    squares = np.square(centres).sum(axis=1)
    costs = (squares[:, None] + squares - 2 * centres @ centres.T).astype(np.float64)
    np.fill_diagonal(costs, np.inf)
    clusters = {index: [index] for index in range(len(centres))}
    sizes = np.ones(len(centres))
    while len(clusters) > 1:
        first, second = sorted(divmod(int(costs.argmin()), len(centres)))
        cost = costs[first, second]
        if cost > nearest and len(clusters) <= most:
            break
        # The update of Lance and Williams, 1967.
        joined = (sizes[first] + sizes) * costs[first] + (sizes[second] + sizes) * costs[second]
        sizes[first] += sizes[second]
        costs[first] = costs[:, first] = (joined - sizes * cost) / (sizes[first] + sizes)
        costs[second] = costs[:, second] = costs[first, first] = np.inf
        clusters[first] += clusters.pop(second)
    return [sorted(members) for members in clusters.values()]


def partition(rows: Floats, largest: int) -> list[Members]:
    """The fewest groups of at most `largest` rows, with like rows together."""
    count = -(-len(rows) // largest)
    if count == 1:
        return [np.arange(len(rows))]
    order = np.argsort(principal_places(rows), kind="stable")
    halves = map(np.sort, np.split(order, [len(rows) * (count // 2) // count]))
    return [half[part] for half in halves for part in partition(rows[half], largest)]
