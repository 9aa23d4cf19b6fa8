"""Statistics of small pictures, on which numpy's calls would take longer than the arithmetic."""

import numpy as np

from libc.math cimport INFINITY, fabsf, sqrt
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memset


cdef struct Area:
    Py_ssize_t left, top, right, bottom


cdef inline Area within(const Py_ssize_t *shape, const int64_t *box) noexcept nogil:
    return Area(max(box[0], 0), max(box[1], 0), min(box[2], shape[1]), min(box[3], shape[0]))


cdef void count_below(const uint8_t[:, :] gray, Area area, int step, int64_t *below) noexcept nogil:
    """For each of 257 levels, how many of every `step`th row and column's pixels are darker."""
    cdef Py_ssize_t x, y = area.top
    memset(below, 0, 257 * sizeof(int64_t))
    while y < area.bottom:
        x = area.left
        while x < area.right:
            below[gray[y, x] + 1] += 1
            x += step
        y += step
    for x in range(256):
        below[x + 1] += below[x]


cdef int level_at(const int64_t *below, double rank) noexcept nogil:
    """The darkest level that has so many pixels at or below it."""
    cdef int level = 0
    while level < 255 and below[level + 1] < rank:
        level += 1
    return level


def quantiles(const uint8_t[:, :] gray, shares):
    cdef int64_t[257] below
    with nogil:
        count_below(gray, Area(0, 0, gray.shape[1], gray.shape[0]), 1, below)
    return [level_at(below, share * below[256]) for share in shares]


def ranges(picture, boxes):
    cdef const uint8_t[:, ::1] gray = np.ascontiguousarray(picture)
    cdef const int64_t[:, ::1] edges = np.ascontiguousarray(boxes, np.int64).reshape(-1, 4)
    result = np.empty((2, edges.shape[0]), np.int32)
    cdef int[:, ::1] out = result
    cdef Py_ssize_t index, x, y
    cdef const uint8_t *row
    cdef uint8_t least, most
    cdef Area area
    with nogil:
        for index in range(edges.shape[0]):
            area = within(gray.shape, &edges[index, 0])
            least, most = 255, 0
            for y in range(area.top, area.bottom):
                row = &gray[y, 0]
                for x in range(area.left, area.right):
                    least, most = min(least, row[x]), max(most, row[x])
            out[0, index], out[1, index] = least, most
    return result


def backgrounds(const uint8_t[:, :] gray, boxes, double sampled):
    cdef const int64_t[:, ::1] edges = np.ascontiguousarray(boxes, np.int64).reshape(-1, 4)
    result = np.zeros((3, edges.shape[0]))
    cdef double[:, ::1] out = result
    cdef int64_t[257] below
    cdef Py_ssize_t index, height, width
    cdef int middle, contrast
    cdef double total
    cdef Area area
    for index in range(edges.shape[0]):
        area = within(gray.shape, &edges[index, 0])
        height, width = area.bottom - area.top, area.right - area.left
        if height <= 0 or width <= 0:
            continue
        count_below(gray, area, 1 + <int>sqrt(height * width / max(sampled, 1)), below)
        total, middle = below[256], level_at(below, below[256] // 2 + 1)
        contrast = level_at(below, total) - level_at(below, 1)
        out[0, index] = (below[min(middle + 2, 256)] - below[max(middle - 1, 0)]) / total
        out[1, index] = (
            below[min(middle + (contrast + 7) // 8 + 1, 256)]
            - below[max(middle - contrast // 8, 0)]
        ) / total
        out[2, index] = contrast / 255.0
    return result


def colour_scatter(const uint8_t[:, :] colours):
    if colours.shape[1] != 3 or not colours.shape[0]:
        raise ValueError("these are no colours")
    cdef int64_t[3] sums = [0, 0, 0]
    cdef int64_t[9] products = [0, 0, 0, 0, 0, 0, 0, 0, 0]
    cdef Py_ssize_t index, a, b
    cdef int red, green, blue
    for index in range(colours.shape[0]):
        red, green, blue = colours[index, 0], colours[index, 1], colours[index, 2]
        sums[0], sums[1], sums[2] = sums[0] + red, sums[1] + green, sums[2] + blue
        products[0] += red * red
        products[3] += green * red
        products[4] += green * green
        products[6] += blue * red
        products[7] += blue * green
        products[8] += blue * blue
    result = np.empty((3, 3))
    cdef double[:, ::1] out = result
    for a in range(3):
        for b in range(a + 1):
            out[a, b] = products[3 * a + b] - <double>sums[a] * sums[b] / colours.shape[0]
            out[b, a] = out[a, b]
    return result


def ink_levels(const uint8_t[:, :] ink, const float[:] baseline):
    if baseline.shape[0] != ink.shape[1]:
        raise ValueError("each column needs a baseline")
    cdef double least = INFINITY, most = -INFINITY, total = 0, squares = 0, base
    cdef int64_t count = 0, own, rows, row_squares, inked
    cdef Py_ssize_t x, y, top, bottom
    with nogil:
        for x in range(ink.shape[1]):
            top, bottom, own, rows, row_squares = 0, ink.shape[0] - 1, 0, 0, 0
            while top <= bottom and not ink[top, x]:
                top += 1
            if top > bottom:
                continue
            while not ink[bottom, x]:
                bottom -= 1
            for y in range(top, bottom + 1):
                inked = ink[y, x] != 0
                own, rows, row_squares = own + inked, rows + inked * y, row_squares + inked * y * y
            base = baseline[x]
            least, most, count = min(least, top - base), max(most, bottom - base), count + own
            total += rows - own * base
            squares += row_squares - base * (2 * rows - own * base)
    total /= max(count, 1)
    return count, least, most, total, sqrt(max(squares / max(count, 1) - total * total, 0))


def strip_quantiles(const uint8_t[:, :] gray, int width, double low, double high):
    if width < 1:
        raise ValueError("a strip needs a width")
    result = np.empty((2, max(gray.shape[1] // width, 1)), np.float32)
    cdef float[:, ::1] out = result
    cdef int64_t[257] below
    cdef Py_ssize_t index, count = out.shape[1]
    cdef Area area = Area(0, 0, 0, gray.shape[0])
    with nogil:
        for index in range(count):
            area.left, area.right = area.right, (index + 1) * gray.shape[1] // count
            count_below(gray, area, 1 + gray.shape[0] // 40, below)
            out[0, index] = level_at(below, low * below[256])
            out[1, index] = level_at(below, high * below[256])
    return result


cdef inline (int, float, float) shares_of(int place, int size, int cell) noexcept nogil:
    """(a neighbouring cell, its share of a blurred pixel, the share of the pixel's own cell)."""
    cdef int other = place // cell + (place % cell == cell - 1) - (place % cell == 0)
    if other == place // cell:  # the blur is reflected at the picture's edges
        return other, 0, 1.25 if place == 1 or place == size - 2 else 1
    return (other, 0.25, 0.75) if 0 < place < size - 1 else (place // cell, 0.0, 0.75)


def direction_cells(const float[:, ::1] strengths, const float[:, ::1] angles, int cell, int bins):
    if cell < 3 or bins < 1 or tuple(strengths.shape)[:2] != tuple(angles.shape)[:2]:
        raise ValueError("these are no edges and cells")
    cdef int height = angles.shape[0] // cell * cell, width = angles.shape[1] // cell * cell
    result = np.zeros((height // cell, width // cell, bins), np.float32)
    cdef float[:, :, ::1] out = result
    cdef int x, y, row, column, side, direction
    cdef float row_share, own_row_share, column_share, own_share, turn, part
    with nogil:
        for y in range(height):
            row, row_share, own_row_share = shares_of(y, height, cell)
            for x in range(width):
                if not strengths[y, x] > 0 or not 0 <= angles[y, x] < 7:
                    continue
                column, column_share, own_share = shares_of(x, width, cell)
                turn = angles[y, x] * <float>(bins / 6.283185307179586)
                for side in range(2):
                    direction = (<int>turn + side) % bins
                    part = strengths[y, x] * (turn - <int>turn if side else 1 - turn + <int>turn)
                    out[y // cell, x // cell, direction] += part * own_row_share * own_share
                    out[y // cell, column, direction] += part * own_row_share * column_share
                    out[row, x // cell, direction] += part * row_share * own_share
                    out[row, column, direction] += part * row_share * column_share
    return result


def stroke_shape(const float[:, ::1] ink):
    cdef double total = 0, edges = 0, products = 0, squares = 0
    cdef float across, down
    cdef Py_ssize_t x, y, height = ink.shape[0], width = ink.shape[1]
    with nogil:
        for y in range(height):
            for x in range(width):
                across = ink[y, x + 1] - ink[y, x] if x + 1 < width else 0
                down = ink[y + 1, x] - ink[y, x] if y + 1 < height else 0
                total += ink[y, x]
                edges += fabsf(across) + fabsf(down) / 2
                if x + 1 < width and y + 1 < height:
                    across += ink[y + 1, x + 1] - ink[y + 1, x]
                    down += ink[y + 1, x + 1] - ink[y, x + 1]
                    products += across * down
                    squares += across * across
    return 2 * total / max(edges, 1), products / max(squares, 1)
