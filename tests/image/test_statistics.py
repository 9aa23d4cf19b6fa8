"""The compiled statistics, against numpy and OpenCV."""

import cv2
import numpy as np
import pytest

from ocrtool.image import _statistics as compiled
from ocrtool.image.contrast import line_threshold


def noise(*shape):
    return np.random.default_rng(1).integers(0, 256, shape, np.uint8)


def test_quantiles_of_a_strided_picture():
    gray, shares = noise(30, 50)[::2, ::3], (0.02, 0.5, 0.7, 1)
    expected = np.quantile(gray, shares, method="inverted_cdf").tolist()
    assert compiled.quantiles(gray, shares) == expected


def test_boxes_are_clipped_to_the_picture():
    gray = np.arange(12, dtype=np.uint8).reshape(3, 4)
    boxes = [(-5, -5, 2, 2), (3, 1, 9, 9), (4, 0, 9, 3)]
    assert compiled.ranges(gray, boxes).T.tolist() == [[0, 5], [7, 11], [255, 0]]


def test_a_background_is_the_median_grey_and_what_is_near_it():
    gray = np.array([[200] * 6 + [190, 40]], np.uint8)
    found = compiled.backgrounds(gray, [(0, 0, 8, 1), (9, 0, 12, 1)], 100)
    assert found.T.tolist() == [[6 / 8, 7 / 8, 160 / 255], [0, 0, 0]]


def test_the_scatter_of_colours():
    colours = noise(200, 3)[::2]
    assert compiled.colour_scatter(colours) == pytest.approx(99 * np.cov(colours.T))


def test_ink_is_measured_from_a_sloping_baseline():
    ink, baseline = (noise(20, 40) > 200).view(np.uint8), np.linspace(9, 14, 40, dtype=np.float32)
    ys, xs = np.nonzero(ink)
    levels = ys - baseline[xs]
    expected = len(ys), levels.min(), levels.max(), levels.mean(), levels.std()
    assert compiled.ink_levels(ink, baseline) == pytest.approx(expected)


def test_direction_cells_are_blurred_histograms():
    strengths, bins = noise(8, 12).astype(np.float32), noise(8, 12)[::-1] % 8
    angles = ((bins + 0.25) * np.pi / 4).astype(np.float32)
    maps = strengths[..., None] * (0.75 * np.eye(8)[bins] + 0.25 * np.eye(8)[(bins + 1) % 8])
    expected = cv2.GaussianBlur(maps, (3, 3), 0).reshape(2, 4, 3, 4, 8).sum(axis=(1, 3))
    assert compiled.direction_cells(strengths, angles, 4, 8) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("negative", [False, True])
def test_a_line_is_thresholded_under_a_shadow(negative):
    strokes = np.zeros((40, 400), np.uint8)
    strokes[10:30, 10:390] = np.arange(380) % 12 < 3
    gray = (np.linspace(240, 150, 400) - 110 * strokes).astype(np.uint8)
    assert (line_threshold(~gray if negative else gray)[1] == strokes).all()
