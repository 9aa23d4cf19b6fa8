"""Ranks unichars by the quadratic distance of their nearest clusters."""

import numpy as np

from libc.math cimport INFINITY

from ocrtool.engines.classic._ranking cimport offer


cdef extern from "quadratic.h":
    float quadratic(int level, const float* z, const float* mean, const float* axes, int n) nogil


def rank(
    const float[:, ::1] projected,
    const float[:, ::1] coarse,
    const int[::1] unichars,
    const float[:, ::1] means,
    const float[::1] offsets,
    const float[::1] scales,
    const float[:, :, ::1] axes,
    int tried,
    int length,
    int level,
):
    """(G, length) unichars, then -1, and their distances, from the `tried` coarsely nearest."""
    cdef Py_ssize_t count = projected.shape[0]
    results = np.full((count, length), -1, np.int32), np.full((count, length), np.inf, np.float32)
    cdef int[:, ::1] ids = results[0]
    cdef float[:, ::1] costs = results[1]
    cdef int[::1] near = np.empty(tried, np.int32)
    cdef float[::1] nearness = np.empty(tried, np.float32)
    cdef int glyph, cluster, place, size = means.shape[1]
    cdef float value
    with nogil:
        for glyph in range(count):
            near[:] = -1
            nearness[:] = INFINITY
            for cluster in range(coarse.shape[1]):
                value = coarse[glyph, cluster]
                if value < nearness[tried - 1]:
                    place = tried - 1
                    while place > 0 and nearness[place - 1] > value:
                        near[place], nearness[place] = near[place - 1], nearness[place - 1]
                        place -= 1
                    near[place], nearness[place] = cluster, value
            for place in range(tried):
                cluster = near[place]
                if cluster < 0:
                    break
                value = offsets[cluster] + quadratic(
                    level, &projected[glyph, 0], &means[cluster, 0], &axes[cluster, 0, 0], size
                )
                value *= scales[cluster]
                offer(&ids[glyph, 0], &costs[glyph, 0], length, unichars[cluster], value)
    return results
