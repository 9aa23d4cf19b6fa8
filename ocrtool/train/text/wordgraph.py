"""Building the smallest word graph that holds a list of words."""

from collections.abc import Iterable, Sequence

import numpy as np

from ocrtool.formats.dawg import Dawg
from ocrtool.support.arrays import Ints, starts_of

_Edge = tuple[int, bool, int]  # label, whether a word ends here, and the child's number or -1


def build_dawg(words: Iterable[Sequence[int]], unichar_count: int) -> Dawg:
    """At least one word, as unichar ids. Equal nodes are merged as the sorted words go by.

    After Daciuk, Mihov, Watson and Watson, "Incremental construction of minimal acyclic
    finite-state automata", 2000.
    """
    numbers: dict[tuple[_Edge, ...], int] = {(): -1}
    path: list[list[_Edge]] = [[]]  # the nodes along the last word, which may still gain edges

    def close(depth: int) -> None:
        while len(path) > depth + 1:
            child = numbers.setdefault(tuple(path.pop()), len(numbers) - 1)
            path[-1][-1] = (*path[-1][-1][:2], child)

    previous: tuple[int, ...] = ()
    for word in sorted({tuple(word) for word in words if word}):
        shared = 0
        while shared < len(previous) and word[shared] == previous[shared]:
            shared += 1
        close(shared)
        for depth in range(shared, len(word)):
            path[-1].append((word[depth], depth == len(word) - 1, -1))
            path.append([])
        previous = word
    close(0)
    nodes = [tuple(path[0]), *list(numbers)[1:]]
    ends = np.cumsum([len(node) for node in nodes])
    labels, ends_word, children = np.array([edge for node in nodes for edge in node], np.int32).T
    ends_node = np.zeros(len(labels), bool)
    ends_node[ends - 1] = True
    # Node n follows the root and n others, so it starts where the one before it ends.
    starts = np.where(children < 0, 0, ends[children]).astype(np.int32)
    return Dawg(unichar_count, labels.copy(), starts, ends_word.astype(bool), ends_node)


def relabelled(dawg: Dawg, ids: Ints, unichar_count: int) -> Dawg | None:
    """The graph for another unicharset, in which old label i is `ids[i]`, or -1 if it is lacking.

    The words that need such a label go; None if that is all of them.
    """
    labels, node_of = ids[dawg.labels], starts_of(dawg.ends_node)[:-1]
    kept = labels >= 0
    while True:
        sizes = np.bincount(node_of, kept).astype(np.int32)
        leads_on = (dawg.children > 0) & (sizes[node_of[dawg.children]] > 0)
        useful = kept & (leads_on | dawg.ends_word)
        if np.array_equal(useful, kept):
            break
        kept = useful
    if not sizes[0]:
        return None
    edges = np.flatnonzero(kept)[np.lexsort((labels[kept], node_of[kept]))]
    children = np.where(leads_on, starts_of(sizes)[node_of[dawg.children]], 0)
    ends_node = np.diff(node_of[edges], append=-1) != 0
    return Dawg(unichar_count, labels[edges], children[edges], dawg.ends_word[edges], ends_node)
