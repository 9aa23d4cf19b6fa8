from dataclasses import replace

import fonts
import numpy as np
import pytest
from mockups import blank, ink_box, near, paste, prose, put

from ocrtool.engines.interface import Engine
from ocrtool.image.scan import Scan
from ocrtool.layout.finder import Layout
from ocrtool.layout.ink.finder import InkFinder
from ocrtool.layout.textline import Region
from ocrtool.layout.turning import flipped, with_upright_glyphs
from ocrtool.page import Box, Glyph, Word
from ocrtool.pipeline.judge import Ratings
from ocrtool.pipeline.orientation import TURNING_MODES, TrialReader, upright_layout
from ocrtool.settings import PageMode, Settings

RUSSIAN = (
    "Начальник порта записывал каждое судно,\n"
    "которое проходило мимо маяка, его флаг\n"
    "и груз. Зимой он переписывал старые листы."
)
GREEK = (
    "Ο λιμενάρχης κατέγραφε κάθε πλοίο που\n"
    "περνούσε από τον φάρο, τη σημαία και το\n"
    "φορτίο του. Τον χειμώνα αντέγραφε σελίδες."
)


def laid_out(gray, mode=3, engine=None):
    settings = Settings(PageMode(mode))
    finder = InkFinder(Scan(gray, None, "page"), settings)
    return upright_layout(
        finder, settings, mode in TURNING_MODES, engine and TrialReader([engine], rate)
    )


def rate(found, _):
    return Ratings(*3 * [np.array([word.confidence / 100 for word in found.words])])


class Prefers(Engine):
    """A recognizer that is sure of lines that run one way in the image, and of no others."""

    def __init__(self, rightward):
        self.rightward, self.lines_read = rightward, 0

    def read(self, lines):
        self.lines_read += len(lines)
        confidence = [90 if (line.ink.frame.xx > 0) == self.rightward else 20 for line in lines]
        return [(Word((Glyph("x", Box(0, 0, 1, 1), sure),), sure),) for sure in confidence]


@pytest.mark.parametrize("quarters", range(4))
def test_the_turn_is_found_without_a_recognizer_and_boxes_stay_in_the_image(quarters):
    page = np.rot90(fonts.draw_page(prose(10), size=32), quarters)
    layout = laid_out(page, 0)
    found = layout.orientation
    assert (found.rotate, found.script) == (90 * quarters, "Latin")
    assert found.confidence > 14
    ys, xs = np.nonzero(page < 128)
    assert near(Box.around(map(ink_box, layout.lines)), (xs.min(), ys.min(), xs.max(), ys.max()))


@pytest.mark.parametrize(("text", "script"), [(RUSSIAN, "Cyrillic"), (GREEK, "Greek")])
def test_other_scripts_are_named_even_upside_down(text, script):
    found = laid_out(np.rot90(fonts.draw_page(text, fonts.SANS, 32), 2), 0).orientation
    assert (found.rotate, found.script) == (180, script)


def test_a_word_is_too_little_for_an_orientation():
    assert laid_out(fonts.draw_page("Harbour"), 0).orientation is None


def test_an_upright_page_costs_no_reading():
    recognizer = Prefers(rightward=True)
    assert laid_out(fonts.draw_page(prose(4)), 3, recognizer).orientation.rotate == 0
    assert recognizer.lines_read == 0


def test_a_model_that_reads_the_page_as_it_lies_stops_the_turn():
    page = np.rot90(fonts.draw_page(prose(4)), 2)
    assert laid_out(page, 3, Prefers(rightward=True)).orientation.rotate == 0
    assert laid_out(page, 3, Prefers(rightward=False)).orientation.rotate == 180


def test_a_strong_reader_has_its_say_where_the_fast_one_can_read_neither_way():
    class ReadsOnlyPixels(Prefers):
        reads_pixels = True

        def read(self, lines):
            sure = [not x.ink and x.outline.top[0, 0] < x.outline.top[-1, 0] for x in lines]
            glyphs = (Glyph("a", Box(0, 0, 9, 9), 90 if own else 20) for own in sure)
            return [(Word((glyph,), glyph.confidence),) for glyph in glyphs]

    page = np.rot90(fonts.draw_page(prose(4)), 2)
    assert laid_out(page, 3, ReadsOnlyPixels(rightward=True)).orientation.rotate == 0


def test_a_short_text_is_not_turned_for_a_small_gain():
    class SlightlyPrefers(Engine):
        def read(self, lines):
            sure = [80 if line.ink.frame.xx > 0 else 99 for line in lines]
            return [(Word((Glyph("x", Box(0, 0, 1, 1), own),), own),) for own in sure]

    (line,) = laid_out(fonts.draw_page("no"), 3, SlightlyPrefers()).lines
    assert line.ink.frame.xx > 0


def test_the_other_axis_is_tried_if_the_spacing_misleads(monkeypatch):
    monkeypatch.setattr(InkFinder, "runs_down", lambda _: False)
    assert laid_out(np.rot90(fonts.draw_page(prose(10), size=32)), 0).orientation.rotate == 90


def test_detected_lines_show_the_turn_where_ink_has_few():
    class MostlyDetected(InkFinder):
        def find(self, turn=0):
            lines = super().find(turn).lines
            bare = (replace(line, ink=None) for line in lines)
            return Layout((Region(Box(0, 0, 1, 1), (*map(flipped, lines[:1]), *bare)),))

    scan, settings = Scan(np.rot90(fonts.draw_page(prose(10), size=32), 2), None, ""), Settings()
    assert upright_layout(MostlyDetected(scan, settings), settings, True).orientation.rotate == 180


def test_a_single_block_is_never_turned():
    layout = laid_out(np.rot90(fonts.draw_page(prose(4)), 2), 6)
    assert layout.orientation is None and all(line.ink.frame.xx > 0 for line in layout.lines)


@pytest.mark.parametrize("quarters", [1, 3])
def test_a_sideways_block_is_turned_its_own_way(quarters):
    page = blank(900, 560)
    put(page, prose(9), 30, 30)
    note = fonts.draw_page("Photograph taken by the author\nin the spring", size=28, margin=5)
    paste(page, np.rot90(note, quarters), 780, 60)
    second, first = sorted(laid_out(page).regions[-1].lines, key=lambda line: line.length)
    assert first.ink.ink.shape[1] > 2 * second.ink.ink.shape[1]
    assert np.sign(first.ink.frame.yx) == np.sign(second.ink.frame.yx) == quarters - 2


def test_vertical_columns_run_from_the_right_and_their_glyphs_can_be_stood_up():
    page = blank(260, 340)
    columns = [
        put(page, "\n".join(word), x, 20, 42, leading=1)
        for word, x in (("HOTEL", 170), ("BREAD", 60))
    ]
    lines = laid_out(page, 5).lines
    assert len(lines) == 2 and all(map(near, map(ink_box, lines), columns))
    stood = with_upright_glyphs(lines[0]).ink
    rows, inked = (np.flatnonzero(stood.ink.any(axis=axis)) for axis in (1, 0))
    letter_l = stood.ink[rows[0] : rows[-1] + 1, inked[-1] - 8 : inked[-1]]
    assert not letter_l[:14].any() and letter_l[-4:].any()  # only the foot of an L reaches so far
