"""The network of the bundled `eng`, which is what reads when no option is given."""

import subprocess

import cv2
import fonts
import numpy as np
import pytest
from training_support import error_rate

import ocrtool
from ocrtool.models import BUNDLED

TEXT = """“Well,” said Mrs. O’Brien, “the café owes us £12.50 (or $15).”
Invoice No. 40817-B, due 21/03/2019; Straße, señor, über.
some common vows were a maze"""


def test_the_bundled_models_stay_under_twenty_megabytes():
    assert sum(path.stat().st_size for path in BUNDLED.glob("*.*")) < 20_000_000


@pytest.mark.parametrize("font", [fonts.SERIF, fonts.SANS])
@pytest.mark.parametrize("oem", [1, 2, 3])
def test_it_reads_prose_prices_and_accents(font, oem):
    page = ocrtool.recognize(fonts.draw_page(TEXT, font), oem=oem)
    assert error_rate(TEXT, page.text) < 0.025


def test_it_reads_a_small_blurred_scan():
    text = "Please return the signed form by Friday,\ntogether with 3 copies of each receipt."
    small = cv2.resize(fonts.draw_page(text), None, None, 0.25, 0.25, cv2.INTER_AREA)
    noise = np.random.default_rng(0).normal(0, 4, small.shape)
    scan = (cv2.GaussianBlur(small, (0, 0), 0.5) * 0.8 + 20 + noise).astype(np.uint8)
    assert error_rate(text, ocrtool.recognize(scan, psm=6).text) < 0.03


@pytest.mark.tesseract
def test_tesseract_reads_with_it(tmp_path):
    image = fonts.save_page(tmp_path / "page.png", TEXT)
    command = ["tesseract", image, "-", "--tessdata-dir", BUNDLED, "--oem", "1", "--psm", "6"]
    assert error_rate(TEXT, subprocess.check_output(command, encoding="utf-8")) < 0.03
