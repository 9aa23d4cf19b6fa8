import fonts
import numpy as np
import pytest
from mockups import prose

from ocrtool.image.lighting import even_out, is_negative

PAGE = fonts.draw_page(prose(6), fonts.SANS, 32)
CLEAN = PAGE / 255
ACROSS = np.linspace(0, 1, PAGE.shape[1])
SPOILED = {
    "shadow": CLEAN * (60 + 190 * ACROSS),
    "tinted box": CLEAN * np.where(np.abs(ACROSS - 0.5) < 0.2, 140, 250),
    "fading ink": 250 - (1 - CLEAN) * (230 - 150 * ACROSS),
    "pale ink": 200 - (1 - CLEAN) * 45,
    "show-through": CLEAN * (240 - 40 * (1 - np.roll(CLEAN[:, ::-1], 22, axis=0))),
    "grain": CLEAN * 170 + 40 + np.random.default_rng(0).normal(0, 9, PAGE.shape),
}


@pytest.mark.parametrize("fault", SPOILED)
def test_one_threshold_serves_the_evened_page(fault):
    ink = even_out(SPOILED[fault].clip(0, 255).astype(np.uint8), 28) < 128
    assert ink[PAGE < 60].mean() > 0.995
    assert ink[PAGE > 220].mean() < 0.001


def test_a_black_surround_does_not_make_a_page_negative():
    framed = np.pad(PAGE, 250, constant_values=5)
    assert not is_negative(framed, cropped=False)
    assert is_negative(~np.pad(PAGE, 60, constant_values=5), cropped=False)
    assert is_negative(~PAGE, cropped=False)


def test_a_bold_glyph_that_fills_its_crop_is_not_negative():
    glyph = fonts.draw_line("B", fonts.SANS_BOLD, 60)
    ys, xs = np.nonzero(glyph < 128)
    tight = glyph[ys.min() : ys.max() + 1, xs.min() : xs.max() + 1]
    assert (tight < 128).mean() > 0.6
    assert not is_negative(tight, cropped=True)
    assert is_negative(~glyph, cropped=True)
