"""Lines that are only an outline and pixels, as a detector gives them."""

import cv2
import fonts
import numpy as np
import pytest
from mockups import near

from ocrtool.engines.loading import build_engine
from ocrtool.layout.geometry import Frame, Outline
from ocrtool.layout.textline import TextLine
from ocrtool.layout.turning import flipped
from ocrtool.models import load_models
from ocrtool.page import Box
from ocrtool.pipeline.placement import Placer

IMAGE = np.random.default_rng(0).integers(0, 256, (60, 90, 3), np.uint8)


def test_an_upright_outline_cuts_the_pixels_as_they_are():
    outline = Outline.of(Frame(dx=7, dy=9), 40, 20)
    assert np.array_equal(outline.cut(IMAGE), IMAGE[9:29, 7:47])
    assert np.array_equal(outline.flipped().cut(IMAGE[..., 0]), IMAGE[28:8:-1, 46:6:-1, 0])
    assert np.array_equal(outline.part(Box(5, -2, 15, 8)).cut(IMAGE), IMAGE[7:17, 12:22])


def test_reducing_averages():
    stripes = np.tile(np.uint8([0, 0, 255]), (60, 30))
    assert np.ptp(Outline.of(Frame(xx=3, yy=3), 30, 20).cut(stripes)) == 0


def test_an_outline_may_be_very_long_or_lie_off_the_image():
    assert Outline.of(Frame(), 70_000, 2).cut(np.zeros((2, 70_000), np.uint8)).shape == (2, 70_000)
    assert (Outline.of(Frame(dx=-50, dy=-50), 9, 9).cut(IMAGE) == IMAGE[0, 0]).all()


@pytest.mark.parametrize("oem", "01")
def test_a_curved_line_of_light_text_on_colour_is_read_and_placed(oem):
    flat = fonts.draw_page("The harbour master", size=40, margin=12)
    height, width = flat.shape
    x, y = np.meshgrid(np.arange(width), np.arange(height + 60))
    sag = 50 * np.sin(np.pi * x / width)
    bent = cv2.remap(flat, np.float32(x), np.float32(y - sag), cv2.INTER_LINEAR, borderValue=255)
    image = np.dstack([255 - bent, 255 - bent, 255 - bent // 3])
    along = np.linspace(0, width, 17)
    top = np.stack([along, 50 * np.sin(np.pi * along / width)], axis=1)
    line = TextLine(Outline(top, top + np.array([0, height]), width, height), image)
    engine = build_engine(load_models("eng", None, {"tessedit_ocr_engine_mode": oem}))
    (words,) = engine.read([flipped(flipped(line))])
    placed = Placer(width, height + 60).line(line, words)
    assert placed.text == "The harbour master"
    ys, xs = np.nonzero(bent < 128)
    assert near(placed.box, (xs.min(), ys.min(), xs.max(), ys.max()), 6)


def test_points_of_the_image_go_back_to_a_curved_lines_own_pixels():
    x = np.linspace(0, 400, 17)
    top = np.stack([x, 30 * np.sin(x / 130)], axis=1)
    outline, own = Outline(top, top + np.array([3, 40]), 480, 48), np.array([[20.0, 5], [250, 40]])
    assert np.allclose(outline.own_points(outline.points(*own.T)), own, atol=0.5)
