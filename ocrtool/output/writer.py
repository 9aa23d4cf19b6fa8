"""The interface that every output format implements."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Generic, TypeVar

from ocrtool.page import Page
from ocrtool.settings import Settings

if TYPE_CHECKING:
    from ocrtool.image.scan import Scan
    from ocrtool.support.arrays import Gray

Part = TypeVar("Part")

DEFAULT_DPI = 70  # what Tesseract assumes, and so what its clients expect


@dataclass(frozen=True)
class RecognizedPage:
    """A page that has been read, with what writers need to know of its origin."""

    page: Page
    index: int = 0  # its place in the document, from 0
    language: str = "eng"
    scan: Scan | None = None  # for the formats that show the picture
    time: int = 0  # Unix seconds, for the formats that record when they were made
    even: Gray | None = None  # the page after illumination correction, for `get.images`

    @property
    def dpi(self) -> float:
        return self.page.dpi or DEFAULT_DPI


class Writer(ABC, Generic[Part]):
    """Writes one document in one format.

    `render` turns each page into a `Part`, perhaps in another process. The document's bytes are
    those of `begin`, then of `add` for each part in page order, then of `end`.
    """

    suffix: ClassVar[str]
    file_per_page: ClassVar[bool] = False  # for formats that cannot hold a second page

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.options = settings.output
        self.warnings: list[str] = []  # for the user, once the document is written
        self.outbase = ""  # the document's path without its suffix, if it goes to files
        self.attachments: dict[str, bytes] = {}  # by suffix: files that `add` has linked to

    @abstractmethod
    def render(self, recognized: RecognizedPage) -> Part:
        """Do a page's costly work. It leaves the writer unchanged, so any worker may run it."""

    def begin(self) -> bytes:
        return b""

    @abstractmethod
    def add(self, part: Part) -> bytes: ...

    def files(self, part: Part, page: int) -> Iterator[tuple[int, bytes]]:
        """With `file_per_page`: the page's files, each with its number in the document."""
        yield page, self.add(part)

    def end(self) -> bytes:
        return b""

    def finish(self, write: Callable[[bytes], None]) -> None:
        """Write the `end`. A format whose end is too large to hold writes it in pieces."""
        write(self.end())


class Utf8Writer(Writer[str]):
    """A text format: its pages stand one after another between a header and a footer."""

    header = ""
    separator = ""
    footer = ""
    _has_page = False

    def begin(self) -> bytes:
        return self.encode(self.header)

    def add(self, part: str) -> bytes:
        text = self.separator + part if self._has_page else part
        self._has_page = True
        return self.encode(text)

    def end(self) -> bytes:
        return self.encode(self.footer)

    def encode(self, text: str) -> bytes:
        return text.encode(errors="replace")  # a file name may not be Unicode
