"""Geometry on many boxes at once: which ones meet, and which follow each other along a line."""

import numpy as np

from libc.math cimport INFINITY, ceilf, fabsf, floorf, sqrt
from libc.stdint cimport int32_t, int64_t


cdef inline float clamp(float value, float low, float high) noexcept nogil:
    return min(max(value, low), high)


cdef Py_ssize_t join(
    const float[:, ::1] first,
    const float[:, ::1] second,
    const int32_t[:, ::1] first_cells,
    const int32_t[:, ::1] second_cells,
    const int64_t[::1] starts,
    const int32_t[::1] members,
    int columns,
    int32_t[:, ::1] pairs,
) noexcept nogil:
    """Count the pairs, and store as many as there is room for."""
    cdef Py_ssize_t count = 0, a, at, cell
    cdef int32_t b, x, y
    for a in range(first.shape[0]):
        for y in range(first_cells[a, 1], first_cells[a, 3] + 1):
            for x in range(first_cells[a, 0], first_cells[a, 2] + 1):
                cell = y * columns + x
                for at in range(starts[cell], starts[cell + 1]):
                    b = members[at]
                    if (
                        first[a, 0] < second[b, 2] and second[b, 0] < first[a, 2]
                        and first[a, 1] < second[b, 3] and second[b, 1] < first[a, 3]
                        # Only the first cell that the two share reports them.
                        and x == max(first_cells[a, 0], second_cells[b, 0])
                        and y == max(first_cells[a, 1], second_cells[b, 1])
                    ):
                        if count < pairs.shape[1]:
                            pairs[0, count] = a
                            pairs[1, count] = b
                        count += 1
    return count


def around(const float[:, ::1] boxes):
    cdef float[4] box = [INFINITY, INFINITY, -INFINITY, -INFINITY]
    cdef Py_ssize_t index
    for index in range(boxes.shape[0]):
        widen(box, &boxes[index, 0])
    return box


def group_boxes(const float[:, ::1] boxes, const int32_t[::1] labels, int total):
    result = np.empty((total, 4), np.float32)
    result[:] = (INFINITY, INFINITY, -INFINITY, -INFINITY)
    cdef float[:, ::1] groups = result
    cdef Py_ssize_t index
    for index in range(boxes.shape[0]):
        if not (index < labels.shape[0] and 0 <= labels[index] < total):
            raise IndexError("a box has no such group")
        widen(&groups[labels[index], 0], &boxes[index, 0])
    return result


cdef inline void widen(float *box, const float *other) noexcept nogil:
    box[0], box[1] = min(box[0], other[0]), min(box[1], other[1])
    box[2], box[3] = max(box[2], other[2]), max(box[3], other[3])


cdef int32_t[:, ::1] cells_of(const float[:, ::1] boxes, const float *extent, int side):
    """The first and last column and row that each box covers, of a grid over `extent`."""
    cdef int32_t[:, ::1] cells = np.empty((boxes.shape[0], 4), np.int32)
    cdef Py_ssize_t index, edge
    cdef float origin, scale, place
    for edge in range(4):
        origin = floorf(extent[edge & 1])
        scale = side / max(ceilf(extent[2 + (edge & 1)]) - origin, <float>1)
        for index in range(boxes.shape[0]):
            place = (boxes[index, edge] - origin) * scale
            cells[index, edge] = <int32_t>min(place, side - 1) if place > 0 else 0
    return cells


def intersecting(const float[:, ::1] first, const float[:, ::1] second):
    cdef float[4] extent = around(second)
    # About one box to a cell of the grid
    cdef int columns = <int>sqrt(max(first.shape[0], second.shape[0])) + 1, rows = columns
    cdef const int32_t[:, ::1] first_cells = cells_of(first, extent, columns)
    cdef const int32_t[:, ::1] second_cells = cells_of(second, extent, columns)
    cdef int64_t[::1] starts = np.zeros(columns * rows + 2, np.int64)
    cdef Py_ssize_t b, cell, count = 2 * (first.shape[0] + second.shape[0])
    cdef int32_t x, y
    with nogil:
        for b in range(second.shape[0]):
            for y in range(second_cells[b, 1], second_cells[b, 3] + 1):
                for x in range(second_cells[b, 0], second_cells[b, 2] + 1):
                    starts[y * columns + x + 2] += 1
        for cell in range(columns * rows):
            starts[cell + 2] += starts[cell + 1]
    cdef int32_t[::1] members = np.empty(starts[columns * rows + 1], np.int32)
    cdef int32_t[:, ::1] pairs
    with nogil:
        for b in range(second.shape[0]):
            for y in range(second_cells[b, 1], second_cells[b, 3] + 1):
                for x in range(second_cells[b, 0], second_cells[b, 2] + 1):
                    members[starts[y * columns + x + 1]] = b
                    starts[y * columns + x + 1] += 1
    while True:
        found = np.empty((2, count), np.int32)
        pairs = found
        with nogil:
            count = join(first, second, first_cells, second_cells, starts, members, columns, pairs)
        if count <= pairs.shape[1]:
            return found[:, :count]


cdef enum:  # columns of an item, and of a chain's state
    LEFT, TOP, RIGHT, BOTTOM, END_TOP, END_BOTTOM, WEIGHT


cdef float fit(
    const float *item, const float *chain, float gap, float ratio, const float *marks
) noexcept nogil:
    """How well an item continues a chain: above 1 as a letter, above 0 as a mark, else not."""
    cdef float height = item[BOTTOM] - item[TOP], band = chain[BOTTOM] - chain[TOP]
    cdef float shared = min(item[BOTTOM], chain[BOTTOM]) - max(item[TOP], chain[TOP])
    cdef float away = max(item[LEFT] - chain[RIGHT], 0)
    if height > ratio * band or away > gap * (band + max(band, height)) / 2:
        return 0
    if height * ratio >= band and shared >= 0.55 * min(height, band):
        return 1 + shared / (height + band - shared) / (1 + away / (gap * band))
    if (
        shared > 0 and height < min(band, marks[1])
        and max(height, item[RIGHT] - item[LEFT]) >= marks[0]
    ):
        return 1 / (2 + fabsf(item[TOP] + item[BOTTOM] - chain[TOP] - chain[BOTTOM]) / band)
    return 0


cdef void extend(const float *item, float *chain, float memory) noexcept nogil:
    """Move the chain's band towards the item's; one odd item cannot drag it far."""
    cdef float share = item[WEIGHT] / (item[WEIGHT] + min(chain[WEIGHT], memory))
    cdef float most = 0.5 * (chain[BOTTOM] - chain[TOP]) * item[WEIGHT]
    chain[TOP] += share * clamp(item[END_TOP] - chain[TOP], -most, most)
    chain[BOTTOM] += share * clamp(item[END_BOTTOM] - chain[BOTTOM], -most, most)
    chain[BOTTOM] = max(chain[BOTTOM], chain[TOP] + 1)
    chain[WEIGHT] += item[WEIGHT]


def sweep(
    const float[:, ::1] items, int rows, float gap, float ratio, float least,
    float least_mark, float tallest_mark, float memory,
):
    all_labels = np.full(items.shape[0], -1, np.int32)
    all_letters = np.zeros(items.shape[0], np.uint8)
    cdef int32_t[::1] labels = all_labels
    cdef unsigned char[::1] letters = all_letters
    cdef float[:, ::1] chains = np.empty((items.shape[0], 7), np.float32)
    # For each row of pixels, the last two chains whose band covered it.
    cdef int32_t[:, ::1] seen = np.full((rows + 1, 2), -1, np.int32)
    cdef int32_t count = 0, best, tried, chain
    cdef Py_ssize_t index, y, age
    cdef float score, best_score
    cdef const float *item
    cdef float[2] marks = [least_mark, tallest_mark]
    with nogil:
        for index in range(items.shape[0]):
            item = &items[index, 0]
            best, best_score = -1, 0
            for age in range(2):
                tried = -1
                for y in range(<int>item[TOP], <int>item[BOTTOM] + 1):
                    chain = seen[y, age]
                    if chain >= 0 and chain != tried:
                        tried = chain
                        score = fit(item, &chains[chain, 0], gap, ratio, marks)
                        if score > best_score:
                            best, best_score = chain, score
            if best >= 0:
                chains[best, RIGHT] = max(chains[best, RIGHT], item[RIGHT])
                labels[index] = best
                if best_score <= 1:
                    continue
                extend(item, &chains[best, 0], memory)
            elif item[BOTTOM] - item[TOP] >= least:
                best = labels[index] = count
                count += 1
                chains[best, TOP], chains[best, BOTTOM] = item[END_TOP], item[END_BOTTOM]
                chains[best, RIGHT], chains[best, WEIGHT] = item[RIGHT], item[WEIGHT]
            else:
                continue
            letters[index] = 1
            for y in range(<int>chains[best, TOP], min(<int>chains[best, BOTTOM], rows) + 1):
                if seen[y, 0] != best:
                    seen[y, 1], seen[y, 0] = seen[y, 0], best
    return all_labels, all_letters.view(np.bool_), count
