import cv2
import fonts
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from ocrtool.engines.classic import features
from ocrtool.engines.classic.outlines import trace_images
from ocrtool.layout.blobs import ink_runs
from ocrtool.support import simd

inks = arrays(
    np.uint8, st.tuples(st.integers(1, 14), st.integers(1, 14)), elements=st.integers(0, 1)
)


def letter(text, size=60):
    return (fonts.draw_line(text, size=size) < 128).view(np.uint8)


def area(outline):
    """Positive if it runs clockwise on the page."""
    x, y = outline.T.astype(float)
    return (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def edges(polygons, glyph):
    """(start, vector) of every edge, with y up."""
    outlines = [outline * (1.0, -1.0) for outline in polygons.outlines(glyph)]
    starts = np.concatenate(outlines)
    return starts, np.concatenate([np.roll(outline, -1, 0) for outline in outlines]) - starts


def test_a_bar_has_the_features_that_tesseract_gives_it():
    (bar,) = features.extract([np.ones((36, 6), np.uint8)], 36, 24)
    assert bar.extent == (64, 256, 32)
    assert bar.size.tolist() == pytest.approx([0.375, 0.175, 0.24609375, 0.05859375])
    assert len(bar.points) == 40
    expected = {(74, 56, 64), (81, 206, 0), (182, 200, 192), (175, 50, 128)}
    assert expected <= set(map(tuple, bar.points.tolist()))
    left_side = bar.micro[bar.micro[:, 0].argmin()]
    assert len(bar.micro) == 4
    assert left_side.tolist() == pytest.approx([-0.2064, 0.0039, 0.611, 0.25], abs=1e-3)


def test_holes_run_against_their_parent():
    outlines = trace_images([letter("B")]).outlines(0)
    assert sorted(np.sign([area(outline) for outline in outlines])) == [-1, -1, 1]


def test_ink_that_touches_at_a_corner_is_one_outline():
    assert len(trace_images([np.kron(np.eye(2), np.ones((5, 5)))]).outlines(0)) == 1


@given(inks)
def test_there_is_an_outline_for_every_blob_and_hole(ink):
    blobs = cv2.connectedComponents(ink, connectivity=8)[0] - 1
    holes = cv2.connectedComponents(np.pad(1 - ink, 1, constant_values=1), connectivity=4)[0] - 2
    outlines = trace_images([ink]).outlines(0)
    assert len(outlines) == blobs + holes
    assert all(len(outline) >= 3 for outline in outlines)


@given(inks)
def test_runs_hold_exactly_the_ink(ink):
    drawn = np.zeros_like(ink)
    for y, left, right in ink_runs(ink):
        drawn[y, left:right] += 1
    assert np.array_equal(drawn, ink)


@pytest.mark.parametrize("text", "ag%W")
def test_a_polygon_stays_close_to_the_ink(text):
    ink = letter(text)
    outlines = trace_images([ink]).outlines(0)
    assert sum(map(area, outlines)) == pytest.approx(ink.sum(), rel=0.15)
    assert sum(map(len, outlines)) < 70


@pytest.mark.parametrize("text", "ag%W")
def test_moments_and_short_features_match_their_definitions(text):
    polygons = trace_images([letter("x"), letter(text)])
    starts, vectors = edges(polygons, 1)
    lengths, middles = np.hypot(*vectors.T), starts + vectors / 2
    centre = lengths @ middles / lengths.sum()
    spread = np.sqrt(lengths @ ((middles - centre) ** 2 + vectors**2 / 12) / lengths.sum())
    wires = features.moments(polygons)
    assert wires[1].tolist() == pytest.approx([*centre * (1, -1), *spread, lengths.sum()], rel=1e-4)

    expected = []
    for start, vector in zip(
        (starts - centre) * 51.2 / spread, vectors * 51.2 / spread, strict=True
    ):
        count = round(np.hypot(*vector) / 12.8)
        direction = round(np.arctan2(vector[1], vector[0]) / np.pi * 128) % 256
        for step in range(count):
            x, y = np.clip(np.rint(128 + start + vector * (step + 0.5) / count), 0, 255)
            expected.append((x, y, direction))
    found = features.short_features(polygons, features.glyph_frames(wires))[1]
    assert sorted(map(tuple, found.tolist())) == sorted(expected)


@pytest.mark.parametrize("level", simd.LEVELS[:2])
def test_histograms_match_their_definition(level, monkeypatch):
    monkeypatch.setenv("OCRTOOL_SIMD", level)
    points = np.random.default_rng(0).integers(0, 256, (90, 3), np.uint8)
    grid = features.grid_weights(232.0)
    apart = np.abs((points[:, 2:] / 32 - np.arange(8) + 4) % 8 - 4)
    counts = np.einsum(
        "fd,fr,fc->drc", np.maximum(1 - apart, 0), grid[points[:, 1]], grid[points[:, 0]]
    )
    full, empty = features.histograms(features.FeatureSets.join([points, points[:0]]))
    assert full == pytest.approx(np.sqrt(counts / 90).ravel(), abs=1e-5)
    assert not empty.any()


def test_the_line_frame_keeps_size_and_the_glyph_frame_loses_it():
    polygons = trace_images([np.ones((20, 20), np.uint8), np.ones((10, 10), np.uint8)])
    wires = features.moments(polygons)
    by_glyph = features.short_features(polygons, features.glyph_frames(wires))
    frames = features.line_frames(wires, np.float32([20, 10]), np.float32([20, 20]))
    by_line = features.short_features(polygons, frames)
    assert np.array_equal(by_glyph[0], by_glyph[1])
    assert [(by_line[i][:, 1].min(), by_line[i][:, 1].max()) for i in (0, 1)] == [
        (64, 192),
        (64, 128),
    ]


def test_noise_has_a_bounded_number_of_features():
    noise = np.random.default_rng(0).integers(0, 2, (200, 200), np.uint8)
    assert len(features.extract([np.kron(noise, np.ones((8, 8), np.uint8))], 0, 9)[0].points) <= 512
