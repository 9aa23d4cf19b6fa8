"""The interface between the pipeline and the shape, network and template recognizers."""

from collections.abc import Sequence
from typing import Protocol

from ocrtool.formats.unicharset import Unicharset
from ocrtool.layout.textline import InkLine
from ocrtool.page import Word


class Engine(Protocol):
    """Holds one loaded model. It keeps nothing from call to call, so threads may share it."""

    @property
    def unicharset(self) -> Unicharset: ...

    def read(self, lines: Sequence[InkLine]) -> list[tuple[Word, ...]]:
        """The words of each of one page's lines, with boxes in that line's own pixels."""
        ...
