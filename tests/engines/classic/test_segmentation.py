"""The chopper's cuts, and the associator's paths."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrtool.engines.classic._associator import detours
from ocrtool.engines.classic.chopper import chop, concave_vertices
from ocrtool.engines.classic.outlines import trace_images, trace_runs
from ocrtool.layout.blobs import Blobs
from ocrtool.page import Box


def chopped(ink, x_height=20, pitch=0):
    blobs = Blobs.of_ink(ink)
    polygons = trace_runs(blobs.runs, blobs.starts[:-1], blobs.starts[1:])
    return chop(blobs, polygons, *np.float32([[x_height] * len(blobs), [pitch] * len(blobs)]))


def bridged(*rows):
    """Two solid letters, 10 wide and 4 apart, that touch in these rows."""
    ink = np.ones((20, 24), np.uint8)
    ink[:, 10:14] = 0
    ink[list(rows), 10:14] = 1
    return ink


def test_the_corners_of_a_notch_are_concave():
    points, _ = concave_vertices(trace_images([bridged(17, 18, 19)]))
    assert len(points) and (np.abs(points - (12, 17)) <= 2).all()


@pytest.mark.parametrize("rows", [(9, 10), (0, 1, 18, 19), (0, 1, 9, 10, 18, 19)])
def test_one_cut_parts_letters_that_touch_in_several_places(rows):
    pieces, _, severed = chopped(bridged(*rows))
    assert len(pieces) == 2
    assert 10 <= pieces.boxes[0, 2] <= 14
    assert 0 < severed[1] <= len(rows)


def test_fixed_pitch_is_cut_at_its_cells_even_without_a_notch():
    pieces, _, _ = chopped(np.ones((20, 72), np.uint8), pitch=24)
    assert pieces.widths.tolist() == pytest.approx([24, 24, 24], abs=1)


@given(st.integers(0, 2**32), st.floats(0.3, 0.9), st.sampled_from([0, 9]))
def test_the_pieces_share_out_exactly_the_ink(seed, density, pitch):
    ink = np.kron(np.random.default_rng(seed).random((8, 20)) < density, np.ones((3, 3), np.uint8))
    pieces, _, _ = chopped(ink, 15, pitch)
    frame = Box(0, 0, 60, 24)
    assert np.array_equal(sum(pieces.ink([piece], frame) for piece in range(len(pieces))), ink)
    assert pieces.areas.sum() == ink.sum()


def test_detours_equal_those_of_all_paths_spelt_out():
    costs = np.random.default_rng(0).random((8, 3), np.float32)
    expected = np.full_like(costs, np.inf)
    for count in range(6):
        for inner in combinations(range(3, 8), count):
            spans = [(low, high - low - 1) for low, high in pairwise((2, *inner, 8))]
            if all(extra < 3 for _, extra in spans):
                for span in spans:
                    expected[span] = min(expected[span], sum(costs[each] for each in spans))
    found = detours(costs, np.int32([0, 2, 8]), np.int32([1]))
    assert found == pytest.approx(expected - expected.min(), abs=1e-5)
