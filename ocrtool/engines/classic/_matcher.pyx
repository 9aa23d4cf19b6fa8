"""Matches short features against the protos and configs of chosen unichars."""

import numpy as np

from libc.stdint cimport int8_t, int32_t, uint8_t, uint64_t


cdef extern from "matcher.h" nogil:
    enum:
        OCR_CONFIGS
        OCR_MAX_FEATURES

    ctypedef struct ProtoClass:
        int set_count, proto_count, shift
        const uint64_t* pruners
        const int8_t* lines
        const uint8_t* lengths
        const uint64_t* configs
        const int32_t* evidence

    int ocr_match(int level, const ProtoClass* k, const uint8_t* features, int count, int* sums)


cdef int PROBES = 2


cdef struct Match:
    float distance
    int misses
    int config  # counted over all classes


cdef class Matcher:
    cdef const uint64_t[:, :, ::1] pruners
    cdef const int8_t[:, :, ::1] lines
    cdef const uint8_t[:, ::1] lengths
    cdef const uint64_t[:, ::1] configs
    cdef const int[::1] proto_counts, set_starts, config_starts, config_lengths
    cdef const int[::1] class_starts, classes
    cdef int32_t[513] evidence
    cdef int level

    def __init__(self, templates, class_starts, classes, int level):
        """Unichar u is matched by classes[class_starts[u]:class_starts[u + 1]]."""
        self.pruners, self.configs = templates.proto_pruners, templates.configs
        fields = templates.a, templates.b, templates.c, templates.angles
        self.lines = np.stack([field.view(np.int8) for field in fields], axis=2)
        self.lengths = templates.lengths
        self.proto_counts, self.set_starts = templates.proto_counts, templates.set_starts
        self.config_starts, self.config_lengths = templates.config_starts, templates.config_lengths
        self.class_starts, self.classes, self.level = class_starts, classes, level
        cdef int q
        for q in range(512):
            self.evidence[q] = <uint8_t>(255 / (1 + (q / 122.88) * (q / 122.88)) + 0.5)
        self.evidence[512] = 0

    cdef void improve(
        self, int index, const uint8_t* features, int count, Match* best
    ) noexcept nogil:
        """Replace `best` if a config of class `index` matches better."""
        cdef int first = self.set_starts[index], config, start, misses, score
        cdef int end = self.config_starts[index + 1]
        cdef int[<int>OCR_CONFIGS] sums
        cdef float distance
        cdef ProtoClass k = ProtoClass(
            set_count=self.set_starts[index + 1] - first,
            proto_count=self.proto_counts[index],
            shift=0,
            pruners=&self.pruners[first, 0, 0],
            lines=&self.lines[first, 0, 0],
            lengths=&self.lengths[first, 0],
            configs=&self.configs[first, 0],
            evidence=&self.evidence[0],
        )
        start = self.config_starts[index]
        while start < end:
            misses = ocr_match(self.level, &k, features, count, sums)
            for config in range(start, min(end, start + OCR_CONFIGS)):
                score = 256 * sums[config - start] // (count + self.config_lengths[config])
                distance = 1 - min(score, 65280) / 65536.0
                if distance + misses / 256.0 < best.distance + best.misses / 256.0:
                    best[0] = Match(distance, misses, config)
            start += OCR_CONFIGS
            k.shift += OCR_CONFIGS

    def match(
        self,
        const uint8_t[:, ::1] points,
        const int[::1] starts,
        const int[:, ::1] unichars,
        const float[::1] limits=None,
    ):
        """For each of (G, K) unichars, or -1: match distance, missed features and best config.

        A glyph is given up, its other distances left at 1, if its first few are past its limit.
        """
        size = (unichars.shape[0], unichars.shape[1])
        results = np.ones(size, np.float32), np.zeros(size, np.int32), np.full(size, -1, np.int32)
        cdef float[:, ::1] distances = results[0]
        cdef int[:, ::1] misses = results[1], configs = results[2]
        cdef int glyph, rank, unichar, entry, count
        cdef Match best
        cdef float least
        with nogil:
            for glyph in range(unichars.shape[0]):
                count, least = min(starts[glyph + 1] - starts[glyph], OCR_MAX_FEATURES), 1
                for rank in range(unichars.shape[1]):
                    if rank == PROBES and limits is not None and least > limits[glyph]:
                        break
                    unichar = unichars[glyph, rank]
                    if unichar < 0 or count == 0:
                        continue
                    best = Match(1, count, -1)
                    for entry in range(self.class_starts[unichar], self.class_starts[unichar + 1]):
                        self.improve(self.classes[entry], &points[starts[glyph], 0], count, &best)
                    distances[glyph, rank], misses[glyph, rank] = best.distance, best.misses
                    configs[glyph, rank] = best.config
                    least = min(least, best.distance)
        return results
