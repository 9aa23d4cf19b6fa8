"""Finds the likeliest text for a line's class scores: CTC prefix beam search with dictionaries.

A hypothesis is a text, weighed by the sum over all the paths that spell it, times a penalty for
each token that no dictionary holds. Weights are plain probabilities, rescaled after every frame.
"""

from libc.math cimport exp, expf, logf
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport free, malloc

from ocrtool.language._lexicon cimport (
    NO_ID,
    NO_TOKEN,
    TOKEN_KINDS,
    WORD,
    Lexicon,
    Tables,
    core_prefix,
    ending,
    restart_core,
    start,
    step,
)
from ocrtool.language._ngrams cimport Context, Ngrams, advance, hashed
from ocrtool.engines.ctc._hypotheses cimport (
    MAX_CANDIDATES,
    MAX_WIDTH,
    POOL,
    Emission,
    Hypothesis,
    Search,
    Token,
    has_twin,
    lightest_of,
    record,
    skip_frame,
    take_blank,
    weight_of,
)

import numpy as np

cdef enum:
    SHAPES = 5
    BLOCK = 16  # scores that are compared at once
    NO_BREAK = -1
    SPACE = 0  # its unichar id
    # Bits of a unichar's `traits`, numbered as in alphabet.py
    JOINER = 1
    HYPHEN = 2
    UNSPACED = 4
    COMBINING = 8
    DOT = 16

cdef float FLOOR = 30  # no class counts as more nats than this below the best


cdef struct Costs:  # see `Costs` in decoding.py
    float unknown
    float unknown_character
    float kinds[<int>TOKEN_KINDS]
    float kind_characters[<int>TOKEN_KINDS]
    float shape_changes[<int>SHAPES][<int>SHAPES]
    float character
    float ngram_weight
    float usual_surprise
    float most_surprise
    float joint
    float abandon
    float reach
    float beam
    int width
    int candidates


cdef class BeamSearch:
    """Never changes, so threads may share it. `Alphabet` guarantees the indices in its arrays."""

    cdef Lexicon lexicon
    cdef const Tables* tables
    cdef Costs costs
    cdef double beam_share
    cdef int blank, classes
    cdef bint merges_repeats
    cdef const unsigned char[::1] usable
    cdef const int[::1] root_children, child_starts, child_labels, unichars
    cdef const int[::1] stands_for, shapes, traits, symbols
    cdef const uint32_t[::1] slots
    cdef Ngrams ngrams
    cdef Context word_start

    def __init__(self, alphabet, Lexicon lexicon not None, costs, bint merges_repeats, ngrams):
        cdef Context nothing
        self.lexicon, self.tables = lexicon, &lexicon.tables
        self.costs = costs
        self.beam_share = exp(-self.costs.beam)
        self.blank, self.classes = alphabet.blank, len(alphabet.usable)
        self.merges_repeats = merges_repeats
        self.usable = alphabet.usable.view(np.uint8)
        tree = alphabet.tree
        self.root_children, self.child_starts = tree.root_children, tree.child_starts
        self.child_labels, self.unichars = tree.child_labels, tree.unichars
        self.stands_for, self.shapes = alphabet.stands_for, alphabet.shapes
        self.traits, self.symbols = alphabet.traits, alphabet.symbols
        if ngrams is not None:
            self.slots, nothing.known = ngrams, 0
            self.ngrams = Ngrams(&self.slots[0], len(ngrams) - 1)
            advance(&self.ngrams, &nothing, ord(" "), &self.word_start)
        if lexicon.unichar_count != len(self.traits):
            raise ValueError("the lexicon was built for another unicharset")
        if not (0 < self.costs.width <= MAX_WIDTH and 0 < self.costs.candidates <= MAX_CANDIDATES):
            raise ValueError("the beam is too wide")

    def search(self, const float[:, ::1] scores):
        """(frames, classes) -> the best path, and the log of each frame's sum of exp(scores).

        The path has a row for each class emitted: frame, class, the unichar that it completes or
        -1, the kind of the token that ends before that or -1, and whether it begins a unichar.
        Its last row stands for the end of the line, and has only the frame count and the kind.
        """
        if scores.shape[1] != self.classes:
            raise ValueError("the scores are of another network")
        totals = np.empty(scores.shape[0], np.float32)
        cdef float[::1] total_view = totals
        cdef Search* search = <Search*>malloc(sizeof(Search))
        cdef bint done
        if search == NULL:
            raise MemoryError()
        search.emissions = NULL
        try:
            with nogil:
                done = self.run(search, scores, total_view)
            if not done:
                raise MemoryError()
            return self.best_path(search, scores.shape[0]), totals
        finally:
            free(search.emissions)
            free(search)

    cdef bint run(
        self, Search* search, const float[:, ::1] scores, float[::1] totals
    ) noexcept nogil:
        cdef Hypothesis* first = &search.beam[0]
        cdef int frame, index
        cdef float blank_probability
        first.key, first.after_blank, first.after_label = 0, 1, 0
        first.blank_history = first.label_history = first.label = -1
        first.node = 0
        self.begin_token(&first.token)
        search.beam_size, search.emission_count, search.emission_room = 1, 0, 0
        for frame in range(scores.shape[0]):
            search.frame = frame
            if self.is_plain_blank(&scores[frame, 0]):
                totals[frame] = scores[frame, self.blank]
                skip_frame(search)
                continue
            totals[frame] = self.find_candidates(search, &scores[frame, 0])
            blank_probability = _probability(scores[frame, self.blank] - totals[frame])
            self.carry_over(search, &scores[frame, 0], totals[frame], blank_probability)
            for index in range(search.beam_size):
                self.branch(search, &search.beam[index])
            if not self.select(search):
                return False
        return True

    cdef bint is_plain_blank(self, const float* scores) noexcept nogil:
        """Whether no other class is within reach, so that the frame can change nothing."""
        cdef float least = scores[self.blank] - self.costs.reach
        cdef int label, count = 0
        for label in range(self.classes):
            count += scores[label] >= least
        return count == 1

    cdef float find_candidates(self, Search* search, const float* scores) noexcept nogil:
        """List the frame's likeliest usable classes but the blank, best first."""
        cdef float best = scores[0], best_usable = scores[self.blank], total = 0
        cdef int label, at, count = 0, most = self.costs.candidates
        cdef const unsigned char* usable = &self.usable[0]
        label = _next_above(scores, 0, self.classes, best_usable)
        while label < self.classes:
            best = max(best, scores[label])
            if usable[label]:
                best_usable = scores[label]
            label = _next_above(scores, label + 1, self.classes, best_usable)
        best = max(best, best_usable)
        cdef float least = best_usable - self.costs.reach
        label = -1
        while True:
            label = _next_above(scores, label + 1, self.classes, least)
            if label == self.classes:
                break
            total += expf(scores[label] - best)
            if not usable[label]:
                continue
            if count == most and scores[label] <= scores[search.labels[most - 1]]:
                continue
            count = min(count + 1, most)
            at = count - 1
            while at and scores[search.labels[at - 1]] < scores[label]:
                search.labels[at] = search.labels[at - 1]
                at -= 1
            search.labels[at] = label
        total = best + logf(total)
        for at in range(count):
            search.probabilities[at] = _probability(scores[search.labels[at]] - total)
        search.candidate_count = count
        return total

    cdef void carry_over(
        self, Search* search, const float* scores, float total, float blank_probability
    ) noexcept nogil:
        """Fill the pool with each hypothesis as it is after a blank or a repeat."""
        cdef Hypothesis* kept
        cdef int index
        cdef double best = 0
        for index in range(search.beam_size):
            kept = &search.pool[index]
            kept[0] = search.beam[index]
            take_blank(kept, blank_probability)
            if kept.label >= 0 and self.merges_repeats:
                kept.after_label *= _probability(scores[kept.label] - total)
            else:
                kept.after_label = 0
            kept.best_label = kept.after_label
            kept.pending.frame = -1
            best = max(best, weight_of(kept))
        search.pool_size = search.beam_size
        search.threshold = best * self.beam_share

    cdef void branch(self, Search* search, const Hypothesis* parent) noexcept nogil:
        cdef Emission emission
        cdef int index, node
        cdef double weight
        cdef bint needs_blank
        emission.frame = search.frame
        for index in range(search.candidate_count):
            if weight_of(parent) * search.probabilities[index] < search.threshold:
                break
            emission.label = search.labels[index]
            needs_blank = emission.label == parent.label and self.merges_repeats
            weight = parent.after_blank if needs_blank else weight_of(parent)
            weight *= search.probabilities[index]
            if needs_blank or parent.after_blank >= parent.after_label:
                emission.previous = parent.blank_history
            else:
                emission.previous = parent.label_history
            emission.first = parent.node == 0
            node = self.child(parent.node, emission.label)
            if not node and parent.node:  # give up the unfinished unichar
                emission.first = True
                node = self.child(0, emission.label)
                weight *= exp(-self.costs.abandon)
            if node and weight > search.threshold:
                self.enter(search, parent, node, emission, weight)

    cdef int child(self, int node, int label) noexcept nogil:
        cdef int index
        if node == 0:
            return self.root_children[label]
        for index in range(self.child_starts[node], self.child_starts[node + 1]):
            if self.child_labels[index] == label:
                return index
        return 0

    cdef void enter(
        self, Search* search, const Hypothesis* parent, int node, Emission emission, double weight
    ) noexcept nogil:
        """Offer each way to read `node`: as part of a longer code, or as a unichar."""
        cdef Token token
        cdef int unichar = self.unichars[node], traits
        cdef bint may_break
        cdef float cost
        emission.unichar, emission.closed = NO_ID, NO_BREAK
        if self.child_starts[node] < self.child_starts[node + 1]:
            self.offer(search, parent, &parent.token, node, emission, weight)
        if unichar == NO_ID:
            return
        emission.unichar, traits = unichar, self.traits[unichar]
        may_break = (
            parent.token.length and (traits | parent.token.traits) & UNSPACED
            and not traits & COMBINING
        )
        if unichar != SPACE:
            cost = self.extend_token(&parent.token, unichar, &token)
            if token.state.count or not (may_break or self.lexicon.strict):
                self.offer(search, parent, &token, 0, emission, weight * exp(-cost))
        if unichar == SPACE or may_break:
            self.break_token(search, parent, emission, weight)

    cdef void break_token(
        self, Search* search, const Hypothesis* parent, Emission emission, double weight
    ) noexcept nogil:
        cdef Token empty, token
        emission.closed = ending(self.tables, &parent.token.state)
        cdef float cost = self.closing_cost(&parent.token, emission.closed)
        if self.lexicon.strict and parent.token.length and emission.closed == NO_TOKEN:
            return
        self.begin_token(&empty)
        if emission.unichar == SPACE:
            self.offer(search, parent, &empty, 0, emission, weight * exp(-cost))
            return
        cost += self.extend_token(&empty, emission.unichar, &token)
        if token.state.count or not self.lexicon.strict:
            self.offer(search, parent, &token, 0, emission, weight * exp(-cost))

    cdef void begin_token(self, Token* token) noexcept nogil:
        token.key = token.length = token.known = token.shape = token.traits = token.broken = 0
        token.oddness = token.paid = 0
        token.context = self.word_start
        start(self.tables, &token.state)

    cdef float extend_token(self, const Token* token, int unichar, Token* result) noexcept nogil:
        """Returns the cost that falls due."""
        cdef float cost = self.costs.character
        cost += self.surprise(token, self.symbols[unichar], &result.context)
        result.key = hashed(token.key, unichar)
        result.length, result.known = token.length + 1, token.known
        result.shape, result.traits = self.shapes[unichar], self.traits[unichar]
        result.oddness = token.oddness + self.costs.shape_changes[token.shape][result.shape]
        result.broken = result.traits & HYPHEN and core_prefix(self.tables, &token.state) >= WORD
        result.paid = token.paid
        cdef bint alive = step(
            self.tables, &token.state, unichar, self.stands_for[unichar], &result.state
        )
        if result.traits & (JOINER | DOT if token.known else JOINER) and not self.lexicon.strict:
            if restart_core(self.tables, &token.state, &result.state) and not alive:
                cost += self.costs.joint
                result.known, result.oddness = result.length, 0
        if not result.state.count and not result.broken:
            result.paid = self.unknown_cost(result)
        return cost + result.paid - token.paid

    cdef float unknown_cost(self, const Token* token) noexcept nogil:
        """Were its known words charged too, "notes/plan.txt" would be parted at its dot."""
        cdef int length = token.length - token.known
        return self.costs.unknown + self.costs.unknown_character * length + token.oddness

    cdef float closing_cost(self, const Token* token, int kind) noexcept nogil:
        cdef Context after
        if not token.length:
            return 0
        cdef float cost = self.surprise(token, ord(" "), &after)
        if kind == NO_TOKEN:
            return cost + self.unknown_cost(token) - token.paid
        return cost + self.costs.kinds[kind] + self.costs.kind_characters[kind] * token.length

    cdef float surprise(self, const Token* token, int symbol, Context* after) noexcept nogil:
        """What the n-grams charge for a symbol, over what they charge for the usual one."""
        if self.ngrams.slots == NULL:
            return 0
        cdef float nats = advance(&self.ngrams, &token.context, symbol, after)
        nats = min(nats, self.costs.most_surprise) - self.costs.usual_surprise
        return self.costs.ngram_weight * nats

    cdef void offer(
        self, Search* search, const Hypothesis* parent, const Token* token, int node,
        Emission emission, double weight,
    ) noexcept nogil:
        """Add paths to the pool's hypothesis of the same text, or to a new one."""
        cdef int way = (node != 0) + 2 * (emission.closed != NO_BREAK)
        cdef uint64_t key = hashed(parent.key, 4 * emission.label + way)
        cdef Hypothesis* target = search.pool
        while target < search.pool + search.pool_size and target.key != key:
            target += 1
        if target == search.pool + search.pool_size:
            if search.pool_size < POOL:
                search.pool_size += 1
            else:
                target = lightest_of(search.pool, POOL)
                if weight_of(target) >= weight:
                    return
            target.key, target.label, target.node = key, emission.label, node
            target.token = token[0]
            target.after_blank = target.after_label = 0
            target.best_label = target.blank_history = -1
        target.after_label += weight
        if weight > target.best_label:
            target.best_label, target.pending = weight, emission
        search.threshold = max(search.threshold, weight * self.beam_share)

    cdef bint select(self, Search* search) noexcept nogil:
        """Move the best of the pool to the beam. Of those with one future, the best is enough."""
        cdef double weights[<int>POOL]
        cdef double unit = 0
        cdef int index, best
        cdef Hypothesis* chosen
        for index in range(search.pool_size):
            weights[index] = weight_of(&search.pool[index])
        search.beam_size = 0
        while search.beam_size < self.costs.width:
            best = 0
            for index in range(1, search.pool_size):
                if weights[index] > weights[best]:
                    best = index
            if not search.beam_size:
                unit = weights[best]
            elif not weights[best] > search.threshold:
                break
            weights[best] = 0
            if has_twin(search, &search.pool[best]):
                continue
            chosen = &search.beam[search.beam_size]
            chosen[0] = search.pool[best]
            chosen.after_blank /= unit
            chosen.after_label /= unit
            if chosen.pending.frame == search.frame and not record(search, chosen):
                return False
            search.beam_size += 1
        return True

    cdef object best_path(self, Search* search, int frames):
        cdef Hypothesis* best = &search.beam[0]
        cdef Hypothesis* rival
        cdef double weight, best_weight = -1
        cdef int index, kind, best_kind = NO_TOKEN
        for index in range(search.beam_size):
            rival = &search.beam[index]
            kind = ending(self.tables, &rival.token.state)
            if kind == NO_TOKEN and rival.token.broken and not self.lexicon.strict:
                kind = WORD
            weight = weight_of(rival) * exp(-self.closing_cost(&rival.token, kind))
            if rival.node:
                weight *= exp(-self.costs.abandon)
            if self.lexicon.strict and rival.token.length and kind == NO_TOKEN:
                weight = 0
            if weight > best_weight:
                best, best_weight, best_kind = rival, weight, kind
        last = best.blank_history if best.after_blank >= best.after_label else best.label_history
        return _path(search.emissions, Emission(last, frames, self.blank, NO_ID, best_kind, True))


cdef object _path(const Emission* emissions, Emission end):
    cdef int count = 1, index = end.previous
    while index >= 0:
        count, index = count + 1, emissions[index].previous
    path = np.empty((count, 5), np.int32)
    cdef int[:, ::1] rows = path
    for index in range(count - 1, -1, -1):
        rows[index, 0], rows[index, 1], rows[index, 2] = end.frame, end.label, end.unichar
        rows[index, 3], rows[index, 4] = end.closed, end.first
        if index:
            end = emissions[end.previous]
    return path


cdef inline int _next_above(const float* scores, int label, int end, float least) noexcept nogil:
    """The first class from `label` on with at least this score, or `end`."""
    cdef int offset, found
    while label + BLOCK <= end:
        found = 0
        for offset in range(BLOCK):
            found |= scores[label + offset] >= least
        if found:
            break
        label += BLOCK
    while label < end and not scores[label] >= least:
        label += 1
    return label


cdef inline float _probability(float log_probability) noexcept nogil:
    """Also turns a score that is not a number into a small probability."""
    return expf(min(log_probability, 0) if log_probability > -FLOOR else -FLOOR)
