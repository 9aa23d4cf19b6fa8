from ocrtool.support.arrays import Floats, Ints

def chop(
    runs: Ints,
    starts: Ints,
    boxes: Ints,
    areas: Ints,
    seeds: Ints,
    seed_starts: Ints,
    most_seams: Ints,
    least_areas: Ints,
    most_costs: Floats,
) -> tuple[Ints, Ints, Ints, Ints, Ints, Floats]: ...
