/* Vectors of floats, under the same names for every instruction set. Code that is written with
 * them is included once for each set, with ISA defined as `base`, `avx2` or `avx512`.
 *
 * `base` is what every processor of the family has: SSE2, NEON, or else single floats. FMA(a, b, c)
 * is a * b + c. NEON, AVX2 and AVX-512 round it once, so they all compute the same bits. */
#ifndef OCRTOOL_VECTORS_H
#define OCRTOOL_VECTORS_H

#include <string.h>

#include "simd.h"

#define JOIN_(a, b) a##_##b
#define JOIN(a, b) JOIN_(a, b)

#define Vector JOIN(ISA, vector)
#define LANES JOIN(ISA, lanes)
#define SPREAD JOIN(ISA, spread)
#define LOAD JOIN(ISA, load)
#define STORE JOIN(ISA, store)
#define ADD JOIN(ISA, add)
#define SUBTRACT JOIN(ISA, subtract)
#define MULTIPLY JOIN(ISA, multiply)
#define DIVIDE JOIN(ISA, divide)
#define FMA JOIN(ISA, fma)
#define LESSER JOIN(ISA, lesser) /* this and the next give the second if the first is not a number */
#define GREATER JOIN(ISA, greater)
#define LOAD_BYTES JOIN(ISA, load_bytes) /* LANES unsigned bytes as floats; not in `avx512` */

/* Four bytes at any address. */
OCR_INLINE int32_t word_at(const void *source) {
    int32_t word;
    memcpy(&word, source, sizeof word);
    return word;
}

#if OCR_X86
#define base_vector __m128
#define base_lanes 4
#define base_spread _mm_set1_ps
#define base_load _mm_loadu_ps
#define base_store _mm_storeu_ps
#define base_add _mm_add_ps
#define base_subtract _mm_sub_ps
#define base_multiply _mm_mul_ps
#define base_divide _mm_div_ps
#define base_lesser _mm_min_ps
#define base_greater _mm_max_ps
OCR_INLINE __m128 base_fma(__m128 a, __m128 b, __m128 c) { return _mm_add_ps(_mm_mul_ps(a, b), c); }
OCR_INLINE __m128 base_load_bytes(const unsigned char *bytes) {
    const __m128i zero = _mm_setzero_si128(), word = _mm_cvtsi32_si128(word_at(bytes));
    return _mm_cvtepi32_ps(_mm_unpacklo_epi16(_mm_unpacklo_epi8(word, zero), zero));
}

#define avx2_vector __m256
#define avx2_lanes 8
#define avx2_spread _mm256_set1_ps
#define avx2_load _mm256_loadu_ps
#define avx2_store _mm256_storeu_ps
#define avx2_add _mm256_add_ps
#define avx2_subtract _mm256_sub_ps
#define avx2_multiply _mm256_mul_ps
#define avx2_divide _mm256_div_ps
#define avx2_lesser _mm256_min_ps
#define avx2_greater _mm256_max_ps
#define avx2_fma _mm256_fmadd_ps
OCR_AVX2 OCR_INLINE __m256 avx2_load_bytes(const unsigned char *bytes) {
    return _mm256_cvtepi32_ps(_mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)bytes)));
}

#define avx512_vector __m512
#define avx512_lanes 16
#define avx512_spread _mm512_set1_ps
#define avx512_load _mm512_loadu_ps
#define avx512_store _mm512_storeu_ps
#define avx512_add _mm512_add_ps
#define avx512_subtract _mm512_sub_ps
#define avx512_multiply _mm512_mul_ps
#define avx512_divide _mm512_div_ps
#define avx512_lesser _mm512_min_ps
#define avx512_greater _mm512_max_ps
#define avx512_fma _mm512_fmadd_ps

#elif OCR_ARM
#define base_vector float32x4_t
#define base_lanes 4
#define base_spread vdupq_n_f32
#define base_load vld1q_f32
#define base_store vst1q_f32
#define base_add vaddq_f32
#define base_subtract vsubq_f32
#define base_multiply vmulq_f32
#define base_divide vdivq_f32
#define base_lesser vminnmq_f32
#define base_greater vmaxnmq_f32
OCR_INLINE float32x4_t base_fma(float32x4_t a, float32x4_t b, float32x4_t c) {
    return vfmaq_f32(c, a, b);
}
OCR_INLINE float32x4_t base_load_bytes(const unsigned char *bytes) {
    const uint8x8_t word = vreinterpret_u8_s32(vdup_n_s32(word_at(bytes)));
    return vcvtq_f32_u32(vmovl_u16(vget_low_u16(vmovl_u8(word))));
}

#else
#define base_vector float
#define base_lanes 1
OCR_INLINE float base_spread(float value) { return value; }
OCR_INLINE float base_load(const float *source) { return *source; }
OCR_INLINE void base_store(float *target, float value) { *target = value; }
OCR_INLINE float base_add(float a, float b) { return a + b; }
OCR_INLINE float base_subtract(float a, float b) { return a - b; }
OCR_INLINE float base_multiply(float a, float b) { return a * b; }
OCR_INLINE float base_divide(float a, float b) { return a / b; }
OCR_INLINE float base_lesser(float a, float b) { return a < b ? a : b; }
OCR_INLINE float base_greater(float a, float b) { return a > b ? a : b; }
OCR_INLINE float base_fma(float a, float b, float c) { return a * b + c; }
OCR_INLINE float base_load_bytes(const unsigned char *bytes) { return *bytes; }
#endif

#endif
