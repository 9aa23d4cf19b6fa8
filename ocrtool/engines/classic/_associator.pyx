"""Shortest paths through the segmentation graph."""

import numpy as np

from libc.math cimport INFINITY


def detours(const float[:, ::1] costs, const int[::1] phrase_starts, const int[::1] phrases):
    """For each span of these phrases, by how much the best path through it exceeds the cheapest.

    costs[p, n - 1] is that of the n pieces from p, and infinite for spans that leave their phrase.
    """
    result = np.full((costs.shape[0], costs.shape[1]), np.inf, np.float32)
    cdef float[:, ::1] extra = result
    cdef float[::1] ahead = np.empty(costs.shape[0] + 1, np.float32)
    cdef float[::1] behind = np.empty(costs.shape[0] + 1, np.float32)
    cdef int i, first, end, p, n
    with nogil:
        for i in range(phrases.shape[0]):
            first, end = phrase_starts[phrases[i]], phrase_starts[phrases[i] + 1]
            for p in range(first, end + 1):
                behind[p] = ahead[p] = INFINITY
            behind[first] = ahead[end] = 0
            for p in range(end - 1, first - 1, -1):
                for n in range(min(costs.shape[1], end - p)):
                    ahead[p] = min(ahead[p], costs[p, n] + ahead[p + n + 1])
            for p in range(first, end):
                for n in range(min(costs.shape[1], end - p)):
                    behind[p + n + 1] = min(behind[p + n + 1], behind[p] + costs[p, n])
                    extra[p, n] = behind[p] + costs[p, n] + ahead[p + n + 1] - ahead[first]
    return result
