"""A fast engine for lines of ink, with a strong one for pixels and for what is in doubt.

The strong one is the model's own second network, or the ONNX model of `-l eng+ppocr`.
"""

import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence, Set
from dataclasses import replace
from functools import cache, cached_property

from ocrtool.engines.interface import Engine, Rereader, Speck, preferring
from ocrtool.engines.phrases import Phrase, PhraseEngine
from ocrtool.language.direction import is_unspaced
from ocrtool.layout.textline import TextLine
from ocrtool.page import Glyph, Word

Words = tuple[Word, ...]

_ALPHABET = 20  # letters, at least

# A character that the fast engine lacks
_CERTAIN, _TELLING = 95.0, 3  # so many letters, read so well, show another language
_ODDS = 30  # else it must be so many times likelier than one that it has


class Cascade(Engine):
    """Each engine is loaded when it is first needed."""

    reads_pixels = True

    def __init__(
        self, fast: Callable[[], Engine], strong: Callable[[], PhraseEngine], is_character: bool
    ) -> None:
        """`is_character`: the images are of one character, which only the strong engine reads."""
        self._fast, self._strong = cache(fast), cache(strong)
        first = self._strong() if is_character else self._fast()
        self.characters, self.needs_detail = first.characters, first.needs_detail
        self.reads_columns = first.reads_columns
        if not is_character:
            self.rereaders = (*first.rereaders, Rereader(self._read_again, from_pixels=True))

    def read(self, lines: Sequence[TextLine]) -> list[Words]:
        readings: dict[TextLine, Words] = {}
        if (bare := [line for line in lines if not line.ink]) and not self._lacks_script:
            readings.update(zip(bare, self._in_own_letters(self._strong().read(bare)), strict=True))
        if rest := [line for line in lines if line not in readings]:
            readings.update(zip(rest, self._fast().read(rest), strict=True))
        return [readings[line] for line in lines]

    def _read_again(self, phrases: Sequence[Phrase]) -> list[Words | None]:
        """The strong engine would read a script that it lacks as look-alikes, with confidence."""
        known, lacks_script = self._strong().characters, self._lacks_script
        asked = [
            phrase
            for phrase in phrases
            if _letters(phrase.text) <= known
            and not (lacks_script and phrase.text and not any(map(str.isalnum, phrase.text)))
        ]
        answers = self._in_own_letters(self._strong().read_phrases(asked))
        return list(map(dict(zip(asked, answers, strict=True)).get, phrases))

    @cached_property
    def _lacks_script(self) -> bool:
        """Whether the strong engine has hardly a letter of the fast one's main script."""
        letters = _letters("".join(self.characters))
        known = letters & self._strong().characters
        if known == letters:
            return False
        ((main, _),) = Counter(map(_script, letters)).most_common(1)
        return sum(_script(letter) == main for letter in known) < _ALPHABET

    def _in_own_letters(self, readings: list[Words]) -> list[Words]:
        """Unless the page shows other letters beyond doubt, the fast engine's are the likelier."""
        if not self._strong().is_multilingual:
            return readings
        known = self.characters
        foreign = [
            g for words in readings for word in words for g in word.glyphs if g.text not in known
        ]
        if (
            not foreign
            or sum(g.confidence > _CERTAIN and g.text.isalpha() for g in foreign) >= _TELLING
        ):
            return readings

        def likelier(glyph: Glyph) -> Glyph:
            if glyph.text in known:
                return glyph
            for other in glyph.alternatives:
                if other.text in known and _ODDS * other.confidence > glyph.confidence:
                    return preferring(glyph, other.text)
            is_icon = is_unspaced(glyph.text) and glyph.confidence < _CERTAIN
            return Speck.of(glyph) if is_icon else glyph

        return [
            tuple(replace(word, glyphs=tuple(map(likelier, word.glyphs))) for word in words)
            for words in readings
        ]


def _letters(text: str) -> Set[str]:
    return set(filter(str.isalpha, text))


def _script(letter: str) -> str:
    return unicodedata.name(letter, "").partition(" ")[0]
