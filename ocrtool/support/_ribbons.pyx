"""Maps a rectangle onto a ribbon: the area between two polylines with equally many points."""

import numpy as np


cdef inline void move(
    const double[:, :, ::1] edges, double along, double down, double *point
) noexcept nogil:
    cdef Py_ssize_t axis, last = edges.shape[1] - 2
    cdef Py_ssize_t piece = <Py_ssize_t>min(along, last) if along > 0 else 0
    cdef double top, bottom, share = along - piece
    for axis in range(2):
        top, bottom = edges[0, piece, axis], edges[1, piece, axis]
        top += share * (edges[0, piece + 1, axis] - top)
        bottom += share * (edges[1, piece + 1, axis] - bottom)
        point[axis] = top + down * (bottom - top)


cdef double pieces_of(const double[:, :, ::1] edges) except -1:
    if edges.shape[0] != 2 or edges.shape[1] < 2 or edges.shape[2] != 2:
        raise ValueError("these are not two polylines")
    return edges.shape[1] - 1


def place(const double[:, :, ::1] edges, double width, double height, double[::1] points):
    cdef double step = pieces_of(edges) / width
    cdef Py_ssize_t at
    for at in range(0, points.shape[0] - 1, 2):
        move(edges, points[at] * step, points[at + 1] / height, &points[at])


def sampling_maps(
    const double[:, :, ::1] edges, int width, int height, int fine, double left, double top
):
    result = np.empty((2, fine * height, fine * width), np.float32)
    cdef float[:, :, ::1] maps = result
    cdef float[:, :, ::1] rims = np.empty((2, 2, fine * width), np.float32)
    cdef double step = pieces_of(edges) / width
    cdef double[2] point
    cdef Py_ssize_t x, y, side
    cdef float share
    with nogil:
        for side in range(2):
            for x in range(fine * width):
                move(edges, (x + 0.5) / fine * step, side, point)
                rims[0, side, x], rims[1, side, x] = point[0] - left, point[1] - top
        for side in range(2):
            for y in range(fine * height):
                share = (y + 0.5) / fine / height
                blend(&rims[side, 0, 0], &rims[side, 1, 0], share, &maps[side, y, 0], fine * width)
    return result


cdef void blend(
    const float *first, const float *second, float share, float *out, Py_ssize_t count
) noexcept nogil:
    cdef Py_ssize_t x
    for x in range(count):
        out[x] = first[x] + share * (second[x] - first[x])
