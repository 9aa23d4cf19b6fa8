/* Counts of the ink that bit-packed pictures share. */
#include <stdint.h>

#include "simd.h"

enum { OFFSETS = 9 };

/* `has_popcnt` says that the caller has checked for that instruction, which MSVC never does. */
OCR_INLINE int count_ones(uint64_t word, const int has_popcnt) {
#if OCR_MSVC
#if OCR_X86
    if (has_popcnt) return (int)__popcnt64(word);
#endif
    word -= (word >> 1) & 0x5555555555555555u;
    word = (word & 0x3333333333333333u) + ((word >> 2) & 0x3333333333333333u);
    return (int)((((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0fu) * 0x0101010101010101u) >> 56);
#else
    (void)has_popcnt;
    return __builtin_popcountll(word);
#endif
}

OCR_INLINE int ones(uint64_t word) { return count_ones(word, 0); }

/* `moved` is (words, OFFSETS): a glyph at each offset. `planes` is (depth, words). */
OCR_INLINE int most_shared_body(const uint64_t *moved, const uint64_t *planes, int depth, int words,
                                const int has_popcnt) {
    int sums[OFFSETS] = {0}, most = 0;
    for (int plane = 0; plane < depth; plane++, planes += words)
        for (int i = 0; i < words; i++)
            for (int offset = 0; offset < OFFSETS; offset++)
                sums[offset] += count_ones(planes[i] & moved[OFFSETS * i + offset], has_popcnt);
    for (int offset = 0; offset < OFFSETS; offset++) most = sums[offset] > most ? sums[offset] : most;
    return most;
}

/* Each word is a column, with row 0 in its lowest bit. The template moves `down` rows. */
OCR_INLINE int shared_body(const uint64_t *image, const uint64_t *columns, int width, int down,
                           const int has_popcnt) {
    int sum = 0, lower = down > 0 ? down : 0, raise = down < 0 ? -down : 0;
    if (lower > 63 || raise > 63) return 0;
    for (int x = 0; x < width; x++)
        sum += count_ones(image[x] & (columns[x] << lower >> raise), has_popcnt);
    return sum;
}

#if OCR_X86
OCR_AVX2 static int most_shared_popcnt(const uint64_t *m, const uint64_t *p, int depth, int words) {
    return most_shared_body(m, p, depth, words, 1);
}

OCR_AVX2 static int shared_popcnt(const uint64_t *image, const uint64_t *c, int width, int down) {
    return shared_body(image, c, width, down, 1);
}
#endif

static int most_shared(int level, const uint64_t *m, const uint64_t *p, int depth, int words) {
#if OCR_X86
    if (level >= OCR_LEVEL_AVX2) return most_shared_popcnt(m, p, depth, words);
#endif
    return most_shared_body(m, p, depth, words, 0);
}

static int shared(int level, const uint64_t *image, const uint64_t *columns, int width, int down) {
#if OCR_X86
    if (level >= OCR_LEVEL_AVX2) return shared_popcnt(image, columns, width, down);
#endif
    return shared_body(image, columns, width, down, 0);
}
