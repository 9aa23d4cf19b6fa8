"""The interface between the pipeline and whatever reads lines."""

from collections.abc import Sequence, Set
from typing import Protocol

from ocrtool.layout.textline import TextLine
from ocrtool.page import Glyph, Word


class Speck(Glyph):
    """A glyph that its engine takes for dirt. `pipeline/noise.py` decides what becomes of it."""

    __slots__ = ()

    @staticmethod
    def of(glyph: Glyph) -> "Speck":
        return Speck(glyph.text, glyph.box, glyph.confidence, glyph.alternatives)


class Engine(Protocol):
    """Holds one loaded model. It keeps nothing from call to call, so threads may share it."""

    characters: Set[str]  # the symbols that it knows; one may be several code points
    needs_detail: bool = False  # large text must not be scaled down for it
    reads_pixels: bool = False  # it reads a `fitted` line whatever ink was found in it
    reads_columns: bool = False  # it stands up the glyphs of a `vertical` line by itself

    @property
    def scout(self) -> "Engine":
        """What reads a few lines to tell which way up they are."""
        return self

    def read(self, lines: Sequence[TextLine]) -> list[tuple[Word, ...]]:
        """The words of each of one page's lines, with boxes in that line's own pixels."""
        ...
