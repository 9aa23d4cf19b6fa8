/* The network's arithmetic. layers.h is written once against the few macros set here, and is
 * compiled for each vector level and number type. Every level computes the same sums.
 *
 * A "word" is four bytes: one float, or four activations or weights of an int8 model. One step of
 * a matrix product spreads a word of the input over a vector and multiplies it with a word of each
 * of LANES weight rows, so floats and bytes share one memory layout and one loop. */
#ifndef OCRTOOL_NETWORK_KERNELS_H
#define OCRTOOL_NETWORK_KERNELS_H

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "simd.h"

/* An int8 model's activation a in [-1, 1] is the byte 64 + round(64 a). With bytes up to 128, the
 * 16-bit sum of two products that AVX2 and AVX-512BW form cannot overflow. */
#define ACTIVATION_STEPS 64
#define GATES 4       /* vectors in a tile: an LSTM's gates, or consecutive outputs */
#define GROUP_ROWS 30 /* sequences that advance together, sharing each tile while it is cached */

typedef struct {
    int outputs, tiles, steps;
    int rounded;         /* activations are counted in whole ACTIVATION_STEPS */
    const char *weights; /* words: [tiles][steps][GATES][LANES] */
    const float *scales; /* [tiles][GATES][LANES] */
    const float *biases;
    const char *blocks; /* from `plan_blocks`, or NULL */
} Weights;

/* y = clamp(curved ? gain * tanh(x) + offset : x, low, high) */
typedef struct {
    int curved;
    float gain, offset, low, high;
} Activation;

/* One row of an LSTM's input and output. Strides are in bytes, and may be negative or zero. */
typedef struct {
    const char *input;
    char *output;
    ptrdiff_t input_stride, output_stride, length;
} Sequence;

/* The inputs of a layer at each place of a padded tensor. Strides are in bytes. */
typedef struct {
    const char *first;
    ptrdiff_t width, height; /* of the output */
    ptrdiff_t column_stride, row_stride;
    int rows; /* that one place's inputs lie in, each with an equal share of the weights' steps */
    int pool; /* the output is the greatest of each square of places with this side, 1 or 2 */
} Patches;

/* A convolution of a padded grey image, followed by max pooling. */
typedef struct {
    int kernel_width, kernel_height, pool_width, pool_height;
    ptrdiff_t image_stride, width, height; /* in floats; of the output */
} Window;

typedef struct {
    int lanes;
    char *(*plan_blocks)(const Weights *);
    int (*lstm)(const Weights *, const Sequence *, ptrdiff_t count, int input_bytes, int summary);
    void (*dense)(const Weights *, const Activation *, const Patches *, char *output, int as_floats);
    void (*convolve)(const Weights *, const Activation *, const Window *, const float *image,
                     char *output);
} Kernels;

#define JOIN_(a, b) a##_##b
#define JOIN(a, b) JOIN_(a, b)
#define NAMED(name) JOIN(name, VARIANT)
#if defined(__GNUC__)
#define UNROLLED _Pragma("GCC unroll 16")
#else
#define UNROLLED
#endif

/* Portable: floats only, which hold an int8 model's sums exactly. */
#define TARGET
#if defined(__GNUC__)
typedef float Float4 __attribute__((vector_size(16)));
typedef int32_t Mask4 __attribute__((vector_size(16)));
OCR_INLINE Float4 choose4(Mask4 mask, Float4 a, Float4 b) {
    return (Float4)((mask & (Mask4)a) | (~mask & (Mask4)b));
}
#define LANES 4
#define Vector Float4
#define SPREAD(x) ((Float4){x, x, x, x})
#define MIN(a, b) choose4((a) < (b), a, b)
#define MAX(a, b) choose4((a) > (b), a, b)
#else
#define LANES 1
#define Vector float
#define SPREAD(x) (x)
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#endif
#define ROWS 3
#define VARIANT portable
#include "layers.h"
#undef TARGET
#undef LANES
#undef Vector
#undef SPREAD
#undef MIN
#undef MAX

#if OCR_X86
#define TARGET OCR_AVX2
#define LANES 8
#define Vector __m256
#define SPREAD _mm256_set1_ps
#define MIN _mm256_min_ps
#define MAX _mm256_max_ps
#define ROWS 3
#define VARIANT avx2_floats
#include "layers.h"

OCR_AVX2 OCR_INLINE void store_bytes_avx2(char *target, __m256 values) {
    __m256i whole = _mm256_cvtps_epi32(values);
    __m128i halves =
        _mm_packs_epi32(_mm256_castsi256_si128(whole), _mm256_extracti128_si256(whole, 1));
    _mm_storel_epi64((__m128i *)target, _mm_packus_epi16(halves, halves));
}
/* Sums are typed as 32-bit lanes: as __m256i, GCC keeps two copies of each and spills them. */
typedef int32_t Int8 __attribute__((vector_size(32), may_alias));
typedef int32_t Int16 __attribute__((vector_size(64), may_alias));
#define Sum Int8
#define SPREAD_WORD(word) (Sum) _mm256_set1_epi32(word)
#define AS_FLOATS(sum) _mm256_cvtepi32_ps((__m256i)(sum))
#define STORE_BYTES store_bytes_avx2
#define DOT(sum, bytes, weights)                                                                   \
    sum + (Sum)_mm256_madd_epi16(_mm256_maddubs_epi16((__m256i)bytes, (__m256i)weights),           \
                                 _mm256_set1_epi16(1))
#include "blocks.h"
#define BLOCKS
#define ROWS 2
#define VARIANT avx2_bytes
#include "layers.h"
#undef BLOCKS
#undef TARGET
#undef LANES
#undef Vector
#undef SPREAD
#undef MIN
#undef MAX
#undef Sum
#undef SPREAD_WORD
#undef AS_FLOATS
#undef STORE_BYTES

#define TARGET OCR_AVX512
#define LANES 16
#define Vector __m512
#define SPREAD _mm512_set1_ps
#define MIN _mm512_min_ps
#define MAX _mm512_max_ps
#define ROWS 5
#define VARIANT avx512_floats
#include "layers.h"

#define Sum Int16
#define SPREAD_WORD(word) (Sum) _mm512_set1_epi32(word)
#define AS_FLOATS(sum) _mm512_cvtepi32_ps((__m512i)(sum))
#define STORE_BYTES(target, values)                                                                \
    _mm_storeu_si128((__m128i *)(target), _mm512_cvtepi32_epi8(_mm512_cvtps_epi32(values)))
#define DOT(sum, bytes, weights)                                                                   \
    sum + (Sum)_mm512_madd_epi16(_mm512_maddubs_epi16((__m512i)bytes, (__m512i)weights),           \
                                 _mm512_set1_epi16(1))
#define ROWS 5
#define VARIANT avx512_bytes
#include "layers.h"

/* VNNI differs from AVX-512BW in DOT alone, which it does in one instruction. */
#undef TARGET
#define TARGET OCR_VNNI
#define DOT(sum, bytes, weights)                                                                   \
    (Sum) _mm512_dpbusd_epi32((__m512i)sum, (__m512i)bytes, (__m512i)weights)
#define ROWS 5
#define VARIANT vnni_bytes
#include "layers.h"
#endif

/* NULL if this level has no kernels for bytes. */
static const Kernels *kernels_for(int level, int bytes) {
#if OCR_X86
    if (level >= OCR_LEVEL_VNNI && bytes) return &kernels_vnni_bytes;
    if (level >= OCR_LEVEL_AVX512) return bytes ? &kernels_avx512_bytes : &kernels_avx512_floats;
    if (level >= OCR_LEVEL_AVX2) return bytes ? &kernels_avx2_bytes : &kernels_avx2_floats;
#endif
    return bytes ? NULL : &kernels_portable;
}

#endif
