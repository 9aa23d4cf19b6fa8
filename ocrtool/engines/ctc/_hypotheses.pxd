"""The state of a beam search, and its upkeep."""

from libc.stdint cimport uint64_t
from libc.stdlib cimport realloc

from ocrtool.language._lexicon cimport TokenState
from ocrtool.language._ngrams cimport Context


cdef enum:
    MAX_WIDTH = 64
    POOL = 512  # hypotheses that one frame can give rise to
    MAX_CANDIDATES = 128


cdef struct Emission:
    int previous  # in `Search.emissions`; -1 at the start of the line
    int frame
    int label  # the class
    int unichar  # that this class completes, or NO_ID
    int closed  # the `TokenKind` of the token that ends before this unichar, or NO_BREAK
    bint first  # of its unichar's classes


cdef struct Token:
    uint64_t key  # a hash of its unichars
    int length
    int known  # of those, in dictionary words before its last joiner
    int shape  # of its last unichar
    int traits  # likewise
    bint broken  # a word's beginning and a hyphen
    float oddness  # the cost of its changes of shape, due if no dictionary holds it
    float paid
    TokenState state
    Context context


cdef struct Hypothesis:
    uint64_t key  # a hash of everything emitted
    double after_blank, after_label  # the weight of its paths that end in these
    int blank_history, label_history  # the best of those paths, in `Search.emissions`
    double best_label  # the weight that came by `label_history`
    Emission pending  # takes the place of `label_history` if its frame is the current one
    int label  # the last class, or -1
    int node  # in the tree of codes; 0 between unichars
    Token token


cdef struct Search:
    Hypothesis beam[<int>MAX_WIDTH]
    Hypothesis pool[<int>POOL]
    int beam_size, pool_size, frame
    double threshold
    int labels[<int>MAX_CANDIDATES]
    float probabilities[<int>MAX_CANDIDATES]
    int candidate_count
    Emission* emissions
    int emission_count, emission_room


cdef inline double weight_of(const Hypothesis* hypothesis) noexcept nogil:
    return hypothesis.after_blank + hypothesis.after_label


cdef inline void take_blank(Hypothesis* hypothesis, double probability) noexcept nogil:
    if hypothesis.after_label > hypothesis.after_blank:
        hypothesis.blank_history = hypothesis.label_history
    hypothesis.after_blank = weight_of(hypothesis) * probability


cdef inline void skip_frame(Search* search) noexcept nogil:
    cdef int index
    for index in range(search.beam_size):
        take_blank(&search.beam[index], 1)
        search.beam[index].after_label = 0


cdef inline Hypothesis* lightest_of(Hypothesis* hypotheses, int count) noexcept nogil:
    cdef Hypothesis* lightest = hypotheses
    cdef int index
    for index in range(1, count):
        if weight_of(&hypotheses[index]) < weight_of(lightest):
            lightest = &hypotheses[index]
    return lightest


cdef inline bint has_twin(const Search* search, const Hypothesis* hypothesis) noexcept nogil:
    """Whether the beam holds one that differs only in tokens that are already closed."""
    cdef const Hypothesis* other
    cdef int index
    for index in range(search.beam_size):
        other = &search.beam[index]
        if other.token.key == hypothesis.token.key and other.node == hypothesis.node:
            if other.label == hypothesis.label:
                return True
    return False


cdef inline bint record(Search* search, Hypothesis* hypothesis) noexcept nogil:
    """Make the pending emission history. Returns False if memory runs out."""
    cdef void* grown
    if search.emission_count == search.emission_room:
        search.emission_room = 2 * search.emission_room + 1024
        grown = realloc(search.emissions, search.emission_room * sizeof(Emission))
        if grown == NULL:
            return False
        search.emissions = <Emission*>grown
    search.emissions[search.emission_count] = hypothesis.pending
    hypothesis.label_history = search.emission_count
    search.emission_count += 1
    return True
