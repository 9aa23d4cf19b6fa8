import re

import pytest

from ocrtool.language.bidi import levels_of, visual_order
from ocrtool.language.direction import as_seen, in_reading_order, is_unspaced
from ocrtool.page import Box, Glyph, Word

# Capitals stand for Hebrew letters, so that this file's own order is plain.
HEBREW = str.maketrans("ABCDEF", "אבגדהו")
ARABIC = str.maketrans("ABCDEF", "ابجدهو")


def words_of(seen):
    glyphs = [Glyph(c, Box(x, 0, x + 1, 1), 0) for x, c in enumerate(seen)]
    return [Word(tuple(glyphs[slice(*word.span())]), 0) for word in re.finditer(r"\S+", seen)]


def text_of(words):
    return "".join(" " * word.space_before + word.text for word in words)[1:]


@pytest.mark.parametrize(
    ("seen", "read"),
    [
        ("plain text, 12", "plain text, 12"),
        (".FED CBA", "ABC DEF."),
        ("FE 19 84 BA", "AB 84 19 EF"),
        ("FE 1,984.5 BA", "AB 1,984.5 EF"),
        ("DC .12 BA", "AB 12. CD"),
        ("DC 50%A", "A50% CD"),
        ("FE new york BA", "AB new york EF"),
        ("FE windows 95 BA", "AB windows 95 EF"),
        ("DC ,york BA", "AB york, CD"),
        ("DC 4\u05b7BA", "AB\u05b74 CD"),
        ("DC pdf-A", "A-pdf CD"),
        ("he said DC BA twice", "he said AB CD twice"),
        ("he said DC 12 BA, twice", "he said AB 12 CD, twice"),
        ("one two three BA", "one two three AB"),
    ],
)
def test_seen_order_becomes_reading_order(seen, read):
    assert text_of(in_reading_order(words_of(seen.translate(HEBREW)))) == read.translate(HEBREW)


@pytest.mark.parametrize("script", [HEBREW, ARABIC], ids=["Hebrew", "Arabic"])
@pytest.mark.parametrize(
    "written",
    [
        "AB 50% CD", "50% AB CD", "AB CD 50%", "AB ٥٠٪ CD", "AB 2020-01-31 CD", "AB $12.50, CD",
        "AB windows 95, CD", "AB (12) CD", "one AB 12-14 CD, two", "one AB 50% two",
    ],
)  # fmt: skip
def test_reading_undoes_typesetting(written, script):
    written = written.translate(script)
    words = words_of("".join(written[i] for i in visual_order(levels_of(written))))
    read = in_reading_order(words)
    assert text_of(read) == written
    for word in map(as_seen, read):
        assert list(word.glyphs) == sorted(word.glyphs, key=lambda glyph: glyph.box.left)


def test_control_characters_keep_their_places():
    assert levels_of(["א", "\u202b", "\u200d", "\u2066", "", "ב"]) == [1] * 6


def test_which_scripts_write_no_spaces():
    assert all(map(is_unspaced, "北のカก，。"))
    assert not any(map(is_unspaced, "a한,ب"))
