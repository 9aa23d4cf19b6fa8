"""The bundled detector and the network for crops, on what ink alone does not show."""

import cv2
import fonts
import numpy as np
import pytest

import ocrtool
from ocrtool.engines.network.detector import WEIGHTS, BundledDetector
from ocrtool.layout.detector.detection import detect
from ocrtool.page import Box

PROSE = """The keeper trimmed the lamp every evening,
and wrote the weather into a long green book.
When the fog came down he rang the bell,
until the last boat had passed the point."""


def read(image, **options):
    return " ".join(ocrtool.recognize(image, **options).text.split())


def clouds(height, width, seed=0):
    coarse = np.random.default_rng(seed).uniform(30, 225, (height // 40 + 2, width // 40 + 2, 3))
    return cv2.resize(coarse, (width, height), interpolation=cv2.INTER_CUBIC).clip(0, 255)


def sign(text, angle=0):
    """White letters with a dark rim, on a picture."""
    ink = 1 - fonts.draw_page(text, fonts.SANS_BOLD, 44, margin=90, angle=angle)[..., None] / 255
    rim = cv2.dilate(ink, np.ones((5, 5)))[..., None]
    return np.uint8(clouds(*ink.shape[:2]) * (1 - rim) + 255 * ink)


def test_the_detector_stays_under_a_megabyte_and_refuses_a_damaged_file(tmp_path):
    assert WEIGHTS.stat().st_size < 1_000_000
    (cut := tmp_path / "cut.weights").write_bytes(WEIGHTS.read_bytes()[:-1])
    with pytest.raises(ocrtool.ModelError, match="damaged"):
        BundledDetector(cut).cores(np.zeros((32, 32), np.uint8))


@pytest.mark.parametrize("size", [11, 24, 130])
def test_it_finds_each_line_at_any_size(size):
    page = fonts.draw_page(PROSE, fonts.SANS, size)
    found = detect(BundledDetector(), page, Box(0, 0, *page.shape[::-1]))
    whole = (o for o in found if o.box.width > 15 * size and o.box.height < 2 * size)
    assert len({round((o.middle[1] - 40) / (1.4 * size) - 0.5) for o in whole}) == 4


@pytest.mark.parametrize("angle", [0, 33])
def test_a_title_on_a_picture_is_read(angle):
    assert read(sign("Harbour Lights", angle)) == "Harbour Lights"


def test_the_detector_can_be_switched_off():
    assert read(sign("Harbour Lights", 33), variables={"ocrtool_detector": 0}) != "Harbour Lights"


def test_a_curved_page_keeps_its_lines_and_its_boxes_lie_on_them():
    page = fonts.draw_page(PROSE, size=26, margin=90)
    x, y = np.meshgrid(*(np.arange(side, dtype=np.float32) for side in page.shape[::-1]))
    bent = cv2.remap(page, x, y - 70 * (1 - x / x.max()) ** 3, cv2.INTER_LINEAR, borderValue=255)
    found = ocrtool.recognize(bent)
    assert [line.text for line in found.lines] == PROSE.splitlines()
    for left, top, right, bottom in (word.box for word in found.words):
        bent[max(top - 2, 0) : bottom + 2, max(left - 2, 0) : right + 2] = 255
    assert np.count_nonzero(bent < 128) < 0.02 * np.count_nonzero(page < 128)


@pytest.mark.parametrize("seed", range(3))
def test_a_picture_or_a_matrix_code_reads_as_nothing(seed):
    modules = np.random.default_rng(seed).integers(0, 2, (25, 25), np.uint8) * 255
    code = np.pad(modules.repeat(7, 0).repeat(7, 1), 30, constant_values=255)
    assert (read(np.uint8(clouds(300, 400, seed)) // 24 * 24), read(code)) == ("", "")
