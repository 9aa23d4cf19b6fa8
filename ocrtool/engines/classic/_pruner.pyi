import numpy as np
from numpy.typing import NDArray

from ocrtool.support.arrays import Bytes, Floats, Ints

class Sizes:
    def __init__(
        self,
        starts: Ints,
        means: Floats,
        precisions: Floats,
        ranges: Floats,
        misplaced: float,
        midpoint: float,
    ) -> None: ...
    def penalties(self, unichars: Ints, sizes: Floats, extents: Floats | None) -> Floats: ...

def shortlist(
    cells: NDArray[np.uint64],
    cutoffs: Ints,
    classes: Ints,
    unichars: Ints,
    groups: Sizes,
    points: Bytes,
    starts: Ints,
    sizes: Floats,
    on_line: bool,
    length: int,
    threshold: float,
) -> Ints: ...
