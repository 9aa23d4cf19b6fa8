"""Histograms of the edges in upright slices of a grey strip. See `edges.py`."""

import numpy as np

from libc.math cimport fabsf, floorf, logf, sqrtf
from libc.string cimport memset

cdef enum:
    DIRECTIONS = 8
    COLUMNS = 8
    LINE = 80  # the floats of one row of cells, with a spare cell at each end

cdef float ROOT_TWO = 1.41421356


cdef struct Edge:
    # A gradient, as the sum of one along an axis and one along a diagonal.
    float straight, slanted
    short row
    unsigned char straight_direction, slanted_direction


cdef int find_edges(
    const unsigned char[:, ::1] dark, int least, Edge* edges, int* starts
) noexcept nogil:
    """Sobel's gradients, column by column. Directions turn clockwise from the right."""
    cdef int x, y, dx, dy, count = 0, height = dark.shape[0] - 2, width = dark.shape[1] - 2
    cdef const unsigned char* up
    cdef const unsigned char* at
    cdef const unsigned char* down
    cdef Edge* edge
    for x in range(width):
        starts[x] = count
        for y in range(height):
            up, at, down = &dark[y, x], &dark[y + 1, x], &dark[y + 2, x]
            dx = up[2] - up[0] + 2 * (at[2] - at[0]) + down[2] - down[0]
            dy = down[0] - up[0] + 2 * (down[1] - up[1]) + down[2] - up[2]
            if dx * dx + dy * dy < least * least:
                continue
            edge = &edges[count]
            count += 1
            edge.row = y
            edge.straight = fabsf(fabsf(dx) - fabsf(dy))
            edge.slanted = ROOT_TWO * min(fabsf(dx), fabsf(dy))
            if fabsf(dx) > fabsf(dy):
                edge.straight_direction = 0 if dx > 0 else 4
            else:
                edge.straight_direction = 2 if dy > 0 else 6
            edge.slanted_direction = (1 if dx > 0 else 3) if dy > 0 else (7 if dx > 0 else 5)
    starts[width] = count
    return count


cdef void spread(const float* sums, int count, float least, float* out) noexcept nogil:
    """The total, centre and standard deviation of weights at 0, 1, 2 and so on."""
    cdef int i
    cdef double total = 1e-3, first = 0, second = 0
    for i in range(count):
        total += sums[i]
        first += sums[i] * <double>i
        second += sums[i] * <double>i * i
    first /= total
    out[0], out[1] = total, first
    out[2] = sqrtf(max(second / total - first * first, 0) + least * least)


cdef inline int cell_of(float place, int cells, float* share) noexcept nogil:
    """Of the two cells beside a place, the first, counted from the spare; and the other's share."""
    place = min(max(place, -0.5), cells - 0.5) + 1
    share[0] = place - floorf(place)
    return <int>place


def histograms(
    const unsigned char[:, ::1] padded,
    const int[::1] lefts,
    const int[::1] rights,
    const float[::1] row_places,
    int rows,
    float least_spread,
    float extent,
    int least_gradient,
):
    """(S, rows * 64 + 4): roots of the shares by row, column and direction; then four measures.

    `padded` has a rim of one pixel, which the slices do not count. `row_places` gives each row of
    pixels its place among the rows of cells; if it is empty, each slice's own moments do.
    The measures are the logarithms of the two spreads and of the total, and the centre's row.
    """
    cdef int height = padded.shape[0] - 2, width = padded.shape[1] - 2, size = rows * 64
    result = np.empty((lefts.shape[0], size + 4), np.float32)
    cdef float[:, ::1] out = result
    cdef unsigned char[::1] store = np.empty((height * width + 1) * sizeof(Edge), np.uint8)
    cdef Edge* edges = <Edge*>&store[0]
    cdef int[::1] starts = np.empty(width + 1, np.int32)
    cdef float[::1] by_column = np.zeros(width + 1, np.float32), by_row = np.empty(height, "f4")
    cdef float[:, ::1] lines = np.empty((height, LINE), np.float32)
    cdef float[:, ::1] cells = np.empty((rows + 2, LINE), np.float32)
    cdef float[3] across, down
    cdef int span, x, y, i, cell, left, right
    cdef float share, place, total
    cdef float* line
    cdef float* low
    cdef Edge* edge
    with nogil:
        find_edges(padded, least_gradient, edges, &starts[0])
        for x in range(width):
            for i in range(starts[x], starts[x + 1]):
                by_column[x] += edges[i].straight + edges[i].slanted
        for span in range(lefts.shape[0]):
            left = min(max(lefts[span], 0), width)
            right = min(max(rights[span], left), width)
            spread(&by_column[left], right - left, least_spread, across)
            memset(&lines[0, 0], 0, height * LINE * sizeof(float))
            memset(&cells[0, 0], 0, (rows + 2) * LINE * sizeof(float))
            memset(&by_row[0], 0, height * sizeof(float))
            for x in range(left, right):
                place = (x - left - across[1]) / (extent * across[2]) * COLUMNS + 3.5
                cell = DIRECTIONS * cell_of(place, COLUMNS, &share)
                for i in range(starts[x], starts[x + 1]):
                    edge = &edges[i]
                    line = &lines[edge.row, cell]
                    line[edge.straight_direction] += edge.straight * (1 - share)
                    line[edge.straight_direction + DIRECTIONS] += edge.straight * share
                    line[edge.slanted_direction] += edge.slanted * (1 - share)
                    line[edge.slanted_direction + DIRECTIONS] += edge.slanted * share
                    by_row[edge.row] += edge.straight + edge.slanted
            spread(&by_row[0], height, least_spread, down)
            for y in range(height):
                if by_row[y] == 0:
                    continue
                if row_places.shape[0]:
                    place = row_places[y]
                else:
                    place = (y - down[1]) / (extent * down[2]) * rows + (rows - 1) / 2.0
                low, line = &cells[cell_of(place, rows, &share), 0], &lines[y, 0]
                for i in range(LINE):
                    low[i] += line[i] * (1 - share)
                for i in range(LINE):
                    low[LINE + i] += line[i] * share
            total = 1 / down[0]
            for y in range(rows):
                line, low = &out[span, 64 * y], &cells[y + 1, DIRECTIONS]
                for i in range(64):
                    line[i] = sqrtf(low[i] * total)
            out[span, size], out[span, size + 1] = logf(across[2]), logf(down[2])
            out[span, size + 2], out[span, size + 3] = logf(down[0] + 1e3), down[1]
    return result
