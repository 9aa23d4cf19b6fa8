import numpy as np
import pytest
from networks import BarCode

from ocrtool.engines.ctc import marks
from ocrtool.engines.ctc.decoding import Token, Transcript
from ocrtool.engines.ctc.scores import Scores
from ocrtool.engines.ctc.words import WordMaker
from ocrtool.engines.network.model import load_network_model
from ocrtool.layout.geometry import Frame
from ocrtool.layout.textline import InkLine
from ocrtool.page import Box, Candidate, Glyph
from ocrtool.settings import LanguageSettings

PAPER = np.zeros((60, 50), np.uint8)
LINE = InkLine(PAPER, PAPER, np.full(50, 40, np.float32), 20, 30, 10, Frame())


def glyph(text, width, height, drop=0, confidence=70, rival=None):
    rivals = (Candidate(rival, 30),) if rival else ()
    return Glyph(text, Box(10, 40 + drop - height, 10 + width, 40 + drop), confidence, rivals)


@pytest.mark.parametrize(
    ("mark", "expected"),
    [
        (glyph(",", 7, 7, 2, rival="."), ".,"),
        (glyph(",", 7, 7, 2), ","),
        (glyph(",", 7, 13, 7, rival="."), ",."),
        (glyph(";", 7, 20, 0, rival=":"), ":;"),
        (glyph(";", 7, 27, 7, rival=":"), ";:"),
    ],
)
def test_the_ink_settles_a_wavering_comma(mark, expected):
    assert "".join(c.text for c in marks.as_stop(mark, "T", LINE).candidates) == expected


def test_a_round_comma_stays_before_a_small_letter():
    assert marks.as_stop(glyph(",", 7, 7, 2, rival="."), "a", LINE).text == ","


@pytest.mark.parametrize(("revises", "expected"), [(True, "1. D"), (False, "1, D")])
def test_a_reading_gets_both_revisions(revises, expected):
    language = LanguageSettings()
    alphabet = load_network_model(BarCode("I1,.D").model()).alphabet(language, "")
    ink = np.zeros((60, 100), np.uint8)
    ink[20:40, 5:12] = ink[34:40, 24:30] = ink[10:40, 65:85] = 1
    line = InkLine(~ink, ink, np.full(100, 40, np.float32), 20, 30, 10, Frame())
    unichars = np.array([alphabet.texts.index(c) for c in "I, D"], np.int32)
    rivals = [(Candidate("1", 30),), (Candidate(".", 30),), (), ()]
    frames, probabilities = np.float32([8, 27, 45, 75]), np.full(4, 0.7, np.float32)
    transcript = Transcript(
        unichars, frames, probabilities, rivals, [Token(0, 2, 0), Token(3, 4, 0)]
    )
    scores = Scores(np.zeros((100, 7), np.float32), np.arange(100, dtype=np.float32), 1, 60)
    words = WordMaker(alphabet, revises=revises, is_strict=False).words(transcript, scores, line)
    assert " ".join(word.text for word in words) == expected


@pytest.mark.parametrize(
    ("text", "low", "expected"),
    [
        ("I. David", "I", "1."),
        ("Io. David", "Io", "10."),
        ("II. David", "", "II."),
        ("In David", "In", "In"),
        ("II", "I", "II"),
    ],
)
def test_an_i_as_low_as_small_letters_is_an_old_style_one(text, low, expected):
    rivals = Candidate("1", 15), Candidate("0", 15)
    line = [Glyph(c, Box(0, 10 * (c in low), 20, 30), 60, rivals) for c in text]
    word = line[: len(expected)]
    assert "".join(glyph.text for glyph in marks.as_old_style(word, line)) == expected
