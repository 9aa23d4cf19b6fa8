"""Looks up the n-grams of characters that `formats/ngrams.py` describes."""

from libc.stdint cimport uint32_t, uint64_t


cdef enum:
    ORDER = 6
    STEPS = 16
    PROBES = 24
    UNSEEN = 48  # the steps that a symbol costs which the table lacks: about the usual


cdef struct Ngrams:
    const uint32_t* slots
    uint64_t mask


cdef struct Context:  # the n-grams that end at the last symbol, by their length
    uint64_t keys[<int>ORDER]
    unsigned char backoffs[<int>ORDER]
    int known  # the length of the longest that the table has


cdef inline uint64_t hashed(uint64_t key, int value) noexcept nogil:
    key = (key + <uint64_t>value + 1) * 0x9E3779B97F4A7C15ULL
    return key ^ key >> 29


cdef inline uint32_t _entry(const Ngrams* ngrams, uint64_t key) noexcept nogil:
    cdef uint32_t slot
    cdef int probe
    for probe in range(PROBES):
        slot = ngrams.slots[(key + probe) & ngrams.mask]
        if not slot or slot >> 16 == key >> 48 | 1:
            return slot
    return 0


cdef inline float advance(
    const Ngrams* ngrams, const Context* before, int symbol, Context* after
) noexcept nogil:
    """Returns the symbol's cost in nats. `after` is another context than `before`."""
    cdef int length, cost = UNSEEN
    cdef uint32_t slot
    cdef uint64_t key
    after.known = 0
    for length in range(before.known + 1):
        key = hashed(before.keys[length] if length else 0, symbol)
        slot = _entry(ngrams, key)
        if slot:
            cost = slot >> 8 & 255
            if after.known == length and length + 1 < ORDER:
                after.known = length + 1
                after.keys[length + 1], after.backoffs[length + 1] = key, slot & 255
        elif length:
            cost += before.backoffs[length]
    return cost / <float>STEPS
