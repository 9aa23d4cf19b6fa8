"""A network for all Latin alphabets sees one line. The page tells which alphabet it is in."""

from collections import Counter
from dataclasses import replace

from ocrtool.engines.interface import preferring
from ocrtool.layout.textline import TextLine
from ocrtool.page import Glyph, Word

Kept = dict[TextLine, tuple[Word, ...]]

# Letters that show a language; pairs of a misreading and its own letter; how much likelier that is
_ALPHABETS = (
    ("ăț", "şș ŞȘ ţț ŢȚ äă ãă", 500),
    ("ğı", "șş ȘŞ Íİ Îİ", 500),
    ("ąęśż", "tł lł LŁ žż ŽŻ", 20),
    ("ěřů", "dď tť", 10),
)
_TELLING = 3  # letters


def in_page_alphabet(kept: Kept) -> Kept:
    counts = Counter("".join([w.text for words in kept.values() for w in words]))
    odds = {
        pair: factor
        for signs, pairs, factor in _ALPHABETS
        if sum(counts[sign] for sign in signs) >= _TELLING
        for pair in pairs.split()
    }
    if not odds:
        return kept

    def likeliest(glyph: Glyph) -> Glyph:
        for other in glyph.alternatives:
            if other.confidence * odds.get(glyph.text + other.text, 0) > glyph.confidence:
                return preferring(glyph, other.text)
        return glyph

    return {
        line: tuple(replace(w, glyphs=tuple(map(likeliest, w.glyphs))) for w in words)
        for line, words in kept.items()
    }
