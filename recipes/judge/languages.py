"""Stand-ins for the models of `-l a+b` and for users' own, made of the bundled one.

Mirror writing plays a second script: either model reads the other's words as look-alikes.
"""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from drawing.sheet import Drawn

from ocrtool.engines.interface import Engine
from ocrtool.layout.ink.binarize import ink_of
from ocrtool.layout.textline import TextLine
from ocrtool.page import Box, Word
from ocrtool.train.render.randomness import Randomness

Words = tuple[Word, ...]

SYMBOLS = {code: 0x2800 + code for code in range(128) if chr(code).isalnum()}


def partly_mirrored(drawn: Drawn, rng: Randomness) -> Drawn:
    image, share = drawn.image.copy(), rng.choice((0, 0.1, 0.2, 0.5, 0.8, 0.9, 1))
    for number in range(1, len(drawn.items) + 1):
        if rng.happens(share) and (place := drawn.places == number).any():
            rows, columns = (np.flatnonzero(place.any(axis=axis)) for axis in (1, 0))
            part = image[rows[0] : rows[-1] + 1, max(columns[0] - 1, 0) : columns[-1] + 2]
            part[:] = part[:, ::-1].copy()
    return drawn._replace(image=image)


class MirrorReader(Engine):
    def __init__(self, engine: Engine) -> None:
        self._engine, self.characters = engine, engine.characters

    def read(self, lines: Sequence[TextLine]) -> list[Words]:
        return list(map(self._read, lines))

    def _read(self, line: TextLine) -> Words:
        ink, width = ink_of(line), line.outline.width
        parts = {name: getattr(ink, name)[..., ::-1].copy() for name in ("gray", "ink", "baseline")}
        (words,) = self._engine.read([TextLine.of(replace(ink, **parts))])

        def mirrored(box: Box) -> Box:
            return box._replace(left=width - box.right, right=width - box.left)

        return tuple(
            replace(word, glyphs=tuple(replace(g, box=mirrored(g.box)) for g in word.glyphs))
            for word in reversed(words)
        )


class WithoutAccents(Engine):
    """As a model that lacks "ü", and reads "u" for it with confidence.

    Like Tesseract's Japanese one, it also misses the space after many short words.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine, self.characters = engine, set(filter(str.isascii, engine.characters))

    def read(self, lines: Sequence[TextLine]) -> list[Words]:
        return [self._joined(map(self._bare, words)) for words in self._engine.read(lines)]

    def _joined(self, words: Iterable[Word]) -> Words:
        joined: list[Word] = []
        for word in words:
            if joined and len(joined[-1].glyphs) < 3 and word.box.left % 2:
                joined.append(replace(word, glyphs=joined.pop().glyphs + word.glyphs))
            else:
                joined.append(word)
        return tuple(joined)

    def _bare(self, word: Word) -> Word:
        glyphs = (replace(g, text=unicodedata.normalize("NFD", g.text)[0]) for g in word.glyphs)
        return replace(word, glyphs=tuple(glyphs))


class InSymbols(Engine):
    """As a user's model of an alphabet that has no letters, and no dictionary."""

    def __init__(self, engine: Engine) -> None:
        self._engine, self.characters = engine, engine.characters

    def read(self, lines: Sequence[TextLine]) -> list[Words]:
        return [tuple(map(self._coded, words)) for words in self._engine.read(lines)]

    def _coded(self, word: Word) -> Word:
        glyphs = (replace(g, text=g.text.translate(SYMBOLS)) for g in word.glyphs)
        return replace(word, glyphs=tuple(glyphs), in_dictionary=False)
