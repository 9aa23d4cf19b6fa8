from ocrtool.support.arrays import Bytes, Floats, Ints

def count_triples(
    labels: Ints,
    children: Ints,
    ends_word: Bytes,
    ends_node: Bytes,
    symbols: Ints,
    size: int,
    budget: int,
) -> Floats: ...
