/* Scales a strip of a grey line with a cubic filter: first its rows, then its columns. */
#ifndef OCRTOOL_NETWORK_RESAMPLE_H
#define OCRTOOL_NETWORK_RESAMPLE_H

#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "vectors.h"

#define BLOCK 64 /* columns that are taken to share one baseline */
#define CHUNK 8  /* rows that fill the widest vector */
#define PHASES 32
#define FAR 16000000 /* beyond any line, and exact as a float */
#define PAPER 255

typedef struct {
    const unsigned char *gray;
    const float *tops, *xs;
    ptrdiff_t rows, width, new_width;
    int height; /* a multiple of CHUNK */
    float x_reach, y_step, y_reach;
} Strip;

/* For each of PHASES places between two old pixels, the weights of `count` old pixels. */
typedef struct {
    int count;
    float *weights;
} Filter;

/* The weights of the old pixels `first`, `first` + 1... in one new pixel. */
typedef struct {
    ptrdiff_t first, count;
    const float *weights;
} Taps;

static int tap_count(float reach) { return 2 * (int)ceilf(reach > 1 ? reach : 1); }

/* A cubic bell that falls to zero at `reach` pixels. Sharper filters bring out grain and jags. */
static Filter make_filter(float reach, float *room) {
    const Filter filter = {tap_count(reach), room};
    for (int phase = 0; phase < PHASES; phase++, room += filter.count) {
        const float middle = (float)(filter.count / 2 - 1) + (phase + 0.5f) / PHASES;
        float total = 0;
        for (int tap = 0; tap < filter.count; tap++) {
            const float d = fabsf((float)tap - middle) / (reach > 1 ? reach : 1);
            total += room[tap] = d < 1 ? (2 * d - 3) * d * d + 1 : 0;
        }
        for (int tap = 0; tap < filter.count; tap++) room[tap] /= total;
    }
    return filter;
}

/* Taps outside 0 to `size` fall on paper, which adds no darkness, so they are left out. */
OCR_INLINE Taps find_taps(Filter filter, float middle, ptrdiff_t size) {
    middle = middle > -FAR ? (middle < FAR ? middle : FAR) : -FAR; /* also if not a number */
    const ptrdiff_t place = (ptrdiff_t)((middle - 0.5 + FAR + 1) * PHASES);
    const ptrdiff_t first = place / PHASES - FAR - filter.count / 2, end = first + filter.count;
    const ptrdiff_t low = first < 0 ? 0 : first, high = end < size ? end : size;
    const float *weights = filter.weights + place % PHASES * filter.count;
    const Taps taps = {low, high - low, high > low ? weights + (low - first) : weights};
    return taps;
}

#define ISA base
#define TARGET
#include "filtering.h"

#if OCR_X86
#define ISA avx2
#define TARGET OCR_AVX2
#include "filtering.h"
#endif

/* Writes darkness (0 is paper, 255 black) column by column. Returns 0 if memory runs out. */
static int resample_strip(const Strip *s, float *result, int level) {
#if OCR_X86
    if (level >= OCR_LEVEL_AVX2 && ocr_simd_level() >= OCR_LEVEL_AVX2)
        return resample_avx2(s, result);
#endif
    return resample_base(s, result);
}

#endif
