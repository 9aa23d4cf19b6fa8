"""The three kinds of box file that recognition can write, as a start for training."""

from abc import abstractmethod
from collections.abc import Iterator

from ocrtool.formats.box import LINE_END, WORD_GAP, BoxEntry, format_box
from ocrtool.output.escaping import field
from ocrtool.output.writer import ScannedPage, Utf8Writer
from ocrtool.page import Line

_LINE_END_WIDTH = 5  # as Tesseract writes it


class _BoxFileWriter(Utf8Writer):
    suffix = ".box"

    def render(self, scanned: ScannedPage) -> str:
        return format_box(
            entry for line in scanned.page.lines for entry in self.entries(line, scanned)
        )

    @abstractmethod
    def entries(self, line: Line, scanned: ScannedPage) -> Iterator[BoxEntry]: ...


class BoxWriter(_BoxFileWriter):
    """Each glyph with its own box."""

    def entries(self, line: Line, scanned: ScannedPage) -> Iterator[BoxEntry]:
        for word in line.words:
            for glyph in word.glyphs:
                yield BoxEntry.at(field(glyph.text), glyph.box, scanned.page.height, scanned.index)


class LstmBoxWriter(_BoxFileWriter):
    """Each glyph and space with the box of its whole line."""

    def entries(self, line: Line, scanned: ScannedPage) -> Iterator[BoxEntry]:
        end = BoxEntry.at(LINE_END, line.box, scanned.page.height, scanned.index)
        end = end._replace(right=end.right + _LINE_END_WIDTH)
        for index, word in enumerate(line.words):
            if index and word.space_before:
                yield end._replace(label=WORD_GAP)
            yield from (end._replace(label=field(glyph.text)) for glyph in word.glyphs)
        yield end


class WordStrBoxWriter(_BoxFileWriter):
    """Each line as one entry."""

    def entries(self, line: Line, scanned: ScannedPage) -> Iterator[BoxEntry]:
        entry = BoxEntry.at(field(line.text) + " ", line.box, scanned.page.height, scanned.index)
        yield entry._replace(whole_line=True)
        yield entry._replace(
            label=LINE_END, left=entry.right + 1, right=entry.right + _LINE_END_WIDTH
        )
