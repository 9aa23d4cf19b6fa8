import fonts
import numpy as np
from PIL import Image


def has_colour(path, colour):
    with Image.open(path) as picture:
        return (np.asarray(picture) == colour).all(axis=2).any()


def test_inspect_draws_a_words_cuts_and_matches(cli, tmp_path):
    page = fonts.save_page(tmp_path / "page.png", "a warm evening", spacing=-2)
    assert cli("inspect", page, "--word", "evening", "-o", tmp_path).status == 0
    assert has_colour(tmp_path / "page.chops.png", (240, 140, 0))
    assert has_colour(tmp_path / "page.features.png", (0, 160, 60))
    with Image.open(tmp_path / "page.features.png") as picture:
        assert picture.width // 384 == len("evening")


def test_inspect_names_a_word_that_it_did_not_read(cli, tmp_path):
    result = cli("inspect", fonts.save_page(tmp_path / "page.png", "a warm day"), "--word", "cold")
    assert result.status == 1
    assert "no word was read as 'cold'" in result.err


def test_inspect_finds_a_word_that_was_mended_after_the_search(cli, tmp_path):
    page = fonts.save_page(tmp_path / "page.png", "a warm morning", spacing=-2)
    assert cli("inspect", page, "--word", "morning", "-o", tmp_path).status == 0
