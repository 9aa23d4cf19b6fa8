"""Traces the outlines of glyphs given as runs of ink, and approximates them by polygons."""

import numpy as np

from libc.math cimport sqrt
from libc.stdlib cimport llabs
from libc.string cimport memset

cdef enum:
    PAPER = 0
    INK = 1
    TRACED = 3  # ink whose left edge lies on an outline already found


cdef struct Path:
    int count
    int* x
    int* y
    signed char* turn  # +1 right (convex), -1 left (concave), 0 straight on
    unsigned char* kept


cdef void follow(unsigned char* raster, int stride, int x0, int y0, Path* path) noexcept nogil:
    """Walk pixel corners from the left edge of (x0, y0), with the 8-connected ink on the right."""
    cdef int[5] ahead = [-stride, 0, -1, -stride - 1, -stride]  # the pixel to the left, by heading
    cdef int[4] move = [1, stride, -1, -stride]
    cdef int[4] step_x = [1, 0, -1, 0]
    cdef int x = x0, y = y0 + 1, heading = 3, count = 0, turn, left, right
    cdef unsigned char* start = raster + <Py_ssize_t>y * stride + x
    cdef unsigned char* corner = start
    cdef int* xs = path.x
    cdef int* ys = path.y
    cdef signed char* turns = path.turn
    while True:
        corner += move[heading]
        corner[0] |= TRACED * (heading == 3)
        x += step_x[heading]
        y += step_x[(heading + 3) & 3]
        left, right = corner[ahead[heading]] & INK, corner[ahead[heading + 1]] & INK
        turn = 1 - left - (left | right)
        heading = (heading + turn) & 3
        xs[count], ys[count], turns[count] = x, y, turn
        count += 1
        if corner == start and heading == 3:
            path.count = count
            return


cdef void cut_concave_corners(Path* path) noexcept nogil:
    """Keep the convex corners and both neighbours of each concave one."""
    cdef int i, n = path.count, count = 0, before = path.turn[n - 1], here, after
    cdef int* xs = path.x
    cdef int* ys = path.y
    cdef signed char* turns = path.turn
    cdef unsigned char* kept = path.kept
    for i in range(n):
        here, after = turns[i], turns[i + 1 if i + 1 < n else 0]
        kept[i] = (here > 0) | ((here == 0) & ((before < 0) | (after < 0)))
        count += kept[i]
        before = here
    cdef bint too_few = count < 4
    count = 0
    for i in range(n):
        xs[count], ys[count] = xs[i], ys[i]
        count += kept[i] | (too_few & (turns[i] != 0))
    path.count = count


cdef inline int wrapped(Path* path, int index) noexcept nogil:
    return index - path.count if index >= path.count else index


cdef int farthest(Path* path, int start, int end, double* distance) noexcept nogil:
    """The point between `start` and `end` (which may wrap) that is farthest from their chord."""
    cdef int n = path.count, i, j, first = wrapped(path, start), last = wrapped(path, end)
    cdef long long x0 = path.x[first], y0 = path.y[first], away, best = 0
    cdef long long dx = path.x[last] - x0, dy = path.y[last] - y0
    cdef int farthest_point = -1
    for i in range(start + 1, end):
        j = i - n if i >= n else i
        if dx or dy:
            away = llabs((path.x[j] - x0) * dy - (path.y[j] - y0) * dx)
        else:
            away = (path.x[j] - x0) * (path.x[j] - x0) + (path.y[j] - y0) * (path.y[j] - y0)
        farthest_point = i if away > best else farthest_point
        best = max(away, best)
    distance[0] = best / sqrt(dx * dx + dy * dy) if dx or dy else sqrt(best)
    return farthest_point


cdef void simplify(Path* path, int start, int end, double tolerance) noexcept nogil:
    """Douglas and Peucker's splitting. Only the shorter part recurses, which bounds the stack."""
    cdef double distance
    cdef int split
    while True:
        split = farthest(path, start, end, &distance)
        if distance <= tolerance:
            return
        path.kept[wrapped(path, split)] = True
        if split - start < end - split:
            simplify(path, start, split, tolerance)
            start = split
        else:
            simplify(path, split, end, tolerance)
            end = split


cdef void approximate(Path* path) noexcept nogil:
    """Mark the vertices of the polygon, at least three, in `kept`."""
    cdef int i, n = path.count, first = 0, top = path.y[0], bottom = path.y[0]
    cdef double distance
    for i in range(n):
        top, bottom = min(top, path.y[i]), max(bottom, path.y[i])
        if path.x[i] + path.y[i] < path.x[first] + path.y[first]:
            first = i
    cdef double tolerance = max(bottom - top, 35) / 32.0
    memset(path.kept, 0, n)
    cdef int second = farthest(path, first, first + n, &distance)
    path.kept[first] = True
    if second < 0:
        return
    path.kept[second % n] = True
    simplify(path, first, second, tolerance)
    simplify(path, second, first + n, tolerance)
    cdef int vertices = 0
    for i in range(n):
        vertices += path.kept[i]
    if vertices == 2:  # a sliver or a tiny dot: give it both its sides
        i = farthest(path, first, second, &distance)
        path.kept[max(i, first) % n] = True
        i = farthest(path, second, first + n, &distance)
        path.kept[max(i, first) % n] = True


def trace(const int[:, ::1] runs, const int[::1] first, const int[::1] last):
    """Glyph i is runs[first[i]:last[i]], rows of (y, left, right). See `outlines.Polygons`."""
    cdef Py_ssize_t count = first.shape[0], glyph, r, area = 1, corners = 0, steps, longest = 1
    boxes_array = np.zeros((count, 4), np.int32)
    cdef int[:, ::1] boxes = boxes_array
    cdef int left, top, right, bottom
    with nogil:
        for glyph in range(count):
            if first[glyph] == last[glyph]:
                continue
            r = first[glyph]
            left, top, right, bottom, steps = runs[r, 1], runs[r, 0], runs[r, 2], runs[r, 0], 0
            for r in range(first[glyph], last[glyph]):
                left, right = min(left, runs[r, 1]), max(right, runs[r, 2])
                top, bottom = min(top, runs[r, 0]), max(bottom, runs[r, 0] + 1)
                steps += 2 * (runs[r, 2] - runs[r, 1]) + 2
            boxes[glyph, 0], boxes[glyph, 1] = left, top
            boxes[glyph, 2], boxes[glyph, 3] = right, bottom
            area = max(area, <Py_ssize_t>(right - left + 2) * (bottom - top + 2))
            longest = max(longest, steps)
            corners += 8 * (last[glyph] - first[glyph])

    # The outputs are sized for the worst case; pages that are never written cost no memory.
    points_array = np.empty((corners, 2), np.int32)
    ends_array = np.zeros(corners // 8 + 1, np.int32)
    glyphs_array = np.zeros(count + 1, np.int32)
    cdef int[:, ::1] points = points_array
    cdef int[::1] ends = ends_array, glyphs = glyphs_array
    cdef unsigned char[::1] raster = np.empty(area, np.uint8)
    cdef int[:, ::1] xy = np.empty((2, longest), np.int32)
    cdef signed char[:, ::1] marks = np.empty((2, longest), np.int8)
    cdef Path path = Path(0, &xy[0, 0], &xy[1, 0], &marks[0, 0], <unsigned char*>&marks[1, 0])
    cdef int stride, height, x, y, i, outlines = 0, vertices = 0
    cdef unsigned char* row
    with nogil:
        for glyph in range(count):
            left, top = boxes[glyph, 0] - 1, boxes[glyph, 1] - 1
            stride, height = boxes[glyph, 2] + 1 - left, boxes[glyph, 3] + 1 - top
            memset(&raster[0], PAPER, <Py_ssize_t>stride * height)
            for r in range(first[glyph], last[glyph]):
                row = &raster[<Py_ssize_t>(runs[r, 0] - top) * stride]
                memset(row + runs[r, 1] - left, INK, runs[r, 2] - runs[r, 1])
            for r in range(first[glyph], last[glyph]):
                x, y = runs[r, 1] - left, runs[r, 0] - top
                row = &raster[<Py_ssize_t>y * stride]
                if row[x] != INK or row[x - 1] != PAPER:
                    continue
                follow(&raster[0], stride, x, y, &path)
                if 4 * path.count < height:  # a speck or pinhole in a much larger glyph
                    continue
                cut_concave_corners(&path)
                approximate(&path)
                for i in range(path.count):
                    if path.kept[i]:
                        points[vertices, 0] = path.x[i] + left
                        points[vertices, 1] = path.y[i] + top
                        vertices += 1
                outlines += 1
                ends[outlines] = vertices
            glyphs[glyph + 1] = outlines
    outline_starts = ends_array[:outlines + 1].copy()
    return points_array[:vertices].copy(), outline_starts, glyphs_array, boxes_array
