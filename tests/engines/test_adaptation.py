"""`--oem 2`: the letters of a page's sure words settle the network's doubts."""

from dataclasses import replace

import fonts
from mockups import ink_lines

from ocrtool.engines.adaptation import advice
from ocrtool.layout.words import find_marks
from ocrtool.page import Box, Candidate, Glyph, Word
from ocrtool.settings import PageMode


def page(*texts):
    """Lines, each read as one word with certainty."""
    gray = fonts.draw_page("\n".join(texts), fonts.SANS, spacing=4)
    lines = ink_lines(gray, PageMode.SINGLE_BLOCK)
    readings = []
    for text, marks in zip(texts, find_marks(lines), strict=True):
        boxes = zip(text, marks.blobs.boxes.tolist(), strict=True)
        readings.append((Word(tuple(Glyph(c, Box(*box), 100) for c, box in boxes), 96),))
    return lines, readings


def doubting(readings, text, rival):
    """The last line's first glyph is read as `text`, or perhaps as `rival`."""
    (word,) = readings[-1]
    glyph = Glyph(text, word.glyphs[0].box, 60, (Candidate(rival, 40),))
    return [*readings[:-1], (replace(word, glyphs=(glyph, *word.glyphs[1:]), confidence=50),)]


def test_the_pages_letters_speak_against_a_misread_one():
    lines, readings = page("cheeked", "checked", "cackled", "cheek")
    ((line, nudges),) = advice(lines, doubting(readings, "e", "c")).items()
    nats = {nudge.text: nudge.nats for nudge in nudges}
    assert line == 3 and nats["c"] > nats["e"] + 2
    assert not advice(lines, doubting(readings, "c", "e"))


def test_a_character_without_templates_does_not_lose_to_its_double():
    lines, readings = page("hollow", "shallow", "fellow", "Ideal")
    assert not advice(lines, doubting(readings, "I", "l"))
