"""Holds the word graphs that the inline functions of `_lexicon.pxd` walk."""

from libc.string cimport memset

import numpy as np


cdef class Lexicon:
    """Made by `ocrtool.language.lexicon.build_lexicon`. It never changes, so threads share it."""

    def __init__(self, int unichar_count, graphs, bint strict):
        cdef int slot
        memset(&self.tables, 0, sizeof(Tables))
        self.unichar_count = unichar_count
        self.strict = strict
        self.arrays = []
        for kind, (dawg, label_of) in graphs.items():
            if not PUNCTUATION <= kind < TOKEN_KINDS or len(label_of) != unichar_count:
                raise ValueError("a graph does not fit the lexicon")
            self.arrays.append(_attach(&self.tables.graphs[<int>kind], dawg, label_of))
        slot = _core_slot(&self.tables, ROOT)
        self.tables.bare_cores = (
            slot == NO_EDGE or not self.tables.graphs[<int>PUNCTUATION].ends_word[slot]
        )

    def has(self, int kind):
        """Whether the graph of this `TokenKind` is present."""
        return 0 <= kind < TOKEN_KINDS and self.tables.graphs[kind].labels != NULL

    def kind_of(self, ids):
        """The `TokenKind` of the whole token `ids`; see `walk` for the items."""
        cdef TokenState state
        self.walk(ids, &state)
        return ending(&self.tables, &state)

    def prefix_kind_of(self, ids):
        """The best `TokenKind` of the cores that go on after `ids`."""
        cdef TokenState state
        self.walk(ids, &state)
        return core_prefix(&self.tables, &state)

    cdef bint walk(self, object ids, TokenState* state) except -1:
        """An item is an id, a pair of ids to choose from, or None to begin another core."""
        cdef TokenState before
        start(&self.tables, state)
        for item in ids:
            before = state[0]
            if item is None:
                state.count = 0
                restart_core(&self.tables, &before, state)
                continue
            unichar, other = item if isinstance(item, tuple) else (item, item)
            if not (0 <= unichar < self.unichar_count and 0 <= other < self.unichar_count):
                raise IndexError(f"no unichar has the id {item}")
            step(&self.tables, &before, unichar, other, state)
        return state.count > 0


cdef tuple _attach(Graph* graph, dawg, label_of):
    """Point `graph` at the arrays, and return what must be kept alive."""
    root_size = int(dawg.ends_node.argmax()) + 1
    root_labels = dawg.labels[:root_size]
    root = np.full(label_of.max(initial=0) + 2, NO_EDGE, np.int32)  # the last serves label -1
    known = np.flatnonzero(root_labels < len(root) - 1)
    root[root_labels[known]] = known
    cdef const int[::1] first_edge = root[label_of]
    cdef const int[::1] labels = dawg.labels, children = dawg.children, label_view = label_of
    cdef const unsigned char[::1] ends_word = dawg.ends_word.view(np.uint8)
    cdef const unsigned char[::1] ends_node = dawg.ends_node.view(np.uint8)
    graph[0] = Graph(
        &labels[0], &children[0], &ends_word[0], &ends_node[0], &label_view[0], &first_edge[0]
    )
    return first_edge, labels, children, label_view, ends_word, ends_node
