/* Products of bytes on x86, whose instructions take unsigned activations and signed weights. */

#define BLOCK_LANES 8
#define BLOCK_TARGET OCR_AVX2
#include "blocks.h"

#if OCR_MSVC
#define avx2_total __m256i
#define avx512_total __m512i
#define RETYPED(type, vector) (vector)
#define FORGET(pointer)
#else
/* Totals are typed as 32-bit lanes: as __m256i, GCC keeps two copies of each and spills them. */
typedef int32_t avx2_total __attribute__((vector_size(32)));
typedef int32_t avx512_total __attribute__((vector_size(64)));
#define RETYPED(type, vector) ((type)(vector))
/* What was loaded through the pointer is loaded again, which is faster than being spilled. */
#define FORGET(pointer) __asm__("" : "+r"(pointer))
#endif

#define avx2_words __m256i
OCR_AVX2 OCR_INLINE avx2_total avx2_zero_total(void) {
    return RETYPED(avx2_total, _mm256_setzero_si256());
}
OCR_AVX2 OCR_INLINE avx2_total avx2_load_total(const int32_t *source) {
    return RETYPED(avx2_total, _mm256_loadu_si256((const __m256i *)source));
}
OCR_AVX2 OCR_INLINE __m256 avx2_total_as_floats(avx2_total total) {
    return _mm256_cvtepi32_ps(RETYPED(__m256i, total));
}
OCR_AVX2 OCR_INLINE __m256i avx2_spread_word(const char *input) {
    return _mm256_set1_epi32(word_at(input));
}
OCR_AVX2 OCR_INLINE void avx2_store_bytes(char *target, __m256 values) {
    const __m256i whole = _mm256_cvtps_epi32(values);
    const __m128i halves =
        _mm_packs_epi32(_mm256_castsi256_si128(whole), _mm256_extracti128_si256(whole, 1));
    _mm_storel_epi64((__m128i *)target, _mm_packus_epi16(halves, halves));
}

/* Add each pair of 16-bit sums to its total. */
OCR_AVX2 OCR_INLINE avx2_total avx2_add_pairs(avx2_total total, __m256i sums) {
    const __m256i widened = _mm256_madd_epi16(sums, _mm256_set1_epi16(1));
    return RETYPED(avx2_total, _mm256_add_epi32(RETYPED(__m256i, total), widened));
}
OCR_AVX2 OCR_INLINE avx2_total avx2_dot(avx2_total total, __m256i input, __m256i weights) {
    return avx2_add_pairs(total, _mm256_maddubs_epi16(input, weights));
}

/* Add one block of weights times one input to its first `gates` totals. */
OCR_AVX2 OCR_INLINE void avx2_add_block(avx2_total *totals, const int gates, const Block *block,
                                        const __m256i *column, const char *input) {
    __m256i spread[BLOCK_STEPS];
    UP_TO_4(step, BLOCK_STEPS, spread[step] = avx2_spread_word(input + 4 * step))
    UP_TO_4(gate, gates, {
        __m256i sums = _mm256_loadu_si256((const __m256i *)block->starts[gate]);
        UP_TO_4(step, BLOCK_STEPS,
                sums = _mm256_add_epi16(
                    sums, _mm256_maddubs_epi16(spread[step], column[step * GATES + gate])))
        totals[gate] = avx2_add_pairs(totals[gate], sums);
    })
}

#define avx512_words __m512i
OCR_AVX512 OCR_INLINE avx512_total avx512_zero_total(void) {
    return RETYPED(avx512_total, _mm512_setzero_si512());
}
OCR_AVX512 OCR_INLINE __m512 avx512_total_as_floats(avx512_total total) {
    return _mm512_cvtepi32_ps(RETYPED(__m512i, total));
}
OCR_AVX512 OCR_INLINE __m512i avx512_spread_word(const char *input) {
    return _mm512_set1_epi32(word_at(input));
}
OCR_AVX512 OCR_INLINE void avx512_store_bytes(char *target, __m512 values) {
    _mm_storeu_si128((__m128i *)target, _mm512_cvtepi32_epi8(_mm512_cvtps_epi32(values)));
}
OCR_AVX512 OCR_INLINE avx512_total avx512_dot(avx512_total total, __m512i input, __m512i weights) {
    const __m512i sums = _mm512_maddubs_epi16(input, weights);
    const __m512i widened = _mm512_madd_epi16(sums, _mm512_set1_epi16(1));
    return RETYPED(avx512_total, _mm512_add_epi32(RETYPED(__m512i, total), widened));
}

/* VNNI differs from AVX-512BW in this alone, which it does in one instruction. */
OCR_VNNI OCR_INLINE avx512_total vnni_dot(avx512_total total, __m512i input, __m512i weights) {
    return RETYPED(avx512_total, _mm512_dpbusd_epi32(RETYPED(__m512i, total), input, weights));
}
