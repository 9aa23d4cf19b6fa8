/* The layers, for one VARIANT of kernels.h. Activations are bytes if DOT is defined, else floats.
 * DOT(total, input, weights) adds one step of a product, and ADD_BLOCK, if defined, BLOCK_STEPS.
 * ROWS inputs are multiplied at once: as many as leave their sums in registers. */

#ifdef DOT
#define ITEM 1
#define Total JOIN(ISA, total)
#define ZERO_TOTAL JOIN(ISA, zero_total)()
#define LOAD_TOTAL JOIN(ISA, load_total)
#define TOTAL_AS_FLOATS JOIN(ISA, total_as_floats)
#define Words JOIN(ISA, words)
#define SPREAD_INPUT JOIN(ISA, spread_word)
#define ADD_PRODUCT DOT
#define REST ACTIVATION_STEPS /* the byte that fills a row of zero activations */
#else
#define ITEM 4
#define Total Vector
#define ZERO_TOTAL SPREAD(0.0f)
#define TOTAL_AS_FLOATS(total) (total)
#define Words Vector
#define SPREAD_INPUT(input) SPREAD(*(const float *)(input))
#define ADD_PRODUCT(total, input, weights) FMA(input, weights, total)
#define REST 0
#endif

TARGET OCR_INLINE Vector NAMED(clamp)(Vector x, float low, float high) {
    return LESSER(GREATER(x, SPREAD(low)), SPREAD(high));
}

/* Store LANES activations. */
TARGET OCR_INLINE void NAMED(store)(char *target, Vector values, int rounded) {
    const Vector steps = SPREAD((float)ACTIVATION_STEPS);
#ifdef DOT
    (void)rounded;
    JOIN(ISA, store_bytes)(target, FMA(values, steps, steps));
#else
    const Vector no_fraction = SPREAD(12582912.0f); /* adding 1.5 * 2^23 rounds to a whole number */
    if (rounded) values = SUBTRACT(FMA(values, steps, no_fraction), no_fraction);
    STORE((float *)target, values);
#endif
}

/* tanh(x) = above / below to within 1e-4: the [7/6] Pade approximant, cut off where it reaches 1.
 * Left as a fraction, two activations that are to be multiplied need only one division. */
typedef struct {
    Vector above, below;
} NAMED(Fraction);

TARGET OCR_INLINE NAMED(Fraction) NAMED(tanh)(Vector x) {
    x = NAMED(clamp)(x, -4.97f, 4.97f);
    const Vector square = MULTIPLY(x, x), last = SPREAD(135135.0f);
    const Vector odd = FMA(ADD(square, SPREAD(378.0f)), square, SPREAD(17325.0f));
    const Vector even = FMA(FMA(square, SPREAD(28.0f), SPREAD(3150.0f)), square, SPREAD(62370.0f));
    NAMED(Fraction) result;
    result.above = MULTIPLY(FMA(odd, square, last), x);
    result.below = FMA(even, square, last);
    return result;
}

/* Twice the logistic function of 2 x. The weights of gates are halved to suit it. */
TARGET OCR_INLINE NAMED(Fraction) NAMED(gate)(Vector x) {
    NAMED(Fraction) result = NAMED(tanh)(x);
    result.above = ADD(result.above, result.below);
    return result;
}

TARGET OCR_INLINE Vector NAMED(activate)(const Activation *activation, Vector x) {
    if (activation->curved) {
        NAMED(Fraction) curve = NAMED(tanh)(x);
        x = FMA(DIVIDE(curve.above, curve.below), SPREAD(activation->gain),
                SPREAD(activation->offset));
    }
    return NAMED(clamp)(x, activation->low, activation->high);
}

TARGET OCR_INLINE Tile NAMED(tile)(const Weights *weights, int index, const Patches *patches) {
    Tile tile;
    tile.weights = weights->weights + (size_t)index * weights->steps * GATES * sizeof(Words);
    tile.scales = weights->scales + index * GATES * LANES;
    tile.biases = weights->biases + index * GATES * LANES;
    tile.stride = patches->column_stride, tile.parts = patches->rows;
    tile.length = 4 * (weights->steps / patches->rows);
    tile.gap = patches->row_stride - tile.length;
    tile.plan = NULL;
#ifdef PLANS_BLOCKS /* no block may span two parts */
    if (weights->blocks && (tile.parts == 1 || tile.length % (4 * BLOCK_STEPS) == 0))
        tile.plan = weights->blocks + index * tile_plan_size(weights);
#endif
    return tile;
}

/* sums[row][gate] = the first `gates` of a tile of weights times each of `rows` inputs, plus bias. */
TARGET OCR_INLINE void NAMED(multiply_rows)(const Tile *tile, const char *input, const int rows,
                                            const int gates, Vector *sums) {
    const Words *column = (const Words *)tile->weights;
    const ptrdiff_t stride = tile->stride, length = tile->length;
    Total totals[MOST_ROWS][GATES];
    UP_TO_5(row, rows, UP_TO_4(gate, gates, totals[row][gate] = ZERO_TOTAL))
#ifdef PLANS_BLOCKS
    const Block *block = NULL;
    if (tile->plan) {
        const TilePlan *plan = (const TilePlan *)tile->plan;
        UP_TO_5(row, rows,
                UP_TO_4(gate, gates, totals[row][gate] = LOAD_TOTAL(plan->starts[gate])))
        block = (const Block *)(plan + 1);
    }
#endif
    int parts = tile->parts;
    do {
        const char *end = input + length;
        do {
            const char *stop = end;
#if defined(PLANS_BLOCKS)
            for (; block && input < end && block->exact; block++) {
                UP_TO_5(row, rows, {
                    ADD_BLOCK(totals[row], gates, block, column, input + row * stride);
                    FORGET(column);
                    FORGET(block);
                })
                column += BLOCK_STEPS * GATES, input += 4 * BLOCK_STEPS;
            }
            if (input == end) break;
            if (block && end - input > 4 * BLOCK_STEPS) stop = input + 4 * BLOCK_STEPS;
            if (block) block++;
#elif defined(ADD_BLOCK)
            for (; end - input >= 4 * BLOCK_STEPS; input += 4 * BLOCK_STEPS) {
                ADD_BLOCK(totals, rows, gates, column, input, stride);
                column += BLOCK_STEPS * GATES;
            }
            if (input == end) break;
#endif
            do {
                UP_TO_5(row, rows, {
                    const Words spread = SPREAD_INPUT(input + row * stride);
                    Total *own = totals[row];
                    UP_TO_4(gate, gates, own[gate] = ADD_PRODUCT(own[gate], spread, column[gate]))
                })
                column += GATES;
            } while ((input += 4) < stop);
        } while (input < end);
    } while (--parts && (input += tile->gap));
    UP_TO_4(gate, gates, {
        const Vector scale = LOAD(tile->scales + gate * LANES);
        const Vector bias = LOAD(tile->biases + gate * LANES);
        UP_TO_5(row, rows,
                sums[row * GATES + gate] = FMA(TOTAL_AS_FLOATS(totals[row][gate]), scale, bias))
    })
}

/* Multiply `count` consecutive inputs, ROWS at a time. The tile holds so many `outputs`, and if
 * half or three quarters of it are empty, they are skipped. Inlined in a caller that keeps
 * vectors of its own, it would run out of registers. */
TARGET OCR_NOINLINE void NAMED(multiply)(const Weights *weights, int index, int outputs,
                                         const char *input, const Patches *patches, int count,
                                         Vector *sums) {
    const Tile tile = NAMED(tile)(weights, index, patches);
#define MULTIPLY_ALL(gates)                                                                        \
    for (; count >= ROWS; count -= ROWS, input += ROWS * tile.stride, sums += ROWS * GATES)        \
    NAMED(multiply_rows)(&tile, input, ROWS, gates, sums)
    if (outputs <= LANES)
        MULTIPLY_ALL(1);
    else if (outputs <= 2 * LANES)
        MULTIPLY_ALL(2);
    else
        MULTIPLY_ALL(GATES);
#undef MULTIPLY_ALL
    UP_TO_4(less, ROWS - 1,
            if (count == less + 1) NAMED(multiply_rows)(&tile, input, less + 1, GATES, sums))
}

/* The new state of LANES cells, from their four sums. */
TARGET OCR_INLINE Vector NAMED(cell_state)(const Vector *sums, Vector old) {
    NAMED(Fraction) candidate = NAMED(tanh)(sums[0]), input = NAMED(gate)(sums[1]);
    NAMED(Fraction) forget = NAMED(gate)(sums[2]);
    const Vector added =
        DIVIDE(MULTIPLY(candidate.above, input.above), MULTIPLY(candidate.below, input.below));
    const Vector doubled = FMA(old, DIVIDE(forget.above, forget.below), added);
    return NAMED(clamp)(MULTIPLY(doubled, SPREAD(0.5f)), -100.0f, 100.0f);
}

TARGET OCR_INLINE Vector NAMED(cell_output)(const Vector *sums, Vector state) {
    NAMED(Fraction) output = NAMED(gate)(sums[3]), shown = NAMED(tanh)(state);
    const Vector doubled =
        DIVIDE(MULTIPLY(shown.above, output.above), MULTIPLY(shown.below, output.below));
    return MULTIPLY(doubled, SPREAD(0.5f));
}

/* One time step of `active` sequences. A row of `now` holds the input, then the last output.
 * Three short loops let the processor overlap rows, which one long chain of operations does not. */
TARGET static void NAMED(lstm_step)(const Weights *weights, const char *now, char *next_outputs,
                                    ptrdiff_t stride, int active, Vector *cells) {
    Vector sums[GROUP_ROWS * GATES];
    const Patches inputs = {now, active, 1, stride, 0, 1, 1};
    const int rounded = weights->rounded;
    for (int tile = 0; tile < weights->tiles; tile++, cells += GROUP_ROWS) {
        NAMED(multiply)(weights, tile, GATES * LANES, now, &inputs, active, sums);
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
    float partial[LANES];
    char *target = whole ? row + first * item : (char *)partial;
    if (as_floats)
        STORE((float *)target, values);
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
                    NAMED(multiply)(weights, tile, outputs - first,
                                    input + row * patches->row_stride, patches, pool * active,
                                    sums[row]);
                for (int gate = 0; gate < GATES && first < outputs; gate++, first += LANES) {
                    Vector *own = sums[0] + gate, *below = sums[1] + gate;
                    for (int at = 0; pool > 1 && at < active * GATES; at += GATES) {
                        Vector left = GREATER(own[2 * at], below[2 * at]);
                        Vector right = GREATER(own[2 * at + GATES], below[2 * at + GATES]);
                        own[at] = GREATER(left, right);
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
                    sum = FMA(taps[(dx * kernel_height + dy) * GATES],
                              SPREAD(corner[(y + dy) * stride + x + dx]), sum);
            best = GREATER(best, sum);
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
        const Vector scale = LOAD(weights->scales + first);
        const Vector bias = LOAD(weights->biases + first);
        for (ptrdiff_t y = 0; y < w.height; y++)
            for (ptrdiff_t x = 0; x < w.width; x++) {
                const float *corner = image + y * w.pool_height * w.image_stride + x * w.pool_width;
                Vector best = stock ? NAMED(pool_cell)(taps, corner, w.image_stride, 3, 3, 3, 3)
                                    : NAMED(pool_cell)(taps, corner, w.image_stride, w.kernel_width,
                                                       w.kernel_height, w.pool_width,
                                                       w.pool_height);
                NAMED(store_within)(output + (y * w.width + x) * outputs * ITEM, first, outputs,
                                    NAMED(activate)(activation, FMA(best, scale, bias)), rounded,
                                    0);
            }
    }
}

static const Kernels NAMED(kernels) = {
    LANES,
#ifdef PLANS_BLOCKS
    plan_blocks,
#else
    NULL,
#endif
    NAMED(lstm), NAMED(dense), NAMED(convolve),
};

#undef ITEM
#undef Total
#undef ZERO_TOTAL
#undef LOAD_TOTAL
#undef TOTAL_AS_FLOATS
#undef Words
#undef SPREAD_INPUT
#undef ADD_PRODUCT
#undef REST
#undef ISA
#undef TARGET
#undef DOT
#undef ADD_BLOCK
#undef PLANS_BLOCKS
#undef ROWS
#undef VARIANT
