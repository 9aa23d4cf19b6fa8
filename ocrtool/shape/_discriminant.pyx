"""Ranks unichars by the quadratic distance of their nearest clusters."""

import numpy as np

from libc.math cimport INFINITY

from ocrtool.shape._ranking cimport offer


cdef extern from *:
    """
    #include "simd.h"
    OCR_INLINE float quadratic_body(const float *z, const float *mean, const float *axes, int n) {
        float along[16] = {0}, square = 0;
        for (int d = 0; d < n; d++) {
            float r = z[d] - mean[d];
            square += r * r;
            for (int a = 0; a < 16; a++) along[a] += r * axes[16 * d + a];
        }
        for (int a = 0; a < 16; a++) square -= along[a] * along[a];
        return square;
    }
    #if OCR_X86
    OCR_AVX2 static float quadratic_avx2(const float *z, const float *m, const float *a, int n) {
        __m256 low = _mm256_setzero_ps(), high = low, square = low;
        for (int d = 0; d < n; d++) {
            __m256 r = _mm256_set1_ps(z[d] - m[d]);
            square = _mm256_fmadd_ps(r, r, square);
            low = _mm256_fmadd_ps(r, _mm256_loadu_ps(a + 16 * d), low);
            high = _mm256_fmadd_ps(r, _mm256_loadu_ps(a + 16 * d + 8), high);
        }
        __m256 along = _mm256_fmadd_ps(low, low, _mm256_mul_ps(high, high));
        float result = square[0];
        for (int i = 0; i < 8; i++) result -= along[i];
        return result;
    }
    #endif
    static float quadratic(int level, const float *z, const float *mean, const float *axes, int n) {
    #if OCR_X86
        if (level >= OCR_LEVEL_AVX2) return quadratic_avx2(z, mean, axes, n);
    #endif
        return quadratic_body(z, mean, axes, n);
    }
    """
    float quadratic(int level, const float* z, const float* mean, const float* axes, int n) nogil


def rank(
    const float[:, ::1] projected,
    const float[:, ::1] coarse,
    const int[::1] unichars,
    const float[:, ::1] means,
    const float[::1] offsets,
    const float[:, :, ::1] axes,
    int tried,
    int length,
    int level,
):
    """(G, length) unichars, then -1, and their distances, from the `tried` coarsely nearest."""
    cdef Py_ssize_t count = projected.shape[0]
    results = np.full((count, length), -1, np.int32), np.full((count, length), np.inf, np.float32)
    cdef int[:, ::1] ids = results[0]
    cdef float[:, ::1] costs = results[1]
    cdef int[::1] near = np.empty(tried, np.int32)
    cdef float[::1] nearness = np.empty(tried, np.float32)
    cdef int glyph, cluster, place, dimensions = means.shape[1]
    cdef float value
    with nogil:
        for glyph in range(count):
            near[:] = -1
            nearness[:] = INFINITY
            for cluster in range(coarse.shape[1]):
                value = coarse[glyph, cluster]
                if value < nearness[tried - 1]:
                    place = tried - 1
                    while place > 0 and nearness[place - 1] > value:
                        near[place], nearness[place] = near[place - 1], nearness[place - 1]
                        place -= 1
                    near[place], nearness[place] = cluster, value
            for place in range(tried):
                cluster = near[place]
                if cluster < 0:
                    break
                value = offsets[cluster] + quadratic(
                    level, &projected[glyph, 0], &means[cluster, 0], &axes[cluster, 0, 0], dimensions
                )
                offer(&ids[glyph, 0], &costs[glyph, 0], length, unichars[cluster], value)
    return results
