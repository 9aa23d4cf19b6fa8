"""Moments and features of polygons. Points come with y down; features leave with y up."""

import numpy as np

from libc.math cimport M_PI, atan2, floor, sqrt

cdef double STEP = 12.8  # the length of a short feature in its frame


cdef inline unsigned char to_byte(double value) noexcept nogil:
    return <unsigned char>min(max(value + 0.5, 0), 255)


cdef inline double turns(double dx, double dy) noexcept nogil:
    cdef double angle = atan2(dy, dx) / (2 * M_PI)
    return angle + 1 if angle < 0 else angle


def moments(const int[:, ::1] points, const int[::1] outlines, const int[::1] glyphs):
    """(G, 5): centre x and y, spread in x and y, and length of each glyph's outlines as wires."""
    result = np.zeros((glyphs.shape[0] - 1, 5), np.float32)
    cdef float[:, ::1] out = result
    cdef int glyph, outline, i, before, axis
    cdef double total, length, middle
    cdef double[2] side, first, second
    with nogil:
        for glyph in range(out.shape[0]):
            total = first[0] = first[1] = second[0] = second[1] = 0
            for outline in range(glyphs[glyph], glyphs[glyph + 1]):
                before = outlines[outline + 1] - 1
                for i in range(outlines[outline], outlines[outline + 1]):
                    side[0] = points[i, 0] - points[before, 0]
                    side[1] = points[i, 1] - points[before, 1]
                    length = sqrt(side[0] * side[0] + side[1] * side[1])
                    total += length
                    for axis in range(2):
                        middle = points[before, axis] + side[axis] / 2
                        first[axis] += length * middle
                        second[axis] += length * (middle * middle + side[axis] * side[axis] / 12)
                    before = i
            out[glyph, 4] = total
            for axis in range(2):
                middle = first[axis] / total if total else 0
                out[glyph, axis] = middle
                out[glyph, 2 + axis] = sqrt(
                    max(second[axis] / total - middle * middle if total else 0, 0.01)
                )
    return result


def short_features(
    const int[:, ::1] points,
    const int[::1] outlines,
    const int[::1] glyphs,
    const float[:, ::1] frames,
    int limit,
):
    """Equal steps along every edge, at most `limit` a glyph: (F, 3) bytes and (G + 1,) starts.

    A frame is the x and y that map to 128, then the scales of x and y.
    """
    cdef Py_ssize_t count = frames.shape[0]
    features_array = np.empty((count * limit, 3), np.uint8)
    starts_array = np.zeros(count + 1, np.int32)
    cdef unsigned char[:, ::1] features = features_array
    cdef int[::1] starts = starts_array
    cdef int glyph, outline, i, before, step, steps, used = 0
    cdef double x, y, dx, dy, along
    cdef unsigned char direction
    with nogil:
        for glyph in range(count):
            for outline in range(glyphs[glyph], glyphs[glyph + 1]):
                before = outlines[outline + 1] - 1
                for i in range(outlines[outline], outlines[outline + 1]):
                    x = 128 + (points[before, 0] - frames[glyph, 0]) * frames[glyph, 2]
                    y = 128 - (points[before, 1] - frames[glyph, 1]) * frames[glyph, 3]
                    dx = (points[i, 0] - points[before, 0]) * frames[glyph, 2]
                    dy = (points[before, 1] - points[i, 1]) * frames[glyph, 3]
                    before = i
                    steps = <int>min(sqrt(dx * dx + dy * dy) / STEP + 0.5, limit)
                    if steps == 0:
                        continue
                    direction = <int>(256 * turns(dx, dy) + 0.5) & 255
                    for step in range(min(steps, starts[glyph] + limit - used)):
                        along = (step + 0.5) / steps
                        features[used, 0] = to_byte(x + along * dx)
                        features[used, 1] = to_byte(y + along * dy)
                        features[used, 2] = direction
                        used += 1
            starts[glyph + 1] = used
    return features_array[:used].copy(), starts_array


cdef inline int compass(const int* a, const int* b, const float* frame) noexcept nogil:
    return <int>floor(8 * turns((b[0] - a[0]) * frame[2], (a[1] - b[1]) * frame[3]) + 0.5) & 7


def micro_features(
    const int[:, ::1] points,
    const int[::1] outlines,
    const int[::1] glyphs,
    const float[:, ::1] frames,
):
    """The chord of each run of edges with one compass direction: (M, 4) and (G + 1,) starts."""
    features_array = np.empty((points.shape[0], 4), np.float32)
    starts_array = np.zeros(frames.shape[0] + 1, np.int32)
    cdef float[:, ::1] features = features_array
    cdef int[::1] starts = starts_array
    cdef int[::1] corners = np.empty(points.shape[0] + 1, np.int32)
    cdef int glyph, outline, i, first, last, a, b, count, arriving, leaving, used = 0
    cdef const float* frame
    cdef double dx, dy
    with nogil:
        for glyph in range(frames.shape[0]):
            frame = &frames[glyph, 0]
            for outline in range(glyphs[glyph], glyphs[glyph + 1]):
                first, last, count = outlines[outline], outlines[outline + 1] - 1, 0
                arriving = compass(&points[last, 0], &points[first, 0], frame)
                for i in range(first, last + 1):
                    b = i + 1 if i < last else first
                    leaving = compass(&points[i, 0], &points[b, 0], frame)
                    if leaving != arriving:
                        corners[count] = i
                        count += 1
                    arriving = leaving
                for i in range(count):
                    a, b = corners[i], corners[(i + 1) % count]
                    dx = (points[b, 0] - points[a, 0]) * frame[2]
                    dy = (points[a, 1] - points[b, 1]) * frame[3]
                    features[used, 0] = ((points[a, 0] - frame[0]) * frame[2] + dx / 2 + 1) / 256
                    features[used, 1] = ((frame[1] - points[a, 1]) * frame[3] + dy / 2 + 1) / 256
                    features[used, 2] = sqrt(dx * dx + dy * dy) / 256
                    features[used, 3] = turns(dx, dy)
                    used += 1
            starts[glyph + 1] = used
    return features_array[:used].copy(), starts_array


cdef extern from "histogram.h":
    void spread(int level, const unsigned char* f, int n, const float* w, float* out) nogil


def histograms(
    const unsigned char[:, ::1] features,
    const int[::1] starts,
    const float[:, ::1] weights,
    int level,
):
    """(G, 512): roots of the features' shares in 8 directions by 8 rows by 8 columns.

    `weights`, (256, 8), shares each X among the columns, and each Y among the rows.
    """
    result = np.empty((starts.shape[0] - 1, 512), np.float32)
    cdef float[:, ::1] out = result
    cdef int glyph, count
    with nogil:
        for glyph in range(out.shape[0]):
            count = starts[glyph + 1] - starts[glyph]
            spread(level, &features[starts[glyph], 0], count, &weights[0, 0], &out[glyph, 0])
    return result
