"""A line's ink column by column, and which columns belong to which symbol."""

from libc.stdint cimport uint8_t
from libc.string cimport memset

import numpy as np

cdef enum:
    BAND = 255
    WINDOW = 24  # cuts around its anchor that may end a symbol

# Lengths, in x-heights
cdef float CUT_SPACING = 0.25
cdef float WORD_GAP = 0.4  # a gap this wide is as good a place for a space as any
cdef float ANCHOR_SPREAD = 1.0
cdef float WIDTH_SPREAD = 0.2  # of the expected width plus an x-height
cdef float ANCHOR_PLACE = 0.3  # how far into a symbol a network usually reads it

# Costs, on the scale of a squared standard deviation
cdef float TOUCHING = 1.0  # a cut through ink
cdef float SEVERED = 5.0  # and for each x-height of ink that it crosses
cdef float HOLLOW = 8.0  # for each x-height of blank columns within a symbol
cdef float UNREAD = 12.0  # for each x-height of inked columns within a space
cdef float CRAMPED = 6.0  # a space with no gap
cdef float INKLESS = 5.0  # a symbol with no columns
cdef float HOPELESS = 25.0  # above the best way to cut so far
cdef float IMPOSSIBLE = 1e30


cdef struct Cut:
    int left, right  # the blank columns that it takes; none where it goes through ink
    int inked  # columns with ink to its left
    float cost


def ink_columns(const unsigned char[:, :] ink, float slant=0):
    """For each column: how many pixels are ink, the top of the first and the bottom of the last.

    With a `slant`, columns lean as italics do: pixel (x, y) is in column x + int(slant * y).
    """
    if not 0 <= slant <= 1:
        raise ValueError("the slant must be from 0 to 1")
    cdef const unsigned char[:, ::1] rows = np.ascontiguousarray(ink)
    result = np.zeros((3, ink.shape[1] + _shift(slant, ink.shape[0])), np.int32)
    cdef int[:, ::1] view = result
    cdef unsigned char[:, ::1] band = np.empty(result.shape, np.uint8)
    cdef Py_ssize_t x, y, top = 0
    with nogil:
        while top < rows.shape[0]:  # bands of rows that bytes can count, which is far faster
            memset(&band[0, 0], 0, 3 * band.shape[1])
            for y in range(top, min(top + BAND, rows.shape[0])):
                x = _shift(slant, y)
                _add_row(&rows[y, 0], y - top, rows.shape[1], &band[0, x], &band[1, x], &band[2, x])
            for x in range(band.shape[1]):
                if band[0, x]:
                    view[1, x] = view[1, x] if view[0, x] else top + BAND - band[1, x]
                    view[0, x], view[2, x] = view[0, x] + band[0, x], top + band[2, x]
            top += BAND
    return result


cdef inline int _shift(float slant, int y) noexcept nogil:
    return <int>(slant * y)


cdef void _add_row(
    const uint8_t* ink, int y, Py_ssize_t width, uint8_t* counts, uint8_t* rises, uint8_t* bottoms
) noexcept nogil:
    cdef Py_ssize_t x
    cdef uint8_t inked, rise = BAND - y, bottom = y + 1
    for x in range(width):
        inked = -<int>(ink[x] != 0)  # all bits or none, so that the loop has no branch
        rises[x] = max(rises[x], <uint8_t>(rise & inked))
        bottoms[x] = max(bottoms[x], <uint8_t>(bottom & inked))
        counts[x] -= inked


def fit_spans(const int[::1] counts, const float[::1] anchors, const float[::1] widths, float unit):
    """Share out a line's columns among its symbols. Returns each one's (left, right) columns.

    `counts` is the ink in each column, `anchors` (ascending) the column where the network read
    each symbol, `widths` its expected width (negative for a space), and `unit` an x-height.
    Anchors stray by a letter's width, so they only guide: the cuts go to the gaps and thin places
    that give the symbols the likeliest widths. A space may take in ink that was not read.
    """
    cdef Py_ssize_t symbols = anchors.shape[0], index
    if widths.shape[0] != symbols or not symbols or not unit > 0:
        raise ValueError("each symbol needs an anchor and a width")
    # A space at each end takes in whatever ink was not read there.
    cdef float[:, ::1] wanted = np.full((2, symbols + 2), -1, np.float32)
    for index in range(symbols):
        wanted[0, index + 1], wanted[1, index + 1] = anchors[index], widths[index]
    wanted[0, symbols + 1] = counts.shape[0] + 1
    cdef unsigned char[::1] memory = np.empty((counts.shape[0] + 2) * sizeof(Cut), np.uint8)
    cdef Cut* cuts = <Cut*>&memory[0]
    cdef int[::1] firsts = np.empty(symbols + 2, np.int32)
    cdef int[:, ::1] origins = np.empty((symbols + 2, WINDOW), np.int32)
    spans = np.empty((symbols + 2, 2), np.int32)
    cdef int[:, ::1] span_view = spans
    cdef int cut_count, chosen
    with nogil:
        cut_count = _find_cuts(counts, unit, cuts)
        _choose_cuts(cuts, cut_count, wanted[0], wanted[1], unit, firsts, origins)
        chosen = cut_count - 1
        for index in range(symbols + 1, -1, -1):
            span_view[index, 1] = cuts[chosen].left
            chosen = origins[index, chosen - firsts[index]]
            span_view[index, 0] = cuts[chosen].right
    return spans[1 : symbols + 1]


cdef int _find_cuts(const int[::1] counts, float unit, Cut* cuts) noexcept nogil:
    """The gaps, with one at each end, and the thinnest place of each short stretch of ink."""
    cdef int x = 0, end, width = counts.shape[0], count = 0, inked = 0, thinnest
    cdef int stretch = max(2, <int>(CUT_SPACING * unit))
    while True:
        end = x
        while end < width and not counts[end]:
            end += 1
        if end > x or x == 0 or x == width:
            cuts[count] = Cut(x, end, inked, 0)
            count += 1
        if end == width:
            return count
        x = thinnest = end
        while x < width and counts[x] and x < end + stretch:
            if counts[x] < counts[thinnest]:
                thinnest = x
            x += 1
        if x < width and counts[x] and thinnest and counts[thinnest - 1]:
            cuts[count] = Cut(
                thinnest, thinnest, inked + thinnest - end,
                TOUCHING + SEVERED * counts[thinnest] / unit,
            )
            count += 1
        inked += x - end


cdef void _choose_cuts(
    const Cut* cuts, int cut_count, const float[::1] anchors, const float[::1] widths, float unit,
    int[::1] firsts, int[:, ::1] origins,
) noexcept nogil:
    """For each symbol and each cut in a window that may end it, find the best cut to begin it."""
    cdef float before[<int>WINDOW]
    cdef float totals[<int>WINDOW]
    cdef int index, end, begin, first = 0, nearest = 0, size = min(<int>WINDOW, cut_count)
    cdef int first_before = 0, size_before = 1
    cdef float total, least = 0
    before[0] = 0
    for index in range(anchors.shape[0]):
        while nearest < cut_count - 1 and cuts[nearest].right < anchors[index] + widths[index] / 2:
            nearest += 1
        first = max(0, min(nearest - size // 2, cut_count - size))
        if index == anchors.shape[0] - 1:
            first = cut_count - size
        for end in range(first, first + size):
            totals[end - first], origins[index, end - first] = IMPOSSIBLE, first_before
        for begin in range(first_before, first_before + size_before):
            if before[begin - first_before] > least + HOPELESS:
                continue
            for end in range(max(begin, first), first + size):
                total = before[begin - first_before]
                total += _cost(&cuts[begin], &cuts[end], anchors[index], widths[index], unit)
                if total < totals[end - first]:
                    totals[end - first], origins[index, end - first] = total, begin
                if widths[index] >= 0 and cuts[end].left - cuts[begin].right > widths[index] + unit:
                    break
        least = IMPOSSIBLE
        for end in range(size):
            before[end] = totals[end]
            least = min(least, totals[end])
        firsts[index] = first_before = first
        size_before = size


cdef inline float _cost(
    const Cut* begin, const Cut* end, float anchor, float width, float unit
) noexcept nogil:
    cdef float inked = end.inked - begin.inked, found = max(end.left - begin.right, 0)
    cdef float cost = end.cost if begin != end else 0
    if width < 0:
        found = end.right - begin.left - inked
        return cost + UNREAD * inked / unit + CRAMPED * max(0, 1 - found / (WORD_GAP * unit))
    cdef float misfit = (found - width) / (WIDTH_SPREAD * (width + unit))
    cdef float stray = (begin.right + ANCHOR_PLACE * found - anchor) / (ANCHOR_SPREAD * unit)
    if begin == end and width > 0:
        cost += INKLESS
    return cost + misfit * misfit + stray * stray + HOLLOW * (found - inked) / unit


def span_boxes(
    const int[:, ::1] columns, float slant, const int[:, ::1] spans, const float[::1] widths
):
    """(left, top, right, bottom) of the ink in each span, given the line's `ink_columns`.

    A space, and a symbol with no ink of its own such as a combining mark, repeat a neighbour's box.
    """
    if columns.shape[0] != 3 or spans.shape[1] != 2 or spans.shape[0] != widths.shape[0]:
        raise ValueError("these are not columns and spans")
    boxes = np.empty((spans.shape[0], 4), np.int32)
    cdef int[:, ::1] view = boxes
    cdef int[4] box
    cdef int index, side
    cdef bint found = False
    for index in range(spans.shape[0]):
        if widths[index] >= 0 and _ink_box(columns, slant, spans[index, 0], spans[index, 1], box):
            found = True
            break
    if not (found or _ink_box(columns, slant, 0, columns.shape[1], box)):
        raise ValueError("the line has no ink")
    for index in range(spans.shape[0]):
        if widths[index] >= 0:
            _ink_box(columns, slant, spans[index, 0], spans[index, 1], box)
        for side in range(4):
            view[index, side] = box[side]
    return boxes


cdef bint _ink_box(const int[:, ::1] columns, float slant, int left, int right, int* box) noexcept:
    """Leaves `box` as it is if these columns hold no ink."""
    cdef bint found = False
    cdef int x, top, bottom
    for x in range(max(left, 0), min(right, columns.shape[1])):
        if not columns[0, x]:
            continue
        top, bottom = columns[1, x], columns[2, x]
        if not found:
            box[0], box[1], box[2], box[3] = x, top, 0, 0
            found = True
        box[0], box[1] = min(box[0], x - _shift(slant, bottom - 1)), min(box[1], top)
        box[2], box[3] = max(box[2], x + 1 - _shift(slant, top)), max(box[3], bottom)
    return found
