/* The layers, for one VARIANT of kernels.h. Activations are bytes if DOT is defined, else floats.
 * ROWS inputs are multiplied at once: as many as leave their sums in registers. */

#ifdef DOT
#define ITEM 1
#define Word int32_t
#define Total Sum
#define SPREAD_INPUT SPREAD_WORD
#define ADD_PRODUCT DOT
#define TOTAL_AS_FLOATS AS_FLOATS
#define REST ACTIVATION_STEPS /* the byte that fills a row of zero activations */
#else
#define ITEM 4
#define Word float
#define Total Vector
#define SPREAD_INPUT SPREAD
#define ADD_PRODUCT(sum, input, weights) ((sum) + (input) * (weights))
#define TOTAL_AS_FLOATS(sum) (sum)
#define REST 0
#endif

TARGET OCR_INLINE Vector NAMED(load)(const float *source) {
    Vector values;
    memcpy(&values, source, sizeof values);
    return values;
}

TARGET OCR_INLINE Vector NAMED(clamp)(Vector x, float low, float high) {
    x = MAX(x, SPREAD(low));
    return MIN(x, SPREAD(high));
}

/* Store LANES activations. */
TARGET OCR_INLINE void NAMED(store)(char *target, Vector values, int rounded) {
#ifdef DOT
    (void)rounded;
    STORE_BYTES(target, values * (float)ACTIVATION_STEPS + (float)ACTIVATION_STEPS);
#else
    const float no_fraction = 12582912.0f; /* adding 1.5 * 2^23 rounds to a whole number */
    if (rounded) values = (values * (float)ACTIVATION_STEPS + no_fraction) - no_fraction;
    memcpy(target, &values, sizeof values);
#endif
}

/* tanh(x) = above / below to within 1e-4: the [7/6] Pade approximant, cut off where it reaches 1.
 * Left as a fraction, two activations that are to be multiplied need only one division. */
typedef struct {
    Vector above, below;
} NAMED(Fraction);

TARGET OCR_INLINE NAMED(Fraction) NAMED(tanh)(Vector x) {
    x = NAMED(clamp)(x, -4.97f, 4.97f);
    Vector square = x * x;
    NAMED(Fraction) result = {
        (((square + 378.0f) * square + 17325.0f) * square + 135135.0f) * x,
        ((square * 28.0f + 3150.0f) * square + 62370.0f) * square + 135135.0f,
    };
    return result;
}

/* Twice the logistic function of 2 x. The weights of gates are halved to suit it. */
TARGET OCR_INLINE NAMED(Fraction) NAMED(gate)(Vector x) {
    NAMED(Fraction) result = NAMED(tanh)(x);
    result.above += result.below;
    return result;
}

TARGET OCR_INLINE Vector NAMED(activate)(const Activation *activation, Vector x) {
    if (activation->curved) {
        NAMED(Fraction) curve = NAMED(tanh)(x);
        x = curve.above / curve.below * activation->gain + activation->offset;
    }
    return NAMED(clamp)(x, activation->low, activation->high);
}

/* sums[row][gate] = the first `gates` of a tile of weights times each of `rows` inputs, plus bias. */
TARGET OCR_INLINE void NAMED(multiply_rows)(const Weights *weights, int tile, const char *input,
                                            const Patches *patches, const int rows, const int gates,
                                            Vector *sums) {
    const Total *column = (const Total *)weights->weights + (size_t)tile * weights->steps * GATES;
    const ptrdiff_t stride = patches->column_stride, length = 4 * (weights->steps / patches->rows);
    Total totals[ROWS][GATES];
    UNROLLED for (int row = 0; row < rows; row++)
        UNROLLED for (int gate = 0; gate < gates; gate++) totals[row][gate] = SPREAD_INPUT(0);
#ifdef BLOCKS
    const Block *block = NULL;
    if (weights->blocks && length % (4 * BLOCK_STEPS) == 0) {
        const TilePlan *plan = (const TilePlan *)(weights->blocks + tile * tile_plan_size(weights));
        UNROLLED for (int row = 0; row < rows; row++)
            UNROLLED for (int gate = 0; gate < gates; gate++)
                totals[row][gate] = (Total)_mm256_loadu_si256((const __m256i *)plan->starts[gate]);
        block = (const Block *)(plan + 1);
    }
#endif
    int parts = patches->rows;
    do {
        const char *end = input + length;
        do {
            const char *stop = end;
#ifdef BLOCKS
            for (; block && input < end && block->exact; block++) {
                UNROLLED for (int row = 0; row < rows; row++) {
                    add_block(totals[row], gates, block, column, input + row * stride);
                    __asm__("" : "+r"(column), "+r"(block)); /* or GCC spills what both rows load */
                }
                column += BLOCK_STEPS * GATES, input += 4 * BLOCK_STEPS;
            }
            if (input == end) break;
            if (block) stop = input + 4 * BLOCK_STEPS, block++;
#endif
            do {
                UNROLLED for (int row = 0; row < rows; row++) {
                    Word word;
                    memcpy(&word, input + row * stride, sizeof word);
                    Total spread = SPREAD_INPUT(word);
                    UNROLLED for (int gate = 0; gate < gates; gate++)
                        totals[row][gate] = ADD_PRODUCT(totals[row][gate], spread, column[gate]);
                }
                column += GATES;
            } while ((input += 4) < stop);
        } while (input < end);
    } while (--parts && (input += patches->row_stride - length));
    UNROLLED for (int gate = 0; gate < gates; gate++) {
        Vector scale = NAMED(load)(weights->scales + (tile * GATES + gate) * LANES);
        Vector bias = NAMED(load)(weights->biases + (tile * GATES + gate) * LANES);
        UNROLLED for (int row = 0; row < rows; row++)
            sums[row * GATES + gate] = TOTAL_AS_FLOATS(totals[row][gate]) * scale + bias;
    }
}

/* Multiply `count` consecutive inputs, ROWS at a time. */
TARGET static void NAMED(multiply)(const Weights *weights, int tile, const char *input,
                                   const Patches *patches, int count, Vector *sums) {
    for (; count >= ROWS; count -= ROWS, input += ROWS * patches->column_stride, sums += ROWS * GATES)
        NAMED(multiply_rows)(weights, tile, input, patches, ROWS, GATES, sums);
#define MULTIPLY_EXACTLY(rest)                                                                     \
    if (ROWS > rest && count == rest)                                                              \
    NAMED(multiply_rows)(weights, tile, input, patches, rest, GATES, sums)
    MULTIPLY_EXACTLY(4);
    MULTIPLY_EXACTLY(3);
    MULTIPLY_EXACTLY(2);
    MULTIPLY_EXACTLY(1);
#undef MULTIPLY_EXACTLY
}

/* The same for a tile that is at most half full. */
TARGET static void NAMED(multiply_half)(const Weights *weights, int tile, const char *input,
                                        const Patches *patches, int count, Vector *sums) {
    for (; count >= ROWS; count -= ROWS, input += ROWS * patches->column_stride, sums += ROWS * GATES)
        NAMED(multiply_rows)(weights, tile, input, patches, ROWS, GATES / 2, sums);
    NAMED(multiply)(weights, tile, input, patches, count, sums);
}

/* The new state of LANES cells, from their four sums. */
TARGET OCR_INLINE Vector NAMED(cell_state)(const Vector *sums, Vector old) {
    NAMED(Fraction) candidate = NAMED(tanh)(sums[0]), input = NAMED(gate)(sums[1]);
    NAMED(Fraction) forget = NAMED(gate)(sums[2]);
    Vector added = candidate.above * input.above / (candidate.below * input.below);
    return NAMED(clamp)((old * (forget.above / forget.below) + added) * 0.5f, -100.0f, 100.0f);
}

TARGET OCR_INLINE Vector NAMED(cell_output)(const Vector *sums, Vector state) {
    NAMED(Fraction) output = NAMED(gate)(sums[3]), shown = NAMED(tanh)(state);
    return shown.above * output.above / (shown.below * output.below) * 0.5f;
}

/* One time step of `active` sequences. A row of `now` holds the input, then the last output.
 * Three short loops let the processor overlap rows, which one long chain of operations does not. */
TARGET static void NAMED(lstm_step)(const Weights *weights, const char *now, char *next_outputs,
                                    ptrdiff_t stride, int active, Vector *cells) {
    Vector sums[GROUP_ROWS * GATES];
    const Patches inputs = {now, active, 1, stride, 0, 1, 1};
    const int rounded = weights->rounded;
    for (int tile = 0; tile < weights->tiles; tile++, cells += GROUP_ROWS) {
        NAMED(multiply)(weights, tile, now, &inputs, active, sums);
        for (int row = 0; row < active; row++)
            cells[row] = NAMED(cell_state)(sums + row * GATES, cells[row]);
        for (int row = 0; row < active; row++)
            NAMED(store)(next_outputs + row * stride + tile * LANES * ITEM,
                         NAMED(cell_output)(sums + row * GATES, cells[row]), rounded);
    }
}

/* Run sequences that are sorted longest first. Returns 0 if memory runs out. */
TARGET static int NAMED(lstm)(const Weights *weights, const Sequence *sequences, ptrdiff_t count,
                              int input_bytes, int summary) {
    const ptrdiff_t own = (input_bytes + 3) & ~3; /* where the last output begins in a row */
    const ptrdiff_t stride = (own + (ptrdiff_t)weights->tiles * LANES * ITEM + 63) & ~63;
    const size_t rows_size = GROUP_ROWS * stride, output_bytes = (size_t)weights->outputs * ITEM;
    const size_t cells_size = sizeof(Vector) * GROUP_ROWS * weights->tiles;
    char *memory = (char *)malloc(2 * rows_size + cells_size + 63);
    if (!memory) return 0;
    char *now = memory + (-(uintptr_t)memory & 63), *next = now + rows_size;
    Vector *cells = (Vector *)(next + rows_size);
    memset(next, REST, rows_size);
    for (const Sequence *group = sequences; group < sequences + count; group += GROUP_ROWS) {
        ptrdiff_t left = sequences + count - group;
        int active = left < GROUP_ROWS ? (int)left : GROUP_ROWS;
        memset(now, REST, rows_size);
        memset(cells, 0, cells_size);
        for (ptrdiff_t time = 0; time < group[0].length; time++) {
            while (group[active - 1].length <= time) active--;
            for (int row = 0; row < active; row++)
                memcpy(now + row * stride, group[row].input + time * group[row].input_stride,
                       input_bytes);
            NAMED(lstm_step)(weights, now, next + own, stride, active, cells);
            for (int row = 0; row < active; row++)
                if (!summary || time == group[row].length - 1)
                    memcpy(group[row].output + time * group[row].output_stride,
                           next + row * stride + own, output_bytes);
            char *spent = now;
            now = next, next = spent;
        }
    }
    free(memory);
    return 1;
}

/* Store those of LANES values that fall within a row of `count` outputs. */
TARGET OCR_INLINE void NAMED(store_within)(char *row, int first, int count, Vector values,
                                           int rounded, int as_floats) {
    const int item = as_floats ? 4 : ITEM, whole = first + LANES <= count;
    char partial[sizeof values], *target = whole ? row + first * item : partial;
    if (as_floats)
        memcpy(target, &values, sizeof values);
    else
        NAMED(store)(target, values, rounded);
    if (!whole && first < count) memcpy(row + first * item, partial, (count - first) * item);
}

/* A fully connected layer at each place: a convolution, if the patches overlap.
 * Activations never decrease, so pooling may come before them. */
TARGET static void NAMED(dense)(const Weights *weights, const Activation *activation,
                                const Patches *patches, char *output, int as_floats) {
    const Activation curve = *activation;
    const int outputs = weights->outputs, rounded = weights->rounded, pool = patches->pool;
    const int item = as_floats ? 4 : ITEM, group = GROUP_ROWS / pool;
    const ptrdiff_t output_bytes = (ptrdiff_t)outputs * item;
    Vector sums[2][GROUP_ROWS * GATES];
    for (ptrdiff_t y = 0; y < patches->height; y++)
        for (ptrdiff_t x = 0; x < patches->width; x += group) {
            const int active = patches->width - x < group ? (int)(patches->width - x) : group;
            const char *input =
                patches->first + pool * (y * patches->row_stride + x * patches->column_stride);
            for (int tile = 0, first = 0; tile < weights->tiles; tile++) {
                for (int row = 0; row < pool; row++)
                    (outputs - first > GATES / 2 * LANES ? NAMED(multiply) : NAMED(multiply_half))(
                        weights, tile, input + row * patches->row_stride, patches, pool * active,
                        sums[row]);
                for (int gate = 0; gate < GATES && first < outputs; gate++, first += LANES) {
                    Vector *own = sums[0] + gate, *below = sums[1] + gate;
                    for (int at = 0; pool > 1 && at < active * GATES; at += GATES) {
                        Vector left = MAX(own[2 * at], below[2 * at]);
                        Vector right = MAX(own[2 * at + GATES], below[2 * at + GATES]);
                        own[at] = MAX(left, right);
                    }
                    if (first + LANES <= outputs && !as_floats && !curve.curved)
                        for (int row = 0; row < active; row++)
                            NAMED(store)(output + row * output_bytes + first * ITEM,
                                         NAMED(clamp)(own[row * GATES], curve.low, curve.high),
                                         rounded);
                    else
                        for (int row = 0; row < active; row++)
                            NAMED(store_within)(output + row * output_bytes, first, outputs,
                                                NAMED(activate)(&curve, own[row * GATES]), rounded,
                                                as_floats);
                }
            }
            output += active * output_bytes;
        }
}

/* The greatest response of LANES filters within one pooling cell. */
TARGET OCR_INLINE Vector NAMED(pool_cell)(const Vector *taps, const float *corner, ptrdiff_t stride,
                                          int kernel_width, int kernel_height, int pool_width,
                                          int pool_height) {
    Vector best = SPREAD(-3e38f);
    for (int y = 0; y < pool_height; y++)
        for (int x = 0; x < pool_width; x++) {
            Vector sum = SPREAD(0.0f);
            for (int dx = 0; dx < kernel_width; dx++)
                for (int dy = 0; dy < kernel_height; dy++)
                    sum += taps[(dx * kernel_height + dy) * GATES] *
                           corner[(y + dy) * stride + x + dx];
            best = MAX(best, sum);
        }
    return best;
}

/* The weights are floats here. */
TARGET static void NAMED(convolve)(const Weights *weights, const Activation *activation,
                                   const Window *window, const float *image, char *output) {
    const Window w = *window;
    const int stock = w.kernel_width == 3 && w.kernel_height == 3 && w.pool_width == 3 &&
                      w.pool_height == 3;
    const int outputs = weights->outputs, rounded = weights->rounded;
    for (int first = 0; first < outputs; first += LANES) {
        const int tile = first / LANES / GATES, gate = first / LANES % GATES;
        const Vector *taps =
            (const Vector *)weights->weights + (size_t)tile * weights->steps * GATES + gate;
        const Vector scale = NAMED(load)(weights->scales + first);
        const Vector bias = NAMED(load)(weights->biases + first);
        for (ptrdiff_t y = 0; y < w.height; y++)
            for (ptrdiff_t x = 0; x < w.width; x++) {
                const float *corner = image + y * w.pool_height * w.image_stride + x * w.pool_width;
                Vector best = stock ? NAMED(pool_cell)(taps, corner, w.image_stride, 3, 3, 3, 3)
                                    : NAMED(pool_cell)(taps, corner, w.image_stride, w.kernel_width,
                                                       w.kernel_height, w.pool_width,
                                                       w.pool_height);
                NAMED(store_within)(output + (y * w.width + x) * outputs * ITEM, first, outputs,
                                    NAMED(activate)(activation, best * scale + bias), rounded, 0);
            }
    }
}

static const Kernels NAMED(kernels) = {
    LANES,
#ifdef BLOCKS
    plan_blocks,
#else
    NULL,
#endif
    NAMED(lstm), NAMED(dense), NAMED(convolve),
};

#undef ITEM
#undef Word
#undef Total
#undef SPREAD_INPUT
#undef ADD_PRODUCT
#undef TOTAL_AS_FLOATS
#undef REST
#undef DOT
#undef ROWS
#undef VARIANT
