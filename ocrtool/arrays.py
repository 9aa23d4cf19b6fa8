"""Names for the kinds of array that pass between stages."""

import numpy as np
from numpy.typing import NDArray

Gray = NDArray[np.uint8]  # (H, W); 0 is black
Ink = NDArray[np.uint8]  # (H, W); 1 is ink, 0 is paper
Bytes = NDArray[np.uint8]
Ints = NDArray[np.int32]
Floats = NDArray[np.float32]
Flags = NDArray[np.bool_]
