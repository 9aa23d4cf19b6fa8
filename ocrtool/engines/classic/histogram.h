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
    __m256 cells[72] = {{0}}, scale = _mm256_set1_ps(1 / (n + 1e-9f));
    for (; n > 0; n--, f += 3) {
        __m256 across = _mm256_loadu_ps(w + 8 * f[0]), *low = cells + 8 * (f[2] >> 5);
        __m256 upper = across * ((f[2] & 31) / 32.0f), lower = across - upper;
        for (int row = 0; row < 8; row++) {
            low[row] += lower * w[8 * f[1] + row];
            low[row + 8] += upper * w[8 * f[1] + row];
        }
    }
    for (int i = 0; i < 64; i++) {
        if (i < 8) cells[i] += cells[64 + i];
        _mm256_storeu_ps(out + 8 * i, _mm256_sqrt_ps(cells[i] * scale));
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
