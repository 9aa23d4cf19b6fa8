"""The kernels against plain numpy and OpenCV."""

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrtool.layout import boxes as bx
from ocrtool.layout.blobs import Blobs, letter_size
from ocrtool.page import Box

seeds = st.integers(0, 2**32 - 1)


def noise(seed):
    rng = np.random.default_rng(seed)
    return (rng.random(rng.integers(1, 40, 2)) < rng.random()).astype(np.uint8)


def masks(ink):
    blobs = Blobs.of_ink(ink)
    whole = Box(0, 0, *ink.shape[::-1])
    return blobs, [blobs.ink([index], whole) for index in range(len(blobs))]


@given(seeds)
def test_blobs_are_opencvs_components(seed):
    ink = noise(seed)
    blobs, found = masks(ink)
    count, labels, stats, _ = cv2.connectedComponentsWithStats(ink, connectivity=8)
    assert len(blobs) == count - 1
    for index, mask in enumerate(found):
        label = labels.flat[mask.argmax()]
        left, top, width, height, area = stats[label]
        assert np.array_equal(mask, labels == label)
        assert blobs.box(index) == (left, top, left + width, top + height)
        assert blobs.areas[index] == area


def test_runs_beyond_one_buffer_are_all_found():
    ink = np.zeros((700, 400), np.uint8)
    ink[::2, ::2] = 1
    assert len(Blobs.of_ink(ink)) == 70_000


@given(seeds, st.integers(1, 5))
def test_slices_bound_the_ink_in_their_columns(seed, count):
    blobs, found = masks(noise(seed))
    for index, mask in enumerate(found[:3]):
        slices = blobs.slices(np.array([index]), np.array([count])).tolist()
        assert sum(mask[:, left:right].sum() for left, _, right, _ in slices) == mask.sum()
        for left, top, right, bottom in slices:
            rows = np.flatnonzero(mask[:, left:right].any(axis=1))
            assert (top, bottom) == (rows[0], rows[-1] + 1)


@given(seeds)
def test_turns_count_the_runs_above(seed):
    ink = noise(seed)
    blobs, padded = Blobs.of_ink(ink), np.pad(ink, ((1, 0), (0, 0))).astype(int)
    above = [np.diff(padded[y, a:b], prepend=0).clip(0).sum() for y, a, b in blobs.runs]
    assert blobs.turns().tolist() == [abs(count - 1) for count in above]


def test_painting_is_clipped_and_refuses_unknown_blobs():
    blobs = Blobs.of_ink(np.ones((4, 4), np.uint8))
    assert blobs.ink([0], Box(3, -1, 5, 1)).tolist() == [[0, 0], [1, 0]]
    for index in (-1, 1):
        with pytest.raises(IndexError):
            blobs.ink([index], Box(0, 0, 4, 4))


@given(seeds)
def test_meeting_finds_each_overlap_once(seed):
    rng = np.random.default_rng(seed)
    corners = [rng.integers(-50, 90, (rng.integers(30), 2)) for _ in range(2)]
    first, second = (np.hstack([c, c + rng.integers(1, 40, c.shape)]) for c in corners)
    overlap = [bx.overlap(first[:, None], second[None], axis) > 0 for axis in (0, 1)]
    expected = np.argwhere(overlap[0] & overlap[1]).tolist()
    assert sorted(map(list, zip(*bx.intersecting(first, second), strict=True))) == expected


@given(seeds)
def test_chains_of_well_spaced_rows_break_at_wide_gaps(seed):
    rng = np.random.default_rng(seed)
    gaps = rng.choice([2, 9, 13, 30], (4, 12))
    lefts, tops = np.cumsum(gaps + 8, axis=1).ravel(), np.repeat(np.arange(4) * 14, 12)
    gaps[:, 0] = 99
    expected = np.cumsum(gaps.ravel() > 12)
    labels = bx.chain(np.stack([lefts, tops, lefts + 8, tops + 10], axis=1), 1.2).labels
    assert np.array_equal(labels[:, None] == labels, expected[:, None] == expected)


def test_a_mark_carries_a_chain_over_a_gap_without_being_a_letter():
    boxes = np.array([(0, 0, 8, 10), (14, 8, 16, 10), (24, 0, 32, 10)])
    assert bx.chain(boxes, 1, least=4).total == 2
    chains = bx.chain(boxes, 1, least=4, marks=(1, 5))
    assert (chains.total, chains.letters.tolist()) == (1, [True, False, True])


def test_specks_do_not_set_the_letter_size():
    ink = np.zeros((200, 400), np.uint8)
    ink[100::8, ::8] = 1
    ink = cv2.dilate(ink, np.ones((4, 4), np.uint8))
    for x in range(20, 200, 30):
        cv2.circle(ink, (x, 40), 10, 1, 2)
    assert letter_size(Blobs.of_ink(ink)) == 23
