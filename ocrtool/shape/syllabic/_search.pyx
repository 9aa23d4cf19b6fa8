"""The beam search for a line's best reading. Costs are in nats; `search.py` has the tables.

A word may end after any symbol, so the dictionaries are searched over text that has no spaces.
"""

import numpy as np

from libc.math cimport INFINITY, fabsf
from libc.stdint cimport uint64_t

from ocrtool.language._lexicon cimport NO_ID, NO_TOKEN, Lexicon, TokenState, ending, start, step

cdef enum:
    GROUPS = 6  # see `search._joints`
    DIGIT = 3  # it and those after it are in no dictionary
    NARROW = 5
    BOUND = 1  # in a key of the n-grams
    NO_SPAN = -1
    # How a symbol follows the one before; see `search.Joint`.
    WITHIN = 0
    ABUTTING = 1
    SPACED = 2

cdef float UNSEEN = 16  # the cost of a symbol that the n-grams lack


cdef struct Reading:
    float cost
    float right, middle  # of its last symbol
    Reading* parent
    int span, rank, joint  # the last step
    int kind  # at a joint between words, the `TokenKind` of the one before
    int script  # the group of its last symbol that is no ASCII mark
    int unichar, older, last  # the latter two as in a key
    unsigned int spelling  # a hash of the word so far
    TokenState state


cdef class Search:
    """It keeps nothing from line to line, so threads may share it."""

    cdef Lexicon lexicon
    cdef const uint64_t[::1] keys
    cdef const float[::1] costs, backoffs, extras, kind_costs
    cdef const int[::1] folded, groups, others
    cdef const unsigned char[::1] unspaced
    cdef const int[:, ::1] spellings
    cdef const float[:, :, ::1] joints
    cdef float language_weight, space_weight, pitch_weight, beam
    cdef int width

    def __init__(
        self, *, lexicon, ngrams, folded, extras, groups, unspaced, others, spellings, joints,
        kind_costs, language_weight, space_weight, pitch_weight, beam, width,
    ):
        self.lexicon, self.others, self.spellings = lexicon, others, spellings
        self.keys, self.costs, self.backoffs = ngrams.keys, ngrams.costs, ngrams.backoffs
        self.folded, self.extras, self.groups, self.unspaced = folded, extras, groups, unspaced
        self.joints, self.kind_costs, self.language_weight = joints, kind_costs, language_weight
        self.space_weight, self.pitch_weight = space_weight, pitch_weight
        self.beam, self.width = beam, width

    cdef inline Py_ssize_t find(self, uint64_t key) noexcept nogil:
        cdef Py_ssize_t low = 0, count = self.keys.shape[0], half
        while count > 1:
            half = count // 2
            low += half * (self.keys[low + half] <= key)
            count -= half
        return low if self.keys[low] == key else -1

    cdef float predict(self, uint64_t older, uint64_t last, uint64_t symbol) noexcept nogil:
        """The cost of a symbol after two others, of which `older` may be 0 for none."""
        cdef uint64_t context = older << 16 | last
        cdef float cost = 0
        cdef Py_ssize_t place
        while True:
            place = self.find(context << 16 | symbol)
            if place >= 0 or not context:
                return self.language_weight * (cost + (self.costs[place] if place >= 0 else UNSEEN))
            place = self.find(context)
            cost += self.backoffs[place] if place >= 0 else 0
            context = last if context > last else 0

    cdef void spell(self, Reading* new, int unichar) noexcept nogil:
        """Go on with the word that `new` has begun."""
        cdef int i, part, symbol = self.folded[unichar] + 1
        cdef TokenState before
        new.cost += self.predict(new.older, new.last, symbol) + self.extras[unichar]
        new.older, new.last, new.unichar = new.last, symbol, unichar
        new.script = new.parent.script if self.groups[unichar] == NARROW else self.groups[unichar]
        for i in range(self.spellings.shape[1]):
            part = self.spellings[unichar, i]
            if part != NO_ID and new.state.count:
                before = new.state
                step(&self.lexicon.tables, &before, part, self.others[part], &new.state)
        new.spelling = new.spelling * 1000003 + unichar if new.state.count else 0
        if not new.state.count and self.lexicon.strict:
            new.cost = INFINITY

    cdef float finish(self, const Reading* old, int* kind) noexcept nogil:
        """The cost of a reading if its word ends here."""
        kind[0] = NO_TOKEN
        if old.unichar == NO_ID:
            return old.cost
        kind[0] = ending(&self.lexicon.tables, &old.state)
        if self.groups[old.unichar] >= DIGIT and kind[0] == NO_TOKEN and not self.lexicon.strict:
            return old.cost + self.predict(old.older, old.last, BOUND)
        return old.cost + self.predict(old.older, old.last, BOUND) + self.kind_costs[kind[0]]

    cdef float join(
        self, const Reading* old, int unichar, float left, float right, float space, float pitch,
        int* joint,
    ) noexcept nogil:
        """What script, gap and pitch say of a neighbour. Between words, this picks the joint."""
        if old.unichar == NO_ID:
            return 0
        cdef int before = self.groups[old.unichar], after = self.groups[unichar]
        cdef float excess = (left - old.right - space) * self.space_weight, cost = 0, apart
        if self.unspaced[old.unichar] or self.unspaced[unichar]:
            excess = 0
        if before == NARROW and after != NARROW:  # `1.5` is likelier than `l.5`
            cost = self.joints[<int>SPACED, old.script, after]
        if pitch and before == after == 0:
            apart = ((left + right) / 2 - old.middle) / pitch
            cost = self.pitch_weight * max(fabsf(min(apart, 1.15) - 1) - 0.1, 0)
        apart = self.joints[<int>SPACED, before, after] + max(-excess, 0)
        excess = self.joints[joint[0], before, after] + max(excess, 0)
        if joint[0] == ABUTTING and apart < excess:
            joint[0] = SPACED
            return cost + apart
        return cost + excess

    cdef void keep(self, Reading* kept, int* count, float* bar, const Reading* new) noexcept nogil:
        """Put a reading in a beam, in place of a dearer one with the same future or the dearest."""
        cdef int i, worst = 0
        if not new.cost < bar[0]:
            return
        bar[0] = min(bar[0], new.cost + self.beam)
        for i in range(count[0]):
            if (
                kept[i].unichar == new.unichar
                and kept[i].older == new.older
                and kept[i].spelling == new.spelling
            ):
                if new.cost < kept[i].cost:
                    kept[i] = new[0]
                return
            worst = i if kept[i].cost > kept[worst].cost else worst
        if count[0] < self.width:
            kept[count[0]] = new[0]
            count[0] += 1
        elif new.cost < kept[worst].cost:
            bar[0] = min(bar[0], kept[worst].cost)
            kept[worst] = new[0]

    def read(
        self,
        const int[::1] firsts,
        const int[::1] ends,
        const float[:, ::1] sides,
        const int[:, ::1] unichars,
        const float[:, ::1] costs,
        const float[::1] skips,
        float space,
        float pitch,
    ):
        """The best path's cost, and (G, 4): each symbol's span, rank, joint and kind of word.

        Spans come in order of their first pieces, and their choices in order of cost.
        """
        cdef int pieces = skips.shape[0], piece, span = 0, rank, i, joint, kind = NO_TOKEN, end
        cdef unsigned char[::1] store = np.empty((pieces + 1) * self.width * sizeof(Reading), "u1")
        cdef int[::1] counts = np.zeros(pieces + 1, np.int32)
        cdef float[::1] bars = np.full(pieces + 1, np.inf, np.float32)
        cdef Reading* beams = <Reading*>&store[0]
        cdef Reading* old
        cdef Reading new
        cdef Reading* closers[<int>GROUPS]  # by the group of their last symbol
        cdef float[<int>GROUPS] closed
        cdef int[<int>GROUPS] kinds
        cdef float cost, left, right
        beams.cost, beams.parent, beams.unichar, beams.span, counts[0] = 0, NULL, NO_ID, NO_SPAN, 1
        beams.older = beams.last = beams.spelling = 0
        beams.script = NARROW
        with nogil:
            for piece in range(pieces + 1):
                for i in range(GROUPS):
                    closers[i], closed[i] = NULL, INFINITY
                for i in range(counts[piece]):
                    old = &beams[piece * self.width + i]
                    cost = self.finish(old, &kind)
                    end = 0 if old.unichar == NO_ID else self.groups[old.unichar]
                    if cost < closed[end]:
                        closers[end], closed[end], kinds[end] = old, cost, kind
                    if piece < pieces:
                        new = old[0]
                        new.parent, new.span, new.cost = old, NO_SPAN, old.cost + skips[piece]
                        end = piece + 1
                        self.keep(&beams[end * self.width], &counts[end], &bars[end], &new)
                while span < firsts.shape[0] and firsts[span] == piece:
                    end, left, right = ends[span], sides[span, 0], sides[span, 1]
                    new.span, new.right, new.middle = span, right, (left + right) / 2
                    for rank in range(unichars.shape[1]):
                        if costs[span, rank] == INFINITY:
                            break
                        new.rank, new.cost = rank, INFINITY
                        for i in range(GROUPS):
                            if closers[i] == NULL:
                                continue
                            joint = ABUTTING
                            cost = closed[i] + costs[span, rank] + self.join(
                                closers[i], unichars[span, rank], left, right, space, pitch, &joint
                            )
                            if cost < new.cost:
                                new.cost, new.parent, new.joint = cost, closers[i], joint
                                new.kind = kinds[i]
                        if new.cost < bars[end]:
                            new.older, new.last, new.spelling = 0, BOUND, 0
                            start(&self.lexicon.tables, &new.state)
                            self.spell(&new, unichars[span, rank])
                            self.keep(&beams[end * self.width], &counts[end], &bars[end], &new)
                        for i in range(counts[piece]):
                            old, new.joint = &beams[piece * self.width + i], WITHIN
                            if old.unichar == NO_ID or old.cost > bars[piece]:
                                continue
                            new.cost = old.cost + costs[span, rank] + self.join(
                                old, unichars[span, rank], left, right, space, pitch, &new.joint
                            )
                            if new.cost < bars[end]:
                                new.parent, new.older, new.last = old, old.older, old.last
                                new.spelling, new.state = old.spelling, old.state
                                self.spell(&new, unichars[span, rank])
                                self.keep(&beams[end * self.width], &counts[end], &bars[end], &new)
                    span += 1
        old, cost = NULL, INFINITY
        for i in range(GROUPS):
            if closed[i] < cost:
                old, cost, kind = closers[i], closed[i], kinds[i]
        steps = []
        while old != NULL:
            if old.span != NO_SPAN:
                steps.append((old.span, old.rank, old.joint, kind))
                kind = kind if old.joint == WITHIN else old.kind
            old = old.parent
        return cost, np.array(steps[::-1], np.int32).reshape(-1, 4)
