import fonts
import numpy as np
import pytest

from ocrtool.image.scan import Scan
from ocrtool.image.thresholding import SAUVOLA, TILED_OTSU, thresholded


@pytest.mark.parametrize("method", [TILED_OTSU, SAUVOLA])
def test_ink_is_found_under_a_shadow_that_is_darker_than_the_ink_elsewhere(method):
    clean = fonts.draw_page("Light falls from the left\nand fades to the right")
    light = np.linspace(1, 0.3, clean.shape[1])
    shaded = ((clean * 0.65 + 85) * light).astype(np.uint8)
    found = thresholded(Scan(shaded, None, "page"), method).gray
    assert (found[clean == 255] == 255).all() and (found[clean == 0] == 0).mean() > 0.95
    assert thresholded(Scan(shaded[:1, :1], None, "dot"), method).gray.tolist() == [[255]]
