/* The loops of resample.h, for one instruction set of vectors.h. */

/* target[i] = the sum over the taps of weight * source[tap * stride + i], for i below `count`. */
TARGET OCR_INLINE void JOIN(mix, ISA)(const float *source, ptrdiff_t stride, Taps taps, int count,
                                      float *target) {
    source += taps.count > 0 ? taps.first * stride : 0;
    int at = 0;
    for (; at + 4 * LANES <= count; at += 4 * LANES) {
        Vector sums[4];
        UP_TO_4(part, 4, sums[part] = SPREAD(0.0f))
        for (ptrdiff_t tap = 0; tap < taps.count; tap++) {
            const Vector weight = SPREAD(taps.weights[tap]);
            const float *values = source + tap * stride + at;
            UP_TO_4(part, 4, sums[part] = FMA(weight, LOAD(values + part * LANES), sums[part]))
        }
        UP_TO_4(part, 4, STORE(target + at + part * LANES, sums[part]))
    }
    for (; at < count; at += LANES) {
        Vector sum = SPREAD(0.0f);
        for (ptrdiff_t tap = 0; tap < taps.count; tap++)
            sum = FMA(SPREAD(taps.weights[tap]), LOAD(source + tap * stride + at), sum);
        STORE(target + at, sum);
    }
}

/* Scale the rows of BLOCK columns from `left` on. `block` is room for their darkness. */
TARGET OCR_INLINE void JOIN(scale_rows, ISA)(const Strip *s, ptrdiff_t left, Filter filter,
                                             float *block, float *columns) {
    const int size = s->width - left < BLOCK ? (int)(s->width - left) : BLOCK, height = s->height;
    const float top = s->tops[left + size / 2];
    for (ptrdiff_t y = 0; y < s->rows; y++) {
        unsigned char padded[BLOCK];
        const unsigned char *pixels = s->gray + y * s->width + left;
        if (size < BLOCK) pixels = memcpy(memset(padded, PAPER, BLOCK), pixels, size);
        for (int x = 0; x < BLOCK; x += LANES)
            STORE(block + y * BLOCK + x, SUBTRACT(SPREAD((float)PAPER), LOAD_BYTES(pixels + x)));
    }
    for (int row = 0; row < height; row++) {
        float sums[BLOCK];
        const Taps taps = find_taps(filter, top + (row + 0.5f) * s->y_step, s->rows);
        JOIN(mix, ISA)(block, BLOCK, taps, BLOCK, sums);
        for (int x = 0; x < size; x++) columns[(left + x) * height + row] = sums[x];
    }
}

TARGET static int JOIN(resample, ISA)(const Strip *s, float *result) {
    const size_t across = PHASES * (size_t)tap_count(s->x_reach);
    const size_t down = PHASES * (size_t)tap_count(s->y_reach);
    const size_t size = across + down + s->rows * BLOCK + s->width * s->height;
    float *room = (float *)malloc(size * sizeof(float));
    if (!room) return 0;
    const Filter x_filter = make_filter(s->x_reach, room);
    const Filter y_filter = make_filter(s->y_reach, room + across);
    float *block = room + across + down, *columns = block + s->rows * BLOCK;
    for (ptrdiff_t left = 0; left < s->width; left += BLOCK)
        JOIN(scale_rows, ISA)(s, left, y_filter, block, columns);
    for (ptrdiff_t x = 0; x < s->new_width; x++)
        JOIN(mix, ISA)(columns, s->height, find_taps(x_filter, s->xs[x], s->width), s->height,
                       result + x * s->height);
    free(room);
    return 1;
}

#undef ISA
#undef TARGET
