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
    __m256 sums[2][3];
    UP_TO_4(odd, 2, UP_TO_4(part, 3, sums[odd % 2][part % 3] = _mm256_setzero_ps()))
    for (int d = 0; d < n; d += 2) {
        UP_TO_4(odd, 2, if (d + odd < n) {
            const __m256 r = _mm256_sub_ps(_mm256_set1_ps(z[d + odd]), _mm256_set1_ps(m[d + odd]));
            __m256 *own = sums[odd % 2];
            own[0] = _mm256_fmadd_ps(r, r, own[0]);
            own[1] = _mm256_fmadd_ps(r, _mm256_loadu_ps(a + 16 * (d + odd)), own[1]);
            own[2] = _mm256_fmadd_ps(r, _mm256_loadu_ps(a + 16 * (d + odd) + 8), own[2]);
        })
    }
    const __m256 low = _mm256_add_ps(sums[0][1], sums[1][1]);
    const __m256 high = _mm256_add_ps(sums[0][2], sums[1][2]);
    float along[8], result = _mm256_cvtss_f32(_mm256_add_ps(sums[0][0], sums[1][0]));
    _mm256_storeu_ps(along, _mm256_fmadd_ps(low, low, _mm256_mul_ps(high, high)));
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
