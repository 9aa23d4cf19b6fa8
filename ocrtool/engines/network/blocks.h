/* AVX2 and plain NEON have no product of bytes that sums into 32 bits, and widening costs as much
 * as multiplying. So a block of steps is summed in 16 bits and widened once, wherever that is exact.
 *
 * A 16-bit lane then holds eight products w * a. They may wrap round, but the sum of w * (a - 64)
 * cannot if the |w| add up to 511 at most, as nearly all do. So the lane starts at -64 * sum(w), and
 * the 32-bit total starts with the opposite. The totals are those of single steps.
 *
 * The including file sets BLOCK_LANES, the 32-bit lanes of a vector, and BLOCK_TARGET. */

typedef struct {
    int16_t starts[GATES][2 * BLOCK_LANES];
    int exact;
    char padding[4 * BLOCK_LANES - sizeof(int)];
} Block;

/* What a tile's plan begins with. Its blocks follow, and the steps left over make an inexact one. */
typedef struct {
    int32_t starts[GATES][BLOCK_LANES];
} TilePlan;

OCR_INLINE size_t tile_plan_size(const Weights *weights) {
    return sizeof(TilePlan) + sizeof(Block) * ((weights->steps + BLOCK_STEPS - 1) / BLOCK_STEPS);
}

/* For the caller to free. NULL if memory runs out. */
BLOCK_TARGET static char *plan_blocks(const Weights *weights) {
    enum { HALVES = 2 * BLOCK_LANES, ALL = GATES * HALVES };
    const size_t size = tile_plan_size(weights);
    char *plans = (char *)calloc(weights->tiles, size);
    for (ptrdiff_t tile = 0; plans && tile < weights->tiles; tile++) {
        const int8_t *step = (const int8_t *)weights->weights + tile * weights->steps * 2 * ALL;
        TilePlan *plan = (TilePlan *)(plans + tile * size);
        Block *block = (Block *)(plan + 1);
        for (int left = weights->steps; left >= BLOCK_STEPS; left -= BLOCK_STEPS, block++) {
            int16_t sums[ALL] = {0}, spans[ALL] = {0}, widest = 0;
            for (int own = 0; own < BLOCK_STEPS; own++, step += 2 * ALL)
                for (int lane = 0; lane < ALL; lane++) {
                    sums[lane] += step[2 * lane] + step[2 * lane + 1];
                    spans[lane] += abs(step[2 * lane]) + abs(step[2 * lane + 1]);
                }
            for (int lane = 0; lane < ALL; lane++)
                widest = spans[lane] > widest ? spans[lane] : widest;
            block->exact = widest * ACTIVATION_STEPS <= INT16_MAX;
            for (int gate = 0; block->exact && gate < GATES; gate++) {
                const int16_t *own = sums + gate * HALVES;
                for (int lane = 0; lane < HALVES; lane++)
                    block->starts[gate][lane] = (int16_t)(-ACTIVATION_STEPS * own[lane]);
                for (int lane = 0; lane < BLOCK_LANES; lane++)
                    plan->starts[gate][lane] +=
                        ACTIVATION_STEPS * (own[2 * lane] + own[2 * lane + 1]);
            }
        }
    }
    return plans;
}
