"""Walks all the dictionaries of a `Lexicon` at once, one unichar id at a time.

A token is leading punctuation, a core (a word, number or pattern) and trailing punctuation.
Ids must be below the size of the unicharset that the lexicon was built for; nothing checks them.
"""

# What a token is, from least to most trusted. Each kind also names the graph that spells it.
cdef enum TokenKind:
    NO_TOKEN = 0
    PUNCTUATION = 1
    NUMBER = 2
    WORD = 3
    FREQUENT_WORD = 4
    USER_PATTERN = 5
    USER_WORD = 6
    TOKEN_KINDS = 7

cdef enum:
    MAX_POSITIONS = 12  # five graphs, each read in two ways, and punctuation
    NO_ID = -1
    NO_EDGE = -1
    ROOT = -2  # stands for an edge that leads to the root of a graph
    LEADING = -3  # in `Position.core`: the core has not begun
    TRAILING = -4  # in `Position.core`: the core has ended


cdef struct Graph:
    const int* labels  # NULL if the lexicon lacks this graph
    const int* children
    const unsigned char* ends_word
    const unsigned char* ends_node
    const int* label_of  # by unichar id; -1 where no edge can match
    const int* first_edge  # by unichar id: the edge out of the root, or NO_EDGE


cdef struct Tables:
    Graph graphs[<int>TOKEN_KINDS]
    bint bare_cores  # cores stand alone although the punctuation graph does not say so


cdef struct Position:
    int kind
    int core  # the last edge taken in the graph `kind`, or ROOT, LEADING or TRAILING
    int punctuation  # the last edge taken in that graph, or ROOT; NO_EDGE around a bare core


cdef struct TokenState:
    int count  # 0 once no dictionary can go on
    Position positions[<int>MAX_POSITIONS]


cdef class Lexicon:
    cdef Tables tables
    cdef readonly int unichar_count
    cdef readonly bint strict
    cdef list arrays
    cdef bint walk(self, object ids, TokenState* state) except -1


cdef inline void start(const Tables* tables, TokenState* state) noexcept nogil:
    """The state before the first character of a token."""
    state.count = 0
    _add(state, PUNCTUATION, LEADING, ROOT)


cdef inline bint step(
    const Tables* tables, const TokenState* state, int unichar, int other, TokenState* result
) noexcept nogil:
    """Read a character that stands for `unichar` or for `other` (NO_ID if for nothing else).

    `result` must not be `state`. Returns whether some token begins in this way.
    """
    cdef int index
    result.count = 0
    for index in range(state.count):
        _advance(tables, &state.positions[index], unichar, result)
        if other != NO_ID and other != unichar:
            _advance(tables, &state.positions[index], other, result)
    return result.count > 0


cdef inline int ending(const Tables* tables, const TokenState* state) noexcept nogil:
    """The best `TokenKind` that the token has if it ends here."""
    cdef int index, best = NO_TOKEN
    for index in range(state.count):
        if state.positions[index].kind > best and _may_end(tables, &state.positions[index]):
            best = state.positions[index].kind
    return best


cdef inline int core_ending(const Tables* tables, const TokenState* state) noexcept nogil:
    """The best kind of core that the last character completed, whatever punctuation is open."""
    return _best_core(tables, state, True)


cdef inline int core_prefix(const Tables* tables, const TokenState* state) noexcept nogil:
    """The best kind of core that has begun and can go on, as before a hyphen at a line's end."""
    return _best_core(tables, state, False)


cdef inline bint restart_core(
    const Tables* tables, const TokenState* state, TokenState* result
) noexcept nogil:
    """Let a new core follow each complete one, within the same punctuation, as after a hyphen.

    This adds to `result`: set its count to 0 first, or `step` into it with the hyphen so that
    entries that are spelled with one stay alive. Returns whether any core was complete.
    """
    cdef int index
    cdef bint found = False
    cdef const Position* at
    for index in range(state.count):
        at = &state.positions[index]
        if at.core >= 0 and tables.graphs[at.kind].ends_word[at.core]:
            _add(result, NO_TOKEN, ROOT, at.punctuation)
            found = True
    return found


cdef inline int _best_core(
    const Tables* tables, const TokenState* state, bint complete
) noexcept nogil:
    cdef int index, best = NO_TOKEN
    cdef const Position* at
    cdef const Graph* graph
    for index in range(state.count):
        at = &state.positions[index]
        graph = &tables.graphs[at.kind]
        if at.core >= 0 and at.kind > best:
            if graph.ends_word[at.core] if complete else graph.children[at.core]:
                best = at.kind
    return best


cdef inline int _follow(const Graph* graph, int edge, int unichar) noexcept nogil:
    if graph.labels == NULL or edge == NO_EDGE:
        return NO_EDGE
    if edge == ROOT:
        return graph.first_edge[unichar]
    return _find(graph, graph.children[edge], graph.label_of[unichar])


cdef inline int _find(const Graph* graph, int node, int label) noexcept nogil:
    if node == 0 or label < 0:
        return NO_EDGE
    while graph.labels[node] != label:
        if graph.ends_node[node]:
            return NO_EDGE
        node += 1
    return node


cdef inline int _core_slot(const Tables* tables, int edge) noexcept nogil:
    """The edge of the punctuation graph, after `edge`, that stands for the core."""
    cdef const Graph* graph = &tables.graphs[<int>PUNCTUATION]
    if graph.labels == NULL:
        return NO_EDGE
    if edge == ROOT:
        return graph.first_edge[0]
    return _find(graph, graph.children[edge], 0)


cdef inline void _advance(
    const Tables* tables, const Position* at, int unichar, TokenState* result
) noexcept nogil:
    cdef const Graph* marks = &tables.graphs[<int>PUNCTUATION]
    cdef int edge, slot
    if unichar == 0:  # the space, whose id means other things inside the graphs
        return
    if at.core == LEADING:
        slot = _core_slot(tables, at.punctuation)
        if slot != NO_EDGE:
            _begin_core(tables, slot, unichar, result)
            _trail(marks, PUNCTUATION, slot, unichar, result)
        if at.punctuation == ROOT and tables.bare_cores:
            _begin_core(tables, NO_EDGE, unichar, result)
        edge = _follow(marks, at.punctuation, unichar)
        if edge != NO_EDGE:
            _add(result, PUNCTUATION, LEADING, edge)
    elif at.core == ROOT:
        _begin_core(tables, at.punctuation, unichar, result)
    elif at.core == TRAILING:
        _trail(marks, at.kind, at.punctuation, unichar, result)
    else:
        edge = _follow(&tables.graphs[at.kind], at.core, unichar)
        if edge != NO_EDGE:
            _add(result, at.kind, edge, at.punctuation)
        if tables.graphs[at.kind].ends_word[at.core]:
            _trail(marks, at.kind, at.punctuation, unichar, result)


cdef inline void _begin_core(
    const Tables* tables, int slot, int unichar, TokenState* result
) noexcept nogil:
    cdef int kind, edge
    for kind in range(<int>USER_WORD, <int>PUNCTUATION, -1):
        edge = _follow(&tables.graphs[kind], ROOT, unichar)
        if edge != NO_EDGE:
            _add(result, kind, edge, slot)


cdef inline void _trail(
    const Graph* marks, int kind, int edge, int unichar, TokenState* result
) noexcept nogil:
    edge = _follow(marks, edge, unichar)
    if edge != NO_EDGE:
        _add(result, kind, TRAILING, edge)


cdef inline bint _may_end(const Tables* tables, const Position* at) noexcept nogil:
    cdef const Graph* marks = &tables.graphs[<int>PUNCTUATION]
    cdef int slot
    if at.core == ROOT or at.punctuation == ROOT:
        return False
    if at.core == LEADING:
        slot = _core_slot(tables, at.punctuation)
        return marks.ends_word[at.punctuation] or (slot != NO_EDGE and marks.ends_word[slot])
    if at.core != TRAILING and not tables.graphs[at.kind].ends_word[at.core]:
        return False
    return at.punctuation == NO_EDGE or marks.ends_word[at.punctuation]


cdef inline void _add(TokenState* state, int kind, int core, int punctuation) noexcept nogil:
    cdef int index
    cdef Position* at
    for index in range(state.count):
        at = &state.positions[index]
        if at.core == core and at.punctuation == punctuation and (core < 0 or at.kind == kind):
            at.kind = max(at.kind, kind)
            return
    if state.count < MAX_POSITIONS:
        state.positions[state.count] = Position(kind, core, punctuation)
        state.count += 1
