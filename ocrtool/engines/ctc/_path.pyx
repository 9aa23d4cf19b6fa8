"""Reads off the best path of a search: its symbols, how sure each is, and their rivals."""

from libc.math cimport expf, logf

import numpy as np

cdef enum:
    FRAME, LABEL, UNICHAR, CLOSED, FIRST  # the columns of a path

cdef enum:
    SPACE = 0  # its unichar id


def read_path(
    const float[:, ::1] scores, const float[::1] totals, const int[:, ::1] path, int blank,
    float least_rival,
):
    """`path` and `totals` are what `BeamSearch.search` returned for these scores.

    Returns the symbols' unichar ids, frames and probabilities; the tokens as (start, end, kind);
    and the other classes that were likely in their frames, as (symbol, place in its code, class,
    probability).
    """
    _check(scores, totals, path, blank)
    cdef int row, place, begin = 0, count = 0, token_start = 0
    unichars, measures = np.empty(path.shape[0], np.int32), np.empty((2, path.shape[0]), np.float32)
    cdef int[::1] unichar_view = unichars
    cdef float[:, ::1] measure_view = measures
    cdef list tokens = [], rivals = []
    cdef float probability
    for row in range(path.shape[0]):
        if path[row, FIRST]:
            begin = row
        if path[row, CLOSED] >= 0:
            if count > token_start:
                tokens.append((token_start, count, path[row, CLOSED]))
            token_start = count + (path[row, UNICHAR] == SPACE)
        if path[row, UNICHAR] < 0:
            continue
        probability = 1
        for place in range(begin, row + 1):
            probability = min(probability, _probability(scores, totals, path, place, blank))
            _add_rivals(rivals, scores, totals, path, place, blank, least_rival, count, begin)
        unichar_view[count] = path[row, UNICHAR]
        measure_view[0, count] = (path[begin, FRAME] + path[row, FRAME]) / 2.0
        measure_view[1, count] = probability
        count += 1
    return unichars[:count], measures[0, :count], measures[1, :count], tokens, rivals


cdef int _check(
    const float[:, ::1] scores, const float[::1] totals, const int[:, ::1] path, int blank
) except -1:
    cdef int row, last = path.shape[0] - 1
    cdef bint fits = last >= 0 and path.shape[1] == FIRST + 1 and totals.shape[0] == scores.shape[0]
    fits = fits and path[last, FRAME] == scores.shape[0] and path[last, UNICHAR] < 0
    for row in range(last if fits else 0):
        fits &= 0 <= path[row, FRAME] < path[row + 1, FRAME]
        fits &= 0 <= path[row, LABEL] < scores.shape[1]
    if not (fits and 0 <= blank < scores.shape[1] and path[last, LABEL] == blank):
        raise ValueError("the path is not of these scores")
    return 0


cdef float _probability(
    const float[:, ::1] scores, const float[::1] totals, const int[:, ::1] path, int row, int blank
) noexcept:
    """How sure one class of the path is, over the frames from its own up to the next one's.

    That is the lesser of the probability that it occurs there at all, and the least share that it,
    its neighbours and the blank have of any of those frames.
    """
    cdef int own = path[row, LABEL], after = path[row + 1, LABEL], frame
    cdef int before = path[row - 1, LABEL] if row else blank
    cdef float probability, share, absent = 1, least = 1
    for frame in range(path[row, FRAME] if row else 0, path[row + 1, FRAME]):
        if scores[frame, blank] == totals[frame]:
            continue
        probability = expf(scores[frame, own] - totals[frame])
        absent *= 1 - min(probability, 1)
        share = probability + expf(scores[frame, blank] - totals[frame])
        if before != own and before != blank:
            share += expf(scores[frame, before] - totals[frame])
        if after != own and after != before and after != blank:
            share += expf(scores[frame, after] - totals[frame])
        least = min(least, share)
    frame = path[row, FRAME] - 1
    if row and before != own:  # a class often rises over two frames
        absent *= 1 - min(expf(scores[frame, own] - totals[frame]), 1)
    return min(least, 1 - absent) if absent < 1 else 0


cdef int _add_rivals(
    list rivals, const float[:, ::1] scores, const float[::1] totals, const int[:, ::1] path,
    int row, int blank, float least_rival, int symbol, int begin,
) except -1:
    """A neighbour's class in this frame is no rival: it is only early or late."""
    cdef int label, frame = path[row, FRAME]
    cdef float least = totals[frame] + logf(least_rival)
    if expf(scores[frame, path[row, LABEL]] - totals[frame]) > 1 - least_rival:
        return 0
    for label in range(scores.shape[1]):
        if scores[frame, label] > least and label != blank and label != path[row, LABEL]:
            if label != path[row + 1, LABEL] and (not row or label != path[row - 1, LABEL]):
                probability = min(expf(scores[frame, label] - totals[frame]), 1)
                rivals.append((symbol, row - begin, label, probability))
    return 0
