import pytest

from ocrtool.language.direction import in_reading_order, is_unspaced
from ocrtool.page import Box, Glyph, Word

# Capitals stand for Hebrew letters, so that this file's own order is plain.
HEBREW = str.maketrans("ABCDEF", "אבגדהו")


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
        ("DC pdf-A", "A-pdf CD"),
        ("he said DC BA twice", "he said AB CD twice"),
        ("he said DC 12 BA, twice", "he said AB 12 CD, twice"),
        ("one two three BA", "one two three AB"),
    ],
)
def test_seen_order_becomes_reading_order(seen, read):
    words = [
        Word(tuple(Glyph(c, Box(0, 0, 1, 1), 0) for c in text), 0)
        for text in seen.translate(HEBREW).split()
    ]
    text = "".join(" " * word.space_before + word.text for word in in_reading_order(words))
    assert text == " " + read.translate(HEBREW)


def test_which_scripts_write_no_spaces():
    assert all(map(is_unspaced, "北のカก，。"))
    assert not any(map(is_unspaced, "a한,ب"))
