"""Fits to a few dozen points that ignore outliers."""

import numpy as np

from libc.math cimport INFINITY, fabs


cdef void sort(double *values, Py_ssize_t count) noexcept nogil:
    """Shell's method, which for so few values is faster than `qsort`."""
    cdef Py_ssize_t gap = 1, index, place
    cdef double value
    while 9 * gap < count:
        gap = 3 * gap + 1
    while gap:
        for index in range(gap, count):
            value, place = values[index], index
            while place >= gap and values[place - gap] > value:
                values[place] = values[place - gap]
                place -= gap
            values[place] = value
        gap //= 3


cdef Py_ssize_t count_of(const double[:] x, const double[:] y) except -1:
    if x.shape[0] != y.shape[0] or not x.shape[0]:
        raise ValueError("these are no points")
    return x.shape[0]


def least_median(const double[:] x, const double[:] y, slopes):
    cdef Py_ssize_t index, count = count_of(x, y)
    cdef Py_ssize_t half = (count + 1) // 2 if count < 5 else count // 2 + 1
    cdef double[::1] offsets = np.empty(count)
    cdef double slope, span, least = INFINITY, best = 0, offset = 0
    for slope in slopes:
        for index in range(count):
            offsets[index] = y[index] - slope * x[index]
        sort(&offsets[0], count)
        for index in range(count - half + 1):
            span = offsets[index + half - 1] - offsets[index]
            if span < least:
                least, best, offset = span, slope, offsets[index] + span / 2
    return best, offset


def inlier_moments(
    const double[:] x, const double[:] y, double slope, double offset, double tolerance
):
    cdef Py_ssize_t index, inliers = 0, count = count_of(x, y)
    cdef double least = INFINITY, mean_x = 0, mean_y = 0, xx = 0, xy = 0
    for index in range(count):
        least = min(least, fabs(y[index] - slope * x[index] - offset))
    tolerance = max(tolerance, least)
    for index in range(count):
        if fabs(y[index] - slope * x[index] - offset) <= tolerance:
            inliers, mean_x, mean_y = inliers + 1, mean_x + x[index], mean_y + y[index]
    mean_x, mean_y = mean_x / inliers, mean_y / inliers
    for index in range(count):
        if fabs(y[index] - slope * x[index] - offset) <= tolerance:
            xx += (x[index] - mean_x) * (x[index] - mean_x)
            xy += (x[index] - mean_x) * (y[index] - mean_y)
    return mean_x, mean_y, xx, xy


def running_rank(const double[:] values, int window, int rank):
    if not 0 <= rank < window <= values.shape[0]:
        raise ValueError("the window must hold the rank and fit the values")
    result = np.empty(values.shape[0])
    cdef double[::1] out = result, own = np.empty(window)
    cdef Py_ssize_t index, first, at
    for index in range(values.shape[0]):
        first = min(max(index - window // 2, 0), values.shape[0] - window)
        for at in range(window):
            own[at] = values[first + at]
        sort(&own[0], window)
        out[index] = own[rank]
    return result


def spline_basis(const double[:] shares, int segments):
    result = np.empty((shares.shape[0], segments + 2))
    cdef double[:, ::1] out = result
    cdef Py_ssize_t index, knot
    cdef double away
    for index in range(out.shape[0]):
        for knot in range(out.shape[1]):
            away = min(fabs(shares[index] * segments - (knot - 0.5)), 1.5)
            out[index, knot] = 0.75 - away * away if away < 0.5 else 0.5 * (1.5 - away) ** 2
    return result


def two_modes(values, double width, double least_width, ratios, double least_share, int fewest):
    cdef const double[::1] ordered = np.sort(values)
    cdef Py_ssize_t index, low = 0, high = 0, common = 0, lower = -1, count = ordered.shape[0]
    cdef Py_ssize_t[::1] support = np.empty(count_of(ordered, ordered), np.intp)
    cdef double slack, least_ratio = ratios[0], most_ratio = ratios[1]
    for index in range(count):
        slack = max(width * ordered[index], least_width)
        while high < count and ordered[high] <= ordered[index] + slack:
            high += 1
        while low < index and ordered[low] < ordered[index] - slack:
            low += 1
        support[index] = high - low
        if support[index] > support[common]:
            common = index
    for index in range(count):
        if (
            least_ratio <= ordered[common] / ordered[index] <= most_ratio
            and support[index] >= max(least_share * support[common], fewest)
            and (lower < 0 or support[index] > support[lower])
        ):
            lower = index
    return ordered[common], ordered[common if lower < 0 else lower]
