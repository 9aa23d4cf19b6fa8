from ocrtool.support.arrays import Floats, Ints

def read_path(
    scores: Floats, totals: Floats, path: Ints, blank: int, least_rival: float
) -> tuple[Ints, Floats, Floats, list[tuple[int, int, int]], list[tuple[int, int, int, float]]]: ...
