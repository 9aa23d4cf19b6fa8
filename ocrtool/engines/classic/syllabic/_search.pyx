"""The beam search for a line's best reading. Costs are in nats; `search.py` has the tables.

A word may end after any symbol, so the dictionaries are searched over text that has no spaces.
"""

import numpy as np

from libc.math cimport INFINITY, fabsf
from libc.stdint cimport uint64_t
from libc.string cimport memset

from ocrtool.language._lexicon cimport NO_ID, NO_TOKEN, Lexicon, TokenState, ending, start, step

cdef enum:
    GROUPS = 6  # see `search._joints`
    SYLLABLE = 0
    SMALL = 1
    CAPITAL = 2
    DIGIT = 3  # it and those after it are in no dictionary
    MARK = 4
    NARROW = 5
    BOUND = 1  # in a key of the n-grams
    NO_SPAN = -1
    # How a symbol follows the one before; see `search.Joint`.
    WITHIN = 0
    ABUTTING = 1
    SPACED = 2

cdef float UNSEEN = 16  # the cost of a symbol that the n-grams lack
cdef float PITCH_SLACK = 0.1  # cells
cdef float AFTER_STOP = 0.3  # bands of paper
cdef float LOOSEST = 1.15  # a wider step, as in a justified line, costs no more than this one


cdef struct Prefix:
    float cost
    float right, middle  # of its last symbol
    Prefix* parent
    int span, rank, joint  # the last step
    int kind  # at a joint between words, the `TokenKind` of the one before
    int script  # the group of its last symbol that is no ASCII mark
    int unichar, older, last  # the latter two as in a key
    unsigned int spelling  # a hash of the word so far
    TokenState state


cdef struct Place:
    # The readings that end before one piece.
    Prefix* readings
    int count
    float bar  # readings that cost more are dropped
    # By the group of its last symbol: the best whose word can end here, its cost and its kind.
    Prefix* closers[<int>GROUPS]
    float closed[<int>GROUPS]
    int kinds[<int>GROUPS]


cdef struct Offer:
    # One choice for one span, and the measures of its line.
    int span, rank, unichar
    float cost, left, right, space, pitch


cdef class Search:
    """It keeps nothing from line to line, so threads may share it."""

    cdef Lexicon lexicon
    cdef const uint64_t[::1] keys
    cdef const float[::1] costs, backoffs, extras, kind_costs
    cdef const int[::1] folded, groups, others
    cdef const unsigned char[::1] unspaced, stops
    cdef const int[:, ::1] spellings
    cdef const float[:, :, ::1] joints
    cdef float language_weight, space_weight, pitch_weight, beam
    cdef int width

    def __init__(
        self, *, lexicon, ngrams, folded, extras, groups, unspaced, stops, others, spellings,
        joints, kind_costs, language_weight, space_weight, pitch_weight, beam, width,
    ):
        self.lexicon, self.others, self.spellings = lexicon, others, spellings
        self.keys, self.costs, self.backoffs = ngrams.keys, ngrams.costs, ngrams.backoffs
        self.folded, self.extras, self.groups, self.unspaced = folded, extras, groups, unspaced
        self.joints, self.kind_costs, self.language_weight = joints, kind_costs, language_weight
        self.space_weight, self.pitch_weight = space_weight, pitch_weight
        self.stops, self.beam, self.width = stops, beam, width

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

    cdef void spell(self, Prefix* new, int unichar) noexcept nogil:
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

    cdef float finish(self, const Prefix* old, int* kind) noexcept nogil:
        """The cost of a reading if its word ends here."""
        kind[0] = NO_TOKEN
        if old.unichar == NO_ID:
            return old.cost
        kind[0] = ending(&self.lexicon.tables, &old.state)
        cdef float cost = old.cost + self.predict(old.older, old.last, BOUND)
        if self.groups[old.unichar] >= DIGIT and kind[0] == NO_TOKEN and not self.lexicon.strict:
            return cost
        return cost + self.kind_costs[kind[0]]

    cdef float join(self, const Prefix* old, const Offer* offer, int* joint) noexcept nogil:
        """What script, gap and pitch say of a neighbour. Between words, this picks the joint."""
        if old.unichar == NO_ID:
            return 0
        cdef int before = self.groups[old.unichar], after = self.groups[offer.unichar]
        cdef float excess = (offer.left - old.right - offer.space) * self.space_weight
        cdef float cost = 0, cells, spaced, unspaced
        if self.unspaced[old.unichar] or self.unspaced[offer.unichar]:
            excess = 0
        if before == NARROW and after != NARROW:  # `1.5` is likelier than `l.5`
            cost = self.joints[<int>SPACED, old.script, after]
        if before == CAPITAL and after == SMALL and old.joint == joint[0] == WITHIN:
            cost = self.joints[<int>WITHIN, after, before]  # only one capital opens a word
        if offer.pitch and before == after == SYLLABLE:
            cells = ((offer.left + offer.right) / 2 - old.middle) / offer.pitch
            cost = self.pitch_weight * max(fabsf(min(cells, LOOSEST) - 1) - PITCH_SLACK, 0)
        if self.stops[old.unichar] and after != MARK:  # it has at least half a square to itself
            cost = self.pitch_weight * max(AFTER_STOP - (offer.left - old.right), 0)
        spaced = self.joints[<int>SPACED, before, after] + max(-excess, 0)
        unspaced = self.joints[joint[0], before, after] + max(excess, 0)
        if joint[0] == ABUTTING and spaced < unspaced:
            joint[0] = SPACED
            return cost + spaced
        return cost + unspaced

    cdef void keep(self, Place* place, const Prefix* new) noexcept nogil:
        """Put a reading in a beam, in place of a dearer one with the same future or the dearest."""
        cdef int i, worst = 0
        cdef Prefix* kept = place.readings
        if not new.cost < place.bar:
            return
        place.bar = min(place.bar, new.cost + self.beam)
        for i in range(place.count):
            if (
                kept[i].unichar == new.unichar
                and kept[i].older == new.older
                and kept[i].spelling == new.spelling
            ):
                if new.cost < kept[i].cost:
                    kept[i] = new[0]
                return
            worst = i if kept[i].cost > kept[worst].cost else worst
        if place.count < self.width:
            kept[place.count] = new[0]
            place.count += 1
        elif new.cost < kept[worst].cost:
            place.bar = min(place.bar, kept[worst].cost)
            kept[worst] = new[0]

    cdef void close(self, Place* place) noexcept nogil:
        cdef int i, group, kind
        cdef float cost
        cdef Prefix* old
        for group in range(GROUPS):
            place.closers[group], place.closed[group] = NULL, INFINITY
        for i in range(place.count):
            old = &place.readings[i]
            cost = self.finish(old, &kind)
            group = SYLLABLE if old.unichar == NO_ID else self.groups[old.unichar]
            if cost < place.closed[group]:
                place.closers[group], place.closed[group], place.kinds[group] = old, cost, kind

    cdef void skip(self, Place* place, float cost) noexcept nogil:
        """Leave the next piece out, as dirt."""
        cdef int i
        cdef Prefix new
        for i in range(place.count):
            new = place.readings[i]
            new.parent, new.span, new.cost = &place.readings[i], NO_SPAN, new.cost + cost
            self.keep(place + 1, &new)

    cdef void advance(self, Place* place, Place* end, const Offer* offer) noexcept nogil:
        """Read a symbol as the first of a word, and as the next of each word under way."""
        cdef int i, joint
        cdef float cost
        cdef Prefix new
        cdef Prefix* old
        new.span, new.rank, new.cost = offer.span, offer.rank, INFINITY
        new.right, new.middle = offer.right, (offer.left + offer.right) / 2
        for i in range(GROUPS):
            if place.closers[i] != NULL:
                joint = ABUTTING
                cost = place.closed[i] + offer.cost + self.join(place.closers[i], offer, &joint)
                if cost < new.cost:
                    new.cost, new.parent = cost, place.closers[i]
                    new.joint, new.kind = joint, place.kinds[i]
        if new.cost < end.bar:
            new.older, new.last, new.spelling = 0, BOUND, 0
            start(&self.lexicon.tables, &new.state)
            self.spell(&new, offer.unichar)
            self.keep(end, &new)
        new.joint = WITHIN
        for i in range(place.count):
            old = &place.readings[i]
            if old.unichar == NO_ID or old.cost > place.bar:
                continue
            new.cost = old.cost + offer.cost + self.join(old, offer, &new.joint)
            if new.cost < end.bar:
                new.parent, new.older, new.last = old, old.older, old.last
                new.spelling, new.state = old.spelling, old.state
                self.spell(&new, offer.unichar)
                self.keep(end, &new)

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
        """(G, 4): the span, rank, joint and kind of word of each symbol of the best reading.

        Spans come in order of their first pieces, and their choices in order of cost.
        """
        cdef Py_ssize_t pieces = skips.shape[0], piece
        cdef int span = 0, rank
        cdef unsigned char[::1] room = np.zeros((pieces + 1) * sizeof(Place), np.uint8)
        cdef unsigned char[::1] store = np.empty((pieces + 1) * self.width * sizeof(Prefix), "u1")
        cdef Place* places = <Place*>&room[0]
        cdef Prefix* first = <Prefix*>&store[0]
        cdef Offer offer
        offer.space, offer.pitch = space, pitch
        with nogil:
            for piece in range(pieces + 1):
                places[piece].readings, places[piece].bar = first + piece * self.width, INFINITY
            memset(first, 0, sizeof(Prefix))
            first.unichar, first.span, first.script, places[0].count = NO_ID, NO_SPAN, NARROW, 1
            for piece in range(pieces):
                self.close(&places[piece])
                self.skip(&places[piece], skips[piece])
                while span < firsts.shape[0] and firsts[span] == piece:
                    offer.span, offer.left, offer.right = span, sides[span, 0], sides[span, 1]
                    for rank in range(unichars.shape[1]):
                        if unichars[span, rank] < 0 or not costs[span, rank] < INFINITY:
                            break
                        offer.rank, offer.unichar = rank, unichars[span, rank]
                        offer.cost = costs[span, rank]
                        self.advance(&places[piece], &places[ends[span]], &offer)
                    span += 1
            self.close(&places[pieces])
        return steps_to(&places[pieces])


cdef steps_to(const Place* last):
    cdef int group, best = 0
    for group in range(GROUPS):
        best = group if last.closed[group] < last.closed[best] else best
    cdef const Prefix* reading = last.closers[best]
    cdef int kind = last.kinds[best]
    steps = []
    while reading != NULL:
        if reading.span != NO_SPAN:
            steps.append((reading.span, reading.rank, reading.joint, kind))
            kind = kind if reading.joint == WITHIN else reading.kind
        reading = reading.parent
    return np.array(steps[::-1], np.int32).reshape(-1, 4)
