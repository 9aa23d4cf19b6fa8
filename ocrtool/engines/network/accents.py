"""A network for all Latin alphabets sees one line. The page tells which alphabet it is in."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ocrtool.engines.interface import preferring
from ocrtool.page import Glyph, Word

Words = tuple[Word, ...]

# Letters that show a language; pairs of a misreading and its own letter; how much likelier that is
_ALPHABETS = (
    ("ăț", "şș ŞȘ ţț ŢȚ äă ãă", 500),
    ("ğı", "șş ȘŞ Íİ Îİ", 500),
    ("ąęśż", "tł lł LŁ žż ŽŻ", 20),
    ("ěřů", "dď tť", 10),
)
_TELLING = 3  # letters


def in_page_alphabet(readings: Sequence[Words]) -> list[Words]:
    counts = Counter("".join([word.text for words in readings for word in words]))
    odds = {
        pair: factor
        for signs, pairs, factor in _ALPHABETS
        if sum(counts[sign] for sign in signs) >= _TELLING
        for pair in pairs.split()
    }
    if not odds:
        return list(readings)

    def likeliest(glyph: Glyph) -> Glyph:
        for other in glyph.alternatives:
            if other.confidence * odds.get(glyph.text + other.text, 0) > glyph.confidence:
                return preferring(glyph, other.text)
        return glyph

    return [
        tuple(replace(word, glyphs=tuple(map(likeliest, word.glyphs))) for word in words)
        for words in readings
    ]
