/* AVX2 has no product of bytes that sums into 32 bits, and widening takes a second multiplication.
 * So a block of steps is summed in 16 bits and widened once, wherever that is exact.
 *
 * A 16-bit lane then holds eight products w * a. They may wrap round, but the sum of w * (a - 64)
 * cannot if the |w| add up to 511 at most, as nearly all do. So the lane starts at -64 * sum(w), and
 * the 32-bit total starts with the opposite. The totals are those of single steps. */

#define BLOCK_STEPS 4

typedef struct {
    int16_t starts[GATES][16];
    int exact;
    char padding[28];
} Block;

/* What a tile's plan begins with; its blocks follow. */
typedef struct {
    int32_t starts[GATES][8];
} TilePlan;

static size_t tile_plan_size(const Weights *weights) {
    return sizeof(TilePlan) + sizeof(Block) * (weights->steps / BLOCK_STEPS);
}

/* For the caller to free. NULL if the weights make no whole blocks, or memory runs out. */
OCR_AVX2 static char *plan_blocks(const Weights *weights) {
    const size_t size = tile_plan_size(weights);
    char *plans = weights->steps % BLOCK_STEPS ? NULL : (char *)calloc(weights->tiles, size);
    const int8_t *step = (const int8_t *)weights->weights;
    for (int tile = 0; plans && tile < weights->tiles; tile++) {
        TilePlan *plan = (TilePlan *)(plans + tile * size);
        Block *block = (Block *)(plan + 1);
        for (int left = weights->steps; left; left -= BLOCK_STEPS, block++) {
            int16_t sums[GATES * 16] = {0}, spans[GATES * 16] = {0}, widest = 0;
            for (int own = 0; own < BLOCK_STEPS; own++, step += GATES * 32)
                for (int lane = 0; lane < GATES * 16; lane++) {
                    sums[lane] += step[2 * lane] + step[2 * lane + 1];
                    spans[lane] += abs(step[2 * lane]) + abs(step[2 * lane + 1]);
                }
            for (int lane = 0; lane < GATES * 16; lane++)
                widest = spans[lane] > widest ? spans[lane] : widest;
            block->exact = widest * ACTIVATION_STEPS <= INT16_MAX;
            for (int lane = 0; block->exact && lane < GATES * 16; lane++) {
                block->starts[lane / 16][lane % 16] = (int16_t)(-ACTIVATION_STEPS * sums[lane]);
                plan->starts[lane / 16][lane % 16 / 2] += ACTIVATION_STEPS * sums[lane];
            }
        }
    }
    return plans;
}

/* Add one block of weights times one input to its first `gates` totals. */
OCR_AVX2 OCR_INLINE void add_block(Int8 *totals, const int gates, const Block *block,
                                   const Int8 *column, const char *input) {
    __m256i spread[BLOCK_STEPS];
    UNROLLED for (int step = 0; step < BLOCK_STEPS; step++) {
        int32_t word;
        memcpy(&word, input + 4 * step, sizeof word);
        spread[step] = _mm256_set1_epi32(word);
    }
    UNROLLED for (int gate = 0; gate < gates; gate++) {
        __m256i sum = _mm256_loadu_si256((const __m256i *)block->starts[gate]);
        UNROLLED for (int step = 0; step < BLOCK_STEPS; step++)
            sum = _mm256_add_epi16(
                sum, _mm256_maddubs_epi16(spread[step], (__m256i)column[step * GATES + gate]));
        totals[gate] += (Int8)_mm256_madd_epi16(sum, _mm256_set1_epi16(1));
    }
}
