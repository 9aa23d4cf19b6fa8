"""A short list of ids in order of rising cost, with each id at most once."""


cdef inline void offer(int* ids, float* costs, int size, int new_id, float cost) noexcept nogil:
    """Free places have id -1 and an infinite cost."""
    if not cost < costs[size - 1]:
        return
    cdef int place = 0
    while place < size - 1 and ids[place] != new_id and ids[place] >= 0:
        place += 1
    if costs[place] <= cost:
        return
    while place > 0 and costs[place - 1] > cost:
        ids[place], costs[place] = ids[place - 1], costs[place - 1]
        place -= 1
    ids[place], costs[place] = new_id, cost
