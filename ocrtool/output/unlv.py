"""The Latin-1 text that the UNLV accuracy tools score."""

import unicodedata

from ocrtool.output.writer import RecognizedPage, Utf8Writer
from ocrtool.page import Glyph, Word

_REJECTED, _DOUBTFUL = "~", "^"
_DOUBT_BELOW = 50  # a reading that is as likely wrong as right
_PLAIN = str.maketrans("‘’‚“”„‐‑‒–—―−•€", "'''\"\"\"-------·¤")


class UnlvWriter(Utf8Writer):
    suffix = ".unlv"

    def render(self, recognized: RecognizedPage) -> str:
        lines = (" ".join(map(_word, line.words)) + "\n" for line in recognized.page.lines)
        return "".join(lines) + "\n"

    def encode(self, text: str) -> bytes:
        return text.encode("latin-1")


def _word(word: Word) -> str:
    return "".join(
        _DOUBTFUL * (max(glyph.confidence, word.confidence) < _DOUBT_BELOW) + _latin1(glyph)
        for glyph in word.glyphs
    )


def _latin1(glyph: Glyph) -> str:
    for form in ("NFC", "NFKC"):  # the second spells out ligatures
        text = unicodedata.normalize(form, glyph.text.translate(_PLAIN))
        if text.isprintable() and all(character <= "\xff" for character in text):
            return text
    return _REJECTED
