from ocrtool.support.arrays import Bytes, Floats, Ints

def histograms(
    padded: Bytes,
    lefts: Ints,
    rights: Ints,
    row_places: Floats,
    rows: int,
    least_spread: float,
    extent: float,
    least_gradient: int,
) -> Floats: ...
