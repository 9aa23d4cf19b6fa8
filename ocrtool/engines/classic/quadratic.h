/* The square of z - mean in n dimensions, less the squares of its parts along 16 axes. */
#include "simd.h"

static float quadratic_portable(const float *z, const float *mean, const float *axes, int n) {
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
    /* Even and odd dimensions are summed apart, so that no step waits for the one before. */
    __m256 sums[2][3] = {{{0}}};
    for (int d = 0; d < n; d += 2)
        for (int odd = 0; odd < 2; odd++, a += 16) {
            if (d + odd == n) break;
            __m256 r = _mm256_set1_ps(z[d + odd] - m[d + odd]), *own = sums[odd];
            own[0] = _mm256_fmadd_ps(r, r, own[0]);
            own[1] = _mm256_fmadd_ps(r, _mm256_loadu_ps(a), own[1]);
            own[2] = _mm256_fmadd_ps(r, _mm256_loadu_ps(a + 8), own[2]);
        }
    __m256 square = sums[0][0] + sums[1][0];
    __m256 low = sums[0][1] + sums[1][1], high = sums[0][2] + sums[1][2];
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
    return quadratic_portable(z, mean, axes, n);
}
