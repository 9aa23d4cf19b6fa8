"""Ink as horizontal runs, rows of (y, left, right): finding, connecting and painting them."""

import numpy as np

from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

cdef extern from "Python.h":
    bint PY_LITTLE_ENDIAN


cdef inline int skip(
    const uint8_t *row, int x, int width, uint8_t bit, uint8_t value
) noexcept nogil:
    """To the first pixel in which that bit has not that value."""
    cdef uint64_t word, ones = 0x0101010101010101
    while x + 8 <= width:
        memcpy(&word, row + x, 8)
        word = (word ^ value * ones) & bit * ones
        if word and PY_LITTLE_ENDIAN:  # count the bytes below the lowest bit, without a branch
            return x + <int>((((word & -word) - 1) >> 7 & ones) * ones >> 56)
        if word:
            break
        x += 8
    while x < width and row[x] & bit == value:
        x += 1
    return x


cdef Py_ssize_t runs_of_row(
    const uint8_t *row, int width, int y, uint8_t bit, uint8_t paper, int32_t *out
) noexcept nogil:
    cdef int x = skip(row, 0, width, bit, paper)
    cdef Py_ssize_t count = 0
    while x < width:
        out[3 * count], out[3 * count + 1] = y, x
        out[3 * count + 2] = x = skip(row, x, width, bit, paper ^ bit)
        x = skip(row, x, width, bit, paper)
        count += 1
    return count


def find(const uint8_t[:, ::1] gray, bint is_mask):
    cdef uint8_t bit = 1 if is_mask else 128, paper = 0 if is_mask else 128
    cdef int height = gray.shape[0], width = gray.shape[1], y = 0
    cdef Py_ssize_t count, room = max(min(1 << 16, <Py_ssize_t>height * width), width + 1)
    cdef int32_t[:, ::1] out
    chunks = [np.empty((0, 3), np.int32)]
    while y < height and width:
        chunk = np.empty((room, 3), np.int32)
        out = chunk
        count = 0
        with nogil:
            while y < height and count + width // 2 + 1 <= room:
                count += runs_of_row(&gray[y, 0], width, y, bit, paper, &out[count, 0])
                y += 1
        chunks.append(chunk[:count])
    return np.concatenate(chunks)


cdef inline int32_t root_of(int32_t[::1] parent, int32_t run) noexcept nogil:
    while parent[run] != run:
        parent[run] = parent[parent[run]]
        run = parent[run]
    return run


def connect(const int32_t[:, ::1] runs):
    cdef int32_t total = runs.shape[0], run, above = 0, other, mine, theirs, count = 0
    labels = np.arange(total, dtype=np.int32)
    cdef int32_t[::1] parent = labels
    with nogil:
        for run in range(total):
            while runs[above, 0] < runs[run, 0] - 1 or (
                runs[above, 0] < runs[run, 0] and runs[above, 2] < runs[run, 1]
            ):
                above += 1
            other = above
            while runs[other, 0] < runs[run, 0] and runs[other, 1] <= runs[run, 2]:
                mine, theirs = root_of(parent, run), root_of(parent, other)
                parent[max(mine, theirs)] = min(mine, theirs)
                other += 1
        # A parent comes before its children, so it already holds its label when they ask.
        for run in range(total):
            if parent[run] == run:
                parent[run] = count
                count += 1
            else:
                parent[run] = parent[parent[run]]
    return labels, count


def gather(const int32_t[:, ::1] runs, const int32_t[::1] labels, int count):
    sorted_runs = np.empty((runs.shape[0], 3), np.int32)
    all_starts = np.zeros(count + 2, np.int32)
    all_boxes = np.empty((count, 4), np.int32)
    all_boxes[:] = (2**31 - 1, 2**31 - 1, 0, 0)
    all_areas = np.zeros(count, np.int32)
    cdef int32_t[:, ::1] out = sorted_runs, boxes = all_boxes
    cdef int32_t[::1] starts = all_starts, areas = all_areas
    cdef Py_ssize_t run
    cdef int32_t blob
    with nogil:
        for run in range(runs.shape[0]):
            starts[labels[run] + 2] += 1
        for blob in range(count):
            starts[blob + 2] += starts[blob + 1]
        for run in range(runs.shape[0]):
            blob = labels[run]
            memcpy(&out[starts[blob + 1], 0], &runs[run, 0], 3 * sizeof(int32_t))
            starts[blob + 1] += 1
            boxes[blob, 0] = min(boxes[blob, 0], runs[run, 1])
            boxes[blob, 1] = min(boxes[blob, 1], runs[run, 0])
            boxes[blob, 2] = max(boxes[blob, 2], runs[run, 2])
            boxes[blob, 3] = max(boxes[blob, 3], runs[run, 0] + 1)
            areas[blob] += runs[run, 2] - runs[run, 1]
    return sorted_runs, all_starts[:count + 1], all_boxes, all_areas


def paint(
    const int32_t[:, ::1] runs,
    const int32_t[::1] starts,
    const int32_t[::1] chosen,
    uint8_t[:, ::1] canvas,
    int left,
    int top,
    uint8_t value,
):
    cdef Py_ssize_t index, run
    cdef int y, first, last
    with nogil:
        for index in range(chosen.shape[0]):
            for run in range(starts[chosen[index]], starts[chosen[index] + 1]):
                y = runs[run, 0] - top
                first = max(runs[run, 1] - left, 0)
                last = min(runs[run, 2] - left, <int>canvas.shape[1])
                if 0 <= y < canvas.shape[0] and first < last:
                    memset(&canvas[y, first], value, last - first)


def slice_boxes(
    const int32_t[:, ::1] runs,
    const int32_t[::1] starts,
    const int32_t[:, ::1] boxes,
    const int32_t[::1] chosen,
    const int32_t[::1] counts,
):
    all_slices = np.empty((int(np.sum(counts)), 4), np.int32)
    cdef int32_t[:, ::1] out = all_slices
    cdef Py_ssize_t index, run, at = 0, part, parts, left, width
    cdef int32_t blob
    with nogil:
        for index in range(chosen.shape[0]):
            blob, parts = chosen[index], counts[index]
            left, width = boxes[blob, 0], boxes[blob, 2] - boxes[blob, 0]
            if parts == 1:
                memcpy(&out[at, 0], &boxes[blob, 0], 4 * sizeof(int32_t))
                at += 1
                continue
            for part in range(parts):
                out[at + part, 0] = left + (part * width + parts - 1) // parts
                out[at + part, 2] = left + ((part + 1) * width + parts - 1) // parts
                out[at + part, 1] = boxes[blob, 3] - 1
                out[at + part, 3] = boxes[blob, 1] + 1
            for run in range(starts[blob], starts[blob + 1]):
                for part in range(
                    at + (runs[run, 1] - left) * parts // width,
                    at + (runs[run, 2] - 1 - left) * parts // width + 1,
                ):
                    out[part, 1] = min(out[part, 1], runs[run, 0])
                    out[part, 3] = max(out[part, 3], runs[run, 0] + 1)
            at += parts
    return all_slices


def turns(const int32_t[:, ::1] runs, const int32_t[::1] starts):
    result = np.zeros(runs.shape[0], np.int32)
    cdef int32_t[::1] out = result
    cdef Py_ssize_t blob, run, above, other
    with nogil:
        for blob in range(starts.shape[0] - 1):
            above = starts[blob]
            for run in range(starts[blob], starts[blob + 1]):
                while runs[above, 0] < runs[run, 0] - 1 or (
                    runs[above, 0] < runs[run, 0] and runs[above, 2] <= runs[run, 1]
                ):
                    above += 1
                other = above
                while runs[other, 0] < runs[run, 0] and runs[other, 1] < runs[run, 2]:
                    other += 1
                out[run] = other - above - 1 if other > above else 1
    return result
