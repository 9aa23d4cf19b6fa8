"""The class pruner, and the size penalty that it shares with the final rating."""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memset

from ocrtool.engines.classic._ranking cimport offer

cdef uint64_t LOW_PAIRS = 0x0303030303030303
cdef int FEATURES_PER_BYTE = 85  # levels of at most 3 that add up within 255
cdef int CUTOFF_STRENGTH = 7
cdef float SIZE_HANDICAP = 15


cdef class Sizes:
    """Unichar u comes in the size groups starts[u]:starts[u + 1]."""

    cdef const int[::1] starts
    cdef const float[:, ::1] means, precisions
    cdef const float[:, ::1] ranges  # by unichar: least and greatest bottom, and likewise top
    cdef float misplaced  # the penalty for each unit out of range
    cdef float midpoint  # the squared deviations that earn half the penalty

    def __init__(self, starts, means, precisions, ranges, misplaced, midpoint):
        self.starts, self.means, self.precisions = starts, means, precisions
        self.ranges, self.misplaced, self.midpoint = ranges, misplaced, midpoint

    cdef float penalty(self, int unichar, const float* size, bint on_line) noexcept nogil:
        """0 to 1. Off a line, only the ratio of width to height is known."""
        cdef float least = INFINITY, q, scale, rise, tall, wide
        cdef const float* mean
        cdef const float* weight
        cdef int group
        for group in range(self.starts[unichar], self.starts[unichar + 1]):
            mean, weight = &self.means[group, 0], &self.precisions[group, 0]
            if on_line:
                rise, tall, wide = size[0] - mean[0], size[2] - mean[2], size[3] - mean[3]
                q = rise * rise * weight[0] + tall * tall * weight[2] + wide * wide * weight[3] / 8
            else:
                scale = (size[2] * mean[2] * weight[2] + size[3] * mean[3] * weight[3]) / (
                    size[2] * size[2] * weight[2] + size[3] * size[3] * weight[3] + 1e-12
                )
                tall, wide = scale * size[2] - mean[2], scale * size[3] - mean[3]
                q = tall * tall * weight[2] + wide * wide * weight[3]
            least = min(least, q)
        return 1 - 1 / (1 + (least / self.midpoint) * (least / self.midpoint))

    cdef float overreach(self, int unichar, const float* extent) noexcept nogil:
        """0 to 1: how far the glyph's bottom and top lie outside the unichar's ranges."""
        cdef float total = 0, height
        cdef int edge
        for edge in range(2):
            height = min(max(extent[edge], 0), 255)
            total += max(
                self.ranges[unichar, 2 * edge] - height,
                height - self.ranges[unichar, 2 * edge + 1],
                0,
            )
        return min(total * self.misplaced, 1)

    def penalties(
        self, const int[:, ::1] unichars, const float[:, ::1] sizes, const float[:, ::1] extents
    ):
        """For (G, K) unichars, or -1, and their glyphs' sizes and extents (None off a line)."""
        result = np.ones((unichars.shape[0], unichars.shape[1]), np.float32)
        cdef float[:, ::1] out = result
        cdef int glyph, rank, unichar
        cdef bint on_line = extents is not None
        with nogil:
            for glyph in range(out.shape[0]):
                for rank in range(out.shape[1]):
                    unichar = unichars[glyph, rank]
                    if unichar < 0:
                        continue
                    out[glyph, rank] = self.penalty(unichar, &sizes[glyph, 0], on_line)
                    if on_line:
                        out[glyph, rank] += self.overreach(unichar, &extents[glyph, 0])
        return result


cdef void vote(
    const uint64_t* cells, int words, const uint8_t* features, int count,
    uint64_t* lanes, int* votes,
) noexcept nogil:
    """Add up every class's levels, eight classes to a word in four interleaved rows of lanes."""
    cdef int done = 0, i, word, shift, lane
    cdef const uint8_t* feature
    cdef const uint64_t* cell
    memset(votes, 0, 32 * words * sizeof(int))
    while done < count:
        memset(lanes, 0, 4 * words * sizeof(uint64_t))
        for i in range(done, min(count, done + FEATURES_PER_BYTE)):
            feature = features + 3 * i
            cell = cells + words * (
                ((feature[0] * 24 >> 8) * 24 + (feature[1] * 24 >> 8)) * 24 + (feature[2] * 24 >> 8)
            )
            for word in range(words):
                for shift in range(4):
                    lanes[4 * word + shift] += cell[word] >> 2 * shift & LOW_PAIRS
        for word in range(words):
            for lane in range(8):
                for shift in range(4):
                    votes[32 * word + 4 * lane + shift] += lanes[4 * word + shift] >> 8 * lane & 255
        done += FEATURES_PER_BYTE


def shortlist(
    const uint64_t[:, ::1] cells,
    const int[::1] cutoffs,
    const int[::1] classes,
    const int[::1] unichars,
    Sizes groups,
    const uint8_t[:, ::1] points,
    const int[::1] starts,
    const float[:, ::1] sizes,
    bint on_line,
    int length,
    float threshold,
):
    """(G, length): the unichars with at least `threshold` of the best score, best first, then -1.

    `cells` is (24 ** 3, pruners). `classes` and `unichars` pair each class with what it may output.
    """
    result = np.full((sizes.shape[0], length), -1, np.int32)
    cdef int[:, ::1] out = result
    cdef int words = cells.shape[1], glyph, count, entry, index, short, score, rank
    cdef uint64_t[::1] lanes = np.empty(4 * words, np.uint64)
    cdef int[::1] votes = np.empty(32 * words, np.int32)
    cdef float[::1] costs = np.empty(length, np.float32)
    cdef float handicap, bar
    with nogil:
        for glyph in range(out.shape[0]):
            count = starts[glyph + 1] - starts[glyph]
            if count == 0:
                continue
            vote(&cells[0, 0], words, &points[starts[glyph], 0], count, &lanes[0], &votes[0])
            costs[:] = INFINITY
            bar = -1
            for entry in range(classes.shape[0]):
                index = classes[entry]
                score = votes[index]
                if score < bar:
                    continue
                short = max(0, cutoffs[index] - count)
                score -= score * short // (CUTOFF_STRENGTH * count + short)
                if score < bar:
                    continue
                handicap = groups.penalty(unichars[entry], &sizes[glyph, 0], on_line)
                handicap *= SIZE_HANDICAP
                offer(&out[glyph, 0], &costs[0], length, unichars[entry], handicap - score)
                bar = min(-costs[0], -costs[0] * threshold)
            for rank in range(1, length):
                if -costs[rank] < bar:
                    out[glyph, rank] = -1
    return result
