from ocrtool.support.arrays import Floats, Ints

def rank(
    projected: Floats,
    coarse: Floats,
    unichars: Ints,
    means: Floats,
    offsets: Floats,
    scales: Floats,
    axes: Floats,
    tried: int,
    length: int,
    level: int,
) -> tuple[Ints, Floats]: ...
