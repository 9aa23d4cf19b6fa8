import numpy as np

from ocrtool.formats.box import BoxEntry
from ocrtool.page import Box
from ocrtool.train.align.baselines import find_frames


def test_signs_between_bunched_letters_get_a_level_baseline():
    # Rounding makes neighbours differ by a pixel, which over 30 pixels is a steep slope.
    letters = [
        (0, 100),
        (1500, 100),
        (1530, 100),
        (1560, 100),
        (1590, 101),
        (1620, 101),
        (1650, 101),
    ]
    placed = [("a", Box(x, foot - 20, x + 18, foot)) for x, foot in letters]
    placed.insert(1, (",", Box(700, 95, 705, 106)))
    entries = [BoxEntry.at(label, box, 200, 0) for label, box in placed]
    frames = find_frames(np.array([box for _, box in placed], float), entries, [len(placed)])
    assert abs(frames.baselines[1] - 100) <= 1
