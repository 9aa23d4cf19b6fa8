"""Scales a line along its baseline with a cubic filter, and measures its contrast."""

from libc.stddef cimport ptrdiff_t

import numpy as np


cdef extern from "resample.h" nogil:
    enum:
        CHUNK

    ctypedef struct Strip:
        const unsigned char* gray
        const float* tops
        const float* xs
        ptrdiff_t rows, width, new_width
        int height
        float x_reach, y_step, y_reach

    int resample_strip(const Strip* strip, float* result, int level)


def resample(
    const unsigned char[:, ::1] gray, const float[::1] tops, const float[::1] xs, int height,
    float x_reach, float y_step, float y_reach, int level,
):
    """Returns darkness (0 is paper, 255 black) as a (len(xs), height) array: column by column.

    `xs` are the middles of the new columns, and `tops` the top of the strip in each old column.
    `y_step` is the height of a new row, and the reaches are the widths of the filter, all in old
    pixels. Beyond `gray` lies paper.
    """
    cdef bint sized = 0 < x_reach < 1e6 and 0 < y_reach < 1e6 and height > 0
    if tops.shape[0] != gray.shape[1] or not sized:
        raise ValueError("the strip does not fit the line")
    result = np.empty((xs.shape[0], (height + CHUNK - 1) // CHUNK * CHUNK), np.float32)
    cdef float[:, ::1] target = result
    cdef Strip strip = Strip(
        &gray[0, 0], &tops[0], &xs[0], gray.shape[0], gray.shape[1], xs.shape[0], target.shape[1],
        x_reach, y_step, y_reach,
    )
    cdef int done
    with nogil:
        done = resample_strip(&strip, &target[0, 0], level)
    if not done:
        raise MemoryError()
    return result[:, :height]


def extremes(const float[:] row):
    """The values of a row's peaks, and of its troughs. A plateau counts at each end."""
    peaks, troughs = np.empty((2, row.shape[0]), np.float32)
    cdef float[::1] peak_view = peaks, trough_view = troughs
    cdef Py_ssize_t x, peak_count = 0, trough_count = 0
    cdef float lower, higher
    for x in range(1, row.shape[0] - 1):
        lower, higher = min(row[x - 1], row[x + 1]), max(row[x - 1], row[x + 1])
        if row[x] >= higher and row[x] > lower:
            peak_view[peak_count] = row[x]
            peak_count += 1
        elif row[x] <= lower and row[x] < higher:
            trough_view[trough_count] = row[x]
            trough_count += 1
    return peaks[:peak_count], troughs[:trough_count]
