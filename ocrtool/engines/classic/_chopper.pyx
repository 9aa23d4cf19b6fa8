"""Cuts blobs into pieces along seams: top-to-bottom paths that sever as little ink as they can."""

import numpy as np

from libc.math cimport INFINITY
from libc.stdlib cimport abs
from libc.string cimport memset

cdef float BEND = 0.22  # the cost of a sideways step, in pixels of ink
cdef float UPRIGHT_SHARE = 0.55  # of the ink that a straight cut between two seeds is charged for
cdef int NEAR_SEEDS = 100  # bounds the search for a seed's opposite in a tangle
cdef int UPRIGHT = -1  # as the y of a seam's seed


cdef struct Seam:
    int x, y
    float cost


cdef class Seams:
    """Scratch space for one blob at a time. Paths run along the edges between pixels."""

    cdef int width, height, count
    cdef unsigned char[::1] ink  # (height + 2, width + 2), with a margin of paper
    cdef int[::1] before  # (height, width + 1): the ink to the left in each row
    cdef float[::1] down, up  # (height + 1, width + 1): least cost from the top, the bottom
    cdef int[:, ::1] paths  # the x of each seam in each row
    cdef int[::1] areas  # the ink to the left of each seam
    cdef float[::1] costs

    def __init__(self, Py_ssize_t area, int height, int seams):
        self.ink, self.before = np.empty(area, np.uint8), np.empty(area, np.int32)
        self.down, self.up = np.empty(area, np.float32), np.empty(area, np.float32)
        self.paths = np.empty((seams + 1, height), np.int32)
        self.areas, self.costs = np.empty(seams + 1, np.int32), np.empty(seams + 1, np.float32)

    cdef void load(self, const int* runs, int count, const int* box) noexcept nogil:
        cdef int i, x, y, stride = box[2] - box[0] + 2
        self.width, self.height = box[2] - box[0], box[3] - box[1]
        memset(&self.ink[0], 0, <Py_ssize_t>stride * (self.height + 2))
        for i in range(count):
            y, x = runs[3 * i] - box[1] + 1, runs[3 * i + 1] - box[0] + 1
            memset(&self.ink[<Py_ssize_t>y * stride + x], 1, runs[3 * i + 2] - runs[3 * i + 1])
        cdef int* total
        for y in range(self.height):
            total = &self.before[<Py_ssize_t>y * (self.width + 1)]
            total[0] = 0
            for x in range(self.width):
                total[x + 1] = total[x] + self.row(y)[x]
        self.sweep(&self.down[0], 1)
        self.sweep(&self.up[0], -1)

    cdef inline unsigned char* row(self, int y) noexcept nogil:
        return &self.ink[<Py_ssize_t>(y + 1) * (self.width + 2) + 1]

    cdef void sweep(self, float* costs, int way) noexcept nogil:
        """Fill in the least cost of reaching each corner, from the top (1) or the bottom (-1)."""
        cdef int stride = self.width + 1, x, y = 0 if way > 0 else self.height
        cdef float* here = costs + <Py_ssize_t>y * stride
        cdef float* last
        cdef const unsigned char* crossed
        cdef const unsigned char* ahead
        cdef float left, middle, right
        memset(here, 0, stride * sizeof(float))
        for _ in range(self.height):
            crossed = self.row(y if way > 0 else y - 1)
            ahead = crossed + way * (self.width + 2)
            last, here, y = here, here + way * stride, y + way
            here[0], here[self.width] = last[0], last[self.width]
            for x in range(1, self.width):
                left = last[x - 1] + (crossed[x - 1] & (crossed[x - 2] | ahead[x - 1])) + BEND
                middle = last[x] + (crossed[x - 1] & crossed[x])
                right = last[x + 1] + (crossed[x] & (crossed[x + 1] | ahead[x])) + BEND
                here[x] = min(middle, min(left, right))

    cdef void retrace(self, float* costs, int way, int x, int y, int* path) noexcept nogil:
        """Write the x in each row of the cheapest way back from corner (x, y)."""
        cdef const unsigned char* crossed
        cdef const unsigned char* ahead
        cdef float* last
        cdef float left, middle, right
        while (y > 0) if way > 0 else (y < self.height):
            y -= way
            crossed = self.row(y if way > 0 else y - 1)
            ahead = crossed + way * (self.width + 2)
            last = costs + <Py_ssize_t>y * (self.width + 1)
            if 0 < x < self.width:
                left = last[x - 1] + (crossed[x - 1] & (crossed[x - 2] | ahead[x - 1])) + BEND
                middle = last[x] + (crossed[x - 1] & crossed[x])
                right = last[x + 1] + (crossed[x] & (crossed[x + 1] | ahead[x])) + BEND
                if min(left, right) < middle:
                    x += -1 if left < right else 1
            path[y if way > 0 else y - 1] = x

    cdef float through(self, int* x, int y) noexcept nogil:
        """The cost of the best seam within a pixel of corner (x, y); x moves onto it."""
        cdef float best = INFINITY, cost
        cdef int centre = x[0], column
        cdef Py_ssize_t start = <Py_ssize_t>y * (self.width + 1)
        for column in range(max(centre - 1, 1), min(centre + 2, self.width)):
            cost = self.down[start + column] + self.up[start + column]
            if cost + 0.01 * abs(column - centre) < best:
                best, x[0] = cost, column
        return best

    cdef float upright(self, int x) noexcept nogil:
        """The cost of a seam straight down, which parts stems that touch along their length."""
        cdef int y, cost = 0
        for y in range(self.height):
            cost += self.row(y)[x - 1] & self.row(y)[x]
        return cost

    cdef void add(self, int x, int y, float cost, int least_area, int total) noexcept nogil:
        """Keep the seam through (x, y), in left-to-right order, unless it would cut off a crumb."""
        cdef int* path = &self.paths[self.count, 0]
        cdef int i, area = 0
        if y == UPRIGHT:
            for y in range(self.height):
                path[y] = x
        else:
            self.retrace(&self.down[0], 1, x, y, path)
            self.retrace(&self.up[0], -1, x, y, path)
        for y in range(self.height):
            area += self.before[<Py_ssize_t>y * (self.width + 1) + path[y]]
        if min(area, total - area) < least_area:
            return
        for i in range(self.count):
            if abs(area - self.areas[i]) < least_area:
                return
        i = self.count
        while i > 0 and self.areas[i - 1] > area:
            self.areas[i], self.costs[i] = self.areas[i - 1], self.costs[i - 1]
            for y in range(self.height):
                self.paths[i, y], self.paths[i - 1, y] = self.paths[i - 1, y], self.paths[i, y]
            i -= 1
        self.areas[i], self.costs[i] = area, cost
        self.count += 1

    cdef void untangle(self) noexcept nogil:
        cdef int i, y
        for i in range(1, self.count):
            for y in range(self.height):
                self.paths[i, y] = max(self.paths[i, y], self.paths[i - 1, y])


cdef int list_seams(
    Seams s, const int* seeds, int count, const int* box, Seam* seams
) noexcept nogil:
    """The best seam through each seed, and a straight one where another lies straight below."""
    cdef int i, j, x, y, found = 0
    for i in range(count):
        x, y = seeds[2 * i] - box[0], seeds[2 * i + 1] - box[1]
        seams[found].cost = s.through(&x, y)
        seams[found].x, seams[found].y = x, y
        found += 1
        for j in range(max(i - NEAR_SEEDS, 0), min(i + NEAR_SEEDS, count)):
            x = (seeds[2 * i] + seeds[2 * j]) // 2 - box[0]
            if seeds[2 * j + 1] - box[1] > y + 2 and abs(seeds[2 * i] - seeds[2 * j]) <= 1:
                seams[found] = Seam(x, UPRIGHT, UPRIGHT_SHARE * s.upright(x))
                found += 1
                break
    return found


def chop(
    const int[:, ::1] runs,
    const int[::1] starts,
    const int[:, ::1] boxes,
    const int[::1] areas,
    const int[:, ::1] seeds,
    const int[::1] seed_starts,
    const int[::1] most_seams,
    const int[::1] least_areas,
    const float[::1] most_costs,
):
    """The pieces' runs, starts, boxes, areas and blobs, and the ink severed before each.

    Blob i is cut through its seeds, points inside its box, cheapest first and within its limits.
    """
    cdef Py_ssize_t blobs = boxes.shape[0], blob, area = 1, room = runs.shape[0], most = blobs
    cdef int height = 1, seams = 0, seed_count = 1
    for blob in range(blobs):
        if most_seams[blob] and seed_starts[blob + 1] > seed_starts[blob]:
            height = max(height, boxes[blob, 3] - boxes[blob, 1])
            area = max(
                area,
                <Py_ssize_t>(boxes[blob, 2] - boxes[blob, 0] + 2)
                * (boxes[blob, 3] - boxes[blob, 1] + 2),
            )
            seams = max(seams, most_seams[blob])
            seed_count = max(seed_count, seed_starts[blob + 1] - seed_starts[blob])
            room += <Py_ssize_t>most_seams[blob] * (boxes[blob, 3] - boxes[blob, 1])
            most += most_seams[blob]
    results = (
        np.empty((room, 3), np.int32), np.zeros(most + 1, np.int32), np.empty((most, 4), np.int32),
        np.zeros(most, np.int32), np.empty(most, np.int32), np.zeros(most, np.float32),
    )
    cdef int[:, ::1] out = results[0], out_boxes = results[2]
    cdef int[::1] out_starts = results[1], out_areas = results[3], owners = results[4]
    cdef float[::1] severed = results[5]
    cdef int[:, ::1] scratch = np.empty((2 * seed_count, 3), np.int32)
    cdef Seam* listed = <Seam*>&scratch[0, 0]
    cdef Seam* best
    cdef Seams s = Seams(area, height, seams)
    cdef int i, n, r, y, left, right, used = 0, piece = 0
    cdef const int* box
    cdef int* bounds
    with nogil:
        for blob in range(blobs):
            box, s.count = &boxes[blob, 0], 0
            n = seed_starts[blob + 1] - seed_starts[blob]
            if n and most_seams[blob]:
                s.load(&runs[starts[blob], 0], starts[blob + 1] - starts[blob], box)
                n = list_seams(s, &seeds[seed_starts[blob], 0], n, box, listed)
                while s.count < most_seams[blob]:
                    best = listed
                    for i in range(n):
                        best = &listed[i] if listed[i].cost < best.cost else best
                    if best.cost > most_costs[blob]:
                        break
                    s.add(best.x, best.y, best.cost, least_areas[blob], areas[blob])
                    best.cost = INFINITY
                s.untangle()
            for i in range(s.count + 1):
                bounds = &out_boxes[piece, 0]
                bounds[0], bounds[1], bounds[2], bounds[3] = box[2], box[3], box[0], box[1]
                for r in range(starts[blob], starts[blob + 1]):
                    y, left, right = runs[r, 0], runs[r, 1], runs[r, 2]
                    if i > 0:
                        left = max(left, box[0] + s.paths[i - 1, y - box[1]])
                    if i < s.count:
                        right = min(right, box[0] + s.paths[i, y - box[1]])
                    if left < right:
                        out[used, 0], out[used, 1], out[used, 2] = y, left, right
                        bounds[0], bounds[1] = min(bounds[0], left), min(bounds[1], y)
                        bounds[2], bounds[3] = max(bounds[2], right), max(bounds[3], y + 1)
                        out_areas[piece] += right - left
                        used += 1
                if out_areas[piece]:
                    owners[piece], severed[piece] = blob, s.costs[i - 1] if i else 0
                    piece += 1
                    out_starts[piece] = used
    return results[0][:used], results[1][:piece + 1], *[array[:piece] for array in results[2:]]
