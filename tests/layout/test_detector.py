"""What every detector shares, with one that is told where the cores are."""

import cv2
import numpy as np
import pytest
from mockups import blank, near, prose, put

from ocrtool.image.scan import Scan
from ocrtool.layout.detector.cores import Thresholds, outlines_of
from ocrtool.layout.detector.detection import detect
from ocrtool.layout.detector.finder import DetectorFinder, JoinedFinder
from ocrtool.layout.detector.unexplained import unexplained
from ocrtool.layout.geometry import Frame, Outline
from ocrtool.layout.ink.binarize import rough_ink_of
from ocrtool.layout.ink.finder import InkFinder
from ocrtool.layout.textline import TextLine
from ocrtool.page import Box
from ocrtool.settings import PageMode, Settings


class SeesRed:
    """Pure red is a core."""

    thresholds, stride, usual_pixels, least_height = Thresholds(), 32, 10**8, 1.0
    tile_pixels, most_height = 1_200_000, 1e9

    def __init__(self):
        self.shapes = []

    def cores(self, image):
        self.shapes.append(image.shape[:2])
        return np.float32((image == (255, 0, 0)).all(axis=2))


def with_cores(gray, *boxes):
    """The detector sees the colour, and the ink finder the grey."""
    colour = np.dstack([gray] * 3)
    for left, top, right, bottom in boxes:
        inset = (bottom - top) // 4
        colour[top + inset : bottom - inset, left + inset : right - inset] = 255, 0, 0
    return Scan(gray, None, "", colour=colour)


def test_a_core_grows_by_its_area_over_its_perimeter_and_a_faint_one_is_no_line():
    probabilities = np.zeros((100, 300), np.float32)
    probabilities[40:50, 50:240], probabilities[70:80, 50:240] = 0.9, 0.4
    (outline,) = outlines_of(probabilities, Thresholds(0.3, 0.5, 2.0))
    assert near(outline.box, (40.5, 30.5, 249.5, 59.5), 1)  # 1900 * 2 / 400 = 9.5


def test_a_curved_core_gives_an_outline_that_straightens_it():
    probabilities = np.zeros((200, 400), np.float32)
    cv2.ellipse(probabilities, (200, 250), (200, 200), 0, 225, 315, 1, 12)
    (outline,) = outlines_of(probabilities, Thresholds())
    rows = np.flatnonzero((outline.cut(np.uint8(255 * probabilities)) > 128).any(axis=1))
    assert len(outline.top) > 2 and rows.min() >= 11 and rows.max() <= 36


def test_a_large_image_is_seen_in_tiles_without_seams():
    detector, boxes = SeesRed(), [Box(100, y, 2300, y + 40) for y in range(20, 1900, 90)]
    found = detect(detector, with_cores(blank(2400, 2000), *boxes).image, Box(0, 0, 2400, 2000))
    assert len(found) == len(boxes) and all(map(near, (o.box for o in found), boxes, [8] * 99))
    assert len(detector.shapes) > 3 and max(map(np.prod, detector.shapes)) < 1_600_000


@pytest.mark.parametrize("quarters", range(4))
def test_every_line_is_found_at_any_turn(quarters):
    boxes = [Box(x, y, x + 400, y + 24) for x in (20, 480) for y in range(20, 300, 32)]
    boxes += [Box(20, 400, 560, 424), Box(700, 400, 760, 424)]
    scan = with_cores(blank(900, 450), *boxes)
    turned = Scan(np.rot90(scan.gray, quarters), None, "", colour=np.rot90(scan.colour, quarters))
    finder = DetectorFinder(SeesRed(), turned, PageMode.AUTO)
    assert finder.runs_down() == bool(quarters % 2)
    lines = finder.find(90 * quarters).lines
    numbers = np.zeros((450, 900), int)
    for number, box in enumerate(boxes):
        numbers[box.top : box.bottom, box.left : box.right] = number
    middles = (line.outline.polygon.mean(axis=0).astype(int) for line in lines)
    assert sorted(np.rot90(numbers, quarters)[y, x] for x, y in middles) == list(range(len(boxes)))


def test_a_clean_page_is_not_shown_to_the_detector():
    page, detector = blank(800, 800), SeesRed()
    put(page, prose(14), 20, 20)
    page[780:783, 20:780] = 0
    scan = Scan(page, None, "")
    finder = JoinedFinder(InkFinder(scan, Settings()), detector, scan, PageMode.AUTO)
    assert len(finder.find().lines) == 14 and not detector.shapes


@pytest.mark.parametrize(("gap", "is_broken"), [(4, True), (200, False)])
def test_the_detector_looks_where_two_lines_of_ink_meet_end_to_end(gap, is_broken):
    page = blank(800, 200)
    end = put(page, "The ferry", 20, 60).right
    lines = InkFinder(with_cores(page), Settings()).find().lines
    put(other := blank(800, 200), "left at noon", end + gap, 56)
    lines += InkFinder(with_cores(other), Settings()).find().lines
    assert bool(unexplained(Scan(np.minimum(page, other), None, ""), lines)) == is_broken


def test_clear_ink_on_a_flat_ground_is_shown_to_the_detector_only_on_request():
    page, detector = blank(200, 90), SeesRed()
    put(page, "$3", 20, 20)
    scan = with_cores(page)
    layout = JoinedFinder(InkFinder(scan, Settings()), detector, scan, PageMode.AUTO).find()
    assert len(layout.lines) == 1 and not detector.shapes
    assert layout.search(layout).searched == (0, 0, 200, 90) and detector.shapes


def test_a_detector_that_saw_part_of_a_page_can_be_shown_all_of_it(monkeypatch):
    monkeypatch.setattr("ocrtool.layout.detector.finder.unexplained", lambda *_: Box(0, 0, 800, 60))
    page = blank(800, 200)
    scan = with_cores(page, put(page, "A heading", 20, 10), put(page, "Its text", 20, 100))
    layout = JoinedFinder(InkFinder(scan, Settings()), SeesRed(), scan, PageMode.AUTO).find()
    assert sum(not line.ink for line in layout.lines) == 1
    assert sum(not line.ink for line in layout.search(layout).lines) == 2


def test_both_finders_propose_their_lines_and_neither_doubts_the_others():
    page, faint = blank(800, 420), blank(800, 420)
    missed = put(faint, "A faint heading", 20, 10)
    boxes = [put(page, line, 20, 70 + 50 * row) for row, line in enumerate(prose(5).split("\n"))]
    part = put(page, "Half", 20, 340)
    whole = Box.around([part, put(faint, "of it is faint", part.right + 12, 340)])
    shown = with_cores(np.minimum(page, faint), missed, *boxes[:4], whole)
    ink = InkFinder(with_cores(page), Settings())
    lines = JoinedFinder(ink, SeesRed(), shown, PageMode.AUTO).find().lines
    assert [line.ink is None for line in lines] == [False] * 6 + [True] * 6
    assert not any(line.noise_score for line in lines) and near(lines[-1].outline.box, whole, 8)


def test_a_bulge_neither_thickens_nor_tilts_a_core_that_is_weighed():
    plain = np.zeros((60, 300), np.float32)
    plain[26:34, 20:280] = 1
    bulging = plain.copy()
    bulging[18:26, 260:270] = 1
    one, other = (outlines_of(c, Thresholds(weighs=True))[0] for c in (plain, bulging))
    assert np.abs(one.polygon - other.polygon).max() < 1.5


def test_rough_ink_leaves_out_rules_specks_and_scraps_of_other_lines():
    letters = np.zeros((48, 300), np.uint8)
    letters[12:36, 20:280] = np.arange(260) % 16 < 4
    ink = letters.copy()
    ink[36:38, 10:290] = ink[:4, 50:60] = ink[42, 100] = 1
    line = TextLine(Outline.of(Frame(), 300, 48), 255 - 255 * ink)
    assert (rough_ink_of(line).ink == letters).all()
