"""The interface between the pipeline and whatever reads lines."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from dataclasses import fields, replace
from functools import partial
from itertools import repeat
from typing import TYPE_CHECKING, NamedTuple, Protocol

from ocrtool.layout.textline import TextLine
from ocrtool.page import Box, Candidate, Glyph, Word
from ocrtool.support.arrays import Ints

if TYPE_CHECKING:
    from ocrtool.engines.phrases import Phrase

_new_box = partial(tuple.__new__, Box)
_GLYPH_SLOTS = [getattr(Glyph, field.name).__set__ for field in fields(Glyph)]


class Speck(Glyph):
    """A glyph that its engine takes for dirt. `pipeline/choosing.py` decides what becomes of it."""

    __slots__ = ()

    @staticmethod
    def of(glyph: Glyph) -> "Speck":
        return Speck(glyph.text, glyph.box, glyph.confidence, glyph.alternatives)


class Evident(Glyph):
    """A glyph that its engine knows to be text, though perhaps not which. It is never left out."""

    __slots__ = ()


def preferring(glyph: Glyph, text: str) -> Glyph:
    """If `text` is among the alternatives, it changes places with the reading."""
    if all(other.text != text for other in glyph.alternatives):
        return glyph
    others = (
        Candidate(glyph.text, o.confidence) if o.text == text else o for o in glyph.alternatives
    )
    return replace(glyph, text=text, alternatives=tuple(others))


def boxes_of(edges: Ints) -> Iterator[Box]:
    """Of an (N, 4) array. This and `glyphs_of` take a third of the time of their constructors."""
    return map(_new_box, edges.tolist())


def glyphs_of(count: int, *columns: Iterable[object]) -> list[Glyph]:
    """`columns` are their texts, boxes, confidences and alternatives."""
    glyphs = list(map(object.__new__, repeat(Glyph, count)))
    for fill, values in zip(_GLYPH_SLOTS, columns, strict=True):
        deque(map(fill, glyphs, values), 0)
    return glyphs


class Rereader(NamedTuple):
    """Gives a second opinion on stretches of lines, or None for one that it cannot read."""

    read: "Callable[[Sequence[Phrase]], Sequence[tuple[Word, ...] | None]]"
    from_pixels: bool  # it reads the image as it is, and not binarized ink


class Engine(Protocol):
    """Holds one loaded model. It keeps nothing from call to call, so threads may share it."""

    characters: Set[str]  # the symbols that it knows; one may be several code points
    needs_detail: bool = False  # large text must not be scaled down for it
    reads_pixels: bool = False  # it reads a line that has no ink without binarizing it
    reads_columns: bool = False  # it stands up the glyphs of a `vertical` line by itself
    rereaders: Sequence[Rereader] = ()

    def read(self, lines: Sequence[TextLine]) -> list[tuple[Word, ...]]:
        """The words of each of one page's lines, with boxes in that line's own pixels."""
        ...
