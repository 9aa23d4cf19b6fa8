/* Products of bytes on Arm, whose instructions take two signed bytes. An activation of 128 is not
 * one, but its negative is. So inputs are negated, and totals are the negatives of those on x86. */

#define BLOCK_LANES 4
#define BLOCK_TARGET
#include "blocks.h"

#define FORGET(pointer) /* there are registers enough for what the rows share */

#define base_total int32x4_t
#define base_words int8x16_t
OCR_INLINE int32x4_t base_zero_total(void) { return vdupq_n_s32(0); }
OCR_INLINE int32x4_t base_load_total(const int32_t *source) { return vnegq_s32(vld1q_s32(source)); }
OCR_INLINE float32x4_t base_total_as_floats(int32x4_t total) {
    return vcvtq_f32_s32(vnegq_s32(total));
}
OCR_INLINE int8x16_t base_spread_word(const char *input) {
    return vnegq_s8(vreinterpretq_s8_s32(vdupq_n_s32(word_at(input))));
}
OCR_INLINE int8x16_t load_block_input(const char *input) {
    return vnegq_s8(vld1q_s8((const int8_t *)input));
}
OCR_INLINE void base_store_bytes(char *target, float32x4_t values) {
    const int16x4_t halves = vqmovn_s32(vcvtnq_s32_f32(values));
    const uint8x8_t bytes = vqmovun_s16(vcombine_s16(halves, halves));
    const uint32_t word = vget_lane_u32(vreinterpret_u32_u8(bytes), 0);
    memcpy(target, &word, sizeof word);
}

/* Each product is widened before it is added, since two of -128 * -128 overflow 16 bits. */
OCR_INLINE int32x4_t neon_dot(int32x4_t total, int8x16_t input, int8x16_t weights) {
    const int32x4_t low = vpaddlq_s16(vmull_s8(vget_low_s8(input), vget_low_s8(weights)));
    return vaddq_s32(total, vpaddq_s32(low, vpaddlq_s16(vmull_high_s8(input, weights))));
}

/* Add one block of weights times one input to its first `gates` totals. */
OCR_INLINE void neon_add_block(int32x4_t *totals, const int gates, const Block *block,
                               const int8x16_t *column, const char *input) {
    const int32x4_t words = vreinterpretq_s32_s8(load_block_input(input));
    int8x16_t spread[BLOCK_STEPS];
    UP_TO_4(step, BLOCK_STEPS, spread[step] = vreinterpretq_s8_s32(vdupq_laneq_s32(words, step)))
    UP_TO_4(gate, gates, {
        int16x8_t low = vmull_s8(vget_low_s8(spread[0]), vget_low_s8(column[gate]));
        int16x8_t high = vmull_high_s8(spread[0], column[gate]);
        UP_TO_4(step, BLOCK_STEPS, if (step > 0) {
            const int8x16_t weights = column[step * GATES + gate];
            low = vmlal_s8(low, vget_low_s8(spread[step]), vget_low_s8(weights));
            high = vmlal_high_s8(high, spread[step], weights);
        })
        const int16x8_t sums = vsubq_s16(vpaddq_s16(low, high), vld1q_s16(block->starts[gate]));
        totals[gate] = vpadalq_s16(totals[gate], sums);
    })
}

#ifdef OCR_DOTPROD
/* The same for `rows` inputs. Each is loaded once, and the instruction picks a word of it. */
OCR_DOTPROD OCR_INLINE void dotprod_add_block(int32x4_t (*totals)[GATES], const int rows,
                                              const int gates, const int8x16_t *column,
                                              const char *input, ptrdiff_t stride) {
    int8x16_t inputs[MOST_ROWS];
    UP_TO_5(row, rows, inputs[row] = load_block_input(input + row * stride))
    UP_TO_4(step, BLOCK_STEPS, UP_TO_4(gate, gates, {
        const int8x16_t weights = column[step * GATES + gate];
        UP_TO_5(row, rows,
                totals[row][gate] = vdotq_laneq_s32(totals[row][gate], weights, inputs[row], step))
    }))
}
#endif
