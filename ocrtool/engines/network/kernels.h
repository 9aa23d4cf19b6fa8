/* The network's arithmetic. layers.h is written once against the macros of vectors.h and those set
 * here, and is compiled for each vector level and number type. Every level computes the same sums.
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

#include "vectors.h"

/* An int8 model's activation a in [-1, 1] is the byte 64 + round(64 a). With bytes up to 128, the
 * 16-bit sum of two products that AVX2 and AVX-512BW form cannot overflow. */
#define ACTIVATION_STEPS 64
#define BLOCK_STEPS 4 /* steps whose products are summed together; see blocks.h */
#define GATES 4       /* vectors in a tile: an LSTM's gates, or consecutive outputs */
#define MOST_ROWS 5   /* inputs that any variant multiplies at once */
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

/* One tile of weights, and the shape of the inputs that it multiplies. A copy of its own stays in
 * registers, whereas `Weights` and `Patches` would be read again after each store of a vector. */
typedef struct {
    const char *weights, *plan;
    const float *scales, *biases;
    ptrdiff_t stride;      /* from one input to the next */
    ptrdiff_t length, gap; /* of each of an input's `parts`, and between them, in bytes */
    int parts;
} Tile;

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

#define NAMED(name) JOIN(name, VARIANT)

/* Portable: floats only, which hold an int8 model's sums exactly. */
#define ISA base
#define TARGET
#define ROWS (OCR_ARM ? 5 : 3)
#define VARIANT portable
#include "layers.h"

#if OCR_X86
#include "bytes_x86.h"

#define ISA avx2
#define TARGET OCR_AVX2
#define ROWS 3
#define VARIANT avx2_floats
#include "layers.h"

#define ISA avx2
#define TARGET OCR_AVX2
#define DOT avx2_dot
#define ADD_BLOCK avx2_add_block
#define PLANS_BLOCKS
#define ROWS 2
#define VARIANT avx2_bytes
#include "layers.h"

#define ISA avx512
#define TARGET OCR_AVX512
#define ROWS 5
#define VARIANT avx512_floats
#include "layers.h"

#define ISA avx512
#define TARGET OCR_AVX512
#define DOT avx512_dot
#define ROWS 5
#define VARIANT avx512_bytes
#include "layers.h"

#define ISA avx512
#define TARGET OCR_VNNI
#define DOT vnni_dot
#define ROWS 5
#define VARIANT vnni_bytes
#include "layers.h"

#elif OCR_ARM
#include "bytes_arm.h"

#define ISA base
#define TARGET
#define DOT neon_dot
#define ADD_BLOCK neon_add_block
#define PLANS_BLOCKS
#define ROWS 2
#define VARIANT neon_bytes
#include "layers.h"

#ifdef OCR_DOTPROD
#define ISA base
#define TARGET OCR_DOTPROD
#define DOT vdotq_s32
#define ADD_BLOCK dotprod_add_block
#define ROWS 4
#define VARIANT dotprod_bytes
#include "layers.h"
#endif
#endif

/* NULL if this level has no kernels for bytes. */
static const Kernels *kernels_for(int level, int bytes) {
#if OCR_X86
    if (level >= OCR_LEVEL_VNNI && bytes) return &kernels_vnni_bytes;
    if (level >= OCR_LEVEL_AVX512) return bytes ? &kernels_avx512_bytes : &kernels_avx512_floats;
    if (level >= OCR_LEVEL_AVX2) return bytes ? &kernels_avx2_bytes : &kernels_avx2_floats;
#elif OCR_ARM
#ifdef OCR_DOTPROD
    if (level >= OCR_LEVEL_DOTPROD && bytes) return &kernels_dotprod_bytes;
#endif
    if (level >= OCR_LEVEL_NEON && bytes) return &kernels_neon_bytes;
#endif
    return bytes ? NULL : &kernels_portable;
}

#endif
