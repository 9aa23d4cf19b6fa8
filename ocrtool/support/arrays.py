"""Names for the kinds of array that pass between stages."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Gray = NDArray[np.uint8]  # (H, W); 0 is black
Ink = NDArray[np.uint8]  # (H, W); 1 is ink, 0 is paper
Bytes = NDArray[np.uint8]
Ints = NDArray[np.int32]
Floats = NDArray[np.float32]
Flags = NDArray[np.bool_]


def starts_of(counts: ArrayLike) -> Ints:
    """The lengths of n consecutive runs -> their n + 1 bounds, from 0."""
    return np.concatenate(([0], np.cumsum(counts))).astype(np.int32)
