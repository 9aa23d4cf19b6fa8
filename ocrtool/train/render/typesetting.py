"""Setting text in lines, one symbol at a time, so that the ink of each is known.

Pillow does not tell where the glyphs of a shaped string lie. So each symbol is shaped alone, with
zero-width joiners on the sides where its neighbours join it, and pairs are kerned by measuring.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby

import regex

from ocrtool.errors import InputError
from ocrtool.language.bidi import levels_of, visual_order
from ocrtool.train.render.fonts import Face, can_shape
from ocrtool.train.render.glyph_cache import GlyphCache
from ocrtool.train.text.labels import LIGATURES, symbols_of

_JOINER = "\u200d"
_LETTERS_OF = {ligature: letters for letters, ligature in LIGATURES.items()}
_LIGATURE = re.compile("|".join(LIGATURES))
_JOINS_NEXT = regex.compile(r"[\p{jt=D}\p{jt=C}\p{jt=L}]\p{jt=T}*$")
_JOINS_PREVIOUS = regex.compile(r"[\p{jt=D}\p{jt=C}\p{jt=R}]")
_NEEDS_SHAPING = regex.compile(r"[\p{jt=D}\p{jt=R}\p{InSC=Consonant}]")


@dataclass(frozen=True)
class SetSymbol:
    label: str  # a space for the gap between words
    shaped: str  # what to draw
    x: float  # of the pen, from the start of the line


class Typesetter:
    """One font at one size. Lengths are pixels."""

    def __init__(self, face: Face, size: float) -> None:
        self.face, self.glyphs = face, GlyphCache(face, size)
        self.spelling = cache(self._spelling)

    @property
    def line_height(self) -> tuple[float, float]:
        """Room above and below the baseline. Some fonts claim far too little, or too much."""
        ascent, descent = self.glyphs.font.getmetrics()
        size = self.glyphs.size
        return min(max(ascent, 0.9 * size), 1.5 * size), min(max(descent, 0.25 * size), size)

    def _ligates(self, letters: str) -> bool:
        """Whether the font has one glyph for `letters`, though perhaps no code for it."""
        if not can_shape() or not all(map(self.glyphs.has, letters)):
            return False
        if len(letters) == 3 and not self._ligates(letters[:2]):
            return False
        apart = self.glyphs.font.getmask(letters, features=["-liga"])
        return bytes(apart) != bytes(self.glyphs.font.getmask(letters))

    def _spelling(self, symbol: str) -> str | None:
        """What to give the font for `symbol`; None if it cannot draw it."""
        if all(map(self.glyphs.has, symbol)):
            if not can_shape() and _NEEDS_SHAPING.match(symbol):
                raise InputError(
                    f"{symbol!r} needs text shaping, which this Pillow lacks; "
                    "install the FriBiDi library (Debian: libfribidi0)"
                )
            return symbol
        letters = _LETTERS_OF.get(symbol)
        return letters if letters and self._ligates(letters) else None

    def missing(self, text: str) -> list[str]:
        """The symbols of `text` that `lines` leaves out."""
        symbols = dict.fromkeys(symbols_of(text))
        return [symbol for symbol in symbols if not symbol.isspace() and not self.spelling(symbol)]

    def lines(
        self, text: str, width: float, spacing: float, *, ligatures: bool
    ) -> Iterator[list[SetSymbol]]:
        """Each line's symbols from left to right. Lines of `text` are wrapped at `width`."""
        if ligatures:
            drawn = {letters: one for letters, one in LIGATURES.items() if self.spelling(one)}
            text = _LIGATURE.sub(lambda found: drawn.get(found[0], found[0]), text)
        for paragraph in text.split("\n"):
            symbols = symbols_of(" ".join(paragraph.split()))
            symbols = [symbol for symbol in symbols if symbol == " " or self.spelling(symbol)]
            levels = levels_of(symbols)
            shaped = _mirrored(joined([self.spelling(s) or s for s in symbols]), levels)
            for span in self._wrap(shaped, width, spacing):
                order = [span[index] for index in visual_order(levels[span.start : span.stop])]
                yield self._place([symbols[i] for i in order], [shaped[i] for i in order], spacing)

    def _wrap(self, shaped: Sequence[str], width: float, spacing: float) -> Iterator[range]:
        """The spans of the lines, without spaces at their ends. Only overlong words are broken."""
        start = end = 0
        used = 0.0
        for is_space, run in groupby(range(len(shaped)), lambda index: shaped[index] == " "):
            advances = {index: self.glyphs.glyph(shaped[index]).advance + spacing for index in run}
            if is_space:
                used += sum(advances.values())
                continue
            needed = sum(advances.values())
            for index, advance in advances.items():
                if end > start and used + max(needed, advance) > width:
                    yield range(start, end)
                    start = end
                if start == end:
                    start, used = index, 0.0
                used, end, needed = used + advance, index + 1, 0.0
        if end > start:
            yield range(start, end)

    def _place(
        self, labels: Sequence[str], shaped: Sequence[str], spacing: float
    ) -> list[SetSymbol]:
        placed: list[SetSymbol] = []
        x = 0.0
        for label, own, following in zip(labels, shaped, [*shaped[1:], " "], strict=True):
            if own != " " or placed[-1].label != " ":
                placed.append(SetSymbol(label, own, x))
                x += self.glyphs.glyph(own).advance + (spacing or self._kerning(own, following))
        return placed

    def _kerning(self, left: str, right: str) -> float:
        if len(left + right) > 2 or _NEEDS_SHAPING.search(left + right):
            return 0.0
        leftward = unicodedata.bidirectional(left) == "R"
        return self.glyphs.kerning(right, left) if leftward else self.glyphs.kerning(left, right)


def joined(symbols: Sequence[str]) -> list[str]:
    """Each symbol with a joiner on the sides where it joins its neighbours."""
    shaped = list(symbols)
    for index in range(1, len(symbols)):
        if _JOINS_PREVIOUS.match(symbols[index]) and _JOINS_NEXT.search(symbols[index - 1]):
            shaped[index - 1] += _JOINER
            shaped[index] = _JOINER + shaped[index]
    return shaped


def _mirrored(shaped: Sequence[str], levels: Sequence[int]) -> list[str]:
    """A right-to-left mark makes the shaper turn a bracket round, as its run would."""
    return [
        "\u200f" + symbol if level % 2 and unicodedata.mirrored(symbol[0]) else symbol
        for symbol, level in zip(shaped, levels, strict=True)
    ]
