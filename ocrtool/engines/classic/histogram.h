/* Spreads a glyph's short features over 8 directions by 8 rows by 8 columns. */
#include <math.h>

#include "simd.h"

static void spread_portable(const unsigned char *f, int n, const float *weights, float *out) {
    float cells[9][64] = {{0}}, patch[64], total = 1e-9f;  /* direction 8 is direction 0 */
    for (; n > 0; n--, f += 3) {
        const float *across = weights + 8 * f[0], *down = weights + 8 * f[1];
        float *low = cells[f[2] >> 5], *high = cells[(f[2] >> 5) + 1];
        float share = (f[2] & 31) / 32.0f;
        for (int row = 0; row < 8; row++)
            for (int column = 0; column < 8; column++)
                patch[8 * row + column] = down[row] * across[column];
        for (int i = 0; i < 64; i++) low[i] += patch[i] * (1 - share);
        for (int i = 0; i < 64; i++) high[i] += patch[i] * share;
        total += 1;
    }
    for (int i = 0; i < 64; i++) cells[0][i] += cells[8][i];
    for (int i = 0; i < 512; i++) out[i] = sqrtf(cells[i >> 6][i & 63] * (1 / total));
}

#if OCR_X86
OCR_AVX2 static void spread_avx2(const unsigned char *f, int n, const float *w, float *out) {
    const __m256 scale = _mm256_set1_ps(1 / (n + 1e-9f));
    __m256 cells[72];
    for (int i = 0; i < 72; i++) cells[i] = _mm256_setzero_ps();
    for (; n > 0; n--, f += 3) {
        const __m256 across = _mm256_loadu_ps(w + 8 * f[0]);
        const __m256 place = _mm256_cvtepi32_ps(_mm256_set1_epi32(f[2] & 31));
        const __m256 upper = _mm256_mul_ps(across, _mm256_mul_ps(place, _mm256_set1_ps(1 / 32.0f)));
        const __m256 lower = _mm256_sub_ps(across, upper);
        const float *down = w + 8 * f[1];
        __m256 *low = cells + 8 * (f[2] >> 5);
        for (int row = 0; row < 8; row++) {
            const __m256 weight = _mm256_set1_ps(down[row]);
            low[row] = _mm256_fmadd_ps(lower, weight, low[row]);
            low[row + 8] = _mm256_fmadd_ps(upper, weight, low[row + 8]);
        }
    }
    for (int i = 0; i < 64; i++) {
        const __m256 cell = i < 8 ? _mm256_add_ps(cells[i], cells[64 + i]) : cells[i];
        _mm256_storeu_ps(out + 8 * i, _mm256_sqrt_ps(_mm256_mul_ps(cell, scale)));
    }
}
#endif

static void spread(int level, const unsigned char *f, int n, const float *w, float *out) {
#if OCR_X86
    if (level >= OCR_LEVEL_AVX2) {
        spread_avx2(f, n, w, out);
        return;
    }
#endif
    spread_portable(f, n, w, out);
}
