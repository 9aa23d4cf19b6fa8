/* Scales a strip of a grey line with a cubic filter: first its rows, then its columns. */
#ifndef OCRTOOL_NETWORK_RESAMPLE_H
#define OCRTOOL_NETWORK_RESAMPLE_H

#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "simd.h"

#define BLOCK 64 /* columns that are taken to share one baseline */
#define CHUNK 8  /* rows that fill a vector */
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

OCR_INLINE void scale_rows(const Strip *s, ptrdiff_t left, Filter filter, float *__restrict block,
                           float *__restrict columns) {
    const int size = s->width - left < BLOCK ? (int)(s->width - left) : BLOCK;
    const float top = s->tops[left + size / 2];
    for (ptrdiff_t y = 0; y < s->rows; y++) {
        unsigned char padded[BLOCK];
        const unsigned char *pixels = s->gray + y * s->width + left;
        if (size < BLOCK) pixels = memcpy(memset(padded, PAPER, BLOCK), pixels, size);
        for (int x = 0; x < BLOCK; x++) block[y * BLOCK + x] = (float)(PAPER - pixels[x]);
    }
    for (int row = 0; row < s->height; row++) {
        const Taps taps = find_taps(filter, top + (row + 0.5f) * s->y_step, s->rows);
        const float *rows = block + (taps.count > 0 ? taps.first * BLOCK : 0);
        float sums[BLOCK];
        for (int x = 0; x < BLOCK; x++) sums[x] = taps.count > 0 ? taps.weights[0] * rows[x] : 0;
        for (ptrdiff_t tap = 1; tap < taps.count; tap++)
            for (int x = 0; x < BLOCK; x++) sums[x] += taps.weights[tap] * rows[tap * BLOCK + x];
        for (int x = 0; x < size; x++) columns[(left + x) * s->height + row] = sums[x];
    }
}

OCR_INLINE void mix_columns(const float *__restrict columns, Taps taps, int height,
                            float *__restrict target) {
    const ptrdiff_t rows = height / CHUNK * CHUNK; /* tells the compiler that none is left over */
    memset(target, 0, rows * sizeof(float));
    for (ptrdiff_t tap = 0; tap < taps.count; tap++) {
        const float weight = taps.weights[tap], *column = columns + (taps.first + tap) * rows;
        for (ptrdiff_t row = 0; row < rows; row++) target[row] += weight * column[row];
    }
}

OCR_INLINE int resample_body(const Strip *s, float *result) {
    const size_t across = PHASES * (size_t)tap_count(s->x_reach);
    const size_t down = PHASES * (size_t)tap_count(s->y_reach);
    const size_t size = across + down + s->rows * BLOCK + s->width * s->height;
    float *room = (float *)malloc(size * sizeof(float));
    if (!room) return 0;
    const Filter x_filter = make_filter(s->x_reach, room);
    const Filter y_filter = make_filter(s->y_reach, room + across);
    float *block = room + across + down, *columns = block + s->rows * BLOCK;
    for (ptrdiff_t left = 0; left < s->width; left += BLOCK)
        scale_rows(s, left, y_filter, block, columns);
    for (ptrdiff_t x = 0; x < s->new_width; x++)
        mix_columns(columns, find_taps(x_filter, s->xs[x], s->width), s->height,
                    result + x * s->height);
    free(room);
    return 1;
}

#if OCR_X86
OCR_AVX2 static int resample_avx2(const Strip *s, float *result) { return resample_body(s, result); }
#endif

/* Writes darkness (0 is paper, 255 black) column by column. Returns 0 if memory runs out. */
static int resample_strip(const Strip *s, float *result, int level) {
#if OCR_X86
    if (level >= OCR_LEVEL_AVX2 && ocr_simd_level() >= OCR_LEVEL_AVX2)
        return resample_avx2(s, result);
#endif
    return resample_body(s, result);
}

#endif
