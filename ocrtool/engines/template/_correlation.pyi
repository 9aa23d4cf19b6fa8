import numpy as np
from numpy.typing import NDArray

from ocrtool.support.arrays import Bytes, Floats, Ints

def centroids(pixels: Bytes, shapes: Ints) -> Floats: ...
def draw(
    pixels: Bytes,
    shapes: Ints,
    scales: Floats,
    corners: Ints,
    rows: int,
    columns: int,
    cover: float,
) -> tuple[Bytes, Ints]: ...
def correlate(
    glyphs: NDArray[np.uint64],
    areas: Ints,
    templates: NDArray[np.uint64],
    squares: Floats,
    classes: Ints,
    class_count: int,
    stride: int,
    level: int,
) -> Floats: ...
def slide(
    image: NDArray[np.uint64],
    templates: NDArray[np.uint64],
    widths: Ints,
    gains: Floats,
    drops: Ints,
    level: int,
) -> tuple[Floats, Ints]: ...

class Decoder:
    def __init__(
        self,
        image: NDArray[np.uint64],
        templates: NDArray[np.uint64],
        widths: Ints,
        drops: Ints,
        gains: Floats,
        losses: Floats,
    ) -> None: ...
    def best_path(
        self, worths: Floats, bearings: Floats, crowding: float
    ) -> list[tuple[int, int]]: ...
