"""Building the smallest word graph that holds a list of words."""

from collections.abc import Iterable, Sequence

import numpy as np

from ocrtool.formats.dawg import Dawg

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
