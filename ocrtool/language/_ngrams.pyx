"""Counts letter triples over the entries of a word graph without spelling them out."""

import numpy as np

cdef enum:
    DEEPEST = 64


def count_triples(
    const int[::1] labels,
    const int[::1] children,
    const unsigned char[::1] ends_word,
    const unsigned char[::1] ends_node,
    const int[::1] symbols,
    int size,
    long long budget,
):
    """(size, size, size) counts. `symbols` maps labels below `size`; 0 also pads each word.

    At most `budget` edges are followed, since a damaged graph may have cycles.
    """
    result = np.zeros((size, size, size), np.float32)
    cdef float[:, :, ::1] counts = result
    cdef int[<int>DEEPEST + 2] edges, path, words  # by depth, from 2
    cdef int depth = 2, edge, symbol
    cdef bint arriving = True
    path[0] = path[1] = edges[2] = words[1] = 0
    with nogil:
        while depth >= 2 and budget > 0:
            edge = edges[depth]
            if arriving:
                budget -= 1
                symbol = symbols[labels[edge]] if labels[edge] < symbols.shape[0] else 0
                path[depth], words[depth] = symbol, ends_word[edge]
                counts[path[depth - 1], symbol, 0] += ends_word[edge]
                if children[edge] and depth <= DEEPEST:
                    depth += 1
                    edges[depth] = children[edge]
                    continue
            counts[path[depth - 2], path[depth - 1], path[depth]] += words[depth]
            words[depth - 1] += words[depth]
            arriving = not ends_node[edge]
            if arriving:
                edges[depth] += 1
            else:
                depth -= 1
    return result
