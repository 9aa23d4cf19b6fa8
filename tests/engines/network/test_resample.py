"""The kernel that scales a line, at every vector level, against its filter written out in numpy."""

import numpy as np
import pytest

from ocrtool.engines.network._resample import resample
from ocrtool.support import simd
from ocrtool.support._simd import supported_level


def filter_matrix(middles, size, reach):
    """(new pixel, old pixel) weights. The middles lie in the centres of the kernel's 32 phases."""
    distances = (abs(np.arange(-200, size + 200) + 0.5 - middles[:, None]) / max(reach, 1)).clip(
        0, 1
    )
    weights = (2 * distances - 3) * distances**2 + 1
    return (weights / weights.sum(axis=1, keepdims=True))[:, 200:-200]


@pytest.mark.parametrize("level", range(supported_level() + 1), ids=simd.LEVELS.__getitem__)
@pytest.mark.parametrize(
    ("width", "height", "step"), [(1, 3, 1.0), (64, 36, 0.5), (67, 48, 1.5), (150, 70, 2.0)]
)
def test_it_agrees_with_numpy_also_beyond_the_edges(width, height, step, level):
    gray = np.random.default_rng(0).integers(0, 256, (40, width), np.uint8)
    top, xs = -6 + 1 / 64, np.arange(-5, width + 5, step, np.float32) + 1 / 64
    found = resample(gray, np.full(width, top, np.float32), xs, height, step, step, step, level)
    down = filter_matrix(top + (np.arange(height) + 0.5) * step, len(gray), step)
    expected = down @ (255.0 - gray) @ filter_matrix(xs, width, step).T
    assert abs(found.T - expected).max() < 0.01
