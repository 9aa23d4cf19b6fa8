"""Word forms that the corpus lacks, made by clustering the suffix sets of roots (§5.3).

`чита-` was seen with {ю, ет, ем} and `дела-` with {ю, ет, ешь, ем}. Their sets fall into one
cluster, whose merged set then gives `читаешь`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ocrtool.support.arrays import Floats
from ocrtool.train.langdata.tally import by_count
from ocrtool.train.text.labels import symbols_of

_SHORTEST_ROOT, _LONGEST_SUFFIX = 4, 5  # symbols
_FEWEST_FORMS = 3  # of a root
_MOST_SUFFIXES = 300
_MOST_SETS = 2500  # that are clustered; the other roots join the nearest cluster
_ALIKE = 0.5  # the mean cosine between the sets of two clusters that merge
_FEWEST_ROOTS = 8  # in a cluster that others learn from
_USUAL = 0.1  # the share of a cluster's roots that must have a suffix for all to get it
_FITS = 0.75  # the share of a root's suffixes that the merged set must have
_BATCH = 8192


def inflected_forms(words: Sequence[str]) -> list[str]:
    """New words only, those of the first words' roots first."""
    roots, suffixes = _suffix_sets(words)
    if not roots:
        return []
    sets = Counter(roots.values())
    common = sets.most_common(_MOST_SETS)
    rows = _rows([members for members, _ in common], len(suffixes))
    merged = _merged_sets(rows, np.array([count for _, count in common], np.float32))
    if not len(merged):
        return []
    gains = dict(zip(sets, _gains(list(sets), merged), strict=True))
    forms = (root + suffixes[new] for root, members in roots.items() for new in gains[members])
    known = set(words)
    return [form for form in dict.fromkeys(forms) if form not in known]


def _suffix_sets(words: Sequence[str]) -> tuple[dict[str, frozenset[int]], list[str]]:
    """The roots at which words branch, with the places of their suffixes in the list of those."""
    endings = defaultdict(list)
    for word in words:
        symbols = word if word.isalpha() else symbols_of(word)
        for cut in range(max(_SHORTEST_ROOT, len(symbols) - _LONGEST_SUFFIX), len(symbols) + 1):
            endings["".join(symbols[:cut])].append("".join(symbols[cut:]))
    branching = {
        root: own
        for root, own in endings.items()
        if len(own) >= _FEWEST_FORMS and len({suffix[:1] for suffix in own}) > 1
    }
    suffixes = by_count(Counter(s for own in branching.values() for s in own))[:_MOST_SUFFIXES]
    places = {suffix: place for place, suffix in enumerate(suffixes)}
    sets = {r: frozenset(places[s] for s in own if s in places) for r, own in branching.items()}
    return {root: own for root, own in sets.items() if len(own) >= _FEWEST_FORMS}, suffixes


def _rows(sets: Sequence[frozenset[int]], width: int) -> Floats:
    rows = np.zeros((len(sets), width), np.float32)
    for row, members in zip(rows, sets, strict=True):
        row[list(members)] = 1
    return rows


def _unit(rows: Floats) -> Floats:
    return np.asarray(rows / np.linalg.norm(rows, axis=1, keepdims=True))


def _merged_sets(rows: Floats, weights: Floats) -> Floats:
    """Each cluster's usual suffixes. `weights` says how many roots have each row."""
    merged = [
        weights[members] @ rows[members] >= _USUAL * weights[members].sum()
        for members in group_average(_unit(rows) @ _unit(rows).T, weights, _ALIKE)
        if weights[members].sum() >= _FEWEST_ROOTS
    ]
    return np.array([row for row in merged if row.any()], np.float32)


def group_average(likeness: Floats, weights: Floats, least: float) -> list[list[int]]:
    """Merge clusters while the mean likeness between the members of two is at least `least`.

    It follows chains of nearest neighbours, which gives the clusters of the plain algorithm in
    quadratic time.
    """
    likeness, weights = likeness.copy(), weights.copy()
    np.fill_diagonal(likeness, -np.inf)
    growing = {index: [index] for index in range(len(likeness))}
    done: list[list[int]] = []
    chain: list[int] = []
    while growing:
        chain = chain or [next(iter(growing))]
        last = chain[-1]
        nearest = int(likeness[last].argmax())
        if likeness[last, nearest] < least:
            done.append(growing.pop(chain.pop()))
        elif len(chain) > 1 and likeness[last, chain[-2]] >= likeness[last, nearest]:
            other = chain[-2]
            del chain[-2:]
            pair = [other, last]
            mean = (weights[pair, None] * likeness[pair]).sum(axis=0) / weights[pair].sum()
            likeness[other] = likeness[:, other] = mean
            weights[other] += weights[last]
            growing[other] += growing.pop(last)
        else:
            chain.append(nearest)
            continue
        likeness[last] = likeness[:, last] = -np.inf
    return done


def _gains(sets: Sequence[frozenset[int]], merged: Floats) -> Iterator[list[int]]:
    """For each set, what it lacks of the closest merged set that nearly contains it."""
    for start in range(0, len(sets), _BATCH):
        rows = _rows(sets[start : start + _BATCH], merged.shape[1])
        shared = rows @ merged.T
        fits = shared >= _FITS * rows.sum(axis=1, keepdims=True)
        closest = (fits * shared / np.sqrt(merged.sum(axis=1))).argmax(axis=1)
        for row in (merged[closest] > rows) & fits.any(axis=1, keepdims=True):
            yield np.flatnonzero(row).tolist()
