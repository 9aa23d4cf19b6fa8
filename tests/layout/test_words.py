import numpy as np
import pytest

from ocrtool.layout.geometry import Frame
from ocrtool.layout.pitch import find_pitches
from ocrtool.layout.textline import InkLine
from ocrtool.layout.words import find_marks

X_HEIGHT, BASELINE = 20, 40


def line_of(*boxes):
    ink = np.zeros((60, max(box[2] for box in boxes) + 5), np.uint8)
    for left, top, right, bottom in boxes:
        ink[top:bottom, left:right] = 1
    baseline = np.full(ink.shape[1], BASELINE, np.float32)
    return InkLine(255 - 255 * ink, ink, baseline, X_HEIGHT, 30, 10, Frame())


def letters(gaps, width=14):
    lefts = np.cumsum([5, *(gap + width for gap in gaps)])
    return [(left, BASELINE - X_HEIGHT, left + width, BASELINE) for left in lefts]


def spaces(*boxes):
    return (find_marks([line_of(*boxes)])[0].spaces[1:] > 0).tolist()


def test_a_dot_joins_its_stem_but_a_tucked_in_stop_stays_apart():
    stem, dot = (5, 20, 9, 40), (5, 12, 9, 16)
    arm, upright, stop = (20, 10, 40, 13), (20, 10, 24, 40), (38, 36, 42, 40)
    (marks,) = find_marks([line_of(stem, dot, arm, upright, stop)])
    assert marks.blobs.boxes.tolist() == [[5, 12, 9, 40], [20, 10, 40, 40], [38, 36, 42, 40]]


def test_a_lone_speck_does_not_split_a_space():
    assert spaces(*letters([3, 3, 14, 3]), (59, 30, 60, 31)) == [False, False, True, False]


@pytest.mark.parametrize(("kern", "space"), [(1, 8), (3, 12), (3, 40), (12, 34)])
def test_the_least_space_follows_the_line(kern, space):
    gaps = [kern, kern + 1, space, kern, kern, space + 2, kern]
    assert spaces(*letters(gaps)) == [gap >= space for gap in gaps]


def test_evenly_spread_letters_are_words_of_their_own():
    assert spaces(*letters([18, 18, 18])) == [True] * 3


def test_a_space_under_an_overhang_counts():
    *word, last = letters([2, 2, 19, 2, 2])[:4]
    hook = (word[-1][2] - 3, 8, last[0] - 2, 21 - 3), (word[-1][2] - 3, 8, word[-1][2], 22)
    assert spaces(*word, *hook, *letters([2, 2, 19, 2, 2])[3:]) == [
        False,
        False,
        True,
        False,
        False,
    ]


def typed(cells, widths):
    return np.array(
        [(26 * c - w // 2, 20, 26 * c + w // 2, 40) for c, w in zip(cells, widths, strict=False)]
    )


def test_fixed_pitch_is_found_and_lent_to_short_lines():
    cells = [cell for cell in range(1, 40) if cell % 6]
    widths = np.random.default_rng(0).integers(6, 24, 40)
    lines = [typed(cells, widths), typed(cells, widths[::-1]), typed([1, 2, 3], widths)]
    assert find_pitches(lines, [X_HEIGHT] * 3) == pytest.approx([26] * 3, abs=0.5)


def test_proportional_print_has_no_pitch():
    widths = np.random.default_rng(0).choice([8, 10, 14, 17, 19, 30], 50)
    rights = np.cumsum(widths + 3)
    boxes = np.stack([rights - widths, np.full(50, 20), rights, np.full(50, 40)], axis=1)
    assert find_pitches([boxes], [X_HEIGHT]) == [0]
