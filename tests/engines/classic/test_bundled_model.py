import string
import subprocess
from pathlib import Path

import cv2
import fonts
import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

import ocrtool.tessdata
from ocrtool.engines.classic import passes
from ocrtool.formats.unicharset import parse_unicharset
from ocrtool.models import read_model

TEXT = """The quick brown fox jumps over the lazy dog, and 1,234 sheep follow.
Every morning (except on Sundays) Mr. Baker opened his shop at 7:30;
he sold bread for $2.50, and nobody ever complained about the price."""


def test_it_covers_ascii_typographic_marks_and_ligatures():
    known = parse_unicharset(read_model("eng", None).text("unicharset"), "eng").ids
    wanted = string.printable.strip() + "‘’“”–—£€¥¢©®°§ﬀﬁﬂﬃﬄ"
    assert [character for character in wanted if character not in known] == []


def test_a_page_of_broken_letters_is_searched_again_and_read_better(monkeypatch):
    page = fonts.draw_page(TEXT, fonts.SERIF)
    ink = cv2.morphologyEx(np.uint8(page < 128), cv2.MORPH_OPEN, np.ones((3, 3), np.uint8))

    def errors():
        return Levenshtein.distance(ocrtool.Reader(oem=0, psm=6).read(255 - 255 * ink).text, TEXT)

    mended = errors()
    monkeypatch.setattr(passes, "_WORN", 1.0)
    assert mended < 0.75 * errors()


@pytest.mark.parametrize("character", "7aRk&")
def test_a_lone_character_gives_exactly_one(cli, tmp_path, character):
    image = fonts.save_page(tmp_path / "img.tif", character)
    assert cli("recognize", image, tmp_path / "out", "-l", "eng", "--psm", "10").status == 0
    assert (tmp_path / "out.txt").read_text() == character + "\n"


@pytest.mark.tesseract
def test_tesseract_reads_a_training_font_with_it(tmp_path):
    page = fonts.save_page(tmp_path / "page.png", TEXT, fonts.SANS)
    folder = Path(ocrtool.tessdata.__file__).parent
    command = ["tesseract", page, "-", "--oem", "0", "--psm", "6", "--tessdata-dir", folder]
    read = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert Levenshtein.normalized_distance(read.strip(), TEXT) <= 0.01


@pytest.mark.tesseract
def test_we_read_with_tesseracts_stock_model(cli, tmp_path, stock_classic):
    page = fonts.save_page(tmp_path / "page.png", TEXT)
    result = cli("recognize", page, "-", "--oem", "0", "--tessdata-dir", stock_classic)
    assert Levenshtein.normalized_distance(result.out.strip(), TEXT) <= 0.01
