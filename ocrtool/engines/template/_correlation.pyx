"""Centroids, resampling, correlation and decoding of bitmaps."""

import numpy as np

from libc.math cimport ceil, floor
from libc.stdint cimport int64_t, uint64_t


cdef extern from "popcount.h" nogil:
    enum: OFFSETS
    int ones(uint64_t word)
    int most_shared(int level, const uint64_t* moved, const uint64_t* planes, int depth, int words)
    int shared(int level, const uint64_t* image, const uint64_t* columns, int width, int down)


def centroids(const unsigned char[::1] pixels, const int[:, ::1] shapes):
    """(N, 2): y and x of each picture's ink, from its corner. `shapes` is heights and widths."""
    result = np.zeros((shapes.shape[0], 2), np.float32)
    cdef float[:, ::1] out = result
    cdef const unsigned char* row = &pixels[0]
    cdef int64_t area, down, across, in_row
    cdef int picture, y, x, width
    with nogil:
        for picture in range(shapes.shape[0]):
            area = down = across = 0
            width = shapes[picture, 1]
            for y in range(shapes[picture, 0]):
                in_row = 0
                for x in range(width):
                    in_row += row[x]
                    across += row[x] * x
                area += in_row
                down += in_row * y
                row += width
            out[picture, 0] = 0.5 + down / <double>max(area, 1)
            out[picture, 1] = 0.5 + across / <double>max(area, 1)
    return result


cdef inline float ink_before(const float* sums, int width, float x) noexcept nogil:
    x = min(max(x, <float>0), <float>width)
    cdef int whole = min(<int>x, width - 1)
    return sums[whole] + (x - whole) * (sums[whole + 1] - sums[whole])


cdef void sum_band(
    const unsigned char* ink, int height, int width, float top, float bottom, float* sums
) noexcept nogil:
    """Entry x becomes the ink between `top` and `bottom` in the columns before x."""
    cdef int x, y
    cdef float share
    for x in range(width + 1):
        sums[x] = 0
    for y in range(max(<int>floor(top), 0), min(<int>ceil(bottom), height)):
        share = min(bottom, <float>(y + 1)) - max(top, <float>y)
        for x in range(width):
            sums[x + 1] += share * ink[<Py_ssize_t>y * width + x]
    for x in range(width):
        sums[x + 1] += sums[x]


def draw(
    const unsigned char[::1] pixels,
    const int[:, ::1] shapes,
    const float[::1] scales,
    const int[:, ::1] corners,
    int rows,
    int columns,
    float cover,
):
    """Each picture scaled, with its corner at that y and x of a canvas: (N, rows, columns).

    Also (N,) the ink of each, on the canvas or off. A pixel is ink if `cover` of it is.
    """
    cdef Py_ssize_t count = shapes.shape[0]
    results = np.zeros((count, rows, columns), np.uint8), np.zeros(count, np.int32)
    cdef unsigned char[:, :, ::1] canvases = results[0]
    cdef int[::1] areas = results[1]
    cdef float[::1] sums = np.empty(np.max(shapes, initial=0) + 1, np.float32)
    cdef const unsigned char* ink = &pixels[0]
    cdef int picture, height, width, y, x, row, column, inked, across
    cdef float step, reach, at, least
    with nogil:
        for picture in range(count):
            height, width = shapes[picture, 0], shapes[picture, 1]
            step = 1 / scales[picture]
            reach = max(step, <float>1) / 2  # enlarging interpolates, and reducing averages
            least = cover * 4 * reach * reach
            across = <int>ceil(width * scales[picture])
            for y in range(<int>ceil(height * scales[picture])):
                at = (y + <float>0.5) * step
                sum_band(ink, height, width, at - reach, at + reach, &sums[0])
                row = corners[picture, 0] + y
                for x in range(across):
                    at = (x + <float>0.5) * step
                    inked = least <= (
                        ink_before(&sums[0], width, at + reach)
                        - ink_before(&sums[0], width, at - reach)
                    )
                    areas[picture] += inked
                    column = corners[picture, 1] + x
                    if 0 <= row < rows and 0 <= column < columns:
                        canvases[picture, row, column] = inked
            ink += <Py_ssize_t>height * width
    return results


cdef inline uint64_t word_at(const uint64_t* bits, int words, int64_t bit) noexcept nogil:
    cdef int64_t word = bit >> 6
    cdef int shift = bit & 63
    cdef uint64_t low = bits[word] if 0 <= word < words else 0
    cdef uint64_t high = bits[word + 1] if 0 <= word + 1 < words else 0
    return (low >> shift) | (high << 1 << (63 - shift))


def correlate(
    const uint64_t[:, ::1] glyphs,
    const int[::1] areas,
    const uint64_t[:, :, ::1] templates,
    const float[::1] squares,
    const int[::1] classes,
    int class_count,
    int stride,
    int level,
):
    """(G, class_count): the best correlation at nine offsets with any template of each class.

    Pictures are rows of `stride` bits, end to end. A pixel's weight in a template is the number of
    its planes that have it, and `squares` is the sum of the squares of those weights.
    """
    result = np.zeros((glyphs.shape[0], class_count), np.float32)
    cdef float[:, ::1] scores = result
    cdef int words = glyphs.shape[1], depth = templates.shape[1]
    cdef uint64_t[:, ::1] moved = np.empty((words, OFFSETS), np.uint64)
    cdef int glyph, word, offset, template
    cdef float area, square, overlap
    cdef float* best
    with nogil:
        for glyph in range(glyphs.shape[0]):
            for word in range(words):
                for offset in range(OFFSETS):
                    moved[word, offset] = word_at(
                        &glyphs[glyph, 0],
                        words,
                        64 * word + stride * (offset // 3 - 1) + offset % 3 - 1,
                    )
            area = max(areas[glyph], 1)
            for template in range(templates.shape[0]):
                best, square = &scores[glyph, classes[template]], max(squares[template], <float>1)
                # Two plain bitmaps can score no more than the ratio of their areas.
                if depth == 1 and min(area, square) <= best[0] * max(area, square):
                    continue
                overlap = most_shared(level, &moved[0, 0], &templates[template, 0, 0], depth, words)
                best[0] = max(best[0], overlap * overlap / (area * square))
    return result


def slide(
    const uint64_t[::1] image,
    const uint64_t[:, :, ::1] templates,
    const int[::1] widths,
    const float[::1] gains,
    const int[:, ::1] drops,
    int level,
):
    """(T, X): each template's overlap with its left edge at each x, and the drop that gave it.

    A word is a column. Each plane's overlap counts by its gain. The template is tried `drops` rows
    down, and one more and one less.
    """
    results = np.zeros_like(drops, np.float32), np.array(drops)
    cdef float[:, ::1] overlaps = results[0]
    cdef int[:, ::1] chosen = results[1]
    cdef int template, x, down, plane, width
    cdef float overlap
    with nogil:
        for template in range(drops.shape[0]):
            for x in range(drops.shape[1]):
                width = min(widths[template], image.shape[0] - x)
                for down in range(drops[template, x] - 1, drops[template, x] + 2):
                    overlap = 0
                    for plane in range(gains.shape[0]):
                        overlap += gains[plane] * shared(
                            level, &image[x], &templates[template, plane, 0], width, down
                        )
                    if overlap > overlaps[template, x]:
                        overlaps[template, x], chosen[template, x] = overlap, down
    return results


cdef enum:
    BEAM = 4

_STEP = np.dtype([("total", "f4"), ("template", "i4"), ("x", "i4")])


cdef struct Step:
    float total
    int template
    int x


cdef inline uint64_t lowered(uint64_t column, int down) noexcept nogil:
    if not -64 < down < 64:
        return 0
    return column << down if down >= 0 else column >> -down


cdef class Decoder:
    """Finds the row of templates of greatest log-likelihood. Arguments are as for `slide`."""

    cdef const uint64_t[::1] image
    cdef const uint64_t[:, :, ::1] templates
    cdef const int[::1] widths
    cdef const int[:, ::1] drops
    cdef const float[::1] gains, losses  # by plane: for a pixel that is ink, and for any pixel

    def __init__(self, image, templates, widths, drops, gains, losses):
        self.image, self.templates, self.widths, self.drops = image, templates, widths, drops
        self.gains, self.losses = gains, losses

    cdef float counted_twice(self, const Step* last, int template, int x) noexcept nogil:
        """The worth of the pixels that a template at x shares with the one before it."""
        cdef int end = min(last.x + self.widths[last.template], <int>self.image.shape[0])
        cdef int plane, column
        cdef float worth = 0
        cdef uint64_t both
        for plane in range(self.gains.shape[0]):
            for column in range(x, end):
                both = lowered(
                    self.templates[last.template, plane, column - last.x],
                    self.drops[last.template, last.x],
                ) & lowered(self.templates[template, plane, column - x], self.drops[template, x])
                if both:
                    worth += self.gains[plane] * ones(both & self.image[column])
                    worth += self.losses[plane] * ones(both)
        return worth

    def best_path(self, const float[:, ::1] worths, const float[:, ::1] bearings, float crowding):
        """(template, x) pairs from left to right. `worths` is (T, X), and `bearings` (2, T).

        Each column by which two glyphs stand nearer than their `bearings` costs `crowding`. They
        may share up to half the narrower one's columns. Other columns are passed over for nothing.
        """
        cdef int length = worths.shape[1], reach = <int>(2 * max(np.max(bearings), 0)) + 1
        cdef int ends = length + np.max(self.widths) + 1
        # For each column, the best few steps whose templates end there, best first.
        cdef Step[::1] steps = np.full(ends * BEAM, np.array((-np.inf, -1, 0), _STEP))
        cdef int[:, :, ::1] before = np.empty((worths.shape[0], length, 2), np.int32)
        cdef Step step, far = Step(0, -1, 0)  # the best that ends out of reach
        cdef const Step* last
        cdef int x, template, width, place, overlap
        cdef float total
        with nogil:
            for x in range(length):
                place = (x - reach - 1) * BEAM
                if place >= 0 and steps[place].total > far.total:
                    far = steps[place]
                for template in range(worths.shape[0]):
                    if not worths[template, x] > 0:
                        continue
                    width = self.widths[template]
                    step = far
                    for place in range(max(x - reach, 0) * BEAM, (x + width // 2 + 1) * BEAM):
                        last, overlap = &steps[place], place // BEAM - x
                        if last.total <= step.total or 2 * overlap > self.widths[last.template]:
                            continue
                        total = last.total - crowding * max(
                            overlap + bearings[1, last.template] + bearings[0, template], 0
                        )
                        if total > step.total:
                            total -= max(self.counted_twice(last, template, x), 0)
                        if total > step.total:
                            step = Step(total, last.template, last.x)
                    before[template, x, 0], before[template, x, 1] = step.template, step.x
                    step = Step(step.total + worths[template, x], template, x)
                    keep(&steps[(x + width) * BEAM], step)
        path = []
        place = np.asarray(steps)["total"].argmax()
        step = steps[place]
        template, x = step.template, step.x
        while template >= 0:
            path.append((template, x))
            template, x = before[template, x, 0], before[template, x, 1]
        return path[::-1]


cdef inline void keep(Step* best, Step step) noexcept nogil:
    cdef int place = BEAM - 1
    if step.total <= best[place].total:
        return
    while place and best[place - 1].total < step.total:
        best[place] = best[place - 1]
        place -= 1
    best[place] = step
