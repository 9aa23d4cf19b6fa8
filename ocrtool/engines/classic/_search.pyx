"""The beam search for each phrase's best reading: its characters, its spaces and its words.

Readings travel in two lanes. In the dictionary lane a reading lives only while some dictionary
can go on with it; in the free lane anything goes, at a price. Both restart at every word.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdlib cimport free, malloc

from ocrtool.language._lexicon cimport (
    NO_ID,
    NO_TOKEN,
    TOKEN_KINDS,
    WORD,
    Lexicon,
    Tables,
    TokenState,
    core_ending,
    core_prefix,
    ending,
    start,
    step,
)

cdef enum:
    FREE = 0
    DICTIONARY = 1
    SEEDS = 7  # three lanes after a space, three after a joiner, one from the line before
    LAST_LETTER_ROLE = 2  # see `wordforms.Role`
    SKIPPED = -1  # as a rank: the piece is dirt
    SPACED = -2  # a word begins
    JOINED = -3  # a word begins inside a token, as after a hyphen

cdef float DEAREST_SPACE = 10
cdef float WIDEST_MARGIN = 20


cdef struct Prefix:
    float cost
    float margin  # of a seed: by how much the word before it beat its best rival
    Prefix* parent
    const Tables* tables  # NULL in the free lane
    unsigned int spelling  # a hash of the word so far
    int end, count, rank, unichar  # the last step: it took `count` pieces up to `end`
    int form, history, letters
    int kind  # of a seed: what the word before it was; else what a final joiner closed
    TokenState state


cdef struct Place:
    Prefix* lanes[2]
    int counts[2]
    float bars[2]  # readings that cost more are dropped
    Prefix seeds[<int>SEEDS]


cdef class Language:
    """The tables of `language.Language`. Costs by lane have the free lane first."""

    cdef Lexicon lexicon
    cdef const int[::1] roles, others, symbols
    cdef const int[:, ::1] spellings, next_forms
    cdef const float[::1] rarities, slacks, kind_costs, short_costs, trigram_weights
    cdef const float[:, :, ::1] form_costs, trigrams
    cdef int joiner
    cdef int[2] widths
    cdef float beam  # how far a reading may fall behind the best of its lane

    def __init__(
        self, *, lexicon, roles, others, spellings, rarities, slacks, symbols, trigrams,
        trigram_weights, next_forms, form_costs, kind_costs, short_costs, joiner, widths, beam,
    ):
        self.lexicon, self.roles, self.others, self.spellings = lexicon, roles, others, spellings
        self.rarities, self.slacks = rarities, slacks
        self.symbols, self.trigrams = symbols, trigrams
        self.trigram_weights, self.next_forms = trigram_weights, next_forms
        self.form_costs, self.kind_costs, self.joiner = form_costs, kind_costs, joiner
        self.short_costs, self.widths, self.beam = short_costs, widths, beam

    cdef inline float spell(self, Prefix* reading, int symbol) noexcept nogil:
        """The trigram cost of one more letter, or of the end of a run of letters."""
        cdef int size = self.trigrams.shape[0], last = reading.history % size
        cdef float cost = self.trigrams[reading.history // size, last, symbol]
        reading.history = last * size + symbol if symbol else 0
        return cost * self.trigram_weights[reading.tables != NULL]

    cdef bint extend(self, const Prefix* old, int unichar, bint last, Prefix* new) noexcept nogil:
        """Add a character's cost in its context. False if its dictionary cannot go on."""
        cdef int role = self.roles[unichar], lane = old.tables != NULL, i
        cdef const int* letters = &self.spellings[unichar, 0]
        cdef TokenState before
        new.tables, new.kind, new.history = old.tables, NO_TOKEN, old.history
        if lane == DICTIONARY:
            step(old.tables, &old.state, letters[0], self.others[letters[0]], &new.state)
            for i in range(1, self.spellings.shape[1]):  # the rest of a ligature
                if letters[i] != NO_ID:
                    before = new.state
                    step(old.tables, &before, letters[i], NO_ID, &new.state)
            if new.state.count == 0 and letters[0] != unichar:
                step(old.tables, &old.state, unichar, NO_ID, &new.state)
            if role == self.joiner and not self.lexicon.strict:
                new.kind = max(core_ending(old.tables, &old.state), ending(old.tables, &old.state))
                if last and core_prefix(old.tables, &old.state) >= WORD:
                    new.kind = max(new.kind, <int>WORD)
            if new.state.count == 0 and new.kind == NO_TOKEN:
                return False
        new.spelling, new.letters = old.spelling, old.letters
        for i in range(self.spellings.shape[1]):
            if letters[i] != NO_ID:
                new.cost += self.spell(new, self.symbols[letters[i]])
                new.letters += role <= LAST_LETTER_ROLE
                new.spelling = new.spelling * 1000003 + letters[i] + 1
        new.cost += self.form_costs[lane, old.form, role] + self.rarities[unichar]
        new.form, new.unichar = self.next_forms[old.form, role], unichar
        return True

    cdef float finish(self, const Prefix* reading, int* kind) noexcept nogil:
        """The cost of a reading if its word ends here, and the kind of that word."""
        cdef int lane = reading.tables != NULL, size = self.trigrams.shape[0]
        cdef int letters = min(reading.letters, self.short_costs.shape[0] - 1)
        kind[0] = NO_TOKEN
        if reading.unichar == NO_ID:
            return reading.cost
        if lane == DICTIONARY:
            kind[0] = max(reading.kind, ending(reading.tables, &reading.state))
            if kind[0] == NO_TOKEN:
                return INFINITY
            if reading.tables != &self.lexicon.tables:
                kind[0] = TOKEN_KINDS if kind[0] >= WORD else kind[0]
        return (
            reading.cost
            + self.kind_costs[kind[0]]
            + self.short_costs[letters] * (kind[0] == WORD)
            + self.form_costs[lane, reading.form, self.form_costs.shape[2] - 1]
            + self.trigram_weights[lane]
            * self.trigrams[reading.history // size, reading.history % size, 0]
        )


cdef void keep(Place* place, const Prefix* new, int width, float beam) noexcept nogil:
    """Put a reading in its lane, in place of a dearer one with the same future or the dearest."""
    cdef int lane = new.tables != NULL, i, worst = 0
    cdef Prefix* kept = place.lanes[lane]
    if new.cost > place.bars[lane]:
        return
    place.bars[lane] = min(place.bars[lane], new.cost + beam)
    for i in range(place.counts[lane]):
        if kept[i].spelling == new.spelling and kept[i].tables == new.tables:
            if new.cost < kept[i].cost:
                kept[i] = new[0]
            return
        worst = i if kept[i].cost > kept[worst].cost else worst
    if place.counts[lane] < width:
        kept[place.counts[lane]] = new[0]
        place.counts[lane] += 1
    elif new.cost < kept[worst].cost:
        place.bars[lane] = min(place.bars[lane], kept[worst].cost)
        kept[worst] = new[0]


cdef class Search:
    """One page's search. The public arrays describe the best reading, by piece and by phrase."""

    cdef Language language
    cdef Lexicon document
    cdef const int[::1] phrase_starts, lines
    cdef const float[::1] spaces, skips
    cdef float space_weight
    cdef const int[:, ::1] table, unichars
    cdef const float[:, ::1] costs
    cdef unsigned char[:, ::1] carried  # by line: the TokenState before its final hyphen
    cdef int[::1] counts, ranks, kinds
    cdef unsigned char[::1] spaced
    cdef float[::1] margins, totals

    def __init__(self, language, phrase_starts, lines, spaces, space_weight, skips, results):
        self.language, self.phrase_starts, self.lines = language, phrase_starts, lines
        self.spaces, self.space_weight, self.skips = spaces, space_weight, skips
        self.counts, self.ranks, self.spaced, self.kinds, self.margins, self.totals = results
        self.carried = np.zeros((lines[len(lines) - 1] + 2, sizeof(TokenState)), np.uint8)

    def run(self, const int[::1] phrases, table, unichars, costs, Lexicon document):
        """Read these phrases. table[p, n - 1] is the row of the n pieces from p, or negative."""
        self.table, self.unichars, self.costs, self.document = table, unichars, costs, document
        cdef Py_ssize_t longest = 1, i, width = self.language.widths[0] + self.language.widths[1]
        for i in range(phrases.shape[0]):
            longest = max(
                longest, self.phrase_starts[phrases[i] + 1] - self.phrase_starts[phrases[i]] + 1
            )
        cdef Place* places = <Place*>malloc(longest * sizeof(Place))
        cdef Prefix* pool = <Prefix*>malloc(longest * width * sizeof(Prefix))
        try:
            if places == NULL or pool == NULL:
                raise MemoryError
            with nogil:
                for i in range(longest):
                    places[i].lanes[<int>FREE] = pool + i * width
                    places[i].lanes[<int>DICTIONARY] = pool + i * width + self.language.widths[0]
                for i in range(phrases.shape[0]):
                    self.read(phrases[i], places)
        finally:
            free(places)
            free(pool)

    cdef void read(self, int phrase, Place* places) noexcept nogil:
        cdef int first = self.phrase_starts[phrase], end = self.phrase_starts[phrase + 1]
        cdef int piece, lane, i, seeds, line = self.lines[first]
        cdef bint ends_line = end == self.lines.shape[0] or self.lines[end] != line
        cdef Prefix word
        cdef Place* place
        for i in range(end - first + 1):
            places[i].counts[0] = places[i].counts[1] = 0
            places[i].bars[0] = places[i].bars[1] = INFINITY
        for piece in range(first, end):
            place = &places[piece - first]
            seeds = self.begin(place, piece) if piece == first else self.restart(place, piece)
            for i in range(seeds):
                self.advance(&place.seeds[i], place, piece, end, ends_line)
            for lane in range(2):
                for i in range(place.counts[lane]):
                    if place.lanes[lane][i].cost <= place.bars[lane]:
                        self.advance(&place.lanes[lane][i], place, piece, end, ends_line)
        self.close(&places[end - first], False, &word)
        self.totals[phrase] = word.cost
        self.record(&word, first, end)
        if ends_line:
            self.carry(word.parent, line + 1)

    cdef int seed(self, Prefix* seeds, const Prefix* word, int rank) noexcept nogil:
        """Begin a word after `word` in every lane; returns how many there are."""
        cdef int count = 0, lane
        for lane in range(self.language.lexicon.strict, 2 + (self.document is not None)):
            seeds[count] = word[0]
            seeds[count].rank, seeds[count].count, seeds[count].unichar = rank, 0, NO_ID
            seeds[count].spelling = seeds[count].form = seeds[count].history = 0
            seeds[count].letters = 0
            seeds[count].tables = NULL
            if lane:
                seeds[count].tables = (
                    &self.language.lexicon.tables if lane == 1 else &self.document.tables
                )
                start(seeds[count].tables, &seeds[count].state)
            count += 1
        return count

    cdef int begin(self, Place* place, int piece) noexcept nogil:
        cdef Prefix word
        word.cost, word.margin, word.kind, word.parent, word.end = 0, 0, NO_TOKEN, NULL, piece
        cdef int count = self.seed(place.seeds, &word, SPACED), line = self.lines[piece]
        cdef TokenState* carried = <TokenState*>&self.carried[line, 0]
        if carried.count and (piece == 0 or self.lines[piece - 1] != line):
            place.seeds[count] = place.seeds[0]
            place.seeds[count].tables = &self.language.lexicon.tables
            place.seeds[count].state, place.seeds[count].spelling = carried[0], 1
            place.seeds[count].letters = self.language.short_costs.shape[0]
            count += 1
        return count

    cdef int restart(self, Place* place, int piece) noexcept nogil:
        cdef Prefix word
        cdef int count = 0
        cdef float evidence = self.spaces[piece]
        if -evidence * self.space_weight < DEAREST_SPACE and self.close(place, False, &word):
            if word.parent.unichar != NO_ID:
                evidence -= self.language.slacks[word.parent.unichar]
            word.cost += max(0, -evidence) * self.space_weight
            count = self.seed(place.seeds, &word, SPACED)
        if not self.language.lexicon.strict and self.close(place, True, &word):
            word.cost += max(0, self.spaces[piece]) * self.space_weight
            count += self.seed(place.seeds + count, &word, JOINED)
        return count

    cdef bint close(self, Place* place, bint joined, Prefix* word) noexcept nogil:
        """The best word that ends here, with a joiner if `joined`; False if there is none."""
        cdef float cost, rival = INFINITY
        cdef int lane, i, kind
        cdef Prefix* reading
        word.cost, word.parent = INFINITY, NULL
        for lane in range(2):
            for i in range(place.counts[lane]):
                reading = &place.lanes[lane][i]
                if joined and (
                    reading.unichar == NO_ID
                    or self.language.roles[reading.unichar] != self.language.joiner
                ):
                    continue
                cost = self.language.finish(reading, &kind)
                if word.parent != NULL and reading.spelling != word.parent.spelling:
                    rival = min(rival, max(cost, word.cost))
                if cost < word.cost:
                    word.cost, word.parent, word.kind, word.end = cost, reading, kind, reading.end
        word.margin = min(rival - word.cost, WIDEST_MARGIN)
        return word.parent != NULL

    cdef void advance(
        self, Prefix* old, Place* place, int piece, int end, bint ends_line
    ) noexcept nogil:
        """Offer every way to read the next pieces to the places where they end."""
        cdef int width = self.language.widths[old.tables != NULL], count, row, rank, unichar
        cdef float gap = -INFINITY
        cdef Prefix new
        if old.unichar != NO_ID:
            gap = self.spaces[piece] - self.language.slacks[old.unichar]
        if self.skips[piece] < INFINITY:
            new = old[0]
            new.parent, new.end, new.count, new.rank = old, piece + 1, 1, SKIPPED
            new.cost += self.skips[piece] + max(0, gap) * self.space_weight
            keep(place + 1, &new, width, self.language.beam)
        new.parent = old
        for count in range(1, min(self.table.shape[1], end - piece) + 1):
            row = self.table[piece, count - 1]
            if row < 0:
                continue
            new.end, new.count = piece + count, count
            for rank in range(self.unichars.shape[1]):
                if self.costs[row, rank] == INFINITY:
                    continue
                unichar, new.rank = self.unichars[row, rank], rank
                new.cost = old.cost + self.costs[row, rank]
                new.cost += max(0, gap - self.language.slacks[unichar]) * self.space_weight
                if new.cost > place[count].bars[old.tables != NULL]:
                    continue
                if self.language.extend(old, unichar, ends_line and new.end == end, &new):
                    keep(place + count, &new, width, self.language.beam)

    cdef void record(self, const Prefix* word, int first, int end) noexcept nogil:
        cdef int piece, begun = -1, kind = word.kind
        cdef float margin = word.margin
        cdef const Prefix* reading = word.parent
        for piece in range(first, end):
            self.counts[piece] = self.spaced[piece] = 0
        while reading != NULL:
            if reading.rank >= 0:
                begun = reading.end - reading.count
                self.counts[begun], self.ranks[begun] = reading.count, reading.rank
                self.kinds[begun], self.margins[begun] = kind, margin
            elif reading.rank != SKIPPED:
                kind, margin = reading.kind, reading.margin
                if begun >= 0 and reading.rank == SPACED:
                    self.spaced[begun] = True
            reading = reading.parent

    cdef void carry(self, const Prefix* last, int line) noexcept nogil:
        """Let the next line go on with a word that this one ends in the middle of."""
        cdef TokenState* carried = <TokenState*>&self.carried[line, 0]
        carried.count = 0
        if (
            last != NULL
            and last.rank >= 0
            and last.tables == &self.language.lexicon.tables
            and last.kind >= WORD
        ):
            carried[0] = last.parent.state
