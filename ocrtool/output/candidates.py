"""Each glyph's best readings (`--candidates`)."""

from ocrtool.output.writer import RecognizedPage, Utf8Writer
from ocrtool.settings import Settings


class CandidatesWriter(Utf8Writer):
    """One `CHARACTER<tab>WEIGHT` to a line, best first, and an empty line between glyphs."""

    suffix = ".txt"

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.separator = self.options.page_separator

    def render(self, recognized: RecognizedPage) -> str:
        lists = (
            glyph.candidates[: self.options.candidates]
            for word in recognized.page.words
            for glyph in word.glyphs
        )
        return "\n".join(
            "".join(f"{text}\t{weight:.4g}\n" for text, weight in ranked) for ranked in lists
        )
