"""The three kinds of box file that recognition can write, as a start for training."""

from abc import abstractmethod
from collections.abc import Iterator

from ocrtool.formats.box import LINE_END, WORD_GAP, BoxEntry, format_box
from ocrtool.output.escaping import field
from ocrtool.output.writer import RecognizedPage, Utf8Writer
from ocrtool.page import Line

_LINE_END_WIDTH = 5  # as Tesseract writes it


class _BoxFileWriter(Utf8Writer):
    suffix = ".box"

    def render(self, recognized: RecognizedPage) -> str:
        return format_box(
            entry for line in recognized.page.lines for entry in self.entries(line, recognized)
        )

    @abstractmethod
    def entries(self, line: Line, recognized: RecognizedPage) -> Iterator[BoxEntry]: ...


class BoxWriter(_BoxFileWriter):
    """Each glyph with its own box."""

    def entries(self, line: Line, recognized: RecognizedPage) -> Iterator[BoxEntry]:
        for word in line.words:
            for glyph in word.glyphs:
                yield BoxEntry.at(
                    field(glyph.text), glyph.box, recognized.page.height, recognized.index
                )


class LstmBoxWriter(_BoxFileWriter):
    """Each glyph and space with the box of its whole line."""

    def entries(self, line: Line, recognized: RecognizedPage) -> Iterator[BoxEntry]:
        end = BoxEntry.at(LINE_END, line.box, recognized.page.height, recognized.index)
        end = end._replace(right=end.right + _LINE_END_WIDTH)
        for index, word in enumerate(line.words):
            if index and word.space_before:
                yield end._replace(label=WORD_GAP)
            yield from (end._replace(label=field(glyph.text)) for glyph in word.glyphs)
        yield end


class WordStrBoxWriter(_BoxFileWriter):
    """Each line as one entry."""

    def entries(self, line: Line, recognized: RecognizedPage) -> Iterator[BoxEntry]:
        entry = BoxEntry.at(
            field(line.text) + " ", line.box, recognized.page.height, recognized.index
        )
        yield entry._replace(whole_line=True)
        yield entry._replace(
            label=LINE_END, left=entry.right + 1, right=entry.right + _LINE_END_WIDTH
        )
