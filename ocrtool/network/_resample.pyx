"""Scales a line along its baseline with a cubic filter, and measures its contrast."""

from libc.math cimport ceil, fabs, floor

import numpy as np

cdef enum:
    BLOCK = 32  # columns that are taken to share one baseline
    PAPER = 255


def resample(
    const unsigned char[:, ::1] gray, const float[::1] tops, const float[::1] xs, int height,
    float x_step, float y_step, float sharpness, float blur,
):
    """Returns darkness (0 is paper, 255 black) as a (len(xs), height) array: column by column.

    `xs` are the middles of the new columns, and `tops` the top of the strip in each old column.
    The steps are the size of a new pixel in old ones. Beyond `gray` lies paper.
    """
    cdef Py_ssize_t width = gray.shape[1]
    if tops.shape[0] != width or not (0 < x_step < 1e5 and 0 < y_step < 1e5) or height < 1:
        raise ValueError("the strip does not fit the line")
    cdef float[:, ::1] columns = np.empty((width + BLOCK, height), np.float32)
    result = np.zeros((xs.shape[0], height), np.float32)
    cdef float[:, ::1] target = result
    cdef Py_ssize_t block, x
    with nogil:
        for block in range((width + BLOCK - 1) // BLOCK):
            x = block * BLOCK
            _scale_block(
                gray, x, tops[(x + min(x + BLOCK, width)) // 2], y_step, sharpness, blur, height,
                &columns[x, 0],
            )
        for x in range(xs.shape[0]):
            _mix_columns(
                &columns[0, 0], width, height, xs[x], x_step, sharpness, blur, &target[x, 0]
            )
    return result


cdef void _scale_block(
    const unsigned char[:, ::1] gray, Py_ssize_t left, float top, float step, float sharpness,
    float blur, int height, float* columns,
) noexcept nogil:
    cdef float sums[<int>BLOCK]
    cdef int x, y, row, size = min(<Py_ssize_t>BLOCK, gray.shape[1] - left)
    cdef float middle, weight, total, reach = max(step * blur, 1)
    cdef const unsigned char* pixels
    for row in range(height):
        middle, total = _bounded(top + (row + 0.5) * step - 0.5), 0
        for x in range(BLOCK):
            sums[x] = 0
        for y in range(<int>ceil(middle - 2 * reach), <int>floor(middle + 2 * reach) + 1):
            weight = _cubic((y - middle) / reach, sharpness)
            total += weight
            if 0 <= y < gray.shape[0]:
                pixels = &gray[y, left]
                for x in range(size):
                    sums[x] += weight * (PAPER - pixels[x])
        total = 1 / total
        for x in range(BLOCK):
            columns[x * height + row] = sums[x] * total


cdef void _mix_columns(
    const float* columns, Py_ssize_t width, int height, float middle, float step, float sharpness,
    float blur, float* target,
) noexcept nogil:
    cdef Py_ssize_t x, row
    cdef float weight, total = 0, reach = max(step * blur, 1)
    middle = _bounded(middle - 0.5)
    for x in range(<int>ceil(middle - 2 * reach), <int>floor(middle + 2 * reach) + 1):
        weight = _cubic((x - middle) / reach, sharpness)
        total += weight
        if 0 <= x < width:
            for row in range(height):
                target[row] += weight * columns[x * height + row]
    total = 1 / total
    for row in range(height):
        target[row] *= total


cdef inline float _bounded(float place) noexcept nogil:
    """Within what a float counts exactly, even if it is not a number."""
    return min(place, 4e6) if place > -4e6 else -4e6


cdef inline float _cubic(float distance, float sharpness) noexcept nogil:
    """Keys' interpolation kernel (1981); `sharpness` is minus his parameter a."""
    distance = fabs(distance)
    if distance < 1:
        return ((2 - sharpness) * distance + sharpness - 3) * distance * distance + 1
    return -sharpness * (((distance - 5) * distance + 8) * distance - 4)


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
