import numpy as np
from numpy.typing import NDArray

from ocrtool.support.arrays import Floats

def place(
    edges: NDArray[np.float64], width: float, height: float, points: NDArray[np.float64]
) -> None:
    """Move `points`, x and y in turn, from a rectangle of this size onto (2, N, 2) `edges`."""

def sampling_maps(
    edges: NDArray[np.float64], width: int, height: int, fine: int, left: float, top: float
) -> Floats:
    """(2, rows, columns): x and y, from (left, top), of `fine` x `fine` samples in each pixel."""
